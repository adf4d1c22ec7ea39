//! Files. The engine's own readers and writers do the work, with Polars' types and defaults laid over them.

mod columnar;
mod csv;
mod json;
mod line;
mod sink;

use std::io::Write;
use std::sync::Arc;

use arrow::array::AsArray;
use flintframe_expr as engine;
use flintframe_formats::{Source, open_source};
use flintframe_logical::{Operator, Plan};
use flintframe_plan::{self as spark, Error, Result};
pub use line::csv_line;

use crate::dtype::{DType, Field};
use crate::error;
use crate::expr::Expr;
use crate::flow::{Flow, carrier};
use crate::frame::Frame;
use crate::interchange::{adopt, from_spark};
use crate::node::Node;
use crate::options::Options;
use crate::run::{Run, Table};

/// What a `scan` node asks for.
struct Scan<'a> {
    run: &'a Run<'a>,
    paths: Vec<String>,
    options: &'a Options,
}

fn file_error(what: &str, cause: impl std::fmt::Display) -> Error {
    Error::execution("OSError", format!("{what}: {cause}."))
}

/// The options for the engine's reader or writer: these, and the credentials of `storageOptions`.
fn engine_options(options: &Options, own: &[(&str, &str)]) -> Result<spark::Options> {
    let mut all: spark::Options = options.or("storageOptions", spark::Options::new())?;
    all.extend(own.iter().map(|(key, value)| ((*key).to_owned(), (*value).to_owned())));
    Ok(all)
}

impl Run<'_> {
    pub fn scan(&self, node: Node<'_>) -> Result<Table> {
        let paths = match node.attachment() {
            Some(_) => vec![self.spool(node.frame()?)?],
            None => node.options().required("paths")?,
        };
        let scan = Scan { run: self, paths, options: node.options() };
        match node.options().required::<&str>("format")? {
            "csv" => scan.csv().map(Table::Flowing),
            "json" => scan.json(true).map(Table::Flowing),
            "ndjson" => scan.json(false).map(Table::Flowing),
            format => scan.columnar(format),
        }
    }

    /// The path of a file with the frame's one binary value, which lasts as long as the run.
    fn spool(&self, bytes: &Frame) -> Result<String> {
        let failed = |cause| file_error("A temporary file could not be written", cause);
        let mut file = tempfile::Builder::new().prefix("flintframe-").tempfile().map_err(failed)?;
        file.write_all(bytes.column(0)?.array.as_binary_view().value(0)).map_err(failed)?;
        let path = file.path().to_string_lossy().into_owned();
        self.spooled.borrow_mut().push(file.into_temp_path());
        Ok(path)
    }
}

impl Scan<'_> {
    fn open(&self, format: &str, schema: Option<&[Field]>, options: &[(&str, &str)]) -> Result<Arc<dyn Source>> {
        let schema = schema.map(|fields| {
            fields.iter().map(|field| spark::Field::new(&*field.name, carrier(&field.dtype), true)).collect()
        });
        open_source(
            format,
            &self.paths,
            schema,
            &engine_options(self.options, &[options, &[("verbatim", "true")]].concat())?,
            self.run.host.settings(),
        )
    }

    /// The first rows, as many as `inferSchemaLength` says and `more`. Null there means all.
    fn sample(&self, source: &Arc<dyn Source>, more: usize) -> Result<Frame> {
        let count = match self.options.0.get("inferSchemaLength") {
            Some(length) if length.is_null() => None,
            _ => Some(self.options.or::<usize>("inferSchemaLength", 100)?.saturating_add(more)),
        };
        flow_of(source)?.then(Operator::Limit { offset: 0, count }).collect(self.run.host)
    }

    /// Gives the fields the types of `schemaOverrides`.
    fn override_types(&self, fields: &mut [Field]) -> Result<()> {
        for given in self.options.or::<Vec<Field>>("schemaOverrides", Vec::new())? {
            fields
                .iter_mut()
                .filter(|field| field.name == given.name)
                .for_each(|field| field.dtype = given.dtype.clone());
        }
        Ok(())
    }
}

/// The source's columns, as the Polars types that Spark's are closest to.
fn flow_of(source: &Arc<dyn Source>) -> Result<Flow> {
    let visible = &source.fields()[..source.fields().len() - source.hidden_count()];
    let columns: Vec<_> =
        visible.iter().map(|field| engine::Column::fresh(field.data_type.clone(), true)).enumerate().collect();
    let (fields, output_count) = (from_spark(visible)?, columns.len());
    // A map is laid out otherwise than the list of entries that it becomes.
    let conformed = |((_, column), field): (&(usize, engine::Column), &Field)| {
        let (dtype, wanted) = (field.dtype.clone(), carrier(&field.dtype));
        if engine::layout::arrow_type(&column.data_type) == dtype.arrow() {
            return (column.clone(), column.expr());
        }
        let call = engine::Function::new("entries", move |args| adopt(&args.array(0)?, &dtype)).call(
            vec![column.expr()],
            wanted,
            true,
        );
        (call.fresh_column(), call)
    };
    let project = Operator::Project { columns: columns.iter().zip(&fields).map(conformed).collect() };
    let scan = Operator::Scan { source: source.clone(), columns, output_count, filters: Vec::new() };
    Ok(Flow { plan: Plan::new(scan, Vec::new()).then(project), fields })
}

/// The flow's leading columns under these names and types.
fn converted(flow: &Flow, fields: &[Field], strict: bool) -> Result<Flow> {
    if fields.len() > flow.fields.len() {
        return Err(error::schema(format!(
            "The schema has {} columns, but the file {}.",
            fields.len(),
            flow.fields.len()
        )));
    }
    let convert = |(column, (given, wanted)): (Expr, (&Field, &Field))| {
        let column = column.named(wanted.name.clone());
        let options = serde_json::json!({ "dtype": wanted.dtype, "strict": strict });
        if given.dtype == wanted.dtype { Ok(column) } else { Expr::call("convert", vec![column], options) }
    };
    flow.project(&flow.all().into_iter().zip(flow.fields.iter().zip(fields)).map(convert).collect::<Result<Vec<_>>>()?)
}

/// The type as which a text format reads values of this one. They are cast afterwards.
fn as_parsed(dtype: &DType) -> DType {
    match dtype {
        DType::Boolean | DType::Int8 | DType::Int16 | DType::Int32 | DType::Int64 | DType::Float32 | DType::Float64 => {
            dtype.clone()
        }
        DType::UInt8 | DType::UInt16 | DType::UInt32 => DType::Int64,
        DType::List { inner } | DType::Array { inner, .. } => DType::list(as_parsed(inner)),
        DType::Struct { fields } => DType::Struct {
            fields: fields.iter().map(|field| Field::new(field.name.clone(), as_parsed(&field.dtype))).collect(),
        },
        _ => DType::String,
    }
}
