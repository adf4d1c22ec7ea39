//! Window specifications.

use flintframe_plan::{FrameBound, FrameUnits, Result, WindowFrame, WindowSpec};

use crate::parser::Parser;

impl Parser<'_> {
    /// What follows `OVER`, or `AS` in a `WINDOW` clause.
    pub fn window_spec(&mut self) -> Result<WindowSpec> {
        let mut spec = WindowSpec::default();
        if !self.eat("(") {
            spec.reference = Some(self.declared_name()?);
            return Ok(spec);
        }
        if self.is_name(0) && self.peek(1) == ")" {
            spec.reference = Some(self.name()?);
        } else if self.eat("CLUSTER BY") {
            spec.partition_by = self.expressions()?;
        } else {
            if self.eat("PARTITION BY") || self.eat("DISTRIBUTE BY") {
                spec.partition_by = self.expressions()?;
            }
            if self.eat("ORDER BY") || self.eat("SORT BY") {
                spec.order_by = self.sort_keys()?;
            }
        }
        if let Some(word) = self.eat_any("ROWS RANGE") {
            let units = if word == "ROWS" { FrameUnits::Rows } else { FrameUnits::Range };
            let between = self.eat("BETWEEN");
            let start = self.frame_bound()?;
            let mut end = FrameBound::CurrentRow;
            if between {
                self.expect("AND")?;
                end = self.frame_bound()?;
            }
            spec.frame = Some(WindowFrame { units, start, end });
        }
        self.expect(")")?;
        Ok(spec)
    }

    fn frame_bound(&mut self) -> Result<FrameBound> {
        if self.eat("CURRENT ROW") {
            return Ok(FrameBound::CurrentRow);
        }
        let offset = if self.eat("UNBOUNDED") { None } else { Some(self.expression()?) };
        Ok(match (offset, self.expect_any("PRECEDING FOLLOWING")?) {
            (None, "PRECEDING") => FrameBound::UnboundedPreceding,
            (None, _) => FrameBound::UnboundedFollowing,
            (Some(offset), "PRECEDING") => FrameBound::Preceding { offset },
            (Some(offset), _) => FrameBound::Following { offset },
        })
    }
}
