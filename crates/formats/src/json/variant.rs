use super::{Lexed, Lexer, Syntax};
use crate::values::Builder;
pub fn push(_: &mut Lexer<'_>, _: &mut Builder) -> Lexed<()> { Err(Syntax("no variant")) }
