//! The table from names to functions.

use std::sync::LazyLock;

use flintframe_expr::Expr;
use flintframe_plan::Result;
use hashbrown::HashMap;

use crate::{Call, aggregate, binary, collection, datetime, document, math, operator, sketch, spatial, string, window};

pub type Builder = fn(&mut Call<'_>) -> Result<Expr>;

pub struct Definition {
    /// The function's names in lower case, with spaces between them.
    pub names: &'static str,
    /// Its parameters' names, with spaces between them. `name?` is optional, and `name*` is any number.
    pub parameters: &'static str,
    pub(crate) build: Builder,
}

pub(crate) const fn define(names: &'static str, parameters: &'static str, build: Builder) -> Definition {
    Definition { names, parameters, build }
}

static BY_NAME: LazyLock<HashMap<&'static str, &'static Definition>> = LazyLock::new(|| {
    let families = [
        aggregate::TABLES,
        binary::TABLES,
        collection::TABLES,
        datetime::TABLES,
        document::TABLES,
        math::TABLES,
        operator::TABLES,
        sketch::TABLES,
        spatial::TABLES,
        string::TABLES,
        window::TABLES,
    ];
    let definitions = families.into_iter().flatten().copied().flatten();
    definitions.flat_map(|definition| definition.names.split(' ').map(move |name| (name, definition))).collect()
});

/// The function of this lower-case name.
pub fn lookup(name: &str) -> Option<&'static Definition> {
    BY_NAME.get(name).copied()
}

/// The name of every function, in no order.
pub fn names() -> impl Iterator<Item = &'static str> {
    BY_NAME.keys().copied()
}
