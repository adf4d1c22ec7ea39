//! `UNNEST`, which is written out with `explode` and `arrays_zip`.

use flintframe_plan::{Call, DataType, Expr, ExprKind, Literal, Relation, RelationKind, Result, TypeSpec};

use crate::expression::{aliased, column, text_literal};
use crate::parser::Parser;

impl Parser<'_> {
    pub(super) fn unnest(&mut self) -> Result<Relation> {
        let start = self.position;
        self.expect("UNNEST")?;
        let arrays = self.parenthesized_list(Self::expression)?;
        let numbered = self.eat("WITH ORDINALITY");
        let generate = |name: &str, array| {
            let call = Call { name: name.into(), args: vec![array], ..Call::default() };
            self.relation(start, RelationKind::TableFunction { call })
        };
        // `slice` refuses a map, which `explode` would take.
        let whole = |array| {
            self.apply(
                start,
                "slice",
                vec![array, Literal::Int { value: 1 }.into(), Literal::Int { value: i32::MAX }.into()],
            )
        };
        let (array, mut columns) = match &arrays[..] {
            [only] if !numbered => return Ok(generate("explode", whole(only.clone()))),
            [only] => (whole(only.clone()), vec![column("col")]),
            _ => {
                let or_empty =
                    |array: &Expr| self.apply(start, "coalesce", vec![array.clone(), Expr::call("array", Vec::new())]);
                let field =
                    |place: usize| ExprKind::Extract { value: column("col"), key: text_literal(place.to_string()) };
                let columns = (0..arrays.len()).map(|place| aliased(field(place).into(), format!("col{place}")));
                (self.apply(start, "arrays_zip", arrays.iter().map(or_empty).collect()), columns.collect())
            }
        };
        if numbered {
            let place = ExprKind::Cast { value: column("pos"), to: TypeSpec::Parsed(DataType::Long), or_null: false };
            columns.push(aliased(
                Expr::call("+", vec![place.into(), Literal::Int { value: 1 }.into()]),
                "ordinality".into(),
            ));
        }
        Ok(self.relation(start, RelationKind::Project { input: generate("posexplode", array), columns }))
    }
}
