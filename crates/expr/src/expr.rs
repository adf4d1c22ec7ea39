//! The typed expression tree.

use std::fmt;
use std::hash::{BuildHasher, Hash, Hasher};
use std::sync::Arc;
use std::sync::atomic::{AtomicU64, Ordering};

use flintframe_plan::{DataType, Result, recurse};

use crate::{AggregateFunction, Comparison, Constant, Function, Generator, ValueSet, WindowFunction};

/// Names one column of one plan. Users' names never get past the resolver.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct ColumnId(u64);

#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct Column {
    pub id: ColumnId,
    pub data_type: DataType,
    pub nullable: bool,
}

/// A shared, immutable expression whose casts are all explicit. Equal expressions give equal values.
#[derive(Clone)]
pub struct Expr(Arc<Node>);

struct Node {
    kind: ExprKind,
    args: Vec<Expr>,
    data_type: DataType,
    nullable: bool,
    /// Summaries of the whole subtree, so that asking costs nothing.
    hash: u64,
    size: usize,
    volatile: bool,
    external: bool,
    constant: bool,
}

/// What a node does with its `args`.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub enum ExprKind {
    Column(ColumnId),
    Literal(Constant),
    Call(Function),
    /// Two arguments of one type.
    Compare(Comparison),
    /// Any number of arguments. Each is evaluated only where those before it have not decided the result.
    And,
    Or,
    Not,
    IsNull,
    /// One argument, looked up among constants.
    InSet(ValueSet),
    /// Conditions and values in turn, then the `ELSE`. Each is evaluated only for the rows that reach it.
    Case,
    /// Each argument is evaluated only where those before it are null.
    Coalesce,
    /// The one argument is the body. It stands only among the arguments of a higher-order `Call`.
    Lambda(Vec<Column>),
    /// The three below are not evaluated row by row: the resolver moves each into an operator of its own.
    Aggregate(AggregateFunction),
    Window(WindowFunction),
    Generator(Generator),
}

impl ColumnId {
    pub fn fresh() -> Self {
        static NEXT: AtomicU64 = AtomicU64::new(0);
        Self(NEXT.fetch_add(1, Ordering::Relaxed))
    }
}

impl Column {
    pub fn fresh(data_type: DataType, nullable: bool) -> Self {
        Self { id: ColumnId::fresh(), data_type, nullable }
    }

    pub fn expr(&self) -> Expr {
        Expr::new(ExprKind::Column(self.id), Vec::new(), self.data_type.clone(), self.nullable)
    }
}

impl Expr {
    pub fn new(kind: ExprKind, args: Vec<Self>, data_type: DataType, nullable: bool) -> Self {
        let volatile =
            matches!(&kind, ExprKind::Call(function) if function.is_volatile()) || args.iter().any(Self::is_volatile);
        let external =
            matches!(&kind, ExprKind::Call(function) if function.is_external()) || args.iter().any(Self::is_external);
        let needs_rows =
            matches!(kind, ExprKind::Column(_) | ExprKind::Aggregate(_) | ExprKind::Window(_) | ExprKind::Generator(_));
        let constant = !volatile && !external && !needs_rows && args.iter().all(Self::is_constant);
        let size = args.iter().fold(1usize, |size, arg| size.saturating_add(arg.size()));
        let hash = foldhash::fast::FixedState::default().hash_one((&kind, &args));
        Self(Arc::new(Node { kind, args, data_type, nullable, hash, size, volatile, external, constant }))
    }

    fn predicate(kind: ExprKind, args: Vec<Self>) -> Self {
        let nullable = args.iter().any(Self::nullable);
        Self::new(kind, args, DataType::Boolean, nullable)
    }

    fn connect(kind: ExprKind, terms: impl IntoIterator<Item = Self>, neutral: bool) -> Self {
        let mut flat = Vec::new();
        for term in terms {
            if *term.kind() == kind { flat.extend_from_slice(term.args()) } else { flat.push(term) }
        }
        match flat.len() {
            0 => Self::boolean(neutral),
            1 => flat.swap_remove(0),
            _ => Self::predicate(kind, flat),
        }
    }

