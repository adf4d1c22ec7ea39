//! `CREATE`.

use flintframe_plan::{
    ColumnDefinition, Command, DataType, Field, IfExists, Name, ObjectKind, ObjectName, RelationKind, Result, Slot,
    SqlCommand, Statement, Storage, TableDefinition, TypeSpec, ViewDefinition, ViewScope,
};

use super::command;
use crate::parser::{Parser, UNNAMED_ERROR};
use crate::types::comment_metadata;

impl Parser<'_> {
    pub(super) fn create(&mut self) -> Result<Statement> {
        let start = self.position;
        if self.eat_database() {
            let (if_not_exists, name) = (self.eat("IF NOT EXISTS"), self.object_name()?);
            let storage = self.storage(&mut Vec::new())?;
            return Ok(command(SqlCommand::CreateDatabase { name, if_not_exists, storage }));
        }
        let replace = self.eat("OR REPLACE");
        let scope = match (self.eat("GLOBAL"), self.eat_any("TEMPORARY TEMP")) {
            (true, None) => return Err(self.expected("`TEMPORARY`")),
            (true, Some(_)) => ViewScope::Global,
            (false, Some(_)) => ViewScope::Session,
            (false, None) => ViewScope::Database,
        };
        self.eat("EXTERNAL");
        let object =
            if scope != ViewScope::Global && self.eat("FUNCTION") { None } else { Some(self.object_kind("CREATE")?) };
        let if_exists = match (replace, self.eat("IF NOT EXISTS")) {
            (true, true) => {
                let class = "CREATE_OR_REPLACE_WITH_IF_NOT_EXISTS_IS_NOT_ALLOWED";
                return Err(self.error(start, class, "OR REPLACE and IF NOT EXISTS contradict each other. Keep one."));
            }
            (true, false) => IfExists::Replace,
            (false, true) => IfExists::Ignore,
            (false, false) => IfExists::Fail,
        };
        let name = self.object_name()?;
        if scope != ViewScope::Database && name.len() > 1 && !name[name.len() - 2].eq_ignore_ascii_case("session") {
            return Err(self.error(
                start,
                "INVALID_TEMP_OBJ_QUALIFIER",
                "What is temporary is in no database. Leave out its qualifier.",
            ));
        }
        let Some(object) = object else {
            return self.function(name, scope == ViewScope::Session, if_exists).map(command);
        };
        if scope != ViewScope::Database && if_exists == IfExists::Ignore {
            return Err(self.error(start, UNNAMED_ERROR, "A temporary view takes OR REPLACE, but not IF NOT EXISTS."));
        }
        let over_files = self.at("USING") || (self.at("(") && self.after_parentheses(0) == "USING");
        match (object, scope) {
            (_, ViewScope::Session | ViewScope::Global) if over_files => self.view_over_files(name, scope, replace),
            (ObjectKind::View, _) => self.view(name, scope, if_exists).map(command),
            (ObjectKind::Table, ViewScope::Database) => self.table_definition(name, if_exists).map(command),
            (ObjectKind::Table, _) => {
                Err(self.error(start, UNNAMED_ERROR, "A table cannot be temporary. Use CREATE TEMPORARY VIEW."))
            }
        }
    }

    /// `CREATE TEMPORARY VIEW v USING csv OPTIONS (path '…')`.
    fn view_over_files(&mut self, name: ObjectName, scope: ViewScope, replace: bool) -> Result<Statement> {
        let fields = if self.at("(") { Some(self.parenthesized_list(Self::column)?) } else { None };
        let schema = fields.map(|fields| TypeSpec::Parsed(DataType::structure(fields)));
        let Storage { format, location, options, .. } = self.storage(&mut Vec::new())?;
        let input =
            RelationKind::Read { format, paths: location.into_iter().collect(), schema, options, slot: Slot::empty() }
                .into();
        Ok(Statement::Command(Command::RegisterView {
            input,
            name: Name::Parts(name),
            global: scope == ViewScope::Global,
            replace,
        }))
    }

    fn view(&mut self, name: ObjectName, scope: ViewScope, if_exists: IfExists) -> Result<SqlCommand> {
        let column = |parser: &mut Self| Ok((parser.declared_name()?, parser.after("COMMENT", Self::string)?));
        let columns = if self.at("(") { Some(self.parenthesized_list(column)?) } else { None };
        // A view's columns are always cast to what their tables have come to hold.
        if !self.eat("WITH SCHEMA COMPENSATION") && self.at("WITH SCHEMA") {
            return Err(self.not_implemented("WITH SCHEMA"));
        }
        let Storage { comment, properties, .. } = self.storage(&mut Vec::new())?;
        self.expect("AS")?;
        Ok(SqlCommand::CreateView(ViewDefinition {
            columns,
            comment,
            properties,
            ..self.view_query(name, scope, if_exists)?
        }))
    }

    /// A view of the query that comes next.
    pub(super) fn view_query(
        &mut self,
        name: ObjectName,
        scope: ViewScope,
        if_exists: IfExists,
    ) -> Result<ViewDefinition> {
        let start = self.position;
        let query = self.query()?;
        let text = self.text_since(start).into();
        Ok(ViewDefinition {
            name,
            scope,
            if_exists,
            columns: None,
            comment: None,
            properties: Default::default(),
            query,
            text,
        })
    }

    fn table_definition(&mut self, name: ObjectName, if_exists: IfExists) -> Result<SqlCommand> {
        if let Some(source) = self.after("LIKE", Self::object_name)? {
            let storage = self.storage(&mut Vec::new())?;
            return Ok(SqlCommand::CreateTableLike {
                name,
                source,
                if_not_exists: if_exists == IfExists::Ignore,
                storage,
            });
        }
        let start = self.position;
        let mut columns = if self.at("(") && !self.at_query() {
            self.parenthesized_list(Self::column_definition)?
        } else {
            Vec::new()
        };
        let storage = self.storage(&mut columns)?;
        let query = if self.eat("AS") || self.at_query() { Some(self.query()?) } else { None };
        if !columns.is_empty() && query.is_some() {
            return Err(self.error(
                start,
                UNNAMED_ERROR,
                "A table takes its columns from a list or from a query, not from both.",
            ));
        }
        Ok(SqlCommand::CreateTable(TableDefinition { name, if_exists, columns, storage, query }))
    }

    pub(super) fn column_definition(&mut self) -> Result<ColumnDefinition> {
        if self.at("CONSTRAINT")
            || self.at("PRIMARY KEY")
            || self.at("FOREIGN KEY")
            || self.at("CHECK (")
            || self.at("UNIQUE (")
        {
            return Err(self.not_implemented("A constraint on a table"));
        }
        let mut column =
            ColumnDefinition { field: Field::new(self.declared_name()?, self.data_type()?, true), default: None };
        loop {
            if self.eat("NOT NULL") {
                column.field.nullable = false;
            } else if self.eat("DEFAULT") {
                column.default = Some(self.expression()?);
            } else if self.eat("COMMENT") {
                column.field.metadata = Some(comment_metadata(&self.string()?));
            } else if self.at_any("GENERATED CONSTRAINT PRIMARY UNIQUE CHECK REFERENCES FIRST AFTER") {
                return Err(self.not_implemented(&format!("{} in the definition of a column", self.peek(0))));
            } else {
                return Ok(column);
            }
        }
    }
}
