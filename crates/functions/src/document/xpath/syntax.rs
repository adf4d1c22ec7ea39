//! The grammar of XPath 1.0.

use flintframe_formats::xml::Kind;
use flintframe_plan::{Error, Result, recurse};

use super::library::{self, Function};

/// The most terms in one path, which also bounds how deep they nest.
const MAX_TERMS: usize = 1000;

pub(super) enum Term {
    Text(String),
    Number(f64),
    /// The document.
    Root,
    /// The context's node.
    Here,
    Negative(Box<Term>),
    Binary(Box<Term>, Operator, Box<Term>),
    Call(Function, Vec<Term>),
    Filter(Box<Term>, Vec<Term>),
    Step(Box<Term>, Step),
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Operator {
    Or,
    And,
    Equal,
    Unequal,
    AtMost,
    Less,
    AtLeast,
    Greater,
    Plus,
    Minus,
    Times,
    Divide,
    Remainder,
    Union,
}

pub(super) struct Step {
    pub axis: Axis,
    /// `None` for any.
    pub kind: Option<Kind>,
    /// `None` for any.
    pub name: Option<String>,
    pub predicates: Vec<Term>,
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Axis {
    Ancestor,
    AncestorOrSelf,
    Attribute,
    Child,
    Descendant,
    DescendantOrSelf,
    Following,
    FollowingSibling,
    Parent,
    Preceding,
    PrecedingSibling,
    Itself,
}

const AXES: [(&str, Axis); 12] = [
    ("ancestor", Axis::Ancestor),
    ("ancestor-or-self", Axis::AncestorOrSelf),
    ("attribute", Axis::Attribute),
    ("child", Axis::Child),
    ("descendant", Axis::Descendant),
    ("descendant-or-self", Axis::DescendantOrSelf),
    ("following", Axis::Following),
    ("following-sibling", Axis::FollowingSibling),
    ("parent", Axis::Parent),
    ("preceding", Axis::Preceding),
    ("preceding-sibling", Axis::PrecedingSibling),
    ("self", Axis::Itself),
];

const NODE_TYPES: [(&str, Option<Kind>); 4] = [
    ("node", None),
    ("text", Some(Kind::Text)),
    ("comment", Some(Kind::Comment)),
    ("processing-instruction", Some(Kind::Instruction)),
];

/// From the loosest to the tightest.
const LEVELS: [&[(&str, Operator)]; 6] = [
    &[("or", Operator::Or)],
    &[("and", Operator::And)],
    &[("=", Operator::Equal), ("!=", Operator::Unequal)],
    &[("<=", Operator::AtMost), ("<", Operator::Less), (">=", Operator::AtLeast), (">", Operator::Greater)],
    &[("+", Operator::Plus), ("-", Operator::Minus)],
    &[("*", Operator::Times), ("div", Operator::Divide), ("mod", Operator::Remainder)],
];

pub(super) fn parse(text: &str) -> Result<Term> {
    let mut parser = Parser { text, rest: text.trim_start(), terms: 0 };
    let term = parser.binary(0)?;
    if parser.rest.is_empty() { Ok(term) } else { Err(parser.expected("an operator")) }
}

struct Parser<'a> {
    text: &'a str,
    /// Never starts with a blank.
    rest: &'a str,
    terms: usize,
}

impl Step {
    fn any(axis: Axis) -> Self {
        Self { axis, kind: None, name: None, predicates: Vec::new() }
    }
}

impl<'a> Parser<'a> {
    fn expected(&self, what: &str) -> Error {
        let column = self.text[..self.text.len() - self.rest.len()].chars().count() + 1;
        Error::illegal_argument(
            "INVALID_XPATH",
            format!("The XPath '{}' is malformed: {what} is expected at column {column}.", self.text),
        )
    }

    fn take(&mut self, length: usize) -> &'a str {
        let (taken, rest) = self.rest.split_at(length);
        self.rest = rest.trim_start();
        taken
    }

    fn eat(&mut self, symbol: &str) -> bool {
        self.rest.starts_with(symbol) && !self.take(symbol.len()).is_empty()
    }

    fn expect(&mut self, symbol: &str) -> Result<()> {
        if self.eat(symbol) { Ok(()) } else { Err(self.expected(&format!("`{symbol}`"))) }
    }

    fn count_term(&mut self) -> Result<()> {
        self.terms += 1;
        if self.terms > MAX_TERMS { Err(self.expected("an end within 1,000 terms")) } else { Ok(()) }
    }

    /// The name that comes next, which may be empty, and what follows it.
    fn peek_name(&self) -> (&'a str, &'a str) {
        let before_axis = self
            .rest
            .split("::")
            .next()
            .filter(|text| text.starts_with(|first: char| first.is_alphabetic() || first == '_'))
            .unwrap_or_default();
        let length = before_axis
            .find(|next: char| !next.is_alphanumeric() && !"_-.:".contains(next))
            .unwrap_or(before_axis.len());
        (&self.rest[..length], self.rest[length..].trim_start())
    }

