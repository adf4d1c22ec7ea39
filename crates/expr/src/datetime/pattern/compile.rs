//! From a pattern's text to its items, with Spark's restrictions.

use flintframe_plan::{Error, Result};

use super::{Field, Item, Number, NumberStyle, OffsetStyle};
use crate::datetime::{MONTH_NAMES, WEEKDAY_NAMES};

pub(super) const MALFORMED: &str = "INVALID_DATETIME_PATTERN.WITH_SUGGESTION";
const DEEPEST_SECTION: usize = 100;
const ANY_DIGITS: usize = 19;

/// An error's class and its reason.
type Fault = (&'static str, String);

pub(super) enum Token {
    Letters(char, usize),
    Literal(String),
    /// One of `[`, `]`, and the reserved `{`, `}` and `#`.
    Mark(char),
    UnclosedQuote,
}

pub(super) fn compile(text: &str, parsing: bool) -> Result<Vec<Item>> {
    let tokens = tokenize(text);
    if tokens.iter().any(|token| matches!(token, Token::Letters('v', 1 | 4))) {
        return Err(Error::not_implemented("The pattern letter `v`, for a zone's generic name,"));
    }
    check_restrictions(&tokens, parsing).and_then(|()| assemble(&tokens, parsing)).map_err(|(class, reason)| {
        let message = format!("'{text}' is not a valid datetime pattern: {reason}.");
        match class {
            _ if was_valid_in_spark_2(&tokens) => {
                Error::runtime("INCONSISTENT_BEHAVIOR_CROSS_VERSION.DATETIME_PATTERN_RECOGNITION", message)
            }
            MALFORMED => Error::runtime(class, message),
            _ => Error::illegal_argument(class, message),
        }
    })
}

pub(super) fn tokenize(text: &str) -> Vec<Token> {
    let mut tokens = Vec::new();
    let mut characters = text.chars().peekable();
    while let Some(character) = characters.next() {
        tokens.push(match character {
            'a'..='z' | 'A'..='Z' => {
                Token::Letters(character, 1 + std::iter::from_fn(|| characters.next_if_eq(&character)).count())
            }
            '[' | ']' | '{' | '}' | '#' => Token::Mark(character),
            '\'' => {
                let mut quoted = String::new();
                loop {
                    match characters.next() {
                        None => break Token::UnclosedQuote,
                        Some('\'') if characters.next_if_eq(&'\'').is_none() => {
                            break Token::Literal(if quoted.is_empty() { "'".into() } else { quoted });
                        }
                        Some(other) => quoted.push(other),
                    }
                }
            }
            other => Token::Literal(other.into()),
        });
    }
    tokens
}

/// Spark has a class of its own for a bad pattern that Java's older formatter took.
fn was_valid_in_spark_2(tokens: &[Token]) -> bool {
    tokens.iter().all(|token| match token {
        Token::Letters(letter, count) => "GyMdkHmsSEDFwWahKzZYuL".contains(*letter) || (*letter == 'X' && *count <= 3),
        other => !matches!(other, Token::UnclosedQuote),
    })
}

fn check_restrictions(tokens: &[Token], parsing: bool) -> Result<(), Fault> {
    const ILLEGAL: &str = "INVALID_DATETIME_PATTERN.ILLEGAL_CHARACTER";
    tokens.iter().try_for_each(|token| match *token {
        Token::Letters(letter @ ('Y' | 'W' | 'w' | 'u' | 'e' | 'c'), _) => Err((
            "INCONSISTENT_BEHAVIOR_CROSS_VERSION.DATETIME_WEEK_BASED_PATTERN",
            format!("the week-based letter `{letter}` is not allowed. Use `y` for the year, or `extract` for weeks"),
        )),
        Token::Letters(letter @ ('A' | 'B' | 'n' | 'N' | 'p'), _) => {
            Err((ILLEGAL, format!("`{letter}` is not allowed")))
        }
        Token::Letters(letter @ ('E' | 'F' | 'q' | 'Q'), _) if parsing => {
            Err((ILLEGAL, format!("`{letter}` can be written but not read")))
        }
        Token::Letters(letter @ ('G' | 'M' | 'L' | 'E' | 'Q' | 'q'), 5..) | Token::Letters(letter @ 'y', 7..) => {
            Err(("INVALID_DATETIME_PATTERN.LENGTH", format!("`{letter}` is repeated too often")))
        }
        _ => Ok(()),
    })
}

fn assemble(tokens: &[Token], parsing: bool) -> Result<Vec<Item>, Fault> {
    let year =
        if tokens.iter().any(|token| matches!(token, Token::Letters('G', _))) { Field::YearOfEra } else { Field::Year };
    let mut items = Vec::new();
    let mut open_sections = Vec::new();
    // The number that the fixed-width numbers directly after it take their digits from.
    let mut leader = None;
    for token in tokens {
        let item = match token {
            Token::Letters(letter, count) => letters(*letter, *count, year).ok_or_else(|| {
                (
                    MALFORMED,
                    format!(
                        "`{}` stands for no field. Put plain text in single quotes",
                        letter.to_string().repeat(*count)
                    ),
                )
            })?,
            Token::Literal(text) => Item::Literal(text.clone()),
            Token::Mark('[') if open_sections.len() < DEEPEST_SECTION => {
                open_sections.push(items.len());
                Item::Optional(0)
            }
            Token::Mark(']') if !open_sections.is_empty() => {
                close_section(&mut items, &mut open_sections);
                leader = None;
                continue;
            }
            Token::Mark(mark) => {
                return Err((MALFORMED, format!("`{mark}` cannot stand there. Put plain text in single quotes")));
            }
            Token::UnclosedQuote => return Err((MALFORMED, "a quote is not closed".into())),
        };
        let fixed_width = match item {
            Item::Number(number) if number.least == number.most => Some(number.most),
            Item::Fraction(digits) if digits == 1 || !parsing => Some(digits),
            _ => None,
        };
        match (fixed_width, leader.map(|place| &mut items[place])) {
            (Some(width), Some(Item::Number(number))) => number.reserved += width,
            _ => leader = matches!(item, Item::Number(_)).then_some(items.len()),
        }
        items.push(item);
    }
    while !open_sections.is_empty() {
        close_section(&mut items, &mut open_sections);
    }
    Ok(items)
}

fn close_section(items: &mut [Item], open_sections: &mut Vec<usize>) {
    if let Some(start) = open_sections.pop() {
        items[start] = Item::Optional(items.len() - start - 1);
    }
}

/// What a run of one letter stands for.
fn letters(letter: char, count: usize, year: Field) -> Option<Item> {
    let number = |field, most, style| Item::Number(Number { field, least: count, most, style, reserved: 0 });
    let short = |field| match count {
        1 => Some(number(field, ANY_DIGITS, NumberStyle::Signed)),
        2 => Some(number(field, 2, NumberStyle::Unsigned)),
        _ => None,
    };
    let name =
        |field, names, first| Item::Name { field, names, first, letters: if count == 4 { usize::MAX } else { 3 } };
    let offset = |zero, count| {
        Item::Offset(OffsetStyle { zero, colons: count == 3 || count == 5, minutes: count > 1, seconds: count > 3 })
    };
    Some(match (letter, count) {
        ('G', 4) => name(Field::Era, &["Before Christ", "Anno Domini"], 0),
        ('G', _) => name(Field::Era, &["BC", "AD"], 0),
        ('y', 2) => number(year, 2, NumberStyle::TwoDigitYear),
        ('y', 1 | 3) => number(year, ANY_DIGITS, NumberStyle::Signed),
        ('y', _) => number(year, ANY_DIGITS, NumberStyle::SignedWhenWide),
        ('Q' | 'q', 3) => name(Field::Quarter, &["Q1", "Q2", "Q3", "Q4"], 1),
        ('Q' | 'q', 4) => name(Field::Quarter, &["1st quarter", "2nd quarter", "3rd quarter", "4th quarter"], 1),
        ('Q' | 'q', _) => short(Field::Quarter)?,
        ('M' | 'L', 3 | 4) => name(Field::Month, &MONTH_NAMES, 1),
        ('M' | 'L', _) => short(Field::Month)?,
        ('d', _) => short(Field::Day)?,
        ('D', 2 | 3) => number(Field::DayOfYear, 3, NumberStyle::Unsigned),
        ('D', _) => short(Field::DayOfYear)?,
        ('E', _) => name(Field::Weekday, &WEEKDAY_NAMES, 0),
        ('F', 1) => short(Field::AlignedWeekday)?,
        ('g', ..=ANY_DIGITS) => number(Field::JulianDay, ANY_DIGITS, NumberStyle::Signed),
        ('a', 1) => name(Field::HalfOfDay, &["AM", "PM"], 0),
        ('H', _) => short(Field::Hour)?,
        ('k', _) => short(Field::ClockHour)?,
        ('K', _) => short(Field::HourOfHalf)?,
        ('h', _) => short(Field::ClockHourOfHalf)?,
        ('m', _) => short(Field::Minute)?,
        ('s', _) => short(Field::Second)?,
        ('S', ..=9) => Item::Fraction(count),
        ('V', 2) => Item::ZoneId,
        ('z', ..=4) => Item::ZoneName { full: count == 4 },
        ('O', 1 | 4) | ('Z', 4) => Item::LocalizedOffset { full: count == 4 },
        ('X', ..=5) | ('Z', 5) => offset("Z", count),
        ('x', 1) => offset("+00", count),
        ('x', 3 | 5) => offset("+00:00", count),
        ('x', 2 | 4) => offset("+0000", count),
        ('Z', ..=3) => offset("+0000", 2),
        _ => return None,
    })
}
