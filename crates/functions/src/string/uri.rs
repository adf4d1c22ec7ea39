//! The parts of a URI, as strictly as `java.net.URI` finds them.

use std::net::Ipv6Addr;

#[derive(Default)]
pub(super) struct Uri<'a> {
    pub scheme: Option<&'a str>,
    pub authority: Option<&'a str>,
    pub user_info: Option<&'a str>,
    pub host: Option<&'a str>,
    pub path: Option<&'a str>,
    pub query: Option<&'a str>,
    pub fragment: Option<&'a str>,
}

/// The punctuation that a query or a fragment may hold.
const RESERVED: &str = ";/?:@&=+$,[]";

impl<'a> Uri<'a> {
    /// `None` when the text is malformed.
    pub fn parse(text: &'a str) -> Option<Self> {
        let mut uri = Self::default();
        let mut rest = split_off(text, '#', &mut uri.fragment)?;
        if let Some((scheme, after)) = rest.split_once(':').filter(|(scheme, _)| !scheme.contains(['/', '?'])) {
            let is_scheme = scheme.starts_with(|first: char| first.is_ascii_alphabetic())
                && scheme.chars().all(|each| each.is_ascii_alphanumeric() || "+-.".contains(each));
            uri.scheme = Some(is_scheme.then_some(scheme)?);
            if !after.starts_with('/') {
                return (!after.is_empty() && is_made_of(after, RESERVED)).then_some(uri);
            }
            rest = after;
        }
        rest = split_off(rest, '?', &mut uri.query)?;
        if let Some(after) = rest.strip_prefix("//") {
            let authority;
            (authority, rest) = after.split_at(after.find('/').unwrap_or(after.len()));
            if !authority.is_empty() {
                uri.authority = Some(authority);
                uri.read_server(authority).or_else(|| is_made_of(authority, "$,;:@&=+").then_some(()))?;
            } else if rest.is_empty() && uri.query.is_none() && uri.fragment.is_none() {
                return None;
            }
        }
        uri.path = Some(rest);
        is_made_of(rest, ":@&=+$,;/").then_some(uri)
    }

    /// An authority that is not `[user@]host[:port]` may still be valid, but has no host.
    fn read_server(&mut self, authority: &'a str) -> Option<()> {
        let (user_info, server) =
            authority.split_once('@').map_or((None, authority), |(user, server)| (Some(user), server));
        let end =
            if server.starts_with('[') { server.find(']')? + 1 } else { server.find(':').unwrap_or(server.len()) };
        let (host, port) = server.split_at(end);
        let port = if port.is_empty() { port } else { port.strip_prefix(':')? };
        let is_port =
            port.bytes().all(|digit| digit.is_ascii_digit()) && (port.is_empty() || port.parse::<i32>().is_ok());
        (is_port && is_host(host) && user_info.is_none_or(|user| is_made_of(user, ";:&=+$,"))).then_some(())?;
        (self.user_info, self.host) = (user_info, Some(host));
        Some(())
    }
}

/// Moves what follows the mark into `part`, and gives what precedes it.
fn split_off<'a>(text: &'a str, mark: char, part: &mut Option<&'a str>) -> Option<&'a str> {
    let Some((before, after)) = text.split_once(mark) else { return Some(text) };
    *part = Some(after);
    is_made_of(after, RESERVED).then_some(before)
}

/// Whether the text has only unreserved characters, escapes, visible characters beyond ASCII, and this punctuation.
fn is_made_of(text: &str, punctuation: &str) -> bool {
    text.char_indices().all(|(at, each)| match each {
        '%' => text.as_bytes().get(at + 1..at + 3).is_some_and(|digits| digits.iter().all(u8::is_ascii_hexdigit)),
        '\0'..='\x7f' => each.is_ascii_alphanumeric() || "_-!.~'()*".contains(each) || punctuation.contains(each),
        _ => !each.is_control() && !each.is_whitespace(),
    })
}

fn is_host(host: &str) -> bool {
    if let Some(address) = host.strip_prefix('[').and_then(|rest| rest.strip_suffix(']')) {
        return address.split('%').next().is_some_and(|address| address.parse::<Ipv6Addr>().is_ok());
    }
    let name = host.strip_suffix('.').unwrap_or(host);
    let is_label = |label: &str| {
        !label.is_empty()
            && label.trim_matches('-') == label
            && label.bytes().all(|each| each.is_ascii_alphanumeric() || each == b'-')
    };
    let ends_in_word =
        name.rsplit_once('.').is_none_or(|(_, last)| last.starts_with(|first: char| first.is_ascii_alphabetic()));
    let is_address =
        host.split('.').count() == 4 && host.split('.').all(|part| is_label(part) && part.parse::<u8>().is_ok());
    is_address || (ends_in_word && name.split('.').all(is_label))
}
