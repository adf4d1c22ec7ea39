//! Running a plan, from its sources up.
//!
//! A step leaves its rows either held in memory or flowing. A flow stays one for as long as the engine has
//! operators for the steps; the first step that needs whole columns collects those that it reads.

use std::cell::RefCell;

use flintframe_plan::{Error, Result, recurse};
use hashbrown::HashMap;
use tempfile::TempPath;

use crate::dtype::Field;
use crate::expr::{Binder, Expr, Scope, used_by};
use crate::flow::Flow;
use crate::frame::Frame;
use crate::host::Host;
use crate::node::{Message, Node};

/// Fewer rows than this are done sooner on the calling thread than the engine's could start.
const LARGE_ROWS: usize = 1 << 15;

pub enum Table {
    Held(Frame),
    Flowing(Flow),
}

pub struct Run<'a> {
    pub host: &'a dyn Host,
    /// Whether only the schema is wanted, so that every source is taken to be empty.
    pub is_dry: bool,
    /// Files that hold sources which were given as bytes.
    pub spooled: RefCell<Vec<TempPath>>,
    shared: Vec<bool>,
    finished: RefCell<HashMap<usize, Frame>>,
}

/// The plan's rows, or none if its root is `schema`.
pub fn run(message: &Message, host: &dyn Host) -> Result<Frame> {
    let root = message.root();
    let is_dry = root.op() == "schema";
    let run = Run { host, is_dry, spooled: RefCell::default(), shared: message.shared(), finished: RefCell::default() };
    run.table(if is_dry { root.arg(0)? } else { root }).and_then(|table| run.held(table)).map_err(as_polars)
}

/// The engine's readers and operators fail under Spark's names.
fn as_polars(cause: Error) -> Error {
    let class = match cause.class() {
        "NOT_IMPLEMENTED" | "INTERNAL_ERROR" | "OPERATION_CANCELED" => return cause,
        class if class.ends_with("Error") => return cause,
        "PATH_NOT_FOUND" => "FileNotFoundError",
        _ => "ComputeError",
    };
    Error::new(
        cause.kind(),
        class,
        cause.message().replace("Set the option mode to PERMISSIVE", "Pass {ignoreErrors: true}"),
    )
}

impl Table {
    pub fn fields(&self) -> &[Field] {
        match self {
            Self::Held(frame) => &frame.fields,
            Self::Flowing(flow) => &flow.fields,
        }
    }

    pub fn is_large(&self) -> bool {
        !matches!(self, Self::Held(frame) if frame.height < LARGE_ROWS)
    }

    pub fn flow(&self) -> Result<Flow> {
        match self {
            Self::Held(frame) => Flow::of(frame),
            Self::Flowing(flow) => Ok(flow.clone()),
        }
    }

    #[must_use]
    pub fn pick(&self, places: &[usize]) -> Self {
        match self {
            Self::Held(frame) => Self::Held(frame.pick(places)),
            Self::Flowing(flow) => Self::Flowing(flow.pick(places)),
        }
    }

    pub fn all(&self) -> Vec<Expr> {
        self.fields().iter().enumerate().map(|(place, field)| Expr::column(place, field.name.clone())).collect()
    }
}

impl<'a> Run<'a> {
    pub fn table(&self, node: Node<'_>) -> Result<Table> {
        if let Some(frame) = self.finished.borrow().get(&node.place) {
            return Ok(Table::Held(frame.clone()));
        }
        let table = match recurse(|| self.step(node))? {
            table if self.is_dry => Table::Held(Frame::empty(table.fields())),
            table => table,
        };
        if let Table::Held(frame) = &table
            && self.shared[node.place]
        {
            self.finished.borrow_mut().insert(node.place, frame.clone());
        }
        Ok(table)
    }

    fn step(&self, node: Node<'_>) -> Result<Table> {
        match node.op() {
            "frame" => return Ok(Table::Held(node.frame()?.clone())),
            "scan" => return self.scan(node),
            "concat" => return self.concat(node),
            _ => {}
        }
        let input = self.table(node.arg(0)?)?;
        match node.op() {
            "cache" => self.held(input).map(Table::Held),
            "select" => {
                let exprs = self.binder(&input).bind_all(&node.tuple(1)?)?;
                self.select(&input, &exprs)
            }
            "withColumns" => self.with_columns(input, node),
            "drop" => self.drop_columns(&input, node),
            "rename" => self.rename(input, node),
            "summarize" => self.summarize(&input, node),
            "withRowIndex" => self.with_row_index(input, node),
            "filter" => self.filter(input, node),
            "slice" => self.slice(input, node),
            "sort" => self.sort(input, node),
            "unique" => self.unique(input, node),
            "groupBy" => self.group_by(&input, node),
            "groupByDynamic" | "groupByRolling" => self.group_by_time(&input, node),
            "join" => self.join(input, node),
            "joinWhere" => self.join_where(&input, node),
            "joinAsof" => self.join_asof(input, node),
            "explode" => self.explode(input, node),
            "unpivot" => self.unpivot(input, node),
            "pivot" => self.pivot(&input, node),
            "transpose" => self.transpose(input, node),
            "mapFrame" => self.map_frame(input, node),
            "sink" => self.sink(input, node),
            other => Err(Error::not_implemented(format!("The operation `{other}`"))),
        }
    }

    pub fn binder(&self, input: &Table) -> Binder<'a> {
        Binder::new(self.host, input.fields())
    }

    pub fn held(&self, table: Table) -> Result<Frame> {
        match table {
            Table::Held(frame) => Ok(frame),
            Table::Flowing(flow) if self.is_dry => Ok(Frame::empty(&flow.fields)),
            Table::Flowing(flow) => flow.collect(self.host),
        }
    }

    /// All the rows as one group, with only the columns that the expressions read.
    pub fn scope<'e>(&self, table: &Table, exprs: impl IntoIterator<Item = &'e Expr>) -> Result<Scope<'a>> {
        let uses = used_by(exprs);
        if self.is_dry {
            return Ok(Scope::vacant(Some(self.host), table.fields(), &uses));
        }
        let frame = self.held(table.pick(&uses))?;
        let mut inputs = vec![None; table.fields().len()];
        for (own, place) in uses.iter().enumerate() {
            inputs[*place] = Some(frame.column(own)?);
        }
        Ok(Scope::whole(Some(self.host), inputs, frame.height))
    }
}
