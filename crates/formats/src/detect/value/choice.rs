//! Choosing each column's type, and saying what was guessed.
//!
//! A file is written by one program, so a column that proves the decimal mark or the order of a date settles it for
//! the columns that could be read either way.

use flintframe_plan::{DataType, Field, MAX_PRECISION, recurse};

use super::profile::Numbers;
use super::{Column, Kind, Mark, Order, Profile, Rule, Shape, Source};
use crate::detect::{Hints, Notes, distinct_names};

/// What often stands for a missing value, though only the user can say that it does.
const NULL_WORDS: [&str; 12] = ["n/a", "na", "#n/a", "null", "none", "nil", "missing", "\\N", "-", "--", "?", "."];

pub struct Chooser<'a> {
    hints: &'a Hints,
    notes: &'a mut Notes,
    /// The separator of the delimited files, which tells how likely a decimal comma is.
    separator: Option<&'a str>,
    /// Which marks and orders some column proves.
    marks: [bool; 2],
    orders: [bool; 2],
    /// Whether a column stayed text for want of evidence that further values could give.
    pub is_undecided: bool,
}

/// The only one of the two that is true.
fn only<T: Copy>(flags: [bool; 2], choices: [T; 2]) -> Option<T> {
    (flags[0] != flags[1]).then_some(choices[usize::from(flags[1])])
}

impl Profile {
    fn proven_mark(&self) -> Option<Mark> {
        only(self.numbers.map(|numbers| !numbers.has_misfit), Mark::BOTH)
            .filter(|mark| self.numbers[*mark as usize].has_mark)
    }

    fn proven_order(&self) -> Option<Order> {
        only(self.moments.has_misfit, [Order::MonthFirst, Order::DayFirst])
    }
}

