//! The `str` namespace. Places and lengths count characters.

mod format;
mod many;
mod pattern;
mod split;

use arrow::array::{NullBufferBuilder, StringViewBuilder};
use flintframe_plan::Result;
use icu_normalizer::{ComposingNormalizerBorrowed, DecomposingNormalizerBorrowed};
use unicode_segmentation::UnicodeSegmentation;

use super::cast::{cast, first_lost};
use super::kernel::{Texts, booleans, integers, numbers, slice_bounds, strings, try_numbers, written};
use crate::call::{Call, Definition};
use crate::column::Column;
use crate::dtype::DType;
use crate::error;
use crate::groups::Groups;

pub(super) const TABLES: &[&[Definition]] =
    &[FUNCTIONS, format::FUNCTIONS, many::FUNCTIONS, pattern::FUNCTIONS, split::FUNCTIONS];

const FUNCTIONS: &[Definition] = &[
    Definition::elementwise("str.lenBytes", |call| measure(call, str::len)),
    Definition::elementwise("str.lenChars", |call| measure(call, |text| text.chars().count())),
    Definition::elementwise("str.toLowercase", |call| change_case(call, str::make_ascii_lowercase, str::to_lowercase)),
    Definition::elementwise("str.toUppercase", |call| change_case(call, str::make_ascii_uppercase, str::to_uppercase)),
    Definition::elementwise("str.toTitlecase", |call| rewrite(call, &title)),
    Definition::elementwise("str.reverse", |call| rewrite(call, &|text, out| out.extend(text.graphemes(true).rev()))),
    Definition::elementwise("str.escapeRegex", |call| rewrite(call, &|text, out| out.push_str(&regex::escape(text)))),
    Definition::elementwise("str.normalize", normalize),
    Definition::elementwise("str.startsWith", |call| test(call, |text, part| text.starts_with(part))),
    Definition::elementwise("str.endsWith", |call| test(call, |text, part| text.ends_with(part))),
    Definition::elementwise("str.stripPrefix", |call| {
        strip(call, |text, part| Some(text.strip_prefix(part?).unwrap_or(text)))
    }),
    Definition::elementwise("str.stripSuffix", |call| {
        strip(call, |text, part| Some(text.strip_suffix(part?).unwrap_or(text)))
    }),
    Definition::elementwise("str.stripChars", |call| strip(call, |text, set| Some(text.trim_matches(among(set))))),
    Definition::elementwise("str.stripCharsStart", |call| {
        strip(call, |text, set| Some(text.trim_start_matches(among(set))))
    }),
    Definition::elementwise("str.stripCharsEnd", |call| {
        strip(call, |text, set| Some(text.trim_end_matches(among(set))))
    }),
    Definition::elementwise("str.slice", slice),
    Definition::elementwise("str.head", slice),
    Definition::elementwise("str.tail", slice),
    Definition::elementwise("str.padStart", pad),
    Definition::elementwise("str.padEnd", pad),
    Definition::elementwise("str.zfill", pad),
    Definition::elementwise("str.toInteger", to_integer),
    Definition::elementwise("str.toDecimal", |call| {
        Texts::of(call.input(0)?)?;
        cast(
            call.input(0)?,
            &DType::Decimal { precision: 38, scale: call.options.required::<u8>("scale")?.min(38) as i8 },
            false,
        )
    }),
    Definition::elementwise("str.fromCodePoint", from_code_point),
    Definition::aggregate("str.join", join),
];

/// The longest string that a function makes, in bytes.
const LONGEST: usize = 1 << 30;

fn check_length(bytes: usize) -> Result<()> {
    if bytes > LONGEST {
        Err(error::compute(format!("A string would have {bytes} bytes, and the limit is {LONGEST}.")))
    } else {
        Ok(())
    }
}

/// Adds a string to the list of a row.
type Add<'a> = &'a mut dyn FnMut(&str);

