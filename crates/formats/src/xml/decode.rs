//! XML records into typed columns.

use std::sync::Arc;

use arrow::array::ArrayRef;
use flintframe_expr::variant::{Item, VariantBuilder};
use flintframe_plan::{DataType, Field, Result, recurse};
use hashbrown::HashMap;

use super::{Kind, Node, Tree, XmlFormat};
use crate::json::variant::exact_number;
use crate::records::{Decoder, RowBuilder, excerpt};
use crate::values::{Builder, number};

/// The error says what does not fit.
type Fit = Result<(), String>;

pub struct XmlDecoder {
    pub rows: RowBuilder,
    names: Names,
    tree: Tree,
    context: Context,
}

struct Context {
    format: Arc<XmlFormat>,
    scratch: String,
    variant: VariantBuilder,
    /// The places of the array fields that have elements so far, in each struct that is being read.
    open_arrays: Vec<usize>,
}

/// How members are found among a struct's fields, for a type and those within it.
#[derive(Default)]
struct Names {
    /// `None` for a column that is not wanted.
    places: HashMap<String, Option<usize>>,
    wildcard: Option<usize>,
    children: Vec<Names>,
}

impl Names {
    fn new(data_type: &DataType, format: &XmlFormat) -> Self {
        recurse(|| match data_type {
            DataType::Array { element: inner, .. } | DataType::Map { value: inner, .. } => {
                Self { children: vec![Self::new(inner, format)], ..Self::default() }
            }
            DataType::Struct { fields } => Self {
                places: fields
                    .iter()
                    .enumerate()
                    .map(|(place, field)| (folded(&field.name, format), Some(place)))
                    .collect(),
                wildcard: fields.iter().position(|field| field.name == format.wildcard),
                children: fields.iter().map(|field| Self::new(&field.data_type, format)).collect(),
            },
            _ => Self::default(),
        })
    }
}

fn folded(name: &str, format: &XmlFormat) -> String {
    let mut name = name.to_owned();
    format.fold(&mut name);
    name
}

impl XmlDecoder {
    /// For a struct or a variant.
    pub fn new(format: &Arc<XmlFormat>, data_type: &DataType) -> Self {
        let mut names = Names::new(data_type, format);
        names.places.remove(&folded(&format.tolerance.corrupt_column, format));
        let context = Context {
            format: format.clone(),
            scratch: String::new(),
            variant: VariantBuilder::default(),
            open_arrays: Vec::new(),
        };
        Self { rows: RowBuilder::new(data_type, &format.tolerance), names, tree: Tree::default(), context }
    }

    /// Keeps the columns that are not wanted out of the wildcard's.
    pub(super) fn passing_over(mut self, fields: &[Field]) -> Self {
        for field in fields {
            self.names.places.entry(folded(&field.name, &self.context.format)).or_insert(None);
        }
        self
    }

    /// Adds the record as a row. As in Spark, a bad one keeps the fields that come before the fault.
    pub fn push(&mut self, record: &str) -> Result<()> {
        let (root, names, context) = (&mut self.rows.root, &self.names, &mut self.context);
        let start = root.count();
        let outcome = self.tree.parse_record(record).and_then(|element| {
            if *root.data_type() == DataType::Variant {
                return context.value(element, root, names);
            }
            let whole = context
                .format
                .variant_column
                .as_ref()
                .map(|name| names.places.get(&folded(name, &context.format)).copied().flatten());
            let outcome = match whole {
                Some(place) => place
                    .map_or(Ok(()), |place| context.value(element, &mut root.children[place], &names.children[place])),
                None => context.fields(element, root, names),
            };
            root.close();
            outcome
        });
        outcome.or_else(|cause| self.rows.reject(start, record, &cause))
    }
}

impl Decoder for XmlDecoder {
    fn decode(&mut self, record: &str) -> Result<usize> {
        let before = self.rows.root.count();
        if !self.context.format.skips(record) {
            self.push(record)?;
        }
        Ok(self.rows.root.count() - before)
    }

    fn finish(&mut self) -> Result<Vec<ArrayRef>> {
        self.rows.finish_columns()
    }
}

impl Context {
    /// Pushes an element's members to a struct's fields. An array gathers the members of its name; any other field keeps the last.
    fn fields(&mut self, element: Node<'_>, builder: &mut Builder, names: &Names) -> Fit {
        let (row, first_array) = (builder.count(), self.open_arrays.len());
        let outcome = self.format.members(element).try_for_each(|member| {
            self.format.name(member, &mut self.scratch);
            self.format.fold(&mut self.scratch);
            let wildcard = names.wildcard.filter(|_| member.kind() == Kind::Element);
            let Some(place) = names.places.get(&self.scratch).copied().unwrap_or(wildcard) else { return Ok(()) };
            let (field, names) = (&mut builder.children[place], &names.children[place]);
            if !matches!(field.data_type(), DataType::Array { .. }) {
                if field.count() > row {
                    field.truncate(row);
                }
                return self.value(member, field, names);
            }
            self.value(member, &mut field.children[0], &names.children[0])?;
            if !self.open_arrays[first_array..].contains(&place) {
                self.open_arrays.push(place);
            }
            Ok(())
        });
        self.open_arrays.drain(first_array..).for_each(|place| builder.children[place].close());
        outcome
    }

