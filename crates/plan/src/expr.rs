//! Unresolved expressions.

use std::sync::Arc;

use serde::Deserialize;

use crate::{Callback, Literal, Name, Origin, Relation, TypeSpec, WindowSpec, recurse};

/// A shared, immutable expression.
#[derive(Clone, Debug)]
pub struct Expr(Arc<Node>);

#[derive(Debug)]
struct Node {
    kind: ExprKind,
    origin: Option<Origin>,
}

/// The id of the DataFrame that a relation was built for.
pub type FrameId = u32;

#[derive(Clone, Debug, Deserialize)]
#[cfg_attr(test, derive(ts_rs::TS), ts(rename = "Expr", optional_fields))]
#[serde(tag = "kind", rename_all = "camelCase", rename_all_fields = "camelCase")]
pub enum ExprKind {
    Literal {
        value: Literal,
    },
    /// A column, a field inside one, or a lambda's parameter. With `frame`, it is `df.col(name)`.
    Column {
        name: Name,
        frame: Option<FrameId>,
    },
    /// `df.col(0)`.
    ColumnAt {
        index: i32,
        frame: FrameId,
    },
    /// `*`, `t.*` or `s.*`, with the columns of `EXCEPT` left out.
    Star {
        qualifier: Option<Name>,
        except: Vec<Name>,
        frame: Option<FrameId>,
    },
    /// `df.colRegex(pattern)`.
    ColumnsMatching {
        pattern: String,
        frame: Option<FrameId>,
    },
    /// `column.outer()`: a column of the query around a subquery.
    Outer {
        value: Expr,
    },
    /// A function or an operator. Operators have these names:
    /// `+ - * / % div negative positive & | ^ ~ << >> >>> ||`, `= != < <= > >= <=> and or not`,
    /// `isnull isnotnull`, `in` (the value, then the list), `between`, `like ilike` (an escape may follow) and `rlike`,
    /// `when` (condition and value in turn, then perhaps the `ELSE`), and `struct` for `(a, b)`.
    Call(Call),
    /// `name => value` among a call's arguments.
    NamedArgument {
        name: String,
        value: Expr,
    },
    Cast {
        value: Expr,
        to: TypeSpec,
        or_null: bool,
    },
    /// Several names go with a generator of several columns. The metadata is a JSON object, as text.
    Alias {
        value: Expr,
        names: Vec<String>,
        metadata: Option<String>,
    },
    /// A sort key. Wherever keys are expected, any other expression sorts ascending with nulls first.
    SortOrder {
        value: Expr,
        descending: bool,
        nulls_first: bool,
    },
    /// `value[key]` or `value.key`: a field of a struct, an element of an array, a value of a map.
    Extract {
        value: Expr,
        key: Expr,
    },
    /// `withField`, or `dropFields` when there is no replacement.
    UpdateField {
        value: Expr,
        path: Name,
        replacement: Option<Expr>,
    },
    Window {
        function: Expr,
        spec: WindowSpec,
    },
    Lambda {
        parameters: Vec<String>,
        body: Expr,
    },
    ScalarSubquery {
        query: Relation,
    },
    Exists {
        query: Relation,
    },
    InSubquery {
        values: Vec<Expr>,
        query: Relation,
    },
    /// `expr(text)`: SQL that is yet to be parsed.
    Sql {
        text: String,
    },
}

#[derive(Clone, Debug, Default, Deserialize)]
#[cfg_attr(test, derive(ts_rs::TS), ts(optional_fields))]
#[serde(rename_all = "camelCase")]
pub struct Call {
    pub name: String,
    pub args: Vec<Expr>,
    #[serde(default)]
    #[cfg_attr(test, ts(as = "Option<bool>"))]
    pub distinct: bool,
    /// `FILTER (WHERE …)`.
    pub filter: Option<Expr>,
    /// `IGNORE NULLS` or `RESPECT NULLS`.
    pub ignore_nulls: Option<bool>,
    /// `WITHIN GROUP (ORDER BY …)`.
    pub within_group: Option<Vec<Expr>>,
    /// The JavaScript function to call. `name` then only names the result.
    pub callback: Option<Callback>,
}

impl Expr {
    pub fn new(kind: ExprKind, origin: Option<Origin>) -> Self {
        Self(Arc::new(Node { kind, origin }))
    }

    pub fn call(name: impl Into<String>, args: Vec<Self>) -> Self {
        ExprKind::Call(Call { name: name.into(), args, ..Call::default() }).into()
    }

    pub fn kind(&self) -> &ExprKind {
        &self.0.kind
    }

    /// Where it stands in SQL text, if it came from there.
    pub fn origin(&self) -> Option<&Origin> {
        self.0.origin.as_ref()
    }

    /// The same for every clone of one node, for as long as the node lives.
    pub fn address(&self) -> usize {
        Arc::as_ptr(&self.0) as usize
    }
}

impl From<ExprKind> for Expr {
    fn from(kind: ExprKind) -> Self {
        Self::new(kind, None)
    }
}

impl From<Literal> for Expr {
    fn from(value: Literal) -> Self {
        ExprKind::Literal { value }.into()
    }
}

impl Drop for Node {
    fn drop(&mut self) {
        let kind = std::mem::replace(&mut self.kind, ExprKind::Literal { value: Literal::Null });
        recurse(|| drop(kind));
    }
}
