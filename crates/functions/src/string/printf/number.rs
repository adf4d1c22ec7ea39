//! The numeric conversions. Java rounds a double's shortest decimal form half up, not its exact value.

use std::fmt::Write;

use flintframe_plan::Result;

use super::spec::Spec;

/// Working space that is used for every row.
#[derive(Default)]
pub(super) struct Numbers {
    /// The number without its sign.
    body: String,
    /// Decimal digits from 0 to 9, with the point after `point` of them.
    digits: Vec<u8>,
    point: i64,
}

impl Numbers {
    /// `bits` is the width of the value's type, in which `%o` and `%x` show a negative number.
    pub fn write_integer(&mut self, out: &mut String, spec: &Spec, value: i64, bits: u32) -> Result<()> {
        let unsigned = value as u64 & (u64::MAX >> (64 - bits));
        self.body.clear();
        let prefix = match spec.conversion {
            'o' => write!(self.body, "{unsigned:o}").map(|()| "0")?,
            'x' => write!(self.body, "{unsigned:x}").map(|()| "0x")?,
            _ => write!(self.body, "{}", value.unsigned_abs()).map(|()| "")?,
        };
        self.finish(out, spec, prefix.is_empty() && value < 0, if spec.has('#') { prefix } else { "" });
        Ok(())
    }

    pub fn write_double(&mut self, out: &mut String, spec: &Spec, value: f64) -> Result<()> {
        self.body.clear();
        if value.is_nan() {
            out.push_str("NaN");
            return Ok(());
        }
        if value.is_infinite() {
            self.body.push_str("Infinity");
        } else {
            self.split(value.abs())?;
            let precision = spec.precision.unwrap_or(6) as i64;
            match spec.conversion {
                'e' => self.scientific(precision, spec)?,
                'f' => self.fixed(precision, spec),
                _ => {
                    let significant = precision.max(1);
                    self.round(significant);
                    match self.point {
                        point @ -3.. if point <= significant => self.fixed(significant - point, spec),
                        _ => self.scientific(significant - 1, spec)?,
                    }
                }
            }
        }
        self.finish(out, spec, value.is_sign_negative(), "");
        Ok(())
    }

    fn split(&mut self, value: f64) -> Result<()> {
        write!(self.body, "{value:e}")?;
        let (mantissa, exponent) = self.body.split_once('e').unwrap_or_default();
        self.digits.clear();
        self.digits.extend(mantissa.bytes().filter(u8::is_ascii_digit).map(|digit| digit - b'0'));
        self.point = exponent.parse().unwrap_or(0) + 1;
        self.body.clear();
        Ok(())
    }

    fn digit(&self, place: i64) -> u8 {
        usize::try_from(place).ok().and_then(|place| self.digits.get(place)).copied().unwrap_or(0)
    }

    /// Keeps so many leading digits.
    fn round(&mut self, kept: i64) {
        let up = self.digit(kept) >= 5;
        self.digits.truncate(kept.max(0) as usize);
        if up {
            while self.digits.pop_if(|digit| *digit == 9).is_some() {}
            match self.digits.last_mut() {
                Some(last) => *last += 1,
                None => {
                    self.digits.push(1);
                    self.point += 1;
                }
            }
        }
    }

    fn write_digits(&mut self, point: i64, decimals: i64, spec: &Spec) {
        for place in (point - 1).min(0)..point + decimals {
            if place == point {
                self.body.push('.');
            }
            self.body.push(char::from(b'0' + self.digit(place)));
        }
        if decimals == 0 && spec.has('#') {
            self.body.push('.');
        }
    }

    fn fixed(&mut self, decimals: i64, spec: &Spec) {
        self.round(self.point + decimals);
        self.write_digits(self.point, decimals, spec);
    }

    fn scientific(&mut self, decimals: i64, spec: &Spec) -> Result<()> {
        self.round(1 + decimals);
        self.write_digits(1, decimals, spec);
        Ok(write!(self.body, "e{:+03}", self.point - 1)?)
    }

    /// Adds the sign, the leading zeros and the separators of thousands.
    fn finish(&self, out: &mut String, spec: &Spec, negative: bool, prefix: &str) {
        let (before, after) = match negative {
            true if spec.has('(') => ("(", ")"),
            true => ("-", ""),
            false if spec.has('+') => ("+", ""),
            false => (if spec.has(' ') { " " } else { prefix }, ""),
        };
        let grouped = if spec.has(',') { self.body.bytes().take_while(u8::is_ascii_digit).count() } else { 0 };
        let length = before.len() + self.body.len() + grouped.saturating_sub(1) / 3 + after.len();
        out.push_str(before);
        if spec.has('0') && self.body != "Infinity" {
            out.extend(std::iter::repeat_n('0', spec.width.saturating_sub(length)));
        }
        for (place, character) in self.body.char_indices() {
            if (1..grouped).contains(&place) && (grouped - place) % 3 == 0 {
                out.push(',');
            }
            out.push(character);
        }
        out.push_str(after);
    }
}
