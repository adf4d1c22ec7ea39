//! `JOIN`.

use flintframe_plan::{Expr, ExprKind, JoinCriteria, Literal, Relation, RelationKind, Result};

use crate::parser::Parser;

const MAX_NEAREST: i32 = 100_000;

impl Parser<'_> {
    pub(super) fn at_join(&self) -> bool {
        self.at_any("JOIN NATURAL INNER CROSS LEFT RIGHT FULL SEMI ANTI ASOF")
    }

    pub(super) fn join(&mut self, left: Relation) -> Result<Relation> {
        let start = self.position;
        let natural = self.eat("NATURAL");
        let how = self.join_type();
        if self.at("ASOF") {
            return Err(self.not_implemented("ASOF JOIN"));
        }
        self.expect("JOIN")?;
        let (right, lateral) = self.lateral_source()?;
        if !natural && !lateral && self.eat_any("APPROX EXACT").is_some() {
            return self.nearest(start, left, right, how);
        }
        let criteria = if natural {
            JoinCriteria::Natural
        } else if self.eat("ON") {
            JoinCriteria::On { condition: self.expression()? }
        } else if self.eat("USING") {
            JoinCriteria::Using { columns: self.names()? }
        } else {
            JoinCriteria::None
        };
        let (class, message) = match criteria {
            JoinCriteria::Natural if lateral => {
                ("INCOMPATIBLE_JOIN_TYPES", "A LATERAL join cannot be NATURAL. Use ON.")
            }
            JoinCriteria::Natural if how == "cross" => ("INCOMPATIBLE_JOIN_TYPES", "A CROSS join cannot be NATURAL."),
            JoinCriteria::Using { .. } if lateral => {
                ("UNSUPPORTED_FEATURE.LATERAL_JOIN_USING", "A LATERAL join takes ON, not USING.")
            }
            _ if lateral && !matches!(how, "inner" | "cross" | "left") => {
                ("INVALID_LATERAL_JOIN_TYPE", "A LATERAL join is INNER, CROSS or LEFT OUTER.")
            }
            _ => {
                return Ok(self.relation(start, RelationKind::Join { left, right, how: how.into(), criteria, lateral }));
            }
        };
        Err(self.error(start, class, message))
    }

    /// `NEAREST k BY DISTANCE …`: for each row on the left, the first rows on the right by that measure. It is always exact.
    fn nearest(&mut self, start: usize, left: Relation, right: Relation, how: &str) -> Result<Relation> {
        self.expect("NEAREST")?;
        let count = if self.at("BY") { 1 } else { self.integer()? };
        self.expect("BY")?;
        let descending = self.expect_any("DISTANCE SIMILARITY")? == "SIMILARITY";
        let measure = self.expression()?;
        if !matches!(how, "inner" | "left") {
            return Err(self.error(
                start,
                "NEAREST_BY_JOIN.UNSUPPORTED_JOIN_TYPE",
                "A NEAREST join is INNER or LEFT OUTER.",
            ));
        }
        if !(1..=MAX_NEAREST).contains(&count) {
            let message = format!("A NEAREST join finds from 1 to {MAX_NEAREST} rows for each row.");
            return Err(self.error(start, "NEAREST_BY_JOIN.NUM_RESULTS_OUT_OF_RANGE", message));
        }
        let keys = vec![ExprKind::SortOrder { value: measure.clone(), descending, nulls_first: false }.into()];
        let input = RelationKind::Sort { input: right, keys, within_partitions: false, ordinals: false }.into();
        let right = RelationKind::Limit { input, count: Literal::Int { value: count }.into() }.into();
        let criteria = JoinCriteria::On { condition: Expr::call("isnotnull", vec![measure]) };
        Ok(self.relation(start, RelationKind::Join { left, right, how: how.into(), criteria, lateral: true }))
    }

    fn join_type(&mut self) -> &'static str {
        if self.eat("LEFT SEMI") || self.eat("SEMI") {
            return "semi";
        }
        if self.eat("LEFT ANTI") || self.eat("ANTI") {
            return "anti";
        }
        let how = match self.eat_any("INNER CROSS LEFT RIGHT FULL") {
            Some("LEFT") => "left",
            Some("RIGHT") => "right",
            Some("FULL") => "full",
            Some("CROSS") => return "cross",
            _ => return "inner",
        };
        self.eat("OUTER");
        how
    }
}