/// A list of strings for each row, to which `each` adds. It gives false for null.
fn string_lists(rows: usize, each: &mut dyn FnMut(usize, Add<'_>) -> Result<bool>) -> Result<Column> {
    let (mut builder, mut lengths, mut validity) =
        (StringViewBuilder::new(), Vec::with_capacity(rows), NullBufferBuilder::new(rows));
    for row in 0..rows {
        let mut length = 0;
        validity.append(each(row, &mut |part| {
            builder.append_value(part);
            length += 1;
        })?);
        lengths.push(length);
    }
    Column::list(&Column::of(DType::String, builder.finish()), &Groups::from_lengths(lengths), validity.finish())
}

fn measure(call: &Call<'_>, length: fn(&str) -> usize) -> Result<Column> {
    let texts = Texts::of(call.input(0)?)?;
    numbers(&DType::UInt32, call.rows, |row| Some(length(texts.get(row)?) as u32))
}

fn rewrite(call: &Call<'_>, each: &dyn Fn(&str, &mut String)) -> Result<Column> {
    let texts = Texts::of(call.input(0)?)?;
    written(call.rows, |row, out| Ok(texts.get(row).map(|text| each(text, out)).is_some()))
}

fn change_case(call: &Call<'_>, ascii: fn(&mut str), any: fn(&str) -> String) -> Result<Column> {
    rewrite(call, &|text, out| {
        if text.is_ascii() {
            out.push_str(text);
            ascii(out);
        } else {
            *out = any(text);
        }
    })
}

fn title(text: &str, out: &mut String) {
    let mut starts_word = true;
    for letter in text.chars() {
        if starts_word {
            let mut capitals = letter.to_uppercase();
            out.extend(capitals.next());
            out.extend(capitals.flat_map(char::to_lowercase));
        } else {
            out.extend(letter.to_lowercase());
        }
        starts_word = !letter.is_alphabetic();
    }
}

fn normalize(call: &Call<'_>) -> Result<Column> {
    let compose =
        |form: ComposingNormalizerBorrowed<'_>| rewrite(call, &|text, out| out.push_str(&form.normalize(text)));
    let decompose =
        |form: DecomposingNormalizerBorrowed<'_>| rewrite(call, &|text, out| out.push_str(&form.normalize(text)));
    match call.options.or("form", "NFC")? {
        "NFC" => compose(ComposingNormalizerBorrowed::new_nfc()),
        "NFKC" => compose(ComposingNormalizerBorrowed::new_nfkc()),
        "NFD" => decompose(DecomposingNormalizerBorrowed::new_nfd()),
        "NFKD" => decompose(DecomposingNormalizerBorrowed::new_nfkd()),
        other => Err(error::value(format!("`form` is \"NFC\", \"NFKC\", \"NFD\" or \"NFKD\", not {other:?}."))),
    }
}

fn test(call: &Call<'_>, holds: fn(&str, &str) -> bool) -> Result<Column> {
    let (texts, parts) = (Texts::of(call.input(0)?)?, Texts::of(call.input(1)?)?);
    Ok(booleans(call.rows, |row| Some(holds(texts.get(row)?, parts.get(row)?))))
}

/// No set stands for white space.
fn among(set: Option<&str>) -> impl Fn(char) -> bool {
    move |letter| set.map_or(letter.is_whitespace(), |set| set.contains(letter))
}

fn strip(call: &Call<'_>, each: for<'a> fn(&'a str, Option<&str>) -> Option<&'a str>) -> Result<Column> {
    let (texts, parts) = (Texts::of(call.input(0)?)?, Texts::of(call.input(1)?)?);
    Ok(strings(call.rows, |row| each(texts.get(row)?, parts.get(row))))
}

/// Reads the arguments of `slice`, `head` or `tail`, and gives a row's part of so many characters or bytes.
pub(super) fn parts(call: &Call<'_>) -> Result<impl Fn(usize, usize) -> Option<std::ops::Range<usize>> + use<>> {
    let (is_head, is_slice, firsts) = (call.method() == "head", call.method() == "slice", integers(call.input(1)?)?);
    let counts = integers(call.input(if is_slice { 2 } else { 1 })?)?;
    if is_slice && let Some(count) = (0..counts.values.len()).filter_map(|row| counts.get(row)).find(|count| *count < 0)
    {
        return Err(error::invalid_operation(format!("The length of a slice cannot be {count}.")));
    }
    Ok(move |row, length: usize| {
        let first = firsts.get(row)?;
        // A negative count is how many to leave out.
        let kept =
            if first < 0 { length.saturating_sub(first.unsigned_abs() as usize) } else { length.min(first as usize) };
        Some(match (is_slice, is_head) {
            (true, _) => slice_bounds(first, counts.get(row), length),
            (_, true) => 0..kept,
            _ => length - kept..length,
        })
    })
}

fn slice(call: &Call<'_>) -> Result<Column> {
    let (texts, part) = (Texts::of(call.input(0)?)?, parts(call)?);
    Ok(strings(call.rows, |row| {
        let text = texts.get(row)?;
        if text.is_ascii() {
            return text.get(part(row, text.len())?);
        }
        let range = part(row, text.chars().count())?;
        let byte = |place| text.char_indices().nth(place).map_or(text.len(), |(byte, _)| byte);
        text.get(byte(range.start)..byte(range.end))
    }))
}

fn pad(call: &Call<'_>) -> Result<Column> {
    let (texts, lengths, method) = (Texts::of(call.input(0)?)?, integers(call.input(1)?)?, call.method());
    let filler = call.options.or("fillChar", if method == "zfill" { '0' } else { ' ' })?;
    written(call.rows, |row, out| {
        let Some((text, length)) = texts.get(row).zip(lengths.get(row)) else { return Ok(false) };
        let length = usize::try_from(length)
            .map_err(|_| error::invalid_operation(format!("A string cannot be padded to {length}.")))?;
        check_length(length)?;
        let (front, back) = text.split_at(match method {
            "padEnd" => text.len(),
            "zfill" => text.starts_with(['-', '+']).into(),
            _ => 0,
        });
        out.push_str(front);
        out.extend(std::iter::repeat_n(filler, length.saturating_sub(text.chars().count())));
        out.push_str(back);
        Ok(true)
    })
}

fn to_integer(call: &Call<'_>) -> Result<Column> {
    let (column, dtype) = (call.column(0)?, call.options.or("dtype", DType::Int64)?);
    if !dtype.is_integer() {
        return Err(call.refuse(&dtype));
    }
    let (texts, bases) = (Texts::of(&column)?, integers(call.input(1)?)?);
    let wide = try_numbers(&DType::Int128, call.rows, |row| match bases.get(row) {
        Some(base @ 2..=36) => Ok(texts.get(row).and_then(|text| i128::from_str_radix(text, base as u32).ok())),
        Some(base) => Err(error::compute(format!("A base is from 2 to 36, not {base}."))),
        None => Ok(None),
    });
    let result = cast(&wide?, &dtype, false)?;
    match first_lost(&super::kernel::masked(&column, call.column(1)?.validity())?, &result) {
        Some(text) if call.options.or("strict", true)? => Err(error::compute(format!(
            "The text {text} is not a whole number of the type {dtype}. Pass `strict: false` to get null."
        ))),
        _ => Ok(result),
    }
}

fn from_code_point(call: &Call<'_>) -> Result<Column> {
    let codes = integers(call.input(0)?)?;
    written(call.rows, |row, out| {
        let Some(code) = codes.get(row) else { return Ok(false) };
        let letter = u32::try_from(code).ok().and_then(char::from_u32);
        out.push(letter.ok_or_else(|| error::compute(format!("{code} is not the number of a character.")))?);
        Ok(true)
    })
}

/// Gives false if a null makes the whole null.
pub fn write_joined<'a>(
    out: &mut String,
    parts: impl Iterator<Item = Option<&'a str>>,
    separator: &str,
    ignores_nulls: bool,
) -> bool {
    for (place, part) in parts.filter(|part| part.is_some() || !ignores_nulls).enumerate() {
        let Some(part) = part else { return false };
        out.extend([if place > 0 { separator } else { "" }, part]);
    }
    true
}

fn join(call: &Call<'_>) -> Result<Column> {
    let column = call.subject(|dtype| call.function == "str.join" || matches!(dtype, DType::String | DType::Null))?;
    let (texts, separators) = (Texts::of(&cast(&column, &DType::String, true)?)?, Texts::of(&call.scalars(1)?)?);
    let ignores_nulls = call.options.or("ignoreNulls", true)?;
    written(call.groups.count(), |group, out| {
        let parts = call.groups.range(group).map(|row| texts.get(row));
        Ok(separators.get(group).is_some_and(|separator| write_joined(out, parts, separator, ignores_nulls)))
    })
}
