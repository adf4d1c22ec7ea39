//! `unpivot`: a row for each of several columns.

use flintframe_expr::{Column, Expr, coerce};
use flintframe_logical::Operator;
use flintframe_plan::{DataType, Error, Result, Unpivot};

use crate::columns::{Attribute, columns_of, exprs_of};
use crate::expression::{Layer, Term};
use crate::resolver::Resolver;
use crate::table::Table;

/// The columns that make one row, and what the variable column says of them.
type Group = (String, Vec<Term>);

impl Resolver<'_> {
    pub(super) fn unpivot(&mut self, unpivot: &Unpivot) -> Result<Table> {
        let table = self.relation(&unpivot.input)?;
        let mut binder = self.binder(Layer::of(&table));
        let ids = unpivot.ids.as_ref().map(|ids| binder.terms(ids)).transpose()?;
        let mut groups: Vec<Group> = Vec::new();
        for group in unpivot.values.iter().flatten() {
            let terms = binder.terms(&group.columns)?;
            if let ([_], [_], None) = (&group.columns[..], &unpivot.value_names[..], &group.alias) {
                groups.extend(terms.into_iter().map(alone));
            } else {
                groups.push((
                    group.alias.clone().unwrap_or_else(|| terms.iter().map(Term::name).collect::<Vec<_>>().join("_")),
                    terms,
                ));
            }
        }
        let ids = match ids {
            Some(ids) => ids,
            None => all_but(&table, &groups.iter().flat_map(|(_, terms)| terms).collect::<Vec<_>>())?,
        };
        if unpivot.values.is_none() {
            groups = all_but(&table, &ids.iter().collect::<Vec<_>>())?.into_iter().map(alone).collect();
        }
        let ids: Vec<_> = ids.iter().map(Term::attribute).collect();
        let values = groups.iter().flat_map(|(_, terms)| terms).map(|term| term.expr.clone());
        let plan = binder.deferred.place(table.plan, &values.chain(exprs_of(&ids)).collect::<Vec<_>>())?;

        let types = self.value_types(&groups, unpivot.value_names.len())?;
        let mut rows = Vec::new();
        for (name, terms) in groups {
            let values = terms
                .into_iter()
                .zip(&types)
                .map(|(term, column)| coerce::widen(term.expr, &column.data_type, self.settings));
            rows.push([exprs_of(&ids), vec![Expr::string(name)], values.collect::<Result<_>>()?].concat());
        }
        let mut attributes: Vec<_> = ids.iter().map(|id| id.with_expr(id.expr.fresh_column().expr())).collect();
        attributes.push(Attribute::new(&unpivot.variable_name, Column::fresh(DataType::String, false).expr()));
        attributes
            .extend(unpivot.value_names.iter().zip(&types).map(|(name, column)| Attribute::new(name, column.expr())));
        let mut plan = plan.then(Operator::Expand { columns: columns_of(&attributes), rows });
        if !unpivot.keep_nulls {
            plan = plan.filter(Expr::or(types.iter().map(|column| column.expr().is_not_null())));
        }
        Ok(Table::new(plan, attributes))
    }

    /// A column for each place in the groups.
    fn value_types(&self, groups: &[Group], width: usize) -> Result<Vec<Column>> {
        if groups.is_empty() || width == 0 {
            return Err(Error::analysis(
                "UNPIVOT_REQUIRES_VALUE_COLUMNS",
                "There is no column to unpivot. List one, or leave one out of the ids.",
            ));
        }
        if let Some((name, terms)) = groups.iter().find(|(_, terms)| terms.len() != width) {
            let message = format!("Each group to unpivot must have {width} columns, but {name} has {}.", terms.len());
            return Err(Error::analysis("UNPIVOT_VALUE_SIZE_MISMATCH", message));
        }
        let column = |place: usize| {
            let terms: Vec<_> = groups.iter().map(|(_, terms)| &terms[place]).collect();
            let types: Vec<_> = terms.iter().map(|term| term.expr.data_type().clone()).collect();
            let common = if self.settings.ansi { coerce::common_type } else { coerce::common_type_without_strings };
            let data_type = common(&types, self.settings).ok_or_else(|| {
                let listed: Vec<_> = terms
                    .iter()
                    .take(8)
                    .map(|term| format!("{} is {}", term.name(), term.expr.data_type().sql()))
                    .collect();
                Error::analysis(
                    "UNPIVOT_VALUE_DATA_TYPE_MISMATCH",
                    format!("The columns to unpivot have no type in common: {}. Cast them to one.", listed.join(", ")),
                )
            })?;
            Ok(Column::fresh(data_type, terms.iter().any(|term| term.expr.nullable())))
        };
        (0..width).map(column).collect()
    }
}

fn alone(term: Term) -> Group {
    (term.name().into(), vec![term])
}

fn all_but(table: &Table, listed: &[&Term]) -> Result<Vec<Term>> {
    let identity = |term: &&Term| {
        term.source.as_ref().map(|source| source.identity).ok_or_else(|| {
            let message =
                format!("{} is not a plain column, so unpivot needs both its ids and its values listed.", term.label);
            Error::analysis("UNPIVOT_REQUIRES_ATTRIBUTES", message)
        })
    };
    let listed = listed.iter().map(identity).collect::<Result<std::collections::HashSet<_>>>()?;
    Ok(table
        .visible
        .all()
        .into_iter()
        .filter(|attribute| !listed.contains(&attribute.identity))
        .map(Term::of)
        .collect())
}
