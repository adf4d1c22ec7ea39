//! XML. Each element with the row tag is a record. No DTD is read, so no entity but XML's own five is resolved.

mod decode;
mod framing;
mod infer;
mod tree;
mod write;

use std::sync::Arc;

pub use decode::XmlDecoder;
use flintframe_plan::{DataType, Error, Field, Result};
pub(crate) use framing::RowTag;
pub use tree::{Kind, Node, Tree};
pub(crate) use write::XmlFiles;
pub use write::XmlWriter;

use crate::options::{OptionReader, invalid_option};
use crate::records::{Decoder, Framing, Layout, OpenRun, RecordFormat, Tolerance};
use crate::scan::check_types;
use crate::values::TimeReader;

/// How attributes and text are named as fields, and how null is spelled.
struct Naming {
    attribute_prefix: String,
    value_tag: String,
    null_text: Option<String>,
}

impl Naming {
    fn new(options: OptionReader<'_>) -> Result<Self> {
        let (attribute_prefix, value_tag) =
            (options.text("attributePrefix").unwrap_or("_"), options.text("valueTag").unwrap_or("_VALUE"));
        if value_tag.is_empty() || value_tag == attribute_prefix {
            return Err(invalid_option("valueTag", value_tag, "a name that differs from attributePrefix"));
        }
        Ok(Self {
            attribute_prefix: attribute_prefix.into(),
            value_tag: value_tag.into(),
            null_text: options.text("nullValue").map(Into::into),
        })
    }
}

/// A reader's options.
pub struct XmlFormat {
    layout: Layout,
    naming: Naming,
    times: TimeReader,
    pub tolerance: Tolerance,
    case_sensitive: bool,
    excludes_attributes: bool,
    ignores_namespaces: bool,
    trims: bool,
    infers_types: bool,
    prefers_date: bool,
    prefers_decimal: bool,
    /// The field that receives the elements which no other field names.
    wildcard: String,
    /// The one column, when each record is read whole as a variant.
    variant_column: Option<String>,
}

fn tag<'a>(options: OptionReader<'a>, key: &str) -> Result<Option<&'a str>> {
    match options.text(key).map(str::trim) {
        Some(tag) if tag.is_empty() || tag.starts_with('<') || tag.ends_with('>') => {
            Err(invalid_option(key, tag, "a name, with no angle brackets"))
        }
        tag => Ok(tag),
    }
}

fn required_row_tag(options: OptionReader<'_>) -> Result<&str> {
    tag(options, "rowTag")?.ok_or_else(|| {
        Error::analysis(
            "XML_ROW_TAG_MISSING",
            "XML files need the option rowTag: the name of the element that is a row.",
        )
    })
}

/// Refuses columns that XML cannot hold.
fn check(fields: &[Field]) -> Result<()> {
    check_types("XML", fields, &|data_type| match data_type {
        DataType::Map { key, .. } => **key == DataType::String,
        _ => *data_type != DataType::CalendarInterval,
    })
}

impl XmlFormat {
    /// For texts that are one record each, whatever their outermost element is named.
    pub fn new(options: OptionReader<'_>) -> Result<Arc<Self>> {
        Self::framed(Framing::Whole, options)
    }

    pub(crate) fn of_files(options: OptionReader<'_>) -> Result<Arc<Self>> {
        let tag = RowTag {
            name: required_row_tag(options)?.into(),
            ignores_namespaces: options.flag("ignoreNamespace", false)?,
        };
        Self::framed(Framing::Elements(tag), options)
    }

    fn framed(framing: Framing, options: OptionReader<'_>) -> Result<Arc<Self>> {
        options.refuse("rowValidationXSDPath", &[])?;
        options.number::<f64>("samplingRatio")?;
        Ok(Arc::new(Self {
            layout: Layout::new(framing, options)?,
            naming: Naming::new(options)?,
            times: TimeReader::new(options)?,
            tolerance: Tolerance::new(options),
            case_sensitive: options.settings.case_sensitive,
            excludes_attributes: options.flag("excludeAttribute", false)?,
            ignores_namespaces: options.flag("ignoreNamespace", false)?,
            trims: options.flag("ignoreSurroundingSpaces", true)?,
            infers_types: options.flag("inferSchema", true)?,
            prefers_date: options.flag("preferDate", true)?,
            prefers_decimal: options.flag("prefersDecimal", false)?,
            wildcard: options.text("wildcardColName").unwrap_or("xs_any").into(),
            variant_column: options.text("singleVariantColumn").map(Into::into),
        }))
    }

    /// Whether a file's record is what lies between two rows.
    fn skips(&self, record: &str) -> bool {
        matches!(&self.layout.framing, Framing::Elements(tag) if !tag.opens(record.as_bytes()))
    }

    /// What becomes a field of an element: its attributes, its elements, and its text that is not blank.
    fn members<'a>(&self, element: Node<'a>) -> impl Iterator<Item = Node<'a>> + use<'a> {
        let attributes = element.attributes().take(if self.excludes_attributes { 0 } else { usize::MAX });
        attributes.chain(
            element.children().filter(|child| child.kind() == Kind::Element || !child.value().trim_ascii().is_empty()),
        )
    }

    /// Whether a node is no more than its text.
    fn is_simple(&self, node: Node<'_>) -> bool {
        self.members(node).all(|member| member.kind() == Kind::Text)
    }

    /// Sets `out` to the name of a member's field.
    fn name(&self, member: Node<'_>, out: &mut String) {
        let name = if self.ignores_namespaces { member.local_name() } else { member.name() };
        out.clear();
        match member.kind() {
            Kind::Attribute => out.extend([self.naming.attribute_prefix.as_str(), name]),
            Kind::Element => out.push_str(name),
            _ => out.push_str(&self.naming.value_tag),
        }
    }

    /// Turns a name into what all its spellings share.
    fn fold(&self, name: &mut String) {
        match name.is_ascii() {
            _ if self.case_sensitive => {}
            true => name.make_ascii_lowercase(),
            false => *name = name.to_lowercase(),
        }
    }

    /// The text of a node that holds no element; `None` for null.
    fn text<'a>(&self, node: Node<'a>) -> Option<&'a str> {
        let text = node.children().next().unwrap_or(node).value();
        Some(if self.trims { text.trim_ascii() } else { text })
            .filter(|text| Some(*text) != self.naming.null_text.as_deref())
    }
}

impl RecordFormat for Arc<XmlFormat> {
    fn layout(&self) -> &Layout {
        &self.layout
    }

    fn infer(&self, runs: &[OpenRun<'_>]) -> Result<Vec<Field>> {
        match &self.variant_column {
            Some(name) => Ok(vec![Field::new(name, DataType::Variant, true)]),
            None => self.infer_fields(runs),
        }
    }

    fn check(&self, fields: &[Field]) -> Result<()> {
        check(fields)?;
        self.tolerance.check_variant_column(self.variant_column.as_deref(), fields)?;
        self.tolerance.check(fields)
    }

    fn corrupt_column(&self) -> Option<&str> {
        Some(&self.tolerance.corrupt_column)
    }

    fn decoder(&self, fields: &[Field], wanted: &[usize], _: bool) -> Result<Box<dyn Decoder>> {
        let columns = DataType::structure(wanted.iter().map(|place| fields[*place].clone()));
        Ok(Box::new(XmlDecoder::new(self, &columns).passing_over(fields)))
    }
}