    pub fn and(terms: impl IntoIterator<Item = Self>) -> Self {
        Self::connect(ExprKind::And, terms, true)
    }

    pub fn or(terms: impl IntoIterator<Item = Self>) -> Self {
        Self::connect(ExprKind::Or, terms, false)
    }

    pub fn negated(self) -> Self {
        Self::predicate(ExprKind::Not, vec![self])
    }

    pub fn is_null(self) -> Self {
        Self::new(ExprKind::IsNull, vec![self], DataType::Boolean, false)
    }

    pub fn is_not_null(self) -> Self {
        self.is_null().negated()
    }

    /// Both sides must have the same layout already.
    pub fn compare(self, comparison: Comparison, other: Self) -> Self {
        let nullable = comparison != Comparison::Same && (self.nullable() || other.nullable());
        Self::new(ExprKind::Compare(comparison), vec![self, other], DataType::Boolean, nullable)
    }

    /// `IN` over constants of the value's own layout.
    pub fn in_set(self, set: ValueSet) -> Self {
        let nullable = self.nullable() || set.has_null();
        Self::new(ExprKind::InSet(set), vec![self], DataType::Boolean, nullable)
    }

    /// The values must have the type of `otherwise` already.
    pub fn case(branches: impl IntoIterator<Item = (Self, Self)>, otherwise: Self) -> Self {
        let (data_type, mut nullable) = (otherwise.data_type().clone(), otherwise.nullable());
        let mut args = Vec::new();
        for (condition, value) in branches {
            nullable |= value.nullable();
            args.extend([condition, value]);
        }
        args.push(otherwise);
        Self::new(ExprKind::Case, args, data_type, nullable)
    }

    /// The arguments must have this type already.
    pub fn coalesce(args: Vec<Self>, data_type: DataType) -> Self {
        let nullable = args.iter().all(Self::nullable);
        Self::new(ExprKind::Coalesce, args, data_type, nullable)
    }

    pub fn lambda(parameters: Vec<Column>, body: Self) -> Self {
        let (data_type, nullable) = (body.data_type().clone(), body.nullable());
        Self::new(ExprKind::Lambda(parameters), vec![body], data_type, nullable)
    }

    pub fn kind(&self) -> &ExprKind {
        &self.0.kind
    }

    pub fn args(&self) -> &[Self] {
        &self.0.args
    }

    pub fn data_type(&self) -> &DataType {
        &self.0.data_type
    }

    /// What `printSchema` shows. Execution never relies on it.
    pub fn nullable(&self) -> bool {
        self.0.nullable
    }

    /// The number of nodes, with a shared one counted each time.
    pub fn size(&self) -> usize {
        self.0.size
    }

    /// Whether the value depends on the row's place, as that of `rand` does.
    pub fn is_volatile(&self) -> bool {
        self.0.volatile
    }

    /// Whether computing it calls JavaScript.
    pub fn is_external(&self) -> bool {
        self.0.external
    }

    /// Whether it can be evaluated with no input: what Spark calls foldable.
    pub fn is_constant(&self) -> bool {
        self.0.constant
    }

    pub fn as_column(&self) -> Option<ColumnId> {
        match self.kind() {
            ExprKind::Column(id) => Some(*id),
            _ => None,
        }
    }

    /// A new column that can hold this expression's values.
    pub fn fresh_column(&self) -> Column {
        Column::fresh(self.data_type().clone(), self.nullable())
    }

    #[must_use]
    pub fn with_args(&self, args: Vec<Self>) -> Self {
        Self::new(self.kind().clone(), args, self.data_type().clone(), self.nullable())
    }

    /// The same values under another description, whose layout must be the same.
    #[must_use]
    pub fn with_type(&self, data_type: DataType, nullable: bool) -> Self {
        Self::new(self.kind().clone(), self.args().to_vec(), data_type, nullable)
    }

    /// The same for every clone of one node, for as long as the node lives.
    pub fn address(&self) -> usize {
        Arc::as_ptr(&self.0) as usize
    }

