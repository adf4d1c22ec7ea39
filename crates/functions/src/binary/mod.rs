//! Digests, encryption, and bytes as text.

mod cipher;
mod digest;
mod encoding;
mod text_codec;

use crate::Definition;

pub(crate) static TABLES: &[&[Definition]] = &[cipher::FUNCTIONS, digest::FUNCTIONS, encoding::FUNCTIONS];
