//! Arguments that are parsed before use: regular expressions, patterns, zones and units.

use flintframe_expr::Expr;
use flintframe_plan::Result;
use hashbrown::HashMap;

/// A column with more distinct texts than this in a batch compiles some of them again.
const CACHED_TEXTS: usize = 256;

type Compile<T> = dyn Fn(&str) -> Result<T> + Send + Sync;

/// A string argument in its compiled form: compiled once if it is constant, and else once for each distinct text.
pub(crate) struct Compiled<T> {
    constant: Option<Result<T>>,
    compile: Box<Compile<T>>,
}

impl<T> Compiled<T> {
    /// An invalid constant fails only when a row needs it.
    pub fn new(argument: &Expr, compile: impl Fn(&str) -> Result<T> + Send + Sync + 'static) -> Self {
        let text = argument.is_constant().then(|| argument.constant_text().ok().flatten()).flatten();
        Self { constant: text.map(|text| compile(&text)), compile: Box::new(compile) }
    }

    /// Fails at once for an invalid constant.
    pub fn checked(self) -> Result<Self> {
        match self.constant {
            Some(Err(error)) => Err(error),
            _ => Ok(self),
        }
    }

    /// The compiled form of a valid constant.
    pub fn constant(&self) -> Option<&T> {
        self.constant.as_ref()?.as_ref().ok()
    }

    /// A lookup for the rows of one batch.
    pub fn cache(&self) -> Cache<'_, T> {
        Cache { source: self, seen: HashMap::new() }
    }
}

pub(crate) struct Cache<'a, T> {
    source: &'a Compiled<T>,
    seen: HashMap<String, T>,
}

impl<T> Cache<'_, T> {
    #[inline]
    pub fn get(&mut self, text: &str) -> Result<&T> {
        match &self.source.constant {
            Some(constant) => constant.as_ref().map_err(Clone::clone),
            None => self.look_up(text),
        }
    }

    fn look_up(&mut self, text: &str) -> Result<&T> {
        if !self.seen.contains_key(text) {
            if self.seen.len() == CACHED_TEXTS {
                self.seen.clear();
            }
            self.seen.insert(text.to_owned(), (self.source.compile)(text)?);
        }
        Ok(&self.seen[text])
    }
}
