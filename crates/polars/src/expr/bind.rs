//! From what the user wrote to expressions over one schema: one for each column that a wildcard stands for.

use std::sync::Arc;

use arrow::array::{
    AsArray, BooleanArray, Decimal128Array, Float64Array, Int32Array, Int64Array, StringViewArray, UInt64Array,
};
use arrow::datatypes::Int32Type;
use flintframe_plan::{Error, Result, recurse};
use hashbrown::HashMap;
use serde_json::json;

use super::selector::{by_names, regex, select};
use super::{Expr, Kind, Scope, definition};
use crate::call::Shape;
use crate::column::Column;
use crate::dtype::{DType, Field, Name};
use crate::error;
use crate::frame::{Frame, find};
use crate::host::Host;
use crate::node::Node;

pub struct Binder<'a> {
    host: &'a dyn Host,
    /// The frame's columns, then what the enclosing forms have put in scope.
    fields: Vec<Field>,
    width: usize,
    /// The columns that no wildcard stands for: the keys of a group-by.
    pub hidden: Vec<usize>,
    /// The place of what `pl.element()` means.
    pub element: Option<usize>,
    /// The place of the struct whose fields `pl.field` means.
    parent: Option<usize>,
    bound: HashMap<usize, Vec<Expr>>,
}

impl<'a> Binder<'a> {
    pub fn new(host: &'a dyn Host, fields: &[Field]) -> Self {
        let (fields, width) = (fields.to_vec(), fields.len());
        Self { host, fields, width, hidden: Vec::new(), element: None, parent: None, bound: HashMap::new() }
    }

