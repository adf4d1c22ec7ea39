//! Creating views.

use std::sync::Arc;

use flintframe_plan::{
    Error, Expr, ExprKind, Field, IfExists, Relation, RelationKind, Result, Storage, ViewDefinition, ViewScope, quote,
    quote_parts,
};

use super::{Job, column, named_table};
use crate::catalog::{Object, Place, View, ViewSource, as_frame, with_declared_type, with_metadata};

/// The expression of a query's first column that has no name of its own, if there is one.
fn unnamed_column<'a>(query: &'a Relation, fields: &[Field]) -> Option<&'a Expr> {
    let RelationKind::Select(select) = query.kind() else { return None };
    let is_unnamed = |(column, field): &(&Expr, &Field)| {
        matches!(column.kind(), ExprKind::Call(_) | ExprKind::Window { .. }) && field.name.contains('(')
    };
    select.columns.iter().zip(fields).find(is_unnamed).map(|(column, _)| column)
}

impl Job<'_> {
    /// `createTempView` and its siblings.
    pub(super) fn register_view(&self, input: &Relation, name: &[String], global: bool, replace: bool) -> Result<()> {
        let scope = if global { ViewScope::Global } else { ViewScope::Session };
        let place = Place::new(&self.catalog, name, scope, &self.settings)?;
        let fields = self.resolve(input)?.fields;
        let name = name.last().cloned().unwrap_or_default();
        let relation = match input.frame() {
            Some(_) => input.clone(),
            None => as_frame(RelationKind::Alias { input: input.clone(), name: name.clone() }),
        };
        let view = View { name, scope, relation, fields, storage: Storage::default(), source: None };
        self.put(&place, Some(Object::View(Arc::new(view))), replace)
    }

    pub(super) fn create_view(&self, definition: &ViewDefinition) -> Result<()> {
        let place = Place::new(&self.catalog, &definition.name, definition.scope, &self.settings)?;
        let view = Object::View(Arc::new(self.define_view(definition)?));
        match (self.catalog.get(&place)?, definition.if_exists) {
            (None, _) => {}
            (Some(_), IfExists::Ignore) => return Ok(()),
            (Some(_), IfExists::Fail) => return Err(place.taken()),
            (Some(Object::Table(_)), _) => return Err(not_a_view(&definition.name)),
            // Resolving the new view in the old one's place finds a cycle.
            (Some(_), IfExists::Replace) => {
                let mut trial = self.catalog.clone();
                trial.put(&place, Some(view.clone()))?;
                self.resolve_in(&named_table(place.name(&self.settings)), &trial)?;
            }
        }
        self.put(&place, Some(view), definition.if_exists == IfExists::Replace)
    }

    fn define_view(&self, definition: &ViewDefinition) -> Result<View> {
        let mut fields: Vec<_> = self.resolve(&definition.query)?.fields.iter().map(with_declared_type).collect();
        let mut temporary = self.catalog.temporary.keys().cloned().collect();
        if definition.scope == ViewScope::Database {
            self.check_lasting(definition, &fields)?;
            temporary = Default::default();
        }
        let input = self.with_frames(&definition.query);
        let relation = match &definition.columns {
            Some(columns) => {
                fields = renamed(&definition.name, &fields, columns)?;
                RelationKind::RenameAll { input, names: fields.iter().map(|field| field.name.clone()).collect() }
            }
            // Naming the columns keeps a `*` from growing with its table.
            None => RelationKind::Project { input, columns: fields.iter().map(|field| column(&field.name)).collect() },
        };
        self.refuse_repeated(fields.iter().map(|field| &field.name))?;
        let database = self.catalog.current_database.clone();
        Ok(View {
            name: definition.name.last().cloned().unwrap_or_default(),
            scope: definition.scope,
            relation: as_frame(relation),
            fields,
            storage: Storage {
                comment: definition.comment.clone(),
                properties: definition.properties.clone(),
                ..Storage::default()
            },
            source: Some(ViewSource {
                text: definition.text.clone(),
                database,
                settings: self.settings.clone(),
                temporary,
            }),
        })
    }

    /// A view in a database has a name for each column, and needs nothing that ends with the session.
    fn check_lasting(&self, definition: &ViewDefinition, fields: &[Field]) -> Result<()> {
        let name = quote_parts(&definition.name);
        if let Some(column) = unnamed_column(&definition.query, fields).filter(|_| definition.columns.is_none()) {
            let message = format!("Each column of the view {name} needs a name. Give this one an alias.");
            return Err(Error::analysis("CREATE_PERMANENT_VIEW_WITHOUT_ALIAS", message).at(column.origin()));
        }
        if self.frames.is_empty() && self.resolve_in(&definition.query, &self.catalog.without_temporary()).is_ok() {
            return Ok(());
        }
        let message =
            format!("The view {name} uses a frame, a temporary view or a variable. Make it a TEMPORARY view too.");
        Err(Error::analysis("INVALID_TEMP_OBJ_REFERENCE", message))
    }
}

pub(super) fn not_a_view(name: &[String]) -> Error {
    Error::analysis(
        "EXPECT_VIEW_NOT_TABLE.NO_ALTERNATIVE",
        format!("{} is a table, and not a view.", quote_parts(name)),
    )
}

fn renamed(view: &[String], fields: &[Field], columns: &[(String, Option<String>)]) -> Result<Vec<Field>> {
    if fields.len() != columns.len() {
        let class = match fields.len() > columns.len() {
            true => "CREATE_VIEW_COLUMN_ARITY_MISMATCH.TOO_MANY_DATA_COLUMNS",
            false => "CREATE_VIEW_COLUMN_ARITY_MISMATCH.NOT_ENOUGH_DATA_COLUMNS",
        };
        let found = fields.iter().map(|field| quote(&field.name)).collect::<Vec<_>>().join(", ");
        let message = format!(
            "The view {} names {} columns, but its query has {}: {found}.",
            quote_parts(view),
            columns.len(),
            fields.len()
        );
        return Err(Error::analysis(class, message));
    }
    let rename = |(field, (name, comment)): (&Field, &(String, Option<String>))| {
        let field = comment.as_ref().map_or_else(|| field.clone(), |comment| with_metadata(field, "comment", comment));
        Field { name: name.clone(), ..field }
    };
    Ok(fields.iter().zip(columns).map(rename).collect())
}
