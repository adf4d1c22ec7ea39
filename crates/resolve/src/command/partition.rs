//! Finding, emptying and replacing the partitions of a table.

use std::sync::Arc;

use arrow::array::{AsArray, RecordBatch};
use flintframe_formats::SaveMode;
use flintframe_plan::{
    DataType, Error, Expr, ExprKind, JoinCriteria, Literal, Name, PartitionSpec, Relation, RelationKind, Result, quote,
    quote_parts,
};

use super::{Job, cast, column};
use crate::Resolved;
use crate::catalog::{Table, local};

fn all(tests: impl Iterator<Item = Expr>) -> Expr {
    tests.fold(Literal::Boolean { value: true }.into(), |before, test| Expr::call("and", vec![before, test]))
}

impl Job<'_> {
    /// The columns that have a value in `PARTITION (…)`, by their places, with that value in their type.
    fn typed_partition(&self, table: &Table, partition: &PartitionSpec) -> Result<Vec<(usize, Expr)>> {
        self.refuse_repeated(partition.iter().map(|(name, _)| name))?;
        let mut values = Vec::new();
        for (name, value) in partition {
            let place = self.position(table.storage.partition_by.iter(), name).ok_or_else(|| {
                let message = format!(
                    "{} is not among the table's partition columns, [{}].",
                    quote(name),
                    table.storage.partition_by.join(", ")
                );
                Error::analysis("PARTITIONS_NOT_FOUND", message)
            })? + table.data_width();
            values.extend(value.clone().map(|value| (place, cast(value, &table.columns[place].field.data_type))));
        }
        Ok(values)
    }

    pub(super) fn partition_values(
        &self,
        table: &Table,
        partition: &PartitionSpec,
    ) -> Result<Vec<(usize, flintframe_expr::Expr)>> {
        self.typed_partition(table, partition)?
            .iter()
            .map(|(place, value)| Ok((*place, self.evaluate(value)?)))
            .collect()
    }

    /// The rows that are inside the partition, or those outside it.
    fn partition_rows(&self, table: &Table, partition: &PartitionSpec, inside: bool) -> Result<Relation> {
        let tests = self.typed_partition(table, partition)?.into_iter();
        let test =
            all(tests.map(|(place, value)| Expr::call("<=>", vec![column(&table.columns[place].field.name), value])));
        let condition = if inside { test } else { Expr::call("not", vec![test]) };
        Ok(RelationKind::Filter { input: table.relation(), condition }.into())
    }

    fn rows(&self, query: &Relation) -> Result<Vec<RecordBatch>> {
        self.collect(&self.resolve(query)?)
    }

    pub(super) fn has_rows(&self, table: &Table, partition: &PartitionSpec) -> Result<bool> {
        let input = self.partition_rows(table, partition, true)?;
        let first = RelationKind::Limit { input, count: Literal::Int { value: 1 }.into() };
        Ok(self.rows(&first.into())?.iter().any(|rows| rows.num_rows() > 0))
    }

    /// The names, such as `year=2024/month=1`, of the partitions that have rows, in order.
    pub(super) fn partition_names(&self, table: &Table, partition: &PartitionSpec) -> Result<Vec<String>> {
        let text = |value: &str| Expr::from(Literal::String { value: value.into() });
        let part = |name: &String| {
            let value = Expr::call("nullif", vec![cast(column(name), &DataType::String), text("")]);
            let value = Expr::call("coalesce", vec![value, text("__HIVE_DEFAULT_PARTITION__")]);
            Expr::call("concat", vec![text(&format!("{name}=")), value])
        };
        let name = Expr::call(
            "concat_ws",
            [text("/")].into_iter().chain(table.storage.partition_by.iter().map(part)).collect(),
        );
        let input =
            RelationKind::Project { input: self.partition_rows(table, partition, true)?, columns: vec![name] }.into();
        let batches = self.rows(&RelationKind::Deduplicate { input, subset: None }.into())?;
        let mut names: Vec<_> = batches
            .iter()
            .flat_map(|rows| rows.column(0).as_string_view().iter().flatten().map(String::from))
            .collect();
        names.sort();
        Ok(names)
    }

    /// Replaces what the `PARTITION` clause covers; in the dynamic mode, only the partitions that get rows.
    pub(super) fn overwrite_partitions(&self, table: &Table, rows: &Resolved, partition: &PartitionSpec) -> Result<()> {
        let (keys, fixed) =
            (table.storage.partition_by.len(), partition.iter().filter(|(_, value)| value.is_some()).count());
        let dynamic = fixed < keys && self.settings.is("spark.sql.sources.partitionOverwriteMode", "dynamic");
        // A writer of files follows the dynamic mode by itself.
        let whole = if dynamic { table.storage.location.is_some() } else { fixed == 0 };
        if whole {
            return self.store(table, rows, SaveMode::Overwrite);
        }
        let added = self.collect(rows)?;
        let new_rows: Relation = local(table.fields(), Arc::new(vec![added.clone()])).into();
        if table.storage.location.is_some() {
            if fixed < keys || added.iter().all(|rows| rows.num_rows() == 0) {
                return Err(Error::not_implemented("Emptying partitions of a table that has a LOCATION"));
            }
            let mut storage = table.storage.clone();
            storage.options.retain(|key, _| !key.eq_ignore_ascii_case("partitionOverwriteMode"));
            storage.options.insert("partitionOverwriteMode".into(), "dynamic".into());
            self.write_files(&self.resolve(&new_rows)?, &storage, SaveMode::Overwrite)?;
            return table.refresh(self.session.cache());
        }
        let kept =
            if dynamic { untouched_rows(table, new_rows) } else { self.partition_rows(table, partition, false)? };
        table.store(&[self.rows(&kept)?, added].concat(), false, self.session.cache())
    }

    pub(super) fn truncate(&self, name: &[String], partition: &PartitionSpec) -> Result<()> {
        let table = self.find_table(name, "TRUNCATE TABLE")?;
        if table.storage.location.is_some() {
            let message = format!(
                "{} has a LOCATION, whose files TRUNCATE does not delete. Use INSERT OVERWRITE.",
                quote_parts(name)
            );
            return Err(Error::analysis("UNSUPPORTED_FEATURE.TABLE_OPERATION", message));
        }
        self.drop_partition(&table, partition, true)
    }

    pub(super) fn drop_partition(&self, table: &Table, partition: &PartitionSpec, if_exists: bool) -> Result<()> {
        if table.storage.location.is_some() {
            return Err(Error::not_implemented("Dropping a partition of a table that has a LOCATION"));
        }
        if let Some((name, _)) = partition.iter().find(|(_, value)| value.is_none()) {
            return Err(Error::parse(
                "INVALID_SQL_SYNTAX.EMPTY_PARTITION_VALUE",
                format!("The partition column {} needs a value.", quote(name)),
            ));
        }
        if !if_exists && !self.has_rows(table, partition)? {
            return Err(Error::analysis(
                "PARTITIONS_NOT_FOUND",
                "The table has no such partition. Add IF EXISTS to pass over it.",
            ));
        }
        let kept =
            if partition.is_empty() { Vec::new() } else { self.rows(&self.partition_rows(table, partition, false)?)? };
        table.store(&kept, false, self.session.cache())
    }
}

/// The table's rows in the partitions that have none of the new rows.
fn untouched_rows(table: &Table, new_rows: Relation) -> Relation {
    let side = |side: &str, name: &String| {
        ExprKind::Column { name: Name::Parts(vec![side.into(), name.clone()]), frame: None }.into()
    };
    let condition = all(table
        .storage
        .partition_by
        .iter()
        .map(|name| Expr::call("<=>", vec![side("old", name), side("new", name)])));
    let [left, right] = [(table.relation(), "old"), (new_rows, "new")]
        .map(|(input, name)| RelationKind::Alias { input, name: name.into() }.into());
    RelationKind::Join { left, right, how: "anti".into(), criteria: JoinCriteria::On { condition }, lateral: false }
        .into()
}