impl<'a> Chooser<'a> {
    pub fn new<'s>(
        shapes: impl Iterator<Item = &'s Shape>,
        separator: Option<&'a str>,
        hints: &'a Hints,
        notes: &'a mut Notes,
    ) -> Self {
        let (mut marks, mut orders) = ([false; 2], [false; 2]);
        for shape in shapes {
            shape.for_each_profile(&mut |profile| {
                profile.proven_mark().into_iter().for_each(|mark| marks[mark as usize] = true);
                profile.proven_order().into_iter().for_each(|order| orders[order as usize] = true);
            });
        }
        // Where commas separate values or points are proven, `1,2` is as likely a list.
        marks[Mark::Comma as usize] &=
            separator == Some(";") || (separator != Some(",") && !marks[Mark::Point as usize]);
        Self { hints, notes, separator, marks, orders, is_undecided: false }
    }

    fn mark_of(&self, profile: &Profile) -> Option<Mark> {
        match profile.proven_mark() {
            Some(mark) => (self.hints.mark.is_some() || self.marks[mark as usize]).then_some(mark),
            None => self.hints.mark.or_else(|| only(self.marks, Mark::BOTH)),
        }
    }

    fn order_of(&self, profile: &Profile) -> Option<Order> {
        let is_dotted = profile.moments.has_dotted && !profile.moments.has_open;
        profile
            .proven_order()
            .or(is_dotted.then_some(Order::DayFirst))
            .or_else(|| only(self.orders, [Order::DayFirst, Order::MonthFirst]))
    }

    /// The column under a type that the user chose.
    pub fn declared(&mut self, name: &str, shape: &Shape, data_type: &DataType) -> Column {
        let unknown = Profile::default();
        let profile = if let Shape::Scalar(profile) = shape { profile } else { &unknown };
        let mark = self.mark_of(profile).or(profile.proven_mark());
        let rule = Rule {
            kind: Kind::Declared,
            mark: mark.unwrap_or_default(),
            allows_groups: mark.is_some(),
            order: self.order_of(profile),
        };
        Column::declared(name, data_type, rule)
    }

    /// `path` names the column in notes.
    pub fn column(&mut self, path: &str, shape: &Shape) -> Column {
        let nested = |data_type, children| Column { children, ..Column::scalar(data_type, Rule::of(Kind::Unseen)) };
        recurse(|| match shape {
            Shape::Scalar(profile) => self.scalar(path, profile),
            Shape::Mixed => self.mixed(path),
            Shape::Array(element) => {
                let element = self.column(path, element);
                nested(DataType::array(element.data_type.clone(), true), vec![element])
            }
            // No file holds a struct without fields, and an empty map is written alike.
            Shape::Object(members) if members.is_empty() => self.column(path, &Shape::Map(Box::default())),
            Shape::Map(value) => {
                let value = self.column(path, value);
                nested(DataType::map(DataType::String, value.data_type.clone(), true), vec![value])
            }
            Shape::Object(members) => {
                let names = distinct_names(members.keys().cloned().collect(), self.hints, self.notes);
                let child = |(key, shape): (&String, _)| Column {
                    key: key.clone(),
                    ..self.column(&format!("{path}.{key}"), shape)
                };
                let children: Vec<_> = members.iter().map(child).collect();
                let fields = names
                    .into_iter()
                    .zip(&children)
                    .map(|(name, child)| Field::new(name, child.data_type.clone(), true));
                nested(DataType::structure(fields), children)
            }
        })
    }

    fn mixed(&mut self, path: &str) -> Column {
        if self.hints.keeps_mixed {
            return Column::scalar(DataType::Variant, Rule::of(Kind::Declared));
        }
        self.notes.about(path, "values of several types, kept as text (or set the option mixed=variant)");
        Column::scalar(DataType::String, Rule::of(Kind::Anything))
    }

    fn scalar(&mut self, path: &str, profile: &Profile) -> Column {
        let anything = Column::scalar(DataType::String, Rule::of(Kind::Anything));
        if self.hints.keeps_text(path) {
            return anything;
        }
        if profile.is_blank() {
            return if profile.is_empty() {
                Column::scalar(DataType::String, Rule::of(Kind::Unseen))
            } else {
                anything
            };
        }
        if !profile.has_non_boolean {
            return Column::scalar(DataType::Boolean, Rule::of(Kind::Boolean));
        }
        let is_number = profile.numbers.iter().any(|numbers| !numbers.has_misfit && numbers.has_digits);
        let typed = match profile.moments.fit() && !(is_number && profile.moments.has_unpatterned) {
            true => self.moment(path, profile),
            false if is_number => self.number(path, profile),
            false => None,
        };
        typed.unwrap_or_else(|| {
            if profile.is_mixed() {
                return self.mixed(path);
            }
            if let Some(value) = profile.breaker().filter(|_| profile.has(Source::Untyped)) {
                let is_word = NULL_WORDS.iter().any(|word| word.eq_ignore_ascii_case(value.trim()));
                let advice = if is_word {
                    format!(" (if that means no value, set the option nullValue='{}')", value.trim())
                } else {
                    String::new()
                };
                self.notes.about(path, &format!("text, because of '{value}'{advice}"));
            }
            if profile.has(Source::Number) || profile.has(Source::Boolean) {
                anything
            } else {
                Column::scalar(DataType::String, Rule::of(Kind::Text))
            }
        })
    }

    fn number(&mut self, path: &str, profile: &Profile) -> Option<Column> {
        let [point, _] = &profile.numbers;
        let is_plain = !point.has_misfit && !point.has_groups && (!point.has_mark || self.separator != Some(";"));
        let settled = self.mark_of(profile).filter(|mark| !profile.numbers[*mark as usize].has_misfit);
        let Some(mark) = settled.or(is_plain.then_some(Mark::Point)) else {
            let example = profile.example.as_deref().unwrap_or_default();
            self.notes.about(path, &format!("text, since nothing settles the decimal mark of '{example}' (set the option decimal=point or decimal=comma)"));
            self.is_undecided = true;
            return None;
        };
        let Numbers {
            has_fraction, has_mark, has_groups, has_special, exceeds_long, exceeds_double, whole, scale, ..
        } = profile.numbers[mark as usize];
        // `555 123 456` is as likely a telephone number, and `192.168.100.200` an address.
        let example = profile.example.as_deref().unwrap_or_default();
        if has_groups
            && !has_mark
            && self.hints.mark.is_none()
            && example.matches([' ', '.', ',']).count() + example.matches(' ').count() > 1
        {
            let name = if mark == Mark::Point { "point" } else { "comma" };
            self.notes.about(
                path,
                &format!("text, since '{example}' may be no number (if it is one, set the option decimal={name})"),
            );
            return None;
        }
        let (kind, data_type) = match whole + scale {
            _ if !has_fraction && !exceeds_long => (Kind::Long, DataType::Long),
            _ if has_fraction && !exceeds_double => (Kind::Double, DataType::Double),
            // Digits that outgrow a long are an identifier, unless the file calls them a number.
            digits
                if digits <= MAX_PRECISION.into() && !has_special && (has_fraction || profile.has(Source::Number)) =>
            {
                (Kind::Decimal, DataType::decimal(if digits <= 18 { 18 } else { MAX_PRECISION }, scale as i8))
            }
            _ => {
                self.notes.about(path, "text, since no type of number holds all the digits");
                return None;
            }
        };
        if self.hints.mark.is_none() && mark == Mark::Comma && (has_mark || has_groups) {
            self.notes.about(path, "numbers with a decimal comma (or set the option decimal=point)");
        } else if self.hints.mark.is_none() && has_groups {
            self.notes.about(path, "numbers with thousands separators (to keep them, set the option text=NAME)");
        }
        Some(Column::scalar(data_type, Rule { kind, mark, allows_groups: has_groups, order: None }))
    }

    fn moment(&mut self, path: &str, profile: &Profile) -> Option<Column> {
        let moments = &profile.moments;
        let is_ordered = moments.has_open || moments.has_dotted;
        let order = self.order_of(profile).filter(|_| is_ordered);
        match order {
            Some(Order::DayFirst) => {
                self.notes.about(path, "dates with the day first (or set the option dateOrder=mdy)")
            }
            Some(Order::MonthFirst) => {
                self.notes.about(path, "dates with the month first (or set the option dateOrder=dmy)")
            }
            None if is_ordered => {
                let advice = "set the option dateFormat=dd/MM/yyyy or MM/dd/yyyy, or the option dateOrder=dmy or mdy";
                self.notes.about(
                    path,
                    &format!("text, since nothing settles whether the day or the month comes first ({advice})"),
                );
                self.is_undecided = true;
                return None;
            }
            None => {}
        }
        if moments.has_offset {
            self.notes
                .about(path, "instants, without their offsets from UTC (to keep those, set the option text=NAME)");
        }
        let (kind, data_type) = match (moments.has_time, moments.has_zoned) {
            (false, _) => (Kind::Date, DataType::Date),
            (true, false) => (Kind::TimestampNtz, DataType::TimestampNtz),
            (true, true) => (Kind::Timestamp, DataType::Timestamp),
        };
        Some(Column::scalar(data_type, Rule { order, ..Rule::of(kind) }))
    }
}
