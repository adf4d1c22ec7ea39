//! Interval literals.

use flintframe_expr::datetime::{MICROS_PER_DAY, parse_calendar_interval, parse_day_time, parse_year_month};
use flintframe_plan::{Error, ErrorKind, ExprKind, IntervalUnit, Literal, Result};

use crate::parser::{Parser, UNNAMED_ERROR};
use crate::types::interval_unit;

/// The field of an interval type that holds a unit such as `WEEKS`.
fn field_of(word: &str) -> Option<IntervalUnit> {
    match word.strip_suffix('S').unwrap_or(word) {
        "WEEK" => Some(IntervalUnit::Day),
        "MILLISECOND" | "MICROSECOND" | "NANOSECOND" => Some(IntervalUnit::Second),
        singular => interval_unit(singular),
    }
}

/// One amount of an interval.
struct Amount {
    text: String,
    quoted: bool,
}

impl Parser<'_> {
    /// How many tokens make up the amount that starts this far ahead, if one does.
    fn amount_length(&self, ahead: usize) -> Option<usize> {
        let sign = usize::from(matches!(self.peek(ahead), "+" | "-"));
        match self.peek(ahead + sign) {
            ":" => Some(sign + 2),
            "?" => Some(sign + 1),
            _ => (self.is_number(ahead + sign) || self.is_string(ahead + sign)).then_some(sign + 1),
        }
    }

    fn amount_has_unit(&self, ahead: usize) -> bool {
        self.amount_length(ahead).is_some_and(|length| field_of(self.peek(ahead + length)).is_some())
    }

    /// Tells an interval literal from a column named `interval`.
    pub(super) fn starts_interval_part(&self, ahead: usize) -> bool {
        self.is_string(ahead) || self.peek(ahead) == "?" || self.amount_has_unit(ahead)
    }

    pub(super) fn interval(&mut self) -> Result<Literal> {
        let start = self.position;
        self.expect("INTERVAL")?;
        if !self.amount_has_unit(0) {
            let text = self.string()?;
            let invalid = |cause: Error| self.error(start, "INVALID_TYPED_LITERAL", cause.message());
            let interval = parse_calendar_interval(&text).map_err(invalid)?;
            return self.interval_of_units(start, &text, (interval.months, interval.days, interval.nanoseconds));
        }
        let mut text = String::new();
        while self.amount_has_unit(0) {
            let amount = self.amount()?;
            let unit = self.advance().text;
            if self.eat("TO") {
                let end = self.advance().text;
                if !text.is_empty() || self.amount_has_unit(0) {
                    return Err(self.error(
                        start,
                        UNNAMED_ERROR,
                        "An interval with TO can have no other parts. Add them with +.",
                    ));
                }
                return self.interval_of_fields(start, &amount, unit, end);
            }
            if amount.text.contains(char::is_alphabetic) {
                return Err(self.error(start, UNNAMED_ERROR, format!("The amount before {unit} must be a number.")));
            }
            text += &format!(" {} {}", amount.text, unit.to_lowercase());
        }
        let interval = parse_calendar_interval(&text).map_err(|error| error.at(Some(&self.origin(start))))?;
        self.interval_of_units(start, &text, (interval.months, interval.days, interval.nanoseconds))
    }

    fn amount(&mut self) -> Result<Amount> {
        let negated = self.eat_any("+ -") == Some("-");
        let start = self.position;
        let (text, quoted) = if self.is_number(0) {
            if self.peek(0).contains(char::is_alphabetic) {
                return Err(self.expected("a number with no suffix and no exponent"));
            }
            (self.advance().text.into(), false)
        } else if self.is_string(0) {
            (self.single_string()?, true)
        } else {
            match self.marker()?.kind() {
                ExprKind::Literal { value: Literal::String { value } } => (value.clone(), true),
                ExprKind::Literal { value: Literal::Int { value } } => (value.to_string(), false),
                ExprKind::Literal { value: Literal::Double { value } } => (value.to_string(), false),
                _ => {
                    return Err(self.error(
                        start,
                        "PARSE_SYNTAX_ERROR",
                        "The value of this parameter must be a number or a string.",
                    ));
                }
            }
        };
        let text = match text.strip_prefix('-') {
            _ if !negated => text,
            Some(positive) => positive.into(),
            None => format!("-{}", text.strip_prefix('+').unwrap_or(&text)),
        };
        Ok(Amount { text, quoted })
    }

    /// `1 day 2 hours`, whose type spans the units that the text names.
    fn interval_of_units(&self, first: usize, text: &str, (months, days, micros): (i32, i32, i64)) -> Result<Literal> {
        let text = text.to_ascii_uppercase();
        let fields = || text.split(|next: char| !next.is_ascii_alphabetic()).filter_map(field_of);
        match fields().min().zip(fields().max()) {
            Some((start, end)) if end <= IntervalUnit::Month => Ok(Literal::YearMonth { months, start, end }),
            Some((start, end)) if start >= IntervalUnit::Day => {
                let total = i64::from(days).checked_mul(MICROS_PER_DAY).and_then(|whole| whole.checked_add(micros));
                let micros = total.ok_or_else(|| {
                    let message = "This interval is longer than the limit of 106751991 days.";
                    Error::arithmetic("INTERVAL_ARITHMETIC_OVERFLOW.WITHOUT_SUGGESTION", message)
                        .at(Some(&self.origin(first)))
                })?;
                Ok(Literal::DayTime { micros, start, end })
            }
            _ => {
                let message = "An interval holds either years and months, or days and times. Write two intervals.";
                Err(self.error(first, UNNAMED_ERROR, message))
            }
        }
    }

    /// `'1 02:03' DAY TO MINUTE`.
    fn interval_of_fields(&self, first: usize, amount: &Amount, start: &str, end: &str) -> Result<Literal> {
        let Some((start, end)) = interval_unit(start).zip(interval_unit(end)) else {
            let message = "The units around TO are among YEAR, MONTH, DAY, HOUR, MINUTE and SECOND.";
            return Err(self.error(first, "PARSE_SYNTAX_ERROR", message));
        };
        if !amount.quoted {
            return Err(self.error(first, UNNAMED_ERROR, "The value of an interval with TO must stand in quotes."));
        }
        let literal = match (start, end) {
            (IntervalUnit::Year, IntervalUnit::Month) => {
                parse_year_month(&amount.text, start, end).map(|months| Literal::YearMonth { months, start, end })
            }
            _ if start >= IntervalUnit::Day && start < end => {
                parse_day_time(&amount.text, start, end).map(|micros| Literal::DayTime { micros, start, end })
            }
            _ => Err(Error::parse(
                "INVALID_INTERVAL_FORMAT.UNSUPPORTED_FROM_TO_EXPRESSION",
                format!(
                    "There is no interval from {start} to {end}. Use YEAR TO MONTH, or a range within DAY TO SECOND."
                ),
            )),
        };
        literal.map_err(|error| {
            Error::new(ErrorKind::Parse, error.class().to_owned(), error.message()).at(Some(&self.origin(first)))
        })
    }
}