    pub fn bind_all(&mut self, nodes: &[Node<'_>]) -> Result<Vec<Expr>> {
        let mut exprs = Vec::with_capacity(nodes.len());
        for node in nodes {
            exprs.extend(self.bind(*node)?);
        }
        Ok(exprs)
    }

    pub fn bind_one(&mut self, node: Node<'_>) -> Result<Expr> {
        match <[Expr; 1]>::try_from(self.bind(node)?) {
            Ok([only]) => Ok(only),
            Err(all) => Err(error::invalid_operation(format!(
                "One column is needed here, but the expression gives {}.",
                all.len()
            ))),
        }
    }

    /// The places of the columns that these names and selectors choose, each once.
    pub fn places(&mut self, nodes: &[Node<'_>]) -> Result<Vec<usize>> {
        let mut places = Vec::new();
        for expr in self.bind_all(nodes)? {
            let refuse = || error::wrong_type(format!("A column's name or a selector is needed here, not {expr}."));
            let place = expr.as_column().ok_or_else(refuse)?;
            if !places.contains(&place) {
                places.push(place);
            }
        }
        Ok(places)
    }

    pub fn bind(&mut self, node: Node<'_>) -> Result<Vec<Expr>> {
        if let Some(known) = self.bound.get(&node.place) {
            return Ok(known.clone());
        }
        let exprs =
            recurse(|| self.expand(node))?.into_iter().map(|expr| folded(fused(expr)?)).collect::<Result<Vec<_>>>()?;
        self.bound.insert(node.place, exprs.clone());
        Ok(exprs)
    }

    fn column(&self, place: usize) -> Expr {
        Expr::column(place, self.fields[place].name.clone())
    }

    fn dtype(&self, expr: &Expr) -> Result<DType> {
        Scope::dtype(Some(self.host), &self.fields, expr)
    }

    fn expand(&mut self, node: Node<'_>) -> Result<Vec<Expr>> {
        let options = node.options();
        let leaf = |kind, name: &str| Ok(vec![Expr::new(kind, Vec::new(), options.clone()).named(name)]);
        let outside =
            |what: &str, place: &str| error::invalid_operation(format!("`{what}` has a meaning only inside {place}."));
        let kind = match node.op() {
            "column" => return Ok(vec![self.column(find(&self.fields[..self.width], options.required("name")?)?)]),
            "selector" => {
                let is_explicit = |place: &usize| {
                    let names = options.get::<Vec<&str>>("names").ok().flatten();
                    names.is_some_and(|names| names.contains(&&*self.fields[*place].name))
                };
                let places = select(node, &self.fields[..self.width])?.into_iter();
                return Ok(places
                    .filter(|place| !self.hidden.contains(place) || is_explicit(place))
                    .map(|place| self.column(place))
                    .collect());
            }
            "exclude" => {
                let excluded = select(node.arg(1)?, &self.fields[..self.width])?;
                let mut exprs = self.bind(node.arg(0)?)?;
                exprs.retain(|expr| {
                    excluded.iter().all(|place| expr.tree.root.as_ref() != Some(&self.fields[*place].name))
                });
                return Ok(exprs);
            }
            "literal" => return leaf(Kind::Literal(literal(node)?), "literal"),
            "series" => return leaf(Kind::Series(node.frame()?.column(0)?), &node.frame()?.fields[0].name),
            "height" => return leaf(Kind::Height, "len"),
            "element" => {
                return Ok(vec![Expr::column(
                    self.element.ok_or_else(|| outside("element()", "list.eval"))?,
                    "".into(),
                )]);
            }
            "field" => {
                return self.struct_fields(
                    &self.column(self.parent.ok_or_else(|| outside("field()", "struct.withFields"))?),
                    node,
                );
            }
            "struct.field" => return self.for_each(node, |binder, parent| binder.struct_fields(&parent, node)),
            "list.eval" | "list.agg" => return self.for_each(node, |binder, lists| binder.each_list(lists, node)),
            "struct.withFields" | "struct.eval" => {
                return self.for_each(node, |binder, parent| binder.with_fields(parent, node));
            }
            "name.mapFields" => return self.for_each(node, |binder, parent| binder.map_fields(parent, node)),
            "alias" | "name.keep" | "name.map" | "name.prefix" | "name.suffix" | "name.replace"
            | "name.toLowercase" | "name.toUppercase" => {
                return self.for_each(node, |binder, expr| Ok(vec![expr.clone().named(binder.new_name(&expr, node)?)]));
            }
            "over" => {
                let (args, count) = (node.args(), options.required::<usize>("partitions")?);
                let (partitions, order) =
                    args.get(1..).and_then(|keys| keys.split_at_checked(count)).unwrap_or_default();
                let (partitions, order) = (self.bind_all(partitions)?, self.bind_all(order)?);
                let kind = Kind::Over { partitions: partitions.len() };
                let over = |expr| Expr::new(kind.clone(), [&[expr], &partitions[..], &order].concat(), options.clone());
                return Ok(self.bind(node.arg(0)?)?.into_iter().map(over).collect());
            }
            "rolling" => Kind::Rolling,
            "callback" => Kind::Callback(callback(node)?),
            name => Kind::Call(definition(name)?),
        };
        let variadic = match kind {
            Kind::Call(definition) => definition.variadic,
            _ => options.flag("variadic")?,
        };
        if variadic {
            return Ok(vec![Expr::new(kind, self.bind_all(&node.args())?, options.clone())]);
        }
        let args = node.args().into_iter().map(|arg| self.bind(arg)).collect::<Result<Vec<_>>>()?;
        let count = args.iter().map(Vec::len).find(|count| *count != 1).unwrap_or(1);
        if let Some(other) = args.iter().find(|arg| arg.len() != 1 && arg.len() != count) {
            let message = format!("`{}` cannot combine {count} columns with {}.", node.op(), other.len());
            return Err(error::invalid_operation(message));
        }
        let nth = |place: usize| {
            Expr::new(kind.clone(), args.iter().map(|arg| arg[place % arg.len()].clone()).collect(), options.clone())
        };
        Ok((0..count).map(nth).collect())
    }

    /// What `make` gives for each expression that the node's first argument stands for.
    fn for_each(&mut self, node: Node<'_>, make: impl Fn(&mut Self, Expr) -> Result<Vec<Expr>>) -> Result<Vec<Expr>> {
        let mut exprs = Vec::new();
        for first in self.bind(node.arg(0)?)? {
            exprs.extend(make(self, first)?);
        }
        Ok(exprs)
    }

    /// A binder with one more value in scope, and that value's place.
    fn nested(&self, name: Name, dtype: DType) -> (Self, usize) {
        let fields = self.fields.iter().cloned().chain([Field::new(name, dtype)]).collect();
        (Self { fields, hidden: self.hidden.clone(), bound: HashMap::new(), ..*self }, self.fields.len())
    }

    fn each_list(&self, lists: Expr, node: Node<'_>) -> Result<Vec<Expr>> {
        let inner = Column::nulls(self.dtype(&lists)?, 0).elements()?.column.dtype;
        let (mut inside, element) = self.nested("".into(), inner);
        inside.element = Some(element);
        let kind = Kind::EachList { element, reduces: node.op() == "list.agg" };
        Ok(vec![Expr::new(kind, vec![lists, inside.bind_one(node.arg(1)?)?], node.options().clone())])
    }

    fn with_fields(&self, value: Expr, node: Node<'_>) -> Result<Vec<Expr>> {
        let (mut inside, parent) = self.nested(value.name.clone(), self.dtype(&value)?);
        inside.parent = Some(parent);
        let args = [vec![value], inside.bind_all(&node.args()[1..])?].concat();
        Ok(vec![Expr::new(
            Kind::WithFields { parent, keeps: node.op() != "struct.eval" },
            args,
            node.options().clone(),
        )])
    }

    fn fields_of(&self, parent: &Expr) -> Result<Arc<[Field]>> {
        match self.dtype(parent)? {
            DType::Struct { fields } => Ok(fields),
            other => Err(error::invalid_operation(format!("{parent} has no fields: its type is {other}."))),
        }
    }

    fn struct_fields(&self, parent: &Expr, node: Node<'_>) -> Result<Vec<Expr>> {
        let fields = self.fields_of(parent)?;
        let places = by_names(&fields, &node.options().required::<Vec<&str>>("names")?, true)
            .map_err(|cause| error::field_not_found(cause.message().replacen("column", "field", 1)))?;
        let field = |place: usize| {
            Ok(Expr::call("struct.child", vec![parent.clone()], json!({ "place": place }))?
                .named(fields[place].name.clone()))
        };
        places.into_iter().map(field).collect()
    }

    fn map_fields(&self, parent: Expr, node: Node<'_>) -> Result<Vec<Expr>> {
        let names =
            self.fields_of(&parent)?.iter().map(|field| self.mapped(&field.name, node)).collect::<Result<Vec<_>>>()?;
        Ok(vec![Expr::call("struct.renameFields", vec![parent], json!({ "names": names }))?])
    }

    /// What the node's JavaScript function makes of a name.
    fn mapped(&self, name: &str, node: Node<'_>) -> Result<String> {
        let input = Frame::new([("".into(), Column::of(DType::String, StringViewArray::from(vec![name])))], 1)?;
        let output = self.host.call(callback(node)?, input)?.column(0)?;
        let name = output.array.as_string_view_opt().and_then(|names| names.iter().next().flatten());
        name.map(String::from).ok_or_else(|| error::wrong_type("A function that maps names must return a string."))
    }

    fn new_name(&self, expr: &Expr, node: Node<'_>) -> Result<String> {
        let (name, options) = (&*expr.name, node.options());
        Ok(match node.op() {
            "alias" => options.required("name")?,
            "name.keep" => expr.tree.root.as_deref().unwrap_or(name).into(),
            "name.map" => self.mapped(name, node)?,
            "name.prefix" => format!("{}{name}", options.required::<&str>("prefix")?),
            "name.suffix" => format!("{name}{}", options.required::<&str>("suffix")?),
            "name.toLowercase" => name.to_lowercase(),
            "name.toUppercase" => name.to_uppercase(),
            _ if options.flag("literal")? => {
                name.replace(options.required::<&str>("pattern")?, options.required("value")?)
            }
            _ => {
                regex(options.required("pattern")?)?.replace_all(name, options.required::<&str>("value")?).into_owned()
            }
        })
    }
}

fn callback(node: Node<'_>) -> Result<usize> {
    node.attachment().ok_or_else(|| Error::internal("A node lacks its function"))
}

/// The head of a sort is found without sorting the rest.
fn fused(expr: Expr) -> Result<Expr> {
    if let ("head", [sorted, length]) = (expr.function(), expr.args())
        && let ("sort" | "sortBy", Kind::Literal(length)) = (sorted.function(), length.kind())
        && let Some(Some(limit @ 0..)) =
            length.array.as_primitive_opt::<Int32Type>().and_then(|lengths| lengths.iter().next())
    {
        let mut options = sorted.options().0.clone();
        options.insert("limit".into(), limit.into());
        return Ok(Expr::call("sortedHead", sorted.args().to_vec(), options.into())?.named(expr.name));
    }
    Ok(expr)
}

/// What reads no rows is computed once, not for each group or batch.
fn folded(expr: Expr) -> Result<Expr> {
    if expr.args().is_empty() || !expr.is_constant() {
        return Ok(expr);
    }
    let value = Scope::whole(None, Vec::new(), 0).evaluate(&expr)?;
    let kind =
        if matches!(value.shape, Shape::Rows(_)) { Kind::Series(value.column) } else { Kind::Literal(value.column) };
    Ok(Expr::new(kind, Vec::new(), Arc::default()).named(expr.name))
}

/// Numbers come as text, which JSON could not otherwise carry whole.
fn literal(node: Node<'_>) -> Result<Column> {
    let options = node.options();
    let untyped = |column| Ok(Column { untyped: true, ..column });
    if node.attachment().is_some() {
        node.frame()?.column(0)
    } else if let Some(text) = options.get::<&str>("integer")? {
        let value: i128 =
            text.parse().map_err(|_| error::value(format!("The integer {text} has more than 128 bits.")))?;
        untyped(match (i32::try_from(value), i64::try_from(value), u64::try_from(value)) {
            (Ok(value), ..) => Column::of(DType::Int32, Int32Array::from(vec![value])),
            (_, Ok(value), _) => Column::of(DType::Int64, Int64Array::from(vec![value])),
            (.., Ok(value)) => Column::of(DType::UInt64, UInt64Array::from(vec![value])),
            _ => Column::reinterpret(DType::Int128, &Decimal128Array::from(vec![value]))?,
        })
    } else if let Some(text) = options.get::<&str>("float")? {
        untyped(Column::of(DType::Float64, Float64Array::from(vec![text.parse::<f64>().map_err(Error::internal)?])))
    } else if let Some(text) = options.get::<&str>("text")? {
        untyped(Column::of(DType::String, StringViewArray::from(vec![text])))
    } else if let Some(flag) = options.get::<bool>("boolean")? {
        Ok(Column::of(DType::Boolean, BooleanArray::from(vec![flag])))
    } else {
        Ok(Column::nulls(DType::Null, 1))
    }
}
