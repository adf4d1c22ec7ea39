//! Java's named classes of characters, in the syntax of the `regex` crate.

/// A class's name, its members by default, and its members under the flag `U`.
const POSIX: [(&str, &str, &str); 13] = [
    ("Lower", "a-z", r"\p{Lowercase}"),
    ("Upper", "A-Z", r"\p{Uppercase}"),
    ("ASCII", r"\x00-\x7F", r"\x00-\x7F"),
    ("Alpha", "a-zA-Z", r"\p{Alphabetic}"),
    ("Digit", "0-9", r"\d"),
    ("Alnum", "a-zA-Z0-9", r"\p{Alphabetic}\d"),
    ("Punct", r"\x21-\x2F\x3A-\x40\x5B-\x60\x7B-\x7E", r"\p{P}"),
    ("Graph", r"\x21-\x7E", r"[^\s\p{Cc}\p{Cn}]"),
    ("Print", r"\x20-\x7E", r"[^\s\p{Cc}\p{Cn}]\p{Zs}"),
    ("Blank", r"\x20\t", r"\p{Zs}\t"),
    ("Cntrl", r"\x00-\x1F\x7F", r"\p{Cc}"),
    ("XDigit", "0-9a-fA-F", r"\d\p{Hex_Digit}"),
    ("Space", r"\x20\t-\r", r"\s"),
];

/// The methods of `java.lang.Character`, and the Unicode blocks in common use.
const OTHERS: [(&str, &str); 27] = [
    ("javaLowerCase", r"\p{Lowercase}"),
    ("javaUpperCase", r"\p{Uppercase}"),
    ("javaTitleCase", r"\p{Lt}"),
    ("javaAlphabetic", r"\p{Alphabetic}"),
    ("javaIdeographic", r"\p{Ideographic}"),
    ("javaLetter", r"\p{L}"),
    ("javaDigit", r"\d"),
    ("javaLetterOrDigit", r"\p{L}\d"),
    ("javaSpaceChar", r"\p{Z}"),
    ("javaWhitespace", r"\t-\r\x1C-\x1F[\p{Z}&&[^\xA0\x{2007}\x{202F}]]"),
    ("javaISOControl", r"\p{Cc}"),
    ("javaMirrored", r"\p{Bidi_Mirrored}"),
    ("InBasicLatin", r"\x00-\x7F"),
    ("InLatin1Supplement", r"\x{80}-\x{FF}"),
    ("InLatinExtendedA", r"\x{100}-\x{17F}"),
    ("InCombiningDiacriticalMarks", r"\x{300}-\x{36F}"),
    ("InGreek", r"\x{370}-\x{3FF}"),
    ("InCyrillic", r"\x{400}-\x{4FF}"),
    ("InHebrew", r"\x{590}-\x{5FF}"),
    ("InArabic", r"\x{600}-\x{6FF}"),
    ("InDevanagari", r"\x{900}-\x{97F}"),
    ("InThai", r"\x{E00}-\x{E7F}"),
    ("InHiragana", r"\x{3040}-\x{309F}"),
    ("InKatakana", r"\x{30A0}-\x{30FF}"),
    ("InCJKUnifiedIdeographs", r"\x{4E00}-\x{9FFF}"),
    ("InHangulSyllables", r"\x{AC00}-\x{D7AF}"),
    ("InEmoticons", r"\x{1F600}-\x{1F64F}"),
];

/// The members of `\d`, `\s`, `\w`, `\h` or `\v`.
pub(super) fn shorthand(letter: char, unicode: bool) -> Option<&'static str> {
    Some(match (letter, unicode) {
        ('d', false) => "0-9",
        ('d', true) => r"\d",
        ('s', false) => r"\x20\t-\r",
        ('s', true) => r"\s",
        ('w', false) => "a-zA-Z0-9_",
        ('w', true) => r"\w",
        ('h', _) => r"\t\p{Zs}\x{180E}",
        ('v', _) => r"\n-\r\x{85}\x{2028}\x{2029}",
        _ => return None,
    })
}

/// The members of `\p{name}`. A name that is not Java's own is left for the engine to find in Unicode.
pub(super) fn property(name: &str, unicode: bool) -> Option<String> {
    let bare = name.strip_prefix("Is");
    if let Some((_, ascii, wide)) = POSIX.iter().find(|(known, ..)| *known == bare.unwrap_or(name)) {
        return Some(if unicode || bare.is_some() { wide } else { ascii }.to_string());
    }
    let compact = name.replace([' ', '_', '-'], "");
    match OTHERS.iter().find(|(known, _)| known.eq_ignore_ascii_case(&compact)) {
        Some((_, members)) => Some(members.to_string()),
        None => name
            .chars()
            .all(|each| each.is_ascii_alphanumeric() || "_= ".contains(each))
            .then(|| format!(r"\p{{{}}}", bare.unwrap_or(name))),
    }
}