    /// Whether some node passes the test, looking from the top down.
    pub fn any(&self, test: &mut dyn FnMut(&Self) -> bool) -> bool {
        test(self) || recurse(|| self.args().iter().any(|arg| arg.any(test)))
    }

    /// Calls back for each use of a column, lambdas' parameters aside.
    pub fn for_each_column(&self, visit: &mut dyn FnMut(ColumnId)) {
        match self.kind() {
            ExprKind::Column(id) => visit(*id),
            ExprKind::Lambda(parameters) => self.args()[0].for_each_column(&mut |id| {
                if parameters.iter().all(|parameter| parameter.id != id) {
                    visit(id);
                }
            }),
            _ if self.is_constant() => {}
            _ => recurse(|| self.args().iter().for_each(|arg| arg.for_each_column(visit))),
        }
    }

    /// This node over new arguments; the very same node when none has changed.
    pub fn map_args(&self, change: &mut dyn FnMut(&Self) -> Result<Self>) -> Result<Self> {
        let args = recurse(|| self.args().iter().map(change).collect::<Result<Vec<_>>>())?;
        let unchanged = args.iter().zip(self.args()).all(|(new, old)| new.address() == old.address());
        Ok(if unchanged { self.clone() } else { self.with_args(args) })
    }

    /// Replaces, from the top down, each subtree for which there is a replacement.
    pub fn rewrite(&self, replacement: &mut dyn FnMut(&Self) -> Result<Option<Self>>) -> Result<Self> {
        match replacement(self)? {
            Some(new) => Ok(new),
            None => self.map_args(&mut |arg| arg.rewrite(replacement)),
        }
    }
}

impl PartialEq for Expr {
    fn eq(&self, other: &Self) -> bool {
        let (left, right) = (&*self.0, &*other.0);
        // A column is the same column below and above an outer join, though its description differs.
        let same_type = || self.as_column().is_some() || left.data_type == right.data_type;
        Arc::ptr_eq(&self.0, &other.0)
            || (left.hash == right.hash
                && left.kind == right.kind
                && same_type()
                && recurse(|| left.args == right.args))
    }
}

impl Eq for Expr {}

impl Hash for Expr {
    fn hash<H: Hasher>(&self, state: &mut H) {
        state.write_u64(self.0.hash);
    }
}

impl Drop for Node {
    fn drop(&mut self) {
        if !self.args.is_empty() {
            recurse(|| self.args.clear());
        }
    }
}

impl fmt::Display for ColumnId {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "#{}", self.0)
    }
}

impl fmt::Display for Expr {
    /// The form that `explain` prints.
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let args = |separator| recurse(|| self.args().iter().map(Self::to_string).collect::<Vec<_>>().join(separator));
        match self.kind() {
            ExprKind::Column(id) => write!(f, "{id}"),
            ExprKind::Literal(constant) => write!(f, "{constant}"),
            ExprKind::Compare(comparison) => write!(f, "({})", args(&format!(" {comparison} "))),
            ExprKind::And => write!(f, "({})", args(" AND ")),
            ExprKind::Or => write!(f, "({})", args(" OR ")),
            ExprKind::Not => write!(f, "NOT {}", args("")),
            ExprKind::IsNull => write!(f, "({} IS NULL)", args("")),
            ExprKind::InSet(set) => write!(f, "({} IN {} values)", args(""), set.values().len()),
            ExprKind::Case => write!(f, "case({})", args(", ")),
            ExprKind::Coalesce => write!(f, "coalesce({})", args(", ")),
            ExprKind::Lambda(parameters) => {
                let parameters: Vec<_> = parameters.iter().map(|parameter| parameter.id.to_string()).collect();
                write!(f, "({}) -> {}", parameters.join(", "), args(""))
            }
            ExprKind::Call(function) => write!(f, "{}({})", function.name(), args(", ")),
            ExprKind::Aggregate(function) => write!(f, "{}({})", function.name(), args(", ")),
            ExprKind::Window(function) => write!(f, "{function}({})", args(", ")),
            ExprKind::Generator(generator) => write!(f, "{}({})", generator.name(), args(", ")),
        }
    }
}

impl fmt::Debug for Expr {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        fmt::Display::fmt(self, f)
    }
}
