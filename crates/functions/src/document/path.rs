//! Paths into JSON text and variants, such as `$.orders[0]['unit price']`.

pub(super) enum Step {
    Name(String),
    Index(usize),
    /// `[*]`
    EveryElement,
}

/// `None` when the text is no path.
pub(super) fn parse(text: &str) -> Option<Vec<Step>> {
    let mut rest = text.strip_prefix('$')?;
    let mut steps = Vec::new();
    while !rest.trim_start().is_empty() {
        let (step, after) = match rest.strip_prefix('.') {
            Some(name) => dotted(name.trim_start())?,
            None => bracketed(rest.strip_prefix('[')?.trim_start())?,
        };
        steps.push(step);
        rest = after;
    }
    Some(steps)
}

fn dotted(text: &str) -> Option<(Step, &str)> {
    let (name, after) = text.split_at(text.find(['.', '[']).unwrap_or(text.len()));
    (!name.is_empty()).then(|| (Step::Name(name.into()), after))
}

fn bracketed(text: &str) -> Option<(Step, &str)> {
    if let Some(quote) = text.chars().next().filter(|first| matches!(first, '\'' | '"')) {
        let (name, after) = text[1..].split_once(quote)?;
        return Some((Step::Name(name.into()), after.strip_prefix(']')?));
    }
    match text.split_once(']')? {
        ("*", after) => Some((Step::EveryElement, after)),
        (digits, after) => Some((Step::Index(digits.parse().ok().filter(|_| !digits.starts_with('+'))?), after)),
    }
}
