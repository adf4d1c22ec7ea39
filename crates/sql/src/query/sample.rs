//! `TABLESAMPLE`.

use flintframe_plan::{Expr, Relation, RelationKind, Result};

use crate::parser::Parser;

impl Parser<'_> {
    pub(super) fn optional_sample(&mut self, input: Relation) -> Result<Relation> {
        let start = self.position;
        if !self.eat("TABLESAMPLE") {
            return Ok(input);
        }
        if self.at("SYSTEM") {
            return Err(self.not_implemented("TABLESAMPLE SYSTEM"));
        }
        self.eat("BERNOULLI");
        self.expect("(")?;
        let sign = usize::from(self.at("-"));
        let fraction = if self.eat("BUCKET") {
            let taken = self.integer()?;
            self.expect("OUT OF")?;
            f64::from(taken) / f64::from(self.integer()?)
        } else if self.peek(sign + 1) == "PERCENT" {
            let negative = self.eat("-");
            let percent: f64 = self.peek(0).parse().map_err(|_| self.expected("a number"))?;
            self.position += 2;
            percent / if negative { -100.0 } else { 100.0 }
        } else {
            return self.sample_rows(start, input);
        };
        if self.at("ON") {
            return Err(self.error(
                start,
                "UNSUPPORTED_FEATURE.TABLESAMPLE",
                "TABLESAMPLE cannot choose its bucket ON an expression.",
            ));
        }
        self.expect(")")?;
        if !(0.0..=1.0).contains(&fraction) {
            return Err(self.error(
                start,
                "INVALID_TABLESAMPLE_FRACTION",
                "TABLESAMPLE takes from 0 to 100 percent of the rows.",
            ));
        }
        let seed = self.sample_seed()?;
        let sample = RelationKind::Sample {
            input,
            lower: 0.0,
            upper: fraction,
            with_replacement: false,
            seed,
            stable_order: false,
        };
        Ok(self.relation(start, sample))
    }

    fn sample_rows(&mut self, start: usize, input: Relation) -> Result<Relation> {
        let count = if self.at(")") { None } else { Some(self.expression()?) };
        let Some(count) = count.filter(|_| self.eat("ROWS )")) else {
            let message = "TABLESAMPLE takes `n PERCENT`, `n ROWS` or `BUCKET x OUT OF y`.";
            return Err(self.error(start, "UNSUPPORTED_FEATURE.TABLESAMPLE", message));
        };
        self.sample_seed()?;
        Ok(self.relation(start, RelationKind::Limit { input, count }))
    }

    fn sample_seed(&mut self) -> Result<Option<Expr>> {
        self.after("REPEATABLE", |parser| parser.parenthesized(Self::expression))
    }
}
