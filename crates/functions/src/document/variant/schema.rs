//! The type that fits one variant, or many.

use std::collections::BTreeMap;
use std::sync::Arc;

use arrow::array::{ArrayRef, AsArray, StringViewArray};
use flintframe_expr::kernel::Reader;
use flintframe_expr::variant::{Item, Variant, Variants};
use flintframe_expr::{Accumulator, AggregateFunction};
use flintframe_formats::type_json;
use flintframe_formats::values::number::common_type;
use flintframe_plan::{DataType, Error, Field, Result, quote_if_needed, recurse};

use super::expect_variant;
use crate::{Definition, define};

pub(in crate::document) static FUNCTIONS: &[Definition] = &[
    define("schema_of_variant", "v", |call| {
        expect_variant(call)?;
        Ok(call.kernel(DataType::String, |args| {
            args.map_text::<(Variants,)>(|(variant,), out| {
                let mut shape = Shape::UNKNOWN;
                shape.observe(variant)?;
                out.push_str(&spell(&shape.into_type()));
                Ok(true)
            })
        }))
    }),
    define("schema_of_variant_agg", "v", |call| {
        expect_variant(call)?;
        Ok(AggregateFunction::new(call.name, || Shapes(Vec::new())).call(call.exprs(), DataType::String, false))
    }),
];

/// Spark has no type for a variant's UUID, so one that no variant holds stands for it.
const UUID: DataType = DataType::CalendarInterval;

/// Values that have no type in common are `VARIANT`.
#[derive(Clone)]
enum Shape {
    Scalar(DataType),
    Array(Box<Shape>),
    Object(BTreeMap<String, Shape>),
}

impl Shape {
    const UNKNOWN: Self = Self::Scalar(DataType::Null);

    fn observe(&mut self, variant: Variant<'_>) -> Result<()> {
        match variant.item()? {
            Item::Object(members) => {
                let Some(known) = self.as_object() else { return Ok(()) };
                for member in members.iter() {
                    let (name, value) = member?;
                    match known.get_mut(name) {
                        Some(shape) => recurse(|| shape.observe(value))?,
                        None => recurse(|| known.entry(name.into()).or_insert(Self::UNKNOWN).observe(value))?,
                    }
                }
            }
            Item::Array(elements) => {
                let Some(known) = self.as_array() else { return Ok(()) };
                recurse(|| elements.iter().try_for_each(|element| known.observe(element?)))?;
            }
            item => self.widen(&item.data_type().unwrap_or(UUID)),
        }
        Ok(())
    }

    fn widen(&mut self, other: &DataType) {
        use DataType::{Array, Double, Float, Long, Null, Struct};
        match other {
            Null => {}
            Struct { fields } => {
                let Some(known) = self.as_object() else { return };
                recurse(|| {
                    fields.iter().for_each(|field| {
                        known.entry(field.name.clone()).or_insert(Self::UNKNOWN).widen(&field.data_type)
                    })
                });
            }
            Array { element, .. } => self.as_array().map_or((), |known| recurse(|| known.widen(element))),
            _ => {
                let common = match (&*self, other) {
                    (Self::Scalar(Float), Long) | (Self::Scalar(Long), Float) => Some(Float),
                    (Self::Scalar(Float), DataType::Decimal { .. })
                    | (Self::Scalar(DataType::Decimal { .. }), Float) => Some(Double),
                    (Self::Scalar(known), _) => common_type(known, other),
                    _ => None,
                };
                *self = Self::Scalar(common.unwrap_or(DataType::Variant));
            }
        }
    }

    /// Takes this shape if nothing is known yet, and gives up if another kind is.
    fn expect(&mut self, is_expected: bool, fresh: fn() -> Self) {
        if !is_expected {
            *self =
                if matches!(self, Self::Scalar(DataType::Null)) { fresh() } else { Self::Scalar(DataType::Variant) };
        }
    }

    fn as_object(&mut self) -> Option<&mut BTreeMap<String, Self>> {
        self.expect(matches!(self, Self::Object(_)), || Self::Object(BTreeMap::new()));
        if let Self::Object(members) = self { Some(members) } else { None }
    }

    fn as_array(&mut self) -> Option<&mut Self> {
        self.expect(matches!(self, Self::Array(_)), || Self::Array(Box::new(Self::UNKNOWN)));
        if let Self::Array(element) = self { Some(element) } else { None }
    }

    fn into_type(self) -> DataType {
        recurse(|| match self {
            Self::Scalar(data_type) => data_type,
            Self::Array(element) => DataType::array(element.into_type(), true),
            Self::Object(members) => {
                DataType::structure(members.into_iter().map(|(name, shape)| Field::new(name, shape.into_type(), true)))
            }
        })
    }
}

fn spell(data_type: &DataType) -> String {
    recurse(|| match data_type {
        DataType::Struct { fields } => {
            let members: Vec<_> = fields
                .iter()
                .map(|field| format!("{}: {}", quote_if_needed(&field.name), spell(&field.data_type)))
                .collect();
            format!("OBJECT<{}>", members.join(", "))
        }
        DataType::Array { element, .. } => format!("ARRAY<{}>", spell(element)),
        _ if *data_type == UUID => "UUID".into(),
        _ => data_type.sql(),
    })
}

/// A shape for each group.
struct Shapes(Vec<Shape>);

impl Shapes {
    fn drain(&mut self, group_count: usize, write: fn(&DataType) -> String) -> ArrayRef {
        self.0.resize(group_count, Shape::UNKNOWN);
        Arc::new(StringViewArray::from_iter_values(self.0.drain(..).map(|shape| write(&shape.into_type()))))
    }
}

impl Accumulator for Shapes {
    fn update(&mut self, args: &[ArrayRef], groups: &[usize], group_count: usize) -> Result<()> {
        self.0.resize(group_count, Shape::UNKNOWN);
        let variants = Reader::<Variants>::of(&args[0])?;
        groups
            .iter()
            .enumerate()
            .try_for_each(|(row, group)| variants.get(row).map_or(Ok(()), |variant| self.0[*group].observe(variant)))
    }

    fn merge(&mut self, state: &[ArrayRef], groups: &[usize], group_count: usize) -> Result<()> {
        self.0.resize(group_count, Shape::UNKNOWN);
        for (text, group) in state[0].as_string_view().iter().zip(groups) {
            let too_deep = || Error::not_implemented("`schema_of_variant_agg` of variants that are nested this deeply");
            self.0[*group].widen(&text.and_then(type_json::parse).ok_or_else(too_deep)?);
        }
        Ok(())
    }

    fn state(&mut self, group_count: usize) -> Result<Vec<ArrayRef>> {
        Ok(vec![self.drain(group_count, type_json::write)])
    }

    fn finish(&mut self, group_count: usize) -> Result<ArrayRef> {
        Ok(self.drain(group_count, spell))
    }

    fn size(&self) -> usize {
        self.0.capacity() * size_of::<Shape>()
    }
}
