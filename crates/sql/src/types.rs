//! Types and lists of columns.

use flintframe_plan::{DataType, Error, ErrorKind, Field, IntervalUnit, MAX_PRECISION, Result};

use crate::lexer::is_among;
use crate::parser::{Parser, UNNAMED_ERROR};

/// How deep arrays, maps and structs may nest in a type.
const MAX_TYPE_DEPTH: usize = 100;

/// The metadata of a column with this comment.
pub fn comment_metadata(comment: &str) -> String {
    serde_json::json!({ "comment": comment }).to_string()
}

pub fn interval_unit(word: &str) -> Option<IntervalUnit> {
    Some(match word {
        "YEAR" => IntervalUnit::Year,
        "MONTH" => IntervalUnit::Month,
        "DAY" => IntervalUnit::Day,
        "HOUR" => IntervalUnit::Hour,
        "MINUTE" => IntervalUnit::Minute,
        "SECOND" => IntervalUnit::Second,
        _ => return None,
    })
}

impl Parser<'_> {
    pub fn data_type(&mut self) -> Result<DataType> {
        self.type_at_depth(0)
    }

    /// A type, or a list of columns.
    pub fn schema(&mut self) -> Result<DataType> {
        if self.at("") {
            return Ok(DataType::structure([]));
        }
        let is_type = match self.peek(0) {
            "INTERVAL" => interval_unit(self.peek(1)).is_some(),
            "TIMESTAMP" | "TIME" => is_among(self.peek(1), "WITH WITHOUT"),
            "STRING" => self.peek(1) == "COLLATE",
            _ => false,
        };
        if is_type || !(self.is_name(1) || self.peek(1) == ":") {
            // Spark tries a list of columns first, and reports that it is none.
            let first = self.origin(0);
            return self.data_type().map_err(|error| match error.kind() {
                ErrorKind::Parse => Error::parse("PARSE_SYNTAX_ERROR", error.message()).at(Some(&first)),
                _ => error,
            });
        }
        Ok(DataType::structure(self.list(Self::column)?))
    }

    /// `name[:] type [NOT NULL] [COMMENT text]`.
    pub fn column(&mut self) -> Result<Field> {
        self.field(0)
    }

    fn field(&mut self, depth: usize) -> Result<Field> {
        let name = self.declared_name()?;
        self.eat(":");
        let data_type = self.type_at_depth(depth)?;
        let nullable = !self.eat("NOT NULL");
        let metadata = self.after("COMMENT", Self::string)?.map(|comment| comment_metadata(&comment));
        Ok(Field { name, data_type, nullable, metadata })
    }

    fn type_at_depth(&mut self, depth: usize) -> Result<DataType> {
        if depth > MAX_TYPE_DEPTH {
            return Err(self.too_deep(MAX_TYPE_DEPTH));
        }
        if !self.is_name(0) {
            return Err(self.expected("a type"));
        }
        let start = self.position;
        match self.advance().text.trim_matches('`') {
            word @ ("ARRAY" | "MAP" | "STRUCT") => self.nested_type(word, start, depth + 1),
            "INTERVAL" => self.interval_type(start),
            word => self.simple_type(word, start),
        }
    }

    fn nested_type(&mut self, word: &str, start: usize, depth: usize) -> Result<DataType> {
        if word == "STRUCT" && (self.eat("<>") || self.eat("< >")) {
            return Ok(DataType::structure([]));
        }
        if !self.eat("<") {
            let (class, example) = match word {
                "ARRAY" => ("INCOMPLETE_TYPE_DEFINITION.ARRAY", "ARRAY<INT>"),
                "MAP" => ("INCOMPLETE_TYPE_DEFINITION.MAP", "MAP<STRING, INT>"),
                _ => ("INCOMPLETE_TYPE_DEFINITION.STRUCT", "STRUCT<a: INT>"),
            };
            return Err(self.error(start, class, format!("{word} needs the types of its contents, as in {example}.")));
        }
        let data_type = match word {
            "ARRAY" => DataType::array(self.type_at_depth(depth)?, true),
            "MAP" => {
                let key = self.type_at_depth(depth)?;
                self.expect(",")?;
                DataType::map(key, self.type_at_depth(depth)?, true)
            }
            _ => {
                let mut fields = Vec::new();
                while fields.is_empty() || self.eat(",") {
                    fields.push(self.field(depth)?);
                }
                DataType::structure(fields)
            }
        };
        self.expect(">")?;
        Ok(data_type)
    }

    fn interval_type(&mut self, first: usize) -> Result<DataType> {
        let Some(start) = interval_unit(self.peek(0)) else { return Ok(DataType::CalendarInterval) };
        self.advance();
        let mut end = start;
        if self.eat("TO") {
            let units = if start <= IntervalUnit::Month { "MONTH" } else { "HOUR MINUTE SECOND" };
            end = interval_unit(self.expect_any(units)?).unwrap_or(start);
            if end <= start {
                return Err(self.error(
                    first,
                    UNNAMED_ERROR,
                    "The unit after TO must be smaller than the one before it.",
                ));
            }
        }
        Ok(match start <= IntervalUnit::Month {
            true => DataType::YearMonthInterval { start, end },
            false => DataType::DayTimeInterval { start, end },
        })
    }

    fn simple_type(&mut self, word: &str, start: usize) -> Result<DataType> {
        if is_among(word, "GEOMETRY GEOGRAPHY") && self.eat("(") {
            let srid = if self.eat("ANY") { None } else { Some(self.integer()?) };
            self.expect(")")?;
            return DataType::spatial(word == "GEOGRAPHY", srid);
        }
        let sizes = if self.at("(") { self.parenthesized_list(Self::integer)? } else { Vec::new() };
        if self.eat("COLLATE") && self.eat_any("UTF8_BINARY").is_none() {
            return Err(self.not_implemented("A collation other than UTF8_BINARY"));
        }
        Ok(match (word, &sizes[..]) {
            ("VOID", []) => DataType::Null,
            ("BOOLEAN", []) => DataType::Boolean,
            ("TINYINT" | "BYTE", []) => DataType::Byte,
            ("SMALLINT" | "SHORT", []) => DataType::Short,
            ("INT" | "INTEGER", []) => DataType::Int,
            ("BIGINT" | "LONG", []) => DataType::Long,
            ("FLOAT" | "REAL", []) => DataType::Float,
            ("DOUBLE", []) => DataType::Double,
            ("STRING", []) => DataType::String,
            ("BINARY", []) => DataType::Binary,
            ("VARIANT", []) => DataType::Variant,
            ("DATE", []) => DataType::Date,
            ("TIMESTAMP" | "TIMESTAMP_LTZ" | "TIMESTAMP_NTZ", [] | [_]) => {
                self.timestamp_type(word, sizes.first().map_or(6, |precision| *precision), start)?
            }
            ("TIME", [] | [_]) => self.time_type(sizes.first().map_or(6, |precision| *precision), start)?,
            ("DECIMAL" | "DEC" | "NUMERIC", []) => DataType::decimal(10, 0),
            ("DECIMAL" | "DEC" | "NUMERIC", [precision]) => self.decimal_type(*precision, 0, start)?,
            ("DECIMAL" | "DEC" | "NUMERIC", [precision, scale]) => self.decimal_type(*precision, *scale, start)?,
            ("CHAR" | "CHARACTER", [length]) => DataType::Char { length: length.unsigned_abs() },
            ("VARCHAR", [length]) => DataType::Varchar { length: length.unsigned_abs() },
            ("CHAR" | "CHARACTER" | "VARCHAR", []) => {
                let message = format!("{word} needs a length, as in {word}(10). STRING has no limit.");
                return Err(self.error(start, "DATATYPE_MISSING_SIZE", message));
            }
            _ => {
                let message = format!(
                    "There is no type {}. The usual ones are BOOLEAN, INT, BIGINT, DOUBLE, DECIMAL, STRING, DATE and TIMESTAMP.",
                    self.text_since(start)
                );
                return Err(self.error(start, "UNSUPPORTED_DATATYPE", message));
            }
        })
    }

    fn timestamp_type(&mut self, word: &str, precision: i32, start: usize) -> Result<DataType> {
        let plain = match word {
            "TIMESTAMP" if self.eat("WITHOUT TIME ZONE") => DataType::TimestampNtz,
            "TIMESTAMP" if self.eat("WITH LOCAL TIME ZONE") => DataType::Timestamp,
            "TIMESTAMP" => self.settings.timestamp_type(),
            "TIMESTAMP_LTZ" => DataType::Timestamp,
            _ => DataType::TimestampNtz,
        };
        match precision {
            6 => Ok(plain),
            7..=9 => self.with_nanos(&plain, precision as u8).ok_or_else(|| {
                let message = "Timestamps with nanoseconds are off. Set spark.sql.timestampNanosTypes.enabled to true.";
                self.error(start, "FEATURE_NOT_ENABLED", message)
            }),
            _ => Err(self.error(start, "INVALID_TIMESTAMP_PRECISION", "The precision of a timestamp is from 6 to 9.")),
        }
    }

    /// The kind of timestamp with so many decimals, if that is more than six and the session allows it.
    pub fn with_nanos(&self, plain: &DataType, precision: u8) -> Option<DataType> {
        let is_timestamp = matches!(plain, DataType::Timestamp | DataType::TimestampNtz);
        (is_timestamp && precision > 6 && self.settings.flag("spark.sql.timestampNanosTypes.enabled"))
            .then(|| DataType::TimestampNanos { precision, zoned: *plain == DataType::Timestamp })
    }

    fn time_type(&mut self, precision: i32, start: usize) -> Result<DataType> {
        self.eat("WITHOUT TIME ZONE");
        if precision > 9 {
            return Err(self.error(start, "UNSUPPORTED_TIME_PRECISION", "The precision of TIME is from 0 to 9."));
        }
        Ok(DataType::Time { precision: precision as u8 })
    }

    fn decimal_type(&self, precision: i32, scale: i32, start: usize) -> Result<DataType> {
        if scale > precision {
            let message = format!("The scale {scale} is above the precision {precision}, which counts all the digits.");
            return Err(self.error(start, "DECIMAL_SCALE_EXCEEDS_PRECISION", message));
        }
        if precision > MAX_PRECISION.into() {
            let message = format!("A decimal holds at most {MAX_PRECISION} digits, not {precision}.");
            return Err(
                Error::arithmetic("DECIMAL_PRECISION_EXCEEDS_MAX_PRECISION", message).at(Some(&self.origin(start)))
            );
        }
        Ok(DataType::decimal(precision as u8, scale as i8))
    }
}
