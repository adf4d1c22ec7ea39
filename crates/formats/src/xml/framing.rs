//! Finding the rows in a file's bytes, without parsing what is in them.

use std::sync::Arc;

use memchr::{memchr, memchr3, memmem};

/// What may hold a `<` that starts no tag, by its opening and its closing.
const OPAQUE: [(&[u8], &[u8]); 3] = [(b"<!--", b"-->"), (b"<![CDATA[", b"]]>"), (b"<?", b"?>")];

#[derive(Clone)]
pub struct RowTag {
    pub name: Arc<str>,
    pub ignores_namespaces: bool,
}

impl RowTag {
    /// Whether the bytes start with the whole name.
    #[inline]
    fn leads(&self, mut bytes: &[u8]) -> bool {
        let ends_name = |byte: &u8| matches!(byte, b'/' | b'>' | ..=b' ');
        if self.ignores_namespaces
            && !self.name.contains(':')
            && let Some(colon) = bytes.iter().take_while(|byte| !ends_name(byte)).position(|byte| *byte == b':')
        {
            bytes = &bytes[colon + 1..];
        }
        bytes.strip_prefix(self.name.as_bytes()).and_then(<[u8]>::first).is_some_and(ends_name)
    }

    pub fn opens(&self, bytes: &[u8]) -> bool {
        bytes.strip_prefix(b"<").is_some_and(|rest| self.leads(rest))
    }

    /// The length of the first record, and of it and the blanks after it. `None` when the bytes do not tell yet.
    /// What lies between rows makes records too, so that a file with no rows is not held whole.
    pub fn first_record(&self, bytes: &[u8]) -> Option<(usize, usize)> {
        let end = if self.opens(bytes) { self.row_end(bytes)? } else { self.gap_end(bytes)? };
        Some((end, bytes.len() - bytes[end..].trim_ascii_start().len()))
    }

    fn row_end(&self, bytes: &[u8]) -> Option<usize> {
        let (mut at, mut depth) = (0, 0);
        loop {
            at += memchr(b'<', &bytes[at..])?;
            let tag = &bytes[at..];
            if self.opens(tag) {
                at += tag_length(tag)?;
                depth += usize::from(bytes[at - 2] != b'/');
            } else if tag.strip_prefix(b"</").is_some_and(|name| self.leads(name)) {
                at += tag_length(tag)?;
                depth -= 1;
            } else {
                at += step(tag)?;
            }
            if depth == 0 {
                return Some(at);
            }
        }
    }

    /// Where the next row starts, or else the last tag, which may turn out to be one.
    fn gap_end(&self, bytes: &[u8]) -> Option<usize> {
        let (mut at, mut last_tag) = (0, bytes.len());
        while let Some(distance) = memchr(b'<', &bytes[at..]) {
            last_tag = at + distance;
            let Some(length) = step(&bytes[last_tag..]).filter(|_| !self.opens(&bytes[last_tag..])) else { break };
            at = last_tag + length;
        }
        (last_tag > 0).then_some(last_tag)
    }
}

/// How far from this `<` the next tag may start.
#[inline]
fn step(tag: &[u8]) -> Option<usize> {
    if !matches!(tag.get(1), Some(b'!' | b'?')) {
        return Some(1);
    }
    match OPAQUE.iter().find(|(opening, _)| tag.starts_with(opening)) {
        Some((opening, closing)) => Some(opening.len() + memmem::find(&tag[opening.len()..], closing)? + closing.len()),
        None => Some(1),
    }
}

/// An attribute's value may hold a `>`.
fn tag_length(tag: &[u8]) -> Option<usize> {
    let mut at = 0;
    loop {
        at += memchr3(b'>', b'"', b'\'', &tag[at..])? + 1;
        match tag[at - 1] {
            b'>' => return Some(at),
            quote => at += memchr(quote, &tag[at..])? + 1,
        }
    }
}
