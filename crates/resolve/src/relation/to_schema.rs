//! `to`: columns and fields are matched to a schema by name, and cast as `INSERT` would.

use flintframe_expr::Expr;
use flintframe_expr::cast::{self, CastMode};
use flintframe_functions::{make_struct, struct_field};
use flintframe_plan::{DataType, Error, Field, Relation, Result, TypeSpec, quote_parts};

use super::reshape::struct_or_null;
use crate::columns::Attribute;
use crate::resolver::{Resolver, schema};
use crate::table::Table;

impl Resolver<'_> {
    pub(super) fn conform(&mut self, input: &Relation, wanted: &TypeSpec) -> Result<Table> {
        let table = self.relation(input)?;
        let column = |field: &Field| {
            let found = table.visible.named(&field.name, self.settings);
            let expr =
                self.conform_field(found.iter().map(|attribute| attribute.expr.clone()).collect(), field, &[])?;
            let metadata = field.metadata.as_deref().map(Into::into).or_else(|| found.first()?.metadata.clone());
            let own = found.first().filter(|own| own.expr.address() == expr.address());
            Ok(Attribute {
                name: field.name.as_str().into(),
                metadata,
                ..own.cloned().unwrap_or_else(|| Attribute::new("", expr))
            })
        };
        let attributes = schema(wanted, self.settings)?.iter().map(column).collect::<Result<_>>()?;
        Ok(table.project(attributes))
    }

    /// `found` has each value with the field's name.
    fn conform_field(&self, found: Vec<Expr>, field: &Field, parents: &[String]) -> Result<Expr> {
        let path = [parents, std::slice::from_ref(&field.name)].concat();
        let refuse = |class, fault: &str| {
            Err(Error::analysis(class, format!("The schema has {}, but the DataFrame {fault}.", quote_parts(&path))))
        };
        match &found[..] {
            [] if field.nullable => Ok(Expr::null(field.data_type.without_lengths())),
            [] if parents.is_empty() => {
                refuse("UNRESOLVED_COLUMN.WITH_SUGGESTION", "has no such column, and it may not be null")
            }
            [] => refuse("UNRESOLVED_FIELD.WITH_SUGGESTION", "has no such field, and it may not be null"),
            [value] => self.conform_value(value.clone(), &field.data_type.without_lengths(), field.nullable, &path),
            _ => refuse("AMBIGUOUS_COLUMN_OR_FIELD", "has several of that name"),
        }
    }

    fn conform_value(&self, value: Expr, wanted: &DataType, nullable: bool, path: &[String]) -> Result<Expr> {
        if value.nullable() && !nullable {
            let message = format!("{} may hold nulls, which the schema does not allow.", quote_parts(path));
            return Err(Error::analysis("NULLABLE_COLUMN_OR_FIELD", message));
        }
        match (value.data_type().clone(), wanted) {
            (own, _) if own == *wanted => Ok(value),
            (DataType::Struct { fields }, DataType::Struct { fields: wanted }) => {
                let present = value.with_type(value.data_type().clone(), false);
                let field = |wanted: &Field| {
                    let places =
                        (0..fields.len()).filter(|place| self.settings.same_name(&fields[*place].name, &wanted.name));
                    Ok((
                        wanted.name.clone(),
                        self.conform_field(
                            places.map(|place| struct_field(present.clone(), place)).collect(),
                            wanted,
                            path,
                        )?,
                    ))
                };
                Ok(struct_or_null(&value, make_struct(wanted.iter().map(field).collect::<Result<Vec<_>>>()?)))
            }
            (DataType::Array { .. }, DataType::Array { element, contains_null }) => {
                self.map_elements(value, &|each| self.conform_value(each, element, *contains_null, path))
            }
            (DataType::Map { .. }, DataType::Map { key, value: entry, value_contains_null }) => {
                let value =
                    self.map_with("transform_keys", value, 0, 2, &|each| self.conform_value(each, key, false, path))?;
                self.map_with("transform_values", value, 1, 2, &|each| {
                    self.conform_value(each, entry, *value_contains_null, path)
                })
            }
            (own, _) if cast::can_store(&own, wanted) => cast::cast(value, wanted, CastMode::Ansi, self.settings),
            (own, _) => {
                let message = format!(
                    "{} is {}, which does not safely become {}. Cast it first.",
                    quote_parts(path),
                    own.sql(),
                    wanted.sql()
                );
                Err(Error::analysis("INVALID_COLUMN_OR_FIELD_DATA_TYPE", message))
            }
        }
    }
}
