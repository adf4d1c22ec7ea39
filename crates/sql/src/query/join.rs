//! `JOIN`.

use flintframe_plan::{JoinCriteria, Relation, RelationKind, Result};

use crate::parser::Parser;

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
        if self.at_any("NEAREST APPROX EXACT") {
            return Err(self.not_implemented("JOIN … NEAREST BY"));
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