    /// Pushes one value, or nothing if the node does not fit.
    fn value(&mut self, node: Node<'_>, builder: &mut Builder, names: &Names) -> Fit {
        let outcome = match builder.data_type() {
            DataType::Variant => return self.variant(node, builder).map_err(|error| error.message().to_owned()),
            DataType::String if node.has_elements() => {
                self.scratch.clear();
                write_content(node, &mut self.scratch);
                builder.push_text(if self.format.trims { self.scratch.trim_ascii() } else { &self.scratch });
                return Ok(());
            }
            nested if nested.is_nested() && self.is_null(node, nested) => {
                builder.push_null();
                return Ok(());
            }
            DataType::Struct { .. } => recurse(|| self.fields(node, builder, names)),
            DataType::Map { .. } | DataType::Array { .. } => {
                recurse(|| self.collection(node, builder, &names.children[0]))
            }
            _ if node.has_elements() => {
                return Err(format!("<{}> holds elements, so it is no {}", node.name(), builder.data_type()));
            }
            _ => {
                let text = self.format.text(node);
                return self
                    .scalar(text, builder)
                    .ok_or_else(|| format!("'{}' is no {}", excerpt(text.unwrap_or_default()), builder.data_type()));
            }
        };
        if outcome.is_ok() {
            builder.close()
        } else {
            builder.truncate(builder.count())
        }
        outcome
    }

    fn is_null(&self, node: Node<'_>, data_type: &DataType) -> bool {
        let is_empty_map = matches!(data_type, DataType::Map { .. }) && self.format.members(node).next().is_none();
        is_empty_map
            || (self.format.naming.null_text.is_some()
                && self.format.is_simple(node)
                && self.format.text(node).is_none())
    }

    /// A map has an entry for each member. An array that is not a field has an element for each element.
    fn collection(&mut self, node: Node<'_>, builder: &mut Builder, names: &Names) -> Fit {
        self.format.members(node).try_for_each(|member| match &mut builder.children[..] {
            [keys, values] => {
                self.format.name(member, &mut self.scratch);
                keys.push_text(&self.scratch);
                self.value(member, values, names)
            }
            [elements] if member.kind() != Kind::Attribute => self.value(member, elements, names),
            _ => Ok(()),
        })
    }

    fn scalar(&self, text: Option<&str>, builder: &mut Builder) -> Option<()> {
        use DataType::*;
        match (text, builder.data_type()) {
            (Some(text), String) => builder.push_text(text),
            (None | Some(""), _) | (_, Null) => builder.push_null(),
            (Some(text), Byte | Short | Int | Long) => {
                builder.push_whole(number::within(number::whole(text)?, builder.data_type())?)
            }
            (Some(text), Double) => builder.push_fraction(number::double(text)?),
            (Some(text), Float) => builder.push_fraction(number::float(text)?),
            (Some(text), &Decimal { precision, scale }) => {
                builder.push_decimal(number::decimal(text, precision, scale)?)
            }
            (Some(digit @ ("0" | "1")), Boolean) => builder.push_whole((digit == "1").into()),
            (Some(text), Boolean) => builder.push_whole(number::boolean(text)?.into()),
            (Some(text), Binary) => {
                let bytes = text
                    .strip_prefix('[')?
                    .strip_suffix(']')?
                    .split_whitespace()
                    .map(|byte| u8::from_str_radix(byte, 16).ok());
                builder.push_binary(&bytes.collect::<Option<Vec<_>>>()?);
            }
            (Some(text), _) => self.format.times.push(builder, text)?,
        }
        Some(())
    }

    fn variant(&mut self, node: Node<'_>, column: &mut Builder) -> Result<()> {
        self.variant.clear();
        self.format.write_variant(node, &mut self.variant)?;
        self.variant.finish().map(|variant| column.push_variant(variant.metadata, variant.value))
    }
}

impl XmlFormat {
    /// Members that share a name make an array.
    fn write_variant(&self, node: Node<'_>, builder: &mut VariantBuilder) -> Result<()> {
        if self.is_simple(node) {
            return builder.push(match self.text(node) {
                None | Some("") => Item::Null,
                Some(text) if !self.infers_types => Item::String(text),
                Some(text) => number::boolean(text)
                    .map(Item::Boolean)
                    .or_else(|| exact_number(text))
                    .unwrap_or(Item::String(text)),
            });
        }
        let named = |member| {
            let mut name = String::new();
            self.name(member, &mut name);
            (name, member)
        };
        let mut members: Vec<_> = self.members(node).map(named).collect();
        members.sort_by(|left, right| left.0.cmp(&right.0));
        let object = builder.open();
        for group in members.chunk_by(|left, right| left.0 == right.0) {
            let array = builder.member(&group[0].0).open();
            if let [(_, only)] = group {
                recurse(|| self.write_variant(*only, builder))?;
                continue;
            }
            recurse(|| group.iter().try_for_each(|(_, member)| self.write_variant(*member, builder.element())))?;
            builder.close_array(array)?;
        }
        builder.close_object(object)
    }
}

/// What an element holds, as Spark spells it for a string column: with tags, but with no escapes.
fn write_content(element: Node<'_>, out: &mut String) {
    for child in element.children() {
        out.push_str(child.value());
        if child.kind() == Kind::Element {
            out.extend(["<", child.name()]);
            child
                .attributes()
                .for_each(|attribute| out.extend([" ", attribute.name(), "=\"", attribute.value(), "\""]));
            out.push('>');
            recurse(|| write_content(child, out));
            out.extend(["</", child.name(), ">"]);
        }
    }
}
