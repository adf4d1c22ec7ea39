//! The names of a plan's columns.

use std::cell::RefCell;
use std::collections::HashMap;
use std::rc::Rc;

use flintframe_expr::{Column, ColumnId, Expr};
use flintframe_plan::{Field, Settings, quote, quote_parts};

/// Tells one named column from another. It survives `select`, filters, joins and unions, and is new after a renaming.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub(crate) struct Identity(ColumnId);

/// A value with a name.
#[derive(Clone)]
pub(crate) struct Attribute {
    pub identity: Identity,
    pub name: Rc<str>,
    /// The table's name or alias, perhaps after its catalog and database.
    pub qualifier: Rc<[String]>,
    /// A column of the plan, with the nullability that it has here. In a select list that is being resolved, any expression.
    pub expr: Expr,
    pub metadata: Option<Rc<str>>,
    /// Set on the keys that a `USING` join hides, which a bare name does not reach.
    pub qualified_only: bool,
    /// Set where one column was selected again and a set operation gave it other values. Its name means the first.
    pub is_repeat: bool,
}

impl Attribute {
    pub fn new(name: &str, expr: Expr) -> Self {
        let identity = Identity(ColumnId::fresh());
        Self {
            identity,
            name: name.into(),
            qualifier: Rc::new([]),
            expr,
            metadata: None,
            qualified_only: false,
            is_repeat: false,
        }
    }

    /// A new column for a field of a source.
    pub fn of(field: &Field) -> Self {
        let column = Column::fresh(field.data_type.without_lengths(), field.nullable);
        Self { metadata: field.metadata.as_deref().map(Rc::from), ..Self::new(&field.name, column.expr()) }
    }

    pub fn renamed(&self, name: &str) -> Self {
        Self { metadata: self.metadata.clone(), ..Self::new(name, self.expr.clone()) }
    }

    pub fn with_expr(&self, expr: Expr) -> Self {
        Self { expr, ..self.clone() }
    }

    /// As it is on the side of an outer join that may have no match.
    pub fn nullable(&self) -> Self {
        self.with_expr(self.expr.with_type(self.expr.data_type().clone(), true))
    }

    /// The column that it is, or a new one that can hold it.
    pub fn column(&self) -> Column {
        let id = self.expr.as_column().unwrap_or_else(ColumnId::fresh);
        Column { id, data_type: self.expr.data_type().clone(), nullable: self.expr.nullable() }
    }

    pub fn field(&self) -> Field {
        let metadata = self.metadata.as_deref().map(str::to_owned);
        Field { metadata, ..Field::new(&*self.name, self.expr.data_type().clone(), self.expr.nullable()) }
    }

    /// Whether these parts are the last ones of its qualifier.
    pub fn is_under(&self, qualifier: &[String], settings: &Settings) -> bool {
        let mut pairs = self.qualifier.iter().rev().zip(qualifier.iter().rev());
        qualifier.len() <= self.qualifier.len() && pairs.all(|(own, given)| settings.same_name(own, given))
    }

    /// Its name as messages show it.
    pub fn quoted(&self) -> String {
        match self.qualifier.last() {
            Some(table) if !table.starts_with("__") => quote_parts(&[table.clone(), self.name.to_string()]),
            _ => quote(&self.name),
        }
    }
}

/// A list of attributes, indexed by name.
///
/// A clone is a snapshot that costs nothing: the versions of one list share their entries, each of
/// which knows the versions that it is in. So a long chain of `withColumn` stays linear, though
/// every frame of it may be referred to later.
#[derive(Clone, Default)]
pub(crate) struct Columns {
    history: Rc<RefCell<History>>,
    version: usize,
}

#[derive(Default)]
struct History {
    entries: Vec<Entry>,
    by_name: HashMap<String, Vec<usize>>,
    latest: usize,
}

struct Entry {
    attribute: Attribute,
    rank: usize,
    versions: std::ops::Range<usize>,
}

impl History {
    fn add(&mut self, attribute: Attribute, rank: usize) {
        self.by_name.entry(attribute.name.to_lowercase()).or_default().push(self.entries.len());
        self.entries.push(Entry { attribute, rank, versions: self.latest..usize::MAX });
    }

    fn places(&self, name: &str, version: usize) -> Vec<usize> {
        let places = self.by_name.get(&name.to_lowercase()).into_iter().flatten().copied();
        places.filter(|place| self.entries[*place].versions.contains(&version)).collect()
    }

    fn in_order(&self, mut places: Vec<usize>) -> Vec<Attribute> {
        places.sort_by_key(|place| self.entries[*place].rank);
        places.into_iter().map(|place| self.entries[place].attribute.clone()).collect()
    }
}

impl Columns {
    pub fn all(&self) -> Vec<Attribute> {
        let history = self.history.borrow();
        let places =
            (0..history.entries.len()).filter(|place| history.entries[*place].versions.contains(&self.version));
        history.in_order(places.collect())
    }

    pub fn named(&self, name: &str, settings: &Settings) -> Vec<Attribute> {
        let history = self.history.borrow();
        let mut found = history.in_order(history.places(name, self.version));
        found.retain(|attribute| settings.same_name(&attribute.name, name));
        found
    }

    /// The attribute of this identity, as it is here.
    pub fn find(&self, wanted: &Attribute) -> Option<Attribute> {
        let history = self.history.borrow();
        let places = history.places(&wanted.name, self.version).into_iter();
        places.map(|place| &history.entries[place].attribute).find(|own| own.identity == wanted.identity).cloned()
    }

    pub fn push(&mut self, attribute: Attribute) {
        let mut history = self.next_version();
        let rank = history.entries.len();
        history.add(attribute, rank);
    }

    /// Puts `new`, or nothing, wherever `old` stands.
    pub fn replace(&mut self, old: &Attribute, new: Option<&Attribute>) {
        let mut history = self.next_version();
        let version = history.latest;
        for place in history.places(&old.name, version) {
            if history.entries[place].attribute.identity == old.identity {
                history.entries[place].versions.end = version;
                let rank = history.entries[place].rank;
                new.into_iter().for_each(|new| history.add(new.clone(), rank));
            }
        }
    }

    #[must_use]
    pub fn map(&self, change: impl Fn(&Attribute) -> Attribute) -> Self {
        self.all().iter().map(change).collect::<Vec<_>>().into()
    }

    fn next_version(&mut self) -> std::cell::RefMut<'_, History> {
        if self.history.borrow().latest != self.version {
            *self = self.all().into();
        }
        self.version += 1;
        let mut history = self.history.borrow_mut();
        history.latest = self.version;
        history
    }
}

impl From<Vec<Attribute>> for Columns {
    fn from(attributes: Vec<Attribute>) -> Self {
        let mut history = History::default();
        for (rank, attribute) in attributes.into_iter().enumerate() {
            history.add(attribute, rank);
        }
        Self { history: Rc::new(RefCell::new(history)), version: 0 }
    }
}

pub(crate) fn columns_of(attributes: &[Attribute]) -> Vec<Column> {
    attributes.iter().map(Attribute::column).collect()
}

pub(crate) fn exprs_of(attributes: &[Attribute]) -> Vec<Expr> {
    attributes.iter().map(|attribute| attribute.expr.clone()).collect()
}