    fn binary(&mut self, level: usize) -> Result<Term> {
        let Some(operators) = LEVELS.get(level) else { return recurse(|| self.unary()) };
        let mut term = self.binary(level + 1)?;
        while let Some((_, operator)) = operators.iter().find(|(symbol, _)| self.eat(symbol)) {
            term = Term::Binary(Box::new(term), *operator, Box::new(self.binary(level + 1)?));
        }
        Ok(term)
    }

    fn unary(&mut self) -> Result<Term> {
        self.count_term()?;
        if self.eat("-") {
            return Ok(Term::Negative(Box::new(self.binary(LEVELS.len())?)));
        }
        let mut term = self.path()?;
        while self.eat("|") {
            self.count_term()?;
            term = Term::Binary(Box::new(term), Operator::Union, Box::new(self.path()?));
        }
        Ok(term)
    }

    fn path(&mut self) -> Result<Term> {
        let mut term = match self.primary()? {
            Some(primary) => Term::Filter(Box::new(primary), self.predicates()?),
            None if self.rest.starts_with('/') => Term::Root,
            None => Term::Step(Box::new(Term::Here), self.step()?),
        };
        loop {
            if self.eat("//") {
                term = Term::Step(Box::new(term), Step::any(Axis::DescendantOrSelf));
            } else if !self.eat("/")
                || (matches!(term, Term::Root)
                    && self.peek_name().0.is_empty()
                    && !self.rest.starts_with(['.', '@', '*']))
            {
                return Ok(term);
            }
            term = Term::Step(Box::new(term), self.step()?);
        }
    }

    fn literal(&mut self) -> Result<Option<&'a str>> {
        let Some(quote) = self.rest.chars().next().filter(|first| matches!(first, '"' | '\'')) else { return Ok(None) };
        let length = self.rest[1..].find(quote).ok_or_else(|| self.expected("a string with a closing quote"))?;
        Ok(Some(&self.take(length + 2)[1..=length]))
    }

    fn primary(&mut self) -> Result<Option<Term>> {
        if let Some(text) = self.literal()? {
            return Ok(Some(Term::Text(text.into())));
        }
        if self.eat("(") {
            let term = self.binary(0)?;
            return self.expect(")").map(|()| Some(term));
        }
        let length = self.rest.find(|next: char| !next.is_ascii_digit() && next != '.').unwrap_or(self.rest.len());
        if let Ok(number) = self.rest[..length].parse() {
            self.take(length);
            return Ok(Some(Term::Number(number)));
        }
        let (name, after) = self.peek_name();
        if !after.starts_with('(') || NODE_TYPES.iter().any(|(node_type, _)| *node_type == name) {
            return Ok(None);
        }
        let (counts, function) = library::find(name).ok_or_else(|| self.expected("a function of XPath 1.0"))?;
        self.rest = after[1..].trim_start();
        let mut arguments = Vec::new();
        while !self.rest.starts_with(')') && (arguments.is_empty() || self.eat(",")) {
            arguments.push(self.binary(0)?);
        }
        if !counts.contains(&arguments.len()) {
            return Err(self.expected(&format!("another number of arguments for `{name}`")));
        }
        self.expect(")").map(|()| Some(Term::Call(function, arguments)))
    }

    fn step(&mut self) -> Result<Step> {
        self.count_term()?;
        if let Some((_, axis)) =
            [("..", Axis::Parent), (".", Axis::Itself)].into_iter().find(|(symbol, _)| self.eat(symbol))
        {
            return Ok(Step::any(axis));
        }
        let axis = match self.peek_name() {
            (name, after) if after.starts_with("::") => {
                let (_, axis) =
                    AXES.iter().find(|(known, _)| *known == name).ok_or_else(|| self.expected("an axis"))?;
                self.rest = after[2..].trim_start();
                *axis
            }
            _ if self.eat("@") => Axis::Attribute,
            _ => Axis::Child,
        };
        let principal = Some(if axis == Axis::Attribute { Kind::Attribute } else { Kind::Element });
        let (name, after) = self.peek_name();
        let (kind, name) = match NODE_TYPES.iter().find(|(node_type, _)| *node_type == name && after.starts_with('(')) {
            Some((_, kind)) => {
                self.rest = after[1..].trim_start();
                let target = self.literal()?;
                self.expect(")").map(|()| (*kind, target))?
            }
            None if self.eat("*") => (principal, None),
            None if name.is_empty() => return Err(self.expected("a name")),
            None => (principal, Some(self.take(name.len()))),
        };
        Ok(Step { axis, kind, name: name.map(Into::into), predicates: self.predicates()? })
    }

    fn predicates(&mut self) -> Result<Vec<Term>> {
        let mut predicates = Vec::new();
        while self.eat("[") {
            predicates.push(self.binary(0)?);
            self.expect("]")?;
        }
        Ok(predicates)
    }
}
