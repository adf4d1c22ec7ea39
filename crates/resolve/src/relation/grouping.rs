//! The keys of `GROUP BY`: ordinals, aliases, `ALL`, rollups, cubes and grouping sets.

use std::collections::HashMap;

use flintframe_expr::{Expr, ExprKind};
use flintframe_plan::{self as plan, DataType, Error, ExprKind as Syntax, Grouping, GroupingElement, Result};

use crate::columns::{Attribute, Columns};
use crate::errors::too_complex;
use crate::expression::{Binder, Layer, SelectList, Term, Work, ordinal};

/// `grouping_id` has a bit for each key.
const MAX_KEYS_IN_SETS: usize = 64;
const MAX_SETS: usize = 1 << 16;

#[derive(Default)]
pub(super) struct Keys {
    /// Each key once.
    pub exprs: Vec<Expr>,
    /// The places of each grouping set's keys; none for a plain `GROUP BY`.
    pub sets: Option<Vec<Vec<usize>>>,
    /// The columns that `groupBy` puts before the aggregates.
    pub shown: Vec<Attribute>,
    /// Whether these are the keys of `GROUP BY ALL`.
    pub are_inferred: bool,
    places: HashMap<Expr, usize>,
}

type ResolveKey<'k> = dyn FnMut(&plan::Expr) -> Result<Vec<Attribute>> + 'k;

impl Keys {
    pub fn none() -> Self {
        Self::default()
    }

    pub fn of(attributes: Vec<Attribute>) -> Self {
        let mut keys = Self::none();
        for attribute in attributes {
            keys.add(attribute, true);
        }
        keys
    }

    fn add(&mut self, attribute: Attribute, shows_repeats: bool) -> usize {
        let count = self.exprs.len();
        let place = *self.places.entry(attribute.expr.clone()).or_insert(count);
        if place == count {
            self.exprs.push(attribute.expr.clone());
        }
        if place == count || shows_repeats {
            self.shown.push(attribute);
        }
        place
    }

    fn from_elements(
        elements: &[GroupingElement],
        listed: &[plan::Expr],
        resolve: &mut ResolveKey<'_>,
    ) -> Result<Self> {
        let mut keys = Self::none();
        let is_plain = elements.iter().all(|element| matches!(element, GroupingElement::Keys { .. }));
        keys.group(listed, true, resolve)?;
        let mut sets = vec![Vec::new()];
        for element in elements {
            let own = keys.sets_of(element, is_plain && listed.is_empty(), resolve)?;
            check_set_count(sets.len().saturating_mul(own.len()))?;
            sets = sets.iter().flat_map(|set| own.iter().map(move |more| [&set[..], more].concat())).collect();
        }
        if !is_plain && keys.exprs.len() > MAX_KEYS_IN_SETS {
            let message =
                format!("Grouping sets can have at most {MAX_KEYS_IN_SETS} keys, but these have {}.", keys.exprs.len());
            return Err(Error::analysis("GROUPING_SIZE_LIMIT_EXCEEDED", message));
        }
        Ok(Self { sets: (!is_plain).then_some(sets), ..keys })
    }

    fn group(&mut self, exprs: &[plan::Expr], shows_repeats: bool, resolve: &mut ResolveKey<'_>) -> Result<Vec<usize>> {
        let mut places = Vec::new();
        for expr in exprs {
            places.extend(resolve(expr)?.into_iter().map(|attribute| self.add(attribute, shows_repeats)));
        }
        Ok(places)
    }

