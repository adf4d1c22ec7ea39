//! A resolved relation, with the names that the next operator may use.

use std::collections::HashSet;
use std::rc::Rc;
use std::sync::Arc;

use flintframe_expr::Expr;
use flintframe_logical::{Operator, Plan, RowStore};

use crate::Resolved;
use crate::columns::{Attribute, Columns};

/// The plan carries every column that any of the three lists names, and the optimizer prunes those that go unused.
pub(crate) struct Table {
    pub plan: Plan,
    pub visible: Columns,
    /// What `*` leaves out but a name reaches: `_metadata`, and the keys that a `USING` join merged.
    pub hidden: Columns,
    /// The columns before each projection, oldest first. A filter or a sort may still use them.
    pub earlier: Vec<Columns>,
}

impl Table {
    pub fn new(plan: Plan, visible: Vec<Attribute>) -> Self {
        Self { plan, visible: visible.into(), hidden: Columns::default(), earlier: Vec::new() }
    }

    pub fn one_row() -> Self {
        Self::new(Plan::new(Operator::Values { columns: Vec::new(), rows: vec![Vec::new()] }, Vec::new()), Vec::new())
    }

    /// Constant rows, whose expressions have the attributes' types.
    pub fn of_rows(attributes: Vec<Attribute>, rows: Vec<Vec<Expr>>) -> Self {
        let columns = crate::columns::columns_of(&attributes);
        Self::new(Plan::new(Operator::Values { columns, rows }, Vec::new()), attributes)
    }

    /// The same names over an operator that passes every column on.
    #[must_use]
    pub fn then(self, operator: Operator) -> Self {
        Self { plan: self.plan.then(operator), ..self }
    }

    /// Shows these columns of the plan in place of the present ones.
    #[must_use]
    pub fn showing(mut self, visible: Columns) -> Self {
        self.earlier.push(std::mem::replace(&mut self.visible, visible));
        self
    }

    /// Shows these columns of the plan before the present ones.
    #[must_use]
    pub fn starting_with(self, attributes: Vec<Attribute>) -> Self {
        if attributes.is_empty() {
            self
        } else {
            Self { visible: [attributes, self.visible.all()].concat().into(), ..self }
        }
    }

    /// Computes these attributes, whose expressions use only the plan's columns, and shows them.
    #[must_use]
    pub fn project(mut self, mut attributes: Vec<Attribute>) -> Self {
        self.plan = compute(self.plan, &mut attributes, &|_| false);
        self.showing(attributes.into())
    }

    /// The visible columns, computed once and kept in the store.
    #[must_use]
    pub fn stored(&self, store: Arc<RowStore>) -> Self {
        let (plan, attributes) = self.exact();
        Self::new(plan.then(Operator::Stored { store }), attributes)
    }

    /// The same columns under this table name.
    #[must_use]
    pub fn qualified(self, qualifier: &[String]) -> Self {
        let qualifier: Rc<[String]> = qualifier.into();
        let qualify = |attribute: &Attribute| Attribute { qualifier: qualifier.clone(), ..attribute.clone() };
        let hidden: Vec<_> =
            self.hidden.all().iter().filter(|attribute| !attribute.qualified_only).map(qualify).collect();
        Self { plan: self.plan, visible: self.visible.map(qualify), hidden: hidden.into(), earlier: Vec::new() }
    }

    /// Only what is visible can be named from here on.
    #[must_use]
    pub fn sealed(self) -> Self {
        Self { hidden: Columns::default(), earlier: Vec::new(), ..self }
    }

    /// A plan of exactly the visible columns, each with an id of its own.
    pub fn exact(&self) -> (Plan, Vec<Attribute>) {
        exactly(self.plan.clone(), self.visible.all())
    }

    pub fn resolved(&self) -> Resolved {
        let (plan, attributes) = self.exact();
        Resolved { plan, fields: attributes.iter().map(Attribute::field).collect() }
    }
}

/// A plan of exactly these attributes, each with an id of its own.
pub(crate) fn exactly(plan: Plan, mut attributes: Vec<Attribute>) -> (Plan, Vec<Attribute>) {
    let mut seen = HashSet::new();
    let mut columns = Vec::new();
    for attribute in &mut attributes {
        let is_own = attribute.expr.as_column().is_some_and(|id| seen.insert(id));
        let column = if is_own { attribute.column() } else { attribute.expr.fresh_column() };
        let expr = std::mem::replace(&mut attribute.expr, column.expr());
        columns.push((column, expr));
    }
    let unchanged = plan.columns().iter().map(|column| column.id).eq(columns.iter().map(|(column, _)| column.id));
    (if unchanged { plan } else { plan.then(Operator::Project { columns }) }, attributes)
}

/// Makes each attribute a column of the plan. `is_foreign` tells the columns that belong to an outer query.
pub(crate) fn compute(plan: Plan, attributes: &mut [Attribute], is_foreign: &dyn Fn(&Expr) -> bool) -> Plan {
    let mut columns = Vec::new();
    for attribute in attributes {
        if attribute.expr.as_column().is_none() || is_foreign(&attribute.expr) {
            let column = attribute.expr.fresh_column();
            let expr = std::mem::replace(&mut attribute.expr, column.expr());
            columns.push((column, expr));
        }
    }
    if columns.is_empty() { plan } else { plan.then(Operator::Extend { columns }) }
}
