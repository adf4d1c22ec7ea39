//! The one error type of every layer.

use std::borrow::Cow;
use std::fmt;
use std::sync::Arc;

pub type Result<T, E = Error> = std::result::Result<T, E>;

/// Which of PySpark's exception classes an error is thrown as.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum ErrorKind {
    Analysis,
    Parse,
    Arithmetic,
    ArrayIndexOutOfBounds,
    DateTime,
    IllegalArgument,
    NumberFormat,
    UnsupportedOperation,
    /// `SparkRuntimeException`: a value that a running query cannot handle.
    Runtime,
    /// `QueryExecutionException`: files, memory and other faults of the surroundings.
    Execution,
    Internal,
}

/// A span of SQL text, in bytes.
#[derive(Clone, Debug)]
pub struct Origin {
    pub text: Arc<str>,
    pub start: usize,
    pub end: usize,
}

#[derive(Clone, Debug)]
struct Details {
    kind: ErrorKind,
    class: Cow<'static, str>,
    message: String,
    origin: Option<Origin>,
}

/// A failure, with Spark's name for its condition and a message that says what, where and how to fix it.
#[derive(Clone, Debug)]
pub struct Error(Box<Details>);

macro_rules! constructors {
    ($($name:ident => $kind:ident),* $(,)?) => {$(
        #[cold]
        pub fn $name(class: &'static str, message: impl Into<String>) -> Self {
            Self::new(ErrorKind::$kind, class, message)
        }
    )*};
}

impl Error {
    #[cold]
    pub fn new(kind: ErrorKind, class: impl Into<Cow<'static, str>>, message: impl Into<String>) -> Self {
        Self(Box::new(Details { kind, class: class.into(), message: message.into(), origin: None }))
    }

    constructors! {
        analysis => Analysis,
        parse => Parse,
        arithmetic => Arithmetic,
        out_of_bounds => ArrayIndexOutOfBounds,
        datetime => DateTime,
        illegal_argument => IllegalArgument,
        number_format => NumberFormat,
        unsupported => UnsupportedOperation,
        runtime => Runtime,
        execution => Execution,
    }

    /// Something that Spark does and flintframe does not.
    #[cold]
    pub fn not_implemented(what: impl fmt::Display) -> Self {
        Self::unsupported("NOT_IMPLEMENTED", format!("{what} is not implemented."))
    }

    /// A broken invariant: always a bug of ours.
    #[cold]
    pub fn internal(what: impl fmt::Display) -> Self {
        Self::new(
            ErrorKind::Internal,
            "INTERNAL_ERROR",
            format!("{what}. This is a bug in flintframe; please report it."),
        )
    }

    /// The end of a query that was told to stop.
    #[cold]
    pub fn cancelled() -> Self {
        Self::execution("OPERATION_CANCELED", "The query was stopped before it finished.")
    }

    /// Points the error at a place in SQL text, unless it already has a narrower one.
    #[must_use]
    pub fn at(mut self, origin: Option<&Origin>) -> Self {
        if self.0.origin.is_none() {
            self.0.origin = origin.cloned();
        }
        self
    }

    pub fn kind(&self) -> ErrorKind {
        self.0.kind
    }

    pub fn class(&self) -> &str {
        &self.0.class
    }

    /// The message without its place; `Display` gives both.
    pub fn message(&self) -> &str {
        &self.0.message
    }

    /// Whether the data or the query is at fault, so that a `try_` function may give null instead.
    pub fn is_recoverable(&self) -> bool {
        !matches!(self.kind(), ErrorKind::Internal | ErrorKind::Execution) && self.class() != "NOT_IMPLEMENTED"
    }
}

impl fmt::Display for Error {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(&self.0.message)?;
        match &self.0.origin {
            Some(origin) => write!(f, "\n{origin}"),
            None => Ok(()),
        }
    }
}

impl fmt::Display for Origin {
    /// The span's line, cut to the width of a terminal, with carets under the span.
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        const CONTEXT: usize = 60;
        let (before, rest) = self.text.split_at(self.text.floor_char_boundary(self.start));
        let line = before.matches('\n').count() + 1;
        let lead = before.rsplit('\n').next().unwrap_or_default();
        let column = lead.chars().count();
        let lead: String = lead.chars().skip(column.saturating_sub(CONTEXT)).collect();
        let rest: String = rest.lines().next().unwrap_or_default().chars().take(CONTEXT).collect();
        let marked = rest.char_indices().take_while(|(at, _)| self.start + at < self.end).count();
        writeln!(f, "At line {line}, column {}:", column + 1)?;
        writeln!(f, "  {}", format!("{lead}{rest}").replace('\t', " "))?;
        write!(f, "  {}{}", " ".repeat(column.min(CONTEXT)), "^".repeat(marked.max(1)))
    }
}

impl std::error::Error for Error {}

impl From<arrow_schema::ArrowError> for Error {
    /// Arrow's kernels only see inputs that the resolver has checked, so their errors are our bugs.
    /// Readers map theirs to errors that name the file instead.
    fn from(error: arrow_schema::ArrowError) -> Self {
        if let arrow_schema::ArrowError::ExternalError(inner) = &error
            && let Some(ours) = inner.downcast_ref::<Error>()
        {
            return ours.clone();
        }
        Self::internal(error)
    }
}

impl From<fmt::Error> for Error {
    fn from(error: fmt::Error) -> Self {
        Self::internal(error)
    }
}
