//! A cursor over text, shared by the parsers.

/// Without the spaces and control characters at its ends.
pub(super) fn trimmed(text: &str) -> &str {
    text.trim_matches(|character| character <= ' ' || character == '\x7f')
}

#[derive(Clone, Copy)]
pub(super) struct Scanner<'a> {
    pub rest: &'a str,
}

impl<'a> Scanner<'a> {
    pub fn new(text: &'a str) -> Self {
        Self { rest: text }
    }

    pub fn is_done(&self) -> bool {
        self.rest.is_empty()
    }

    #[inline]
    pub fn peek(&self) -> Option<u8> {
        self.rest.bytes().next()
    }

    /// Steps over this ASCII character, if it is next.
    #[inline]
    pub fn take(&mut self, byte: u8) -> bool {
        let found = self.peek() == Some(byte);
        if found {
            self.rest = &self.rest[1..];
        }
        found
    }

    #[inline]
    pub fn require(&mut self, byte: u8) -> Option<()> {
        self.take(byte).then_some(())
    }

    /// Steps over this text in either case, if it is next.
    pub fn take_word(&mut self, word: &str) -> bool {
        let Some((_, rest)) =
            self.rest.split_at_checked(word.len()).filter(|(head, _)| head.eq_ignore_ascii_case(word))
        else {
            return false;
        };
        self.rest = rest;
        true
    }

    /// Steps over white space, and tells whether there was any.
    pub fn take_space(&mut self) -> bool {
        let before = self.rest.len();
        self.rest = self.rest.trim_start();
        self.rest.len() < before
    }

    /// A sign as 1 or -1, if one is next.
    #[inline]
    pub fn sign(&mut self) -> Option<i64> {
        if self.take(b'-') { Some(-1) } else { self.take(b'+').then_some(1) }
    }

    /// How many digits are next, counting no further than `most`.
    #[inline]
    pub fn digits_ahead(&self, most: usize) -> usize {
        self.rest.bytes().take(most).take_while(u8::is_ascii_digit).count()
    }

    /// A number of `least` to `most` digits, leaving any further ones. One that is too large saturates.
    #[inline]
    pub fn number(&mut self, least: usize, most: usize) -> Option<i64> {
        let count = self.digits_ahead(most);
        if count < least {
            return None;
        }
        let (digits, rest) = self.rest.split_at(count);
        self.rest = rest;
        Some(digits.bytes().fold(0i64, |value, digit| value.saturating_mul(10).saturating_add(i64::from(digit - b'0'))))
    }

    /// `least` to `most` digits after a decimal point, as billionths.
    #[inline]
    pub fn fraction(&mut self, least: usize, most: usize) -> Option<i64> {
        let count = self.digits_ahead(most);
        let kept = count.min(9);
        let value = self.number(least, kept)?;
        self.rest = &self.rest[count - kept..];
        Some(value * 10i64.pow(9 - kept as u32))
    }
}
