//! Text and binary values.

mod case;
mod character;
mod charset;
mod collation;
mod compiled;
mod concat;
mod decode;
mod like;
mod mask;
mod pad;
mod printf;
mod regex;
mod replace;
mod search;
mod sentences;
mod similarity;
mod split;
mod substring;
mod trim;
mod units;
mod uri;
mod url;
mod utf8;

pub(crate) use compiled::Compiled;

use crate::Definition;

pub(crate) static TABLES: &[&[Definition]] = &[
    case::FUNCTIONS,
    character::FUNCTIONS,
    charset::FUNCTIONS,
    collation::FUNCTIONS,
    concat::FUNCTIONS,
    decode::FUNCTIONS,
    like::FUNCTIONS,
    mask::FUNCTIONS,
    pad::FUNCTIONS,
    printf::FUNCTIONS,
    regex::FUNCTIONS,
    replace::FUNCTIONS,
    search::FUNCTIONS,
    sentences::FUNCTIONS,
    similarity::FUNCTIONS,
    split::FUNCTIONS,
    substring::FUNCTIONS,
    trim::FUNCTIONS,
    url::FUNCTIONS,
    utf8::FUNCTIONS,
];
