//! The variant type: its binary encoding, its JSON text, and casts to and from it.
