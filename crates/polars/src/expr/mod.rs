//! Expressions that are bound to a schema, with every wildcard expanded.

mod bind;
mod evaluate;
mod forms;
mod over;
mod pieces;
mod selector;

use std::fmt;
use std::sync::Arc;

pub use bind::Binder;
pub use evaluate::Scope;
use flintframe_plan::{Error, Result, recurse};
pub use pieces::{Spans, aggregated};

use crate::call::{Definition, Kernel};
use crate::column::Column;
use crate::display::CellStyle;
use crate::dtype::{DType, Name};
use crate::function;
use crate::options::Options;

#[derive(Clone)]
pub enum Kind {
    /// A place in the scope: a column of the frame, or past those, what an enclosing form has put there.
    Column(usize),
    Literal(Column),
    /// The same values for every group.
    Series(Column),
    Call(&'static Definition),
    /// The rows in each group.
    Height,
    /// The expression, the keys to partition by, then those to order by.
    Over {
        partitions: usize,
    },
    /// The expression and the index.
    Rolling,
    /// Lists, and an expression over their elements, which stand at this place. It `reduces` if a scalar stays one.
    EachList {
        element: usize,
        reduces: bool,
    },
    /// A struct, which stands at this place, and its new fields. It `keeps` the others or not.
    WithFields {
        parent: usize,
        keeps: bool,
    },
    Callback(usize),
}

#[derive(Clone)]
pub struct Expr {
    pub name: Name,
    tree: Arc<Tree>,
}

struct Tree {
    kind: Kind,
    args: Vec<Expr>,
    options: Arc<Options>,
    /// The name of the leftmost column.
    root: Option<Name>,
    /// The places that it reads, ascending.
    uses: Vec<usize>,
    counts_rows: bool,
    elementwise: bool,
    calls_back: bool,
}

impl Expr {
    pub fn new(kind: Kind, args: Vec<Self>, options: Arc<Options>) -> Self {
        // A choice is named after its values, not its condition.
        let (condition, values) =
            args.split_at(usize::from(args.len() > 1 && matches!(kind, Kind::Call(Definition { name: "when", .. }))));
        let name = values.first().map_or_else(|| "literal".into(), |first| first.name.clone());
        let root = values.iter().chain(condition).find_map(|arg| arg.tree.root.clone());
        let mut uses: Vec<usize> = args.iter().flat_map(|arg| arg.uses()).copied().collect();
        uses.sort_unstable();
        uses.dedup();
        let elementwise = match &kind {
            Kind::Column(_) | Kind::Literal(_) => true,
            Kind::Call(Definition { kernel: Kernel::Elementwise(_), .. }) | Kind::WithFields { .. } => {
                args.iter().all(Self::is_elementwise)
            }
            Kind::EachList { .. } => args.first().is_some_and(Self::is_elementwise),
            _ => false,
        };
        match kind {
            Kind::Column(place) => uses.push(place),
            Kind::EachList { element: own, .. } | Kind::WithFields { parent: own, .. } => {
                uses.retain(|place| *place != own)
            }
            _ => {}
        }
        let tree = Tree {
            root,
            counts_rows: matches!(kind, Kind::Height) || args.iter().any(|arg| arg.tree.counts_rows),
            calls_back: matches!(kind, Kind::Callback(_)) || args.iter().any(Self::calls_back),
            kind,
            args,
            options,
            uses,
            elementwise,
        };
        Self { name, tree: Arc::new(tree) }
    }

    pub fn column(place: usize, name: Name) -> Self {
        let mut column = Self::new(Kind::Column(place), Vec::new(), Arc::default());
        if let Some(tree) = Arc::get_mut(&mut column.tree) {
            tree.root = Some(name.clone());
        }
        column.named(name)
    }

    pub fn literal(value: Column) -> Self {
        Self::new(Kind::Literal(value), Vec::new(), Arc::default())
    }

