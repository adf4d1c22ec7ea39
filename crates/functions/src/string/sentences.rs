//! `sentences`: the words of each sentence, by the rules of Java's `BreakIterator` for English.

use std::sync::Arc;

use arrow::array::{ArrayBuilder, StringViewBuilder};
use flintframe_expr::Expr;
use flintframe_expr::kernel::Text;
use flintframe_plan::{DataType, Error, Result};

use super::units::all_text;
use crate::collection::lists::ShapeBuilder;
use crate::{Call, Definition, define};

pub(super) static FUNCTIONS: &[Definition] = &[define("sentences", "str lang? country?", sentences)];

fn sentences(call: &mut Call<'_>) -> Result<Expr> {
    (1..3).for_each(|index| call.default(index, Expr::string(""), ""));
    all_text(call)?;
    let data_type = DataType::array(DataType::array(DataType::String, false), false);
    Ok(call.nullable_kernel(data_type, |args| {
        let (texts, languages) = (args.reader::<Text>(0)?, args.reader::<Text>(1)?);
        let (mut rows, mut sentences, mut words) =
            (ShapeBuilder::new(args.rows), ShapeBuilder::new(args.rows), StringViewBuilder::new());
        let mut count = 0;
        for row in 0..args.rows {
            // Thai is the one language that Java has other rules for.
            if languages.get(row).is_some_and(|language| language.eq_ignore_ascii_case("th")) {
                return Err(Error::not_implemented("Splitting Thai into words"));
            }
            for sentence in pieces(texts.get(row).unwrap_or_default(), sentence_length) {
                pieces(sentence, word_length)
                    .filter(|word| word.starts_with(char::is_alphanumeric))
                    .for_each(|word| words.append_value(word));
                sentences.end_row(words.len(), true)?;
                count += 1;
            }
            rows.end_row(count, texts.get(row).is_some())?;
        }
        rows.finish().list(sentences.finish().list(Arc::new(words.finish()))?)
    }))
}

fn pieces(mut text: &str, length: fn(&str) -> usize) -> impl Iterator<Item = &str> {
    std::iter::from_fn(move || {
        let piece;
        (piece, text) = text.split_at(length(text));
        (!piece.is_empty()).then_some(piece)
    })
}

/// `!` and `?` end a sentence. A full stop ends one when a space follows, and then no small letter or digit.
fn sentence_length(text: &str) -> usize {
    const STOPS: [char; 2] = ['.', '．'];
    const ENDS: [char; 7] = ['!', '?', '。', '！', '？', '।', '\u{2029}'];
    let mut rest = text;
    while let Some(at) = rest.find(|each| STOPS.contains(&each) || ENDS.contains(&each)) {
        let closed = rest[at..]
            .trim_start_matches(|each| STOPS.contains(&each) || ENDS.contains(&each) || "\"')]}”’»".contains(each));
        let is_certain = rest[at..rest.len() - closed.len()].contains(ENDS);
        rest = closed.trim_start();
        if is_certain
            || (rest.len() < closed.len() && !rest.starts_with(|next: char| next.is_lowercase() || next.is_numeric()))
        {
            return text.len() - rest.len();
        }
    }
    text.len()
}

/// A word runs over letters and digits, and over one mark between two letters or two digits.
fn word_length(text: &str) -> usize {
    let mut characters = text.char_indices();
    let Some((_, mut last)) = characters.next() else { return 0 };
    while let Some((at, character)) = characters.next() {
        let next = characters.clone().next().map_or(' ', |(_, next)| next);
        let goes_on = match character {
            _ if at == last.len_utf8() && !last.is_alphanumeric() => "$#£¥€.".contains(last) && character.is_numeric(),
            '\u{300}'..='\u{36F}' => continue,
            _ if character.is_alphanumeric() => true,
            '%' | '&' | '¢' | '‰' if last.is_numeric() => return at + character.len_utf8(),
            _ if last.is_numeric() => next.is_numeric() && ",.'\"".contains(character),
            _ => next.is_alphabetic() && "-_.'\"\u{AD}‐‑–—".contains(character),
        };
        if !goes_on {
            return at;
        }
        last = character;
    }
    text.len()
}
