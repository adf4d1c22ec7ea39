//! `INSERT`.

use flintframe_formats::SaveMode;
use flintframe_plan::{
    Error, Expr, ExprKind, Insert, Literal, Name, Relation, RelationKind, Result, Select, quote, quote_parts,
};

use super::{Job, cast};
use crate::Resolved;
use crate::catalog::Table;

pub(super) fn is_default_keyword(value: &Expr) -> bool {
    matches!(value.kind(), ExprKind::Column { name: Name::Parts(parts), .. } if matches!(&parts[..], [word] if word.eq_ignore_ascii_case("default")))
}

/// Puts the columns' defaults in place of the word `DEFAULT`, in a `VALUES` or a `SELECT`.
fn with_defaults(query: &Relation, table: &Table, places: &[usize]) -> Relation {
    let row = |values: &Vec<Expr>| -> Vec<Expr> {
        let value = |(place, value): (usize, &Expr)| match places.get(place).map(|place| &table.columns[*place]) {
            Some(column) if is_default_keyword(value) => match &column.default {
                Some(default) => cast(default.clone(), &column.field.data_type),
                None => Literal::Null.into(),
            },
            _ => value.clone(),
        };
        values.iter().enumerate().map(value).collect()
    };
    let kind = match query.kind() {
        RelationKind::Values { rows } if rows.iter().flatten().any(is_default_keyword) => {
            RelationKind::Values { rows: rows.iter().map(row).collect() }
        }
        RelationKind::Select(select) if select.columns.iter().any(is_default_keyword) => {
            RelationKind::Select(Box::new(Select { columns: row(&select.columns), ..Select::clone(select) }))
        }
        _ => return query.clone(),
    };
    Relation::new(kind, None, query.origin().cloned())
}

impl Job<'_> {
    pub(super) fn insert_frame(
        &self,
        input: &Relation,
        table: Vec<String>,
        overwrite: bool,
        by_name: bool,
    ) -> Result<()> {
        let query = input.clone();
        self.insert(&Insert {
            table,
            overwrite,
            partition: Vec::new(),
            if_not_exists: false,
            columns: None,
            by_name,
            query,
        })
    }

    pub(super) fn insert(&self, insert: &Insert) -> Result<()> {
        let table = self.find_table(&insert.table, "INSERT")?;
        let fixed = self.partition_values(&table, &insert.partition)?;
        let is_fixed = |place: &usize| fixed.iter().any(|(other, _)| other == place);
        let mut places: Vec<_> = match &insert.columns {
            Some(names) => {
                self.refuse_repeated(names.iter())?;
                names
                    .iter()
                    .map(|name| self.place_of(&table, name, "UNRESOLVED_COLUMN.WITH_SUGGESTION"))
                    .collect::<Result<_>>()?
            }
            None => (0..table.columns.len()).filter(|place| !is_fixed(place)).collect(),
        };
        let mut query = self.resolve(&with_defaults(&insert.query, &table, &places))?;
        if insert.by_name {
            places =
                self.places_by_name(&table, &query.fields.iter().map(|field| field.name.clone()).collect::<Vec<_>>())?;
            query = self.fields_by_name(&table, query, &places)?;
        }
        check_width(insert, &table, &places, query.fields.len())?;
        if let Some(place) = places.iter().find(|place| is_fixed(place)) {
            let message = format!(
                "{} has a value in PARTITION, so the rows cannot give it one.",
                quote(&table.columns[*place].field.name)
            );
            return Err(Error::analysis("STATIC_PARTITION_COLUMN_IN_INSERT_COLUMN_LIST", message));
        }
        let rows = self.assign(&table, query, &places, &fixed)?;
        if !insert.overwrite {
            return self.store(&table, &rows, SaveMode::Append);
        }
        if insert.if_not_exists && self.has_rows(&table, &insert.partition)? {
            return Ok(());
        }
        self.overwrite_partitions(&table, &rows, &insert.partition)
    }

    /// Adds rows to a table, or with `Overwrite` replaces all that it has.
    pub(super) fn store(&self, table: &Table, rows: &Resolved, mode: SaveMode) -> Result<()> {
        if table.storage.location.is_none() {
            return table.store(&self.collect(rows)?, mode == SaveMode::Append, self.session.cache());
        }
        self.write_files(rows, &table.storage, mode)?;
        table.refresh(self.session.cache())
    }
}

fn check_width(insert: &Insert, table: &Table, places: &[usize], found: usize) -> Result<()> {
    let class = match found.cmp(&places.len()) {
        std::cmp::Ordering::Equal => return Ok(()),
        std::cmp::Ordering::Less => "INSERT_COLUMN_ARITY_MISMATCH.NOT_ENOUGH_DATA_COLUMNS",
        std::cmp::Ordering::Greater => "INSERT_COLUMN_ARITY_MISMATCH.TOO_MANY_DATA_COLUMNS",
    };
    let names = places.iter().map(|place| quote(&table.columns[*place].field.name)).collect::<Vec<_>>().join(", ");
    let message =
        format!("The rows have {found} columns, but {} takes {}: {names}.", quote_parts(&insert.table), places.len());
    Err(Error::analysis(class, message))
}