    /// A call of a function that must exist. The options are a JSON object, or null.
    pub fn call(function: &str, args: Vec<Self>, options: serde_json::Value) -> Result<Self> {
        let options = Options(options.as_object().cloned().unwrap_or_default());
        Ok(Self::new(Kind::Call(definition(function)?), args, Arc::new(options)))
    }

    pub fn cast(&self, dtype: &DType) -> Result<Self> {
        Self::call("cast", vec![self.clone()], serde_json::json!({ "dtype": dtype, "strict": true }))
    }

    #[must_use]
    pub fn named(self, name: impl Into<Name>) -> Self {
        Self { name: name.into(), ..self }
    }

    #[must_use]
    pub fn with_args(&self, args: Vec<Self>) -> Self {
        Self::new(self.kind().clone(), args, self.tree.options.clone()).named(self.name.clone())
    }

    pub fn kind(&self) -> &Kind {
        &self.tree.kind
    }

    pub fn args(&self) -> &[Self] {
        &self.tree.args
    }

    pub fn options(&self) -> &Options {
        &self.tree.options
    }

    pub fn uses(&self) -> &[usize] {
        &self.tree.uses
    }

    pub fn as_column(&self) -> Option<usize> {
        if let Kind::Column(place) = self.kind() { Some(*place) } else { None }
    }

    /// The name of the function that it calls, or the empty string.
    pub fn function(&self) -> &'static str {
        if let Kind::Call(definition) = self.kind() { definition.name } else { "" }
    }

    /// Whether each row's value depends on that row alone, so that any thread may compute any rows.
    pub fn is_elementwise(&self) -> bool {
        self.tree.elementwise && !self.calls_back()
    }

    pub fn calls_back(&self) -> bool {
        self.tree.calls_back
    }

    fn is_constant(&self) -> bool {
        self.uses().is_empty() && !self.tree.counts_rows && !self.calls_back()
    }
}

/// The places that any of the expressions reads, ascending.
pub fn used_by<'a>(exprs: impl IntoIterator<Item = &'a Expr>) -> Vec<usize> {
    let mut uses: Vec<usize> = exprs.into_iter().flat_map(Expr::uses).copied().collect();
    uses.sort_unstable();
    uses.dedup();
    uses
}

fn definition(name: &str) -> Result<&'static Definition> {
    let own = || forms::DEFINITIONS.iter().find(|definition| definition.name == name);
    own().or_else(|| function::find(name)).ok_or_else(|| Error::not_implemented(format!("The function `{name}`")))
}

impl Drop for Tree {
    fn drop(&mut self) {
        if !self.args.is_empty() {
            recurse(|| self.args.clear());
        }
    }
}

impl Expr {
    fn write(&self, f: &mut fmt::Formatter<'_>, depth: usize) -> fmt::Result {
        const DEEPEST: usize = 6;
        let method = match self.kind() {
            Kind::Column(_) => return write!(f, "col({:?})", self.tree.root.as_deref().unwrap_or_default()),
            Kind::Literal(value) => return f.write_str(&CellStyle::default().cell(value, 0, true).unwrap_or_default()),
            Kind::Series(values) => return write!(f, "Series[{} of {}]", values.len(), values.dtype),
            Kind::Height => return f.write_str("len()"),
            _ if depth == DEEPEST => return f.write_str("…"),
            Kind::Call(definition) => definition.name,
            Kind::Over { .. } => "over",
            Kind::Rolling => "rolling",
            Kind::EachList { .. } => "list.eval",
            Kind::WithFields { .. } => "struct.withFields",
            Kind::Callback(_) => "mapBatches",
        };
        if let Some(first) = self.args().first() {
            first.write(f, depth + 1)?;
            f.write_str(".")?;
        }
        write!(f, "{method}(")?;
        for (place, arg) in self.args().iter().enumerate().skip(1) {
            f.write_str(if place > 1 { ", " } else { "" })?;
            arg.write(f, depth + 1)?;
        }
        f.write_str(")")
    }
}

impl fmt::Display for Expr {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.write(f, 0)
    }
}
