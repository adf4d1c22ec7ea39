//! `${key}`, which stands for the value of a setting anywhere in the text of a statement.

use std::borrow::Cow;

use flintframe_plan::Settings;

/// The prefixes under which a key names a setting. The environment is never read.
const PREFIXES: [&str; 4] = ["spark", "sparkconf", "hivevar", "hiveconf"];

/// A key that is not set stands for no text, as in Spark. A value is not searched for keys in turn.
pub fn substitute<'a>(text: &'a str, settings: &Settings) -> Cow<'a, str> {
    if !text.contains("${") || !settings.flag("spark.sql.variable.substitute") {
        return Cow::Borrowed(text);
    }
    let mut pieces = text.split("${");
    let mut result = String::from(pieces.next().unwrap_or_default());
    for piece in pieces {
        match piece.split_once('}').and_then(|(reference, rest)| Some((key(reference)?, rest))) {
            Some((key, rest)) => result.extend([settings.get(key).unwrap_or_default(), rest]),
            None => result.extend(["${", piece]),
        }
    }
    Cow::Owned(result)
}

fn key(reference: &str) -> Option<&str> {
    let key = match reference.split_once(':') {
        Some((prefix, key)) => PREFIXES.contains(&prefix).then_some(key)?,
        None => reference,
    };
    (!key.is_empty() && !key.contains(char::is_whitespace)).then_some(key)
}