    fn sets_of(
        &mut self,
        element: &GroupingElement,
        shows_repeats: bool,
        resolve: &mut ResolveKey<'_>,
    ) -> Result<Vec<Vec<usize>>> {
        let mut groups_of = |groups: &[Vec<plan::Expr>]| {
            groups.iter().map(|group| self.group(group, false, resolve)).collect::<Result<Vec<_>>>()
        };
        Ok(match element {
            GroupingElement::Rollup { groups } => {
                let groups = groups_of(groups)?;
                (0..=groups.len()).rev().map(|length| groups[..length].concat()).collect()
            }
            GroupingElement::Cube { groups } => {
                let groups = groups_of(groups)?;
                check_set_count(2usize.saturating_pow(groups.len() as u32))?;
                let with_and_without = |sets: Vec<Vec<usize>>, group: &Vec<usize>| {
                    sets.iter().map(|set| [&group[..], set].concat()).chain(sets.clone()).collect()
                };
                groups.iter().rev().fold(vec![Vec::new()], with_and_without)
            }
            GroupingElement::Keys { keys } => vec![self.group(keys, shows_repeats, resolve)?],
            GroupingElement::Sets { sets } => {
                plan::recurse(|| sets.iter().map(|set| self.sets_of(set, false, resolve)).collect::<Result<Vec<_>>>())?
                    .concat()
            }
        })
    }
}

fn check_set_count(count: usize) -> Result<()> {
    if count > MAX_SETS { Err(too_complex("grouping sets", MAX_SETS, "List the sets that you need.")) } else { Ok(()) }
}

pub(super) fn may_have_sets(grouping: &Grouping) -> bool {
    matches!(grouping, Grouping::Elements { elements, .. } if elements.iter().any(|element| !matches!(element, GroupingElement::Keys { .. })))
}

pub(crate) fn check_groupable(key: &Expr, label: &str) -> Result<()> {
    if key.data_type().contains(&|part| *part == DataType::Variant) {
        let message =
            format!("Rows cannot be grouped by {label}, since {} values cannot be compared.", key.data_type().sql());
        return Err(Error::analysis("GROUP_EXPRESSION_TYPE_IS_NOT_ORDERABLE", message));
    }
    Ok(())
}

pub(super) fn position_out_of_range(position: i32, count: usize) -> Error {
    Error::analysis(
        "GROUP_BY_POS_OUT_OF_RANGE",
        format!("There is no column at position {position} to group by: they go from 1 to {count}."),
    )
}

impl Binder<'_, '_> {
    /// The keys of `groupBy`, which see only the input.
    pub(super) fn leading_keys(&mut self, grouping: &Grouping) -> Result<Keys> {
        let Grouping::Elements { elements, keys } = grouping else { return Ok(Keys::none()) };
        Keys::from_elements(elements, keys, &mut |key| {
            let attributes = self.terms(std::slice::from_ref(key))?.iter().map(Term::attribute).collect();
            self.checked_keys(attributes, key)
        })
    }

    /// The keys of `GROUP BY`, which may also refer to the select list.
    pub(super) fn keys(&mut self, grouping: &Grouping, list: &SelectList, columns: &[plan::Expr]) -> Result<Keys> {
        let items = list.columns();
        let Grouping::Elements { elements, keys } = grouping else { return self.inferred_keys(items) };
        let is_generated = |item: &Attribute| {
            self.deferred.step_of(&item.expr).is_some_and(|place| self.deferred.steps[place].work.is_generator())
        };
        // Of two aliases with one name, Spark takes the first.
        let mut aliases = Columns::default();
        for item in items.iter().flatten().filter(|item| !is_generated(item)) {
            if aliases.named(&item.name, self.settings).is_empty()
                && self.resolver.flag_setting("spark.sql.groupByAliases", true)
            {
                aliases.push(item.renamed(&item.name));
            }
        }
        let around = self.layers.len();
        self.layers.push(Layer::Aliases(aliases));
        let has_star = columns.iter().any(|column| matches!(column.kind(), Syntax::Star { .. }));
        let keys = Keys::from_elements(elements, keys, &mut |key| {
            let attributes = match ordinal(key).filter(|_| self.resolver.flag_setting("spark.sql.groupByOrdinal", true))
            {
                Some(_) if has_star => Err(Error::analysis(
                    "STAR_GROUP_BY_POS",
                    "GROUP BY cannot use positions when the select list has a `*`.",
                )),
                Some(position) => self.key_at(position, &items),
                None => self.terms(std::slice::from_ref(key)).map(|terms| terms.iter().map(Term::attribute).collect()),
            };
            // A key that names an item which is itself unresolved fails for that item's reason.
            let first_cause = |error: Error| {
                if crate::errors::is_unresolved_column(&error) {
                    items.iter().find_map(|item| item.clone().err()).unwrap_or(error)
                } else {
                    error
                }
            };
            self.checked_keys(attributes.map_err(|error| first_cause(error.at(key.origin())))?, key)
        });
        self.layers.truncate(around);
        keys
    }

