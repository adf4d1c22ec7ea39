//! From the table that a function gave to the columns that it declared.

use std::sync::Arc;

use arrow::array::{Array, ArrayRef, RecordBatch};
use flintframe_expr::cast::{self, CastMode};
use flintframe_expr::{Column, Comparison, Partition, Positions, Rows, layout};
use flintframe_formats::import;
use flintframe_logical::LocalTable;
use flintframe_plan::{DataType, Error, Field, Result, Settings, quote, recurse};

/// The columns that a function must give.
pub(super) struct Expected {
    pub name: String,
    pub fields: Vec<Field>,
    settings: Settings,
}

impl Expected {
    pub fn new(name: &str, fields: Vec<Field>, settings: &Settings) -> Arc<Self> {
        Arc::new(Self { name: name.into(), fields, settings: settings.clone() })
    }

    pub fn refusal(&self, fault: String) -> Error {
        Error::execution("FAILED_EXECUTE_UDF", format!("The function {} {fault}.", quote(&self.name)))
    }

    /// The declared columns at these places, in the engine's layouts.
    pub fn conform(&self, tables: &[Arc<LocalTable>], places: &[usize]) -> Result<Vec<RecordBatch>> {
        let schema = layout::arrow_schema(&places.iter().map(|place| self.fields[*place].clone()).collect::<Vec<_>>());
        let mut batches = Vec::new();
        for table in tables {
            let sources = self.sources(&table.fields)?;
            for batch in table.partitions.iter().flatten() {
                let column = |place: &usize| {
                    let source = sources[*place];
                    self.convert(batch.column(source), &table.fields[source].data_type, &self.fields[*place])
                };
                batches.push(layout::batch(
                    &schema,
                    places.iter().map(column).collect::<Result<_>>()?,
                    batch.num_rows(),
                )?);
            }
        }
        Ok(batches)
    }

    /// The place among the given columns of each declared one.
    fn sources(&self, given: &[Field]) -> Result<Vec<usize>> {
        let source = |(place, field): (usize, &Field)| {
            let matches = |other: &Field| self.settings.same_name(&other.name, &field.name);
            // The same place comes first, since a schema may repeat a name.
            given.get(place).filter(|other| matches(other)).map(|_| place).or_else(|| given.iter().position(matches))
        };
        let names = |fields: &[Field]| fields.iter().map(|field| quote(&field.name)).collect::<Vec<_>>().join(", ");
        let sources: Option<Vec<_>> = self.fields.iter().enumerate().map(source).collect();
        sources.filter(|_| given.len() == self.fields.len()).ok_or_else(|| {
            self.refusal(format!("gave the columns {}, but its schema has {}", names(given), names(&self.fields)))
        })
    }

    fn convert(&self, array: &ArrayRef, from: &DataType, field: &Field) -> Result<ArrayRef> {
        let (array, to) = (import::array(array, from)?, &field.data_type);
        if !field.nullable && array.logical_null_count() > 0 {
            return Err(self.refusal(format!("gave a null for {}, which is NOT NULL", quote(&field.name))));
        }
        let (from, to) = (from.as_nullable(), to.as_nullable());
        if from == to {
            return Ok(array);
        }
        let mismatch = |detail: &str| {
            self.refusal(format!("gave {} for {}, which is {}{detail}", from.sql(), quote(&field.name), to.sql()))
        };
        let mut drops_fractions = false;
        if !fits(&from, &to, &mut drops_fractions) {
            return Err(mismatch(""));
        }
        let given = Column::fresh(from.clone(), true);
        let converted = cast::cast(given.expr(), &to, CastMode::Ansi, &self.settings)?;
        let (positions, partition) = (Positions::from_iter([(given.id, 0)]), Partition::default());
        let rows = Rows::new(&positions, std::slice::from_ref(&array), array.len(), &partition);
        let result = converted.evaluate_array(&rows).map_err(|_| mismatch(", and a value is out of its range"))?;
        if drops_fractions {
            let back = cast::cast(converted, &from, CastMode::Ansi, &self.settings)?;
            if given.expr().compare(Comparison::Same, back).evaluate_mask(&rows)?.count_set_bits() < array.len() {
                return Err(mismatch(", and a value is not whole"));
            }
        }
        Ok(result)
    }
}

/// Whether values of one type may stand for the other. A cast pairs a struct's fields by place, so their names must agree.
fn fits(from: &DataType, to: &DataType, drops_fractions: &mut bool) -> bool {
    recurse(|| match (from, to) {
        (DataType::Null, _) => true,
        (DataType::Array { element: from, .. }, DataType::Array { element: to, .. }) => fits(from, to, drops_fractions),
        (DataType::Map { key, value, .. }, DataType::Map { key: to_key, value: to_value, .. }) => {
            fits(key, to_key, drops_fractions) && fits(value, to_value, drops_fractions)
        }
        (DataType::Struct { fields: from }, DataType::Struct { fields: to }) => {
            let mut pair = |from: &Field, to: &Field| {
                from.name.eq_ignore_ascii_case(&to.name) && fits(&from.data_type, &to.data_type, drops_fractions)
            };
            from.len() == to.len() && from.iter().zip(to.iter()).all(|(from, to)| pair(from, to))
        }
        _ => {
            *drops_fractions |= to.is_integral() && !from.is_integral();
            cast::can_store(from, to)
        }
    })
}
