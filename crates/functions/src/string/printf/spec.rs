//! The format strings of `java.util.Formatter`.

use flintframe_plan::{Error, Result};

/// Text, and the conversion after it.
pub(super) struct Piece {
    pub text: String,
    pub spec: Option<Spec>,
}

/// `%[argument$][flags][width][.precision]conversion`.
pub(super) struct Spec {
    /// From zero; none for `%%` and `%n`.
    pub argument: Option<usize>,
    flags: String,
    pub width: usize,
    pub precision: Option<usize>,
    /// In lower case.
    pub conversion: char,
    pub upper_case: bool,
}

impl Spec {
    pub fn has(&self, flag: char) -> bool {
        self.flags.contains(flag)
    }

    fn is_valid(&self) -> bool {
        let (flags, takes_precision, has_upper_case) = match self.conversion {
            's' | 'b' => ("-", true, true),
            'c' => ("-", false, true),
            'd' => ("-+ 0,(", false, false),
            'o' => ("-#0", false, false),
            'x' => ("-#0", false, true),
            'e' => ("-#+ 0(", true, true),
            'f' => ("-#+ 0,(", true, false),
            'g' => ("-+ 0,(", true, true),
            '%' => ("-", false, false),
            'n' => ("", false, false),
            _ => return false,
        };
        self.flags.chars().all(|flag| (flag == '<' || flags.contains(flag)) && self.flags.matches(flag).count() == 1)
            && (takes_precision || self.precision.is_none())
            && (has_upper_case || !self.upper_case)
            && (self.width > 0 || !(self.has('-') || self.has('0')))
            && !(self.has('-') && self.has('0'))
            && !(self.has('+') && self.has(' '))
    }
}

pub(super) fn invalid(format: &str, reason: &str) -> Error {
    Error::illegal_argument(
        "INVALID_PARAMETER_VALUE.PATTERN",
        format!("The format '{format}' cannot be applied: {reason}."),
    )
}

fn take_while<'a>(rest: &mut &'a str, test: impl Fn(char) -> bool) -> &'a str {
    let taken;
    (taken, *rest) = rest.split_at(rest.len() - rest.trim_start_matches(test).len());
    taken
}

fn take_number(rest: &mut &str) -> Option<usize> {
    let digits = take_while(rest, |digit| digit.is_ascii_digit());
    (!digits.is_empty()).then(|| digits.parse().unwrap_or(usize::MAX))
}

pub(super) fn parse(format: &str) -> Result<Vec<Piece>> {
    let (mut pieces, mut rest) = (Vec::new(), format);
    let (mut in_order, mut last) = (0.., None);
    while let Some((text, after)) = rest.split_once('%') {
        rest = after;
        let numbered = take_number(&mut rest).zip(rest.strip_prefix('$'));
        rest = numbered.map_or(after, |(_, rest)| rest);
        let flags = take_while(&mut rest, |flag| "-#+ 0,(<".contains(flag)).to_owned();
        let width = take_number(&mut rest).unwrap_or(0);
        let precision = rest.strip_prefix('.').map(|digits| {
            rest = digits;
            take_number(&mut rest).ok_or_else(|| invalid(format, "a precision has no digits"))
        });
        let letter = rest.chars().next().ok_or_else(|| invalid(format, "it ends in the middle of a conversion"))?;
        rest = &rest[letter.len_utf8()..];
        let conversion = letter.to_ascii_lowercase();
        let argument = match (conversion, numbered) {
            ('a' | 'h' | 't', _) => return Err(Error::not_implemented(format!("The conversion %{letter}"))),
            ('%' | 'n', _) => None,
            _ if flags.contains('<') => Some(last.ok_or_else(|| invalid(format, "`<` follows no argument"))?),
            (_, Some((0, _))) => {
                return Err(Error::analysis(
                    "INVALID_PARAMETER_VALUE.ZERO_INDEX",
                    format!("The format '{format}' has %0$, but arguments count from 1."),
                ));
            }
            (_, Some((number, _))) => Some(number - 1),
            (_, None) => in_order.next(),
        };
        last = argument.or(last);
        let spec = Spec {
            argument,
            flags,
            width,
            precision: precision.transpose()?,
            conversion,
            upper_case: letter != conversion,
        };
        if !spec.is_valid() {
            return Err(invalid(format, &format!("%{} is not a valid conversion", &after[..after.len() - rest.len()])));
        }
        pieces.push(Piece { text: text.into(), spec: Some(spec) });
    }
    pieces.push(Piece { text: rest.into(), spec: None });
    Ok(pieces)
}
