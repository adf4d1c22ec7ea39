//! `PIVOT` and `UNPIVOT`.

use flintframe_plan::{Expr, ExprKind, Name, Pivot, Relation, RelationKind, Result, Unpivot, UnpivotGroup};

use crate::parser::Parser;

impl Parser<'_> {
    pub(super) fn pivot(&mut self, input: Relation) -> Result<Relation> {
        let start = self.position;
        self.expect("PIVOT (")?;
        let aggregates = self.list(|parser| {
            let start = parser.position;
            let value = parser.expression()?;
            if parser.at("FOR") { Ok(value) } else { parser.with_alias(start, value) }
        })?;
        self.expect("FOR")?;
        let columns_start = self.position;
        let columns = self.column_set()?;
        let column = match &columns[..] {
            [only] => only.clone(),
            _ => self.apply(columns_start, "struct", columns),
        };
        self.expect("IN")?;
        let values = Some(self.parenthesized_list(Self::named_expression)?);
        self.expect(")")?;
        let pivoted = self
            .relation(start, RelationKind::Pivot { input, keys: None, pivot: Pivot { column, values }, aggregates });
        self.optionally_named(start, pivoted)
    }

    pub(super) fn unpivot(&mut self, input: Relation) -> Result<Relation> {
        let start = self.position;
        self.expect("UNPIVOT")?;
        let keep_nulls = !self.eat("EXCLUDE NULLS") && self.eat("INCLUDE NULLS");
        self.expect("(")?;
        let value_names = if self.at("(") { self.names()? } else { vec![self.name()?] };
        self.expect("FOR")?;
        let variable_name = self.name()?;
        self.expect("IN")?;
        let group =
            |parser: &mut Self| Ok(UnpivotGroup { columns: parser.column_set()?, alias: parser.column_alias()? });
        let values = Some(self.parenthesized_list(group)?);
        self.expect(")")?;
        let unpivot = Unpivot { input, ids: None, values, variable_name, value_names, keep_nulls };
        let unpivoted = self.relation(start, RelationKind::Unpivot(Box::new(unpivot)));
        self.optionally_named(start, unpivoted)
    }

    fn optionally_named(&mut self, start: usize, input: Relation) -> Result<Relation> {
        Ok(match self.table_alias()? {
            Some(name) => self.relation(start, RelationKind::Alias { input, name }),
            None => input,
        })
    }

    /// One column, or several in parentheses.
    fn column_set(&mut self) -> Result<Vec<Expr>> {
        let column = |parser: &mut Self| {
            let start = parser.position;
            let name = Name::Parts(parser.object_name()?);
            Ok(parser.node(start, ExprKind::Column { name, frame: None }))
        };
        if self.at("(") { self.parenthesized_list(column) } else { Ok(vec![column(self)?]) }
    }
}