    fn key_at(&self, position: i32, items: &[Result<Attribute>]) -> Result<Vec<Attribute>> {
        let item = usize::try_from(position).ok().and_then(|position| items.get(position.checked_sub(1)?));
        let item = item.ok_or_else(|| position_out_of_range(position, items.len()))?.clone()?;
        if self.deferred.uses(&item.expr, Work::is_aggregate) {
            let message = format!(
                "Position {position} of the select list is the aggregate {}, which cannot be a key.",
                item.quoted()
            );
            return Err(Error::analysis("GROUP_BY_POS_AGGREGATE", message));
        }
        Ok(self.key_parts(item))
    }

    fn inferred_keys(&mut self, items: Vec<Result<Attribute>>) -> Result<Keys> {
        let column = self.layers.iter().find_map(|layer| match layer {
            Layer::Input(input) => input.named("all", self.settings).pop(),
            _ => None,
        });
        let alias = || {
            items
                .iter()
                .flatten()
                .find(|item| self.settings.same_name(&item.name, "all") && !self.resolver.is_outer(&item.expr))
                .cloned()
        };
        if let Some(key) = column.or_else(alias) {
            return self.checked_keys(vec![key], &plan::Literal::Null.into()).map(Keys::of);
        }
        let parts = items.into_iter().flatten().flat_map(|item| self.key_parts(item));
        let is_key = |part: &Attribute| {
            !self.deferred.uses(&part.expr, |work| work.is_aggregate() || work.is_window() || work.is_generator())
        };
        let keys: Vec<_> = parts.filter(is_key).collect();
        keys.iter().try_for_each(|key| check_groupable(&key.expr, &key.quoted()))?;
        Ok(Keys { are_inferred: true, ..Keys::of(keys) })
    }

    /// The item itself; or the arguments of a generator, which runs after the aggregation.
    fn key_parts(&self, item: Attribute) -> Vec<Attribute> {
        match self.deferred.step_of(&item.expr).map(|place| &self.deferred.steps[place].work) {
            Some(Work::Generate { call }) if matches!(call.kind(), ExprKind::Generator(_)) => call
                .args()
                .iter()
                .filter(|arg| !arg.is_constant())
                .map(|arg| Attribute::new(&item.name, arg.clone()))
                .collect(),
            _ => vec![item],
        }
    }

    fn checked_keys(&self, keys: Vec<Attribute>, written: &plan::Expr) -> Result<Vec<Attribute>> {
        let check = |key: &Attribute| {
            if self.deferred.uses(&key.expr, Work::is_aggregate) {
                return Err(Error::analysis(
                    "GROUP_BY_AGGREGATE",
                    format!("Rows cannot be grouped by {}, which is an aggregate.", key.quoted()),
                ));
            }
            if self.deferred.uses(&key.expr, Work::is_window) {
                let message = format!(
                    "Rows cannot be grouped by the window function {}. Add it as a column first.",
                    key.quoted()
                );
                return Err(Error::analysis("UNSUPPORTED_EXPR_FOR_OPERATOR", message));
            }
            check_groupable(&key.expr, &key.quoted())
        };
        keys.iter().try_for_each(check).map_err(|error| error.at(written.origin()))?;
        Ok(keys)
    }
}
