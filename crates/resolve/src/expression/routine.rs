//! Calls of functions that are written in SQL, whose bodies take the place of the call.

use flintframe_expr::{Expr, ExprKind};
use flintframe_logical::{JoinKind, Operator, Plan};
use flintframe_plan::{self as plan, Call, Error, ExprKind as Syntax, Field, FunctionBody, Result, quote};

use super::call::wrong_count;
use super::{Binder, Layer, Term, Work, labels};
use crate::catalog::Routine;
use crate::columns::{Attribute, exprs_of};
use crate::errors::nearest;
use crate::resolver::{Resolver, Surroundings};
use crate::table::Table;

impl Binder<'_, '_> {
    pub(super) fn routine_call(&mut self, routine: &Routine, call: &Call) -> Result<Term> {
        let FunctionBody::Value(body) = &routine.definition.body else {
            let message = format!("{} gives a table, so it belongs after FROM.", quote(&routine.name));
            return Err(Error::analysis("NOT_A_SCALAR_FUNCTION", message));
        };
        if call.distinct || call.filter.is_some() || call.ignore_nulls.is_some() || call.within_group.is_some() {
            let message =
                format!("{} takes plain arguments, and no clause of an aggregate function.", quote(&routine.name));
            return Err(Error::analysis("INVALID_SQL_SYNTAX.FUNCTION_WITH_UNSUPPORTED_SYNTAX", message));
        }
        let (parameters, label) = self.routine_arguments(routine, call)?;
        let (before, deferred) = (self.deferred.steps.len(), &mut self.deferred);
        let expr = self.resolver.inside_routine(routine, |resolver| {
            let mut binder = resolver.binder(vec![Layer::Input(parameters.into())]);
            std::mem::swap(&mut binder.deferred, deferred);
            let term = binder.term_or_generator(body);
            std::mem::swap(&mut binder.deferred, deferred);
            resolver.returned(term?.expr, routine.returns.iter().flatten().next())
        })?;
        let added = &self.deferred.steps[before..];
        if matches!(expr.kind(), ExprKind::Generator(_))
            || added.iter().any(|step| !matches!(step.work, Work::Subquery(_) | Work::Value(_)))
        {
            let message = format!(
                "{} gives a value for each row, so it cannot aggregate, use a window or make rows.",
                quote(&routine.name)
            );
            return Err(Error::analysis("USER_DEFINED_FUNCTIONS.CANNOT_CONTAIN_COMPLEX_FUNCTIONS", message));
        }
        if !added.is_empty() && !self.lambda_parameters.is_empty() {
            let message = format!("A lambda cannot call {}, which holds a subquery.", quote(&routine.name));
            return Err(Error::analysis("UNSUPPORTED_FEATURE.LAMBDA_FUNCTION_WITH_SQL_UDF", message));
        }
        Ok(Term::new(expr, format!("{}({label})", routine.name)))
    }

    /// Each parameter with its value in its type, and the labels of those values.
    fn routine_arguments(&mut self, routine: &Routine, call: &Call) -> Result<(Vec<Attribute>, String)> {
        let terms = self.arranged(routine, &call.args)?;
        let qualifier: std::rc::Rc<[String]> = routine.name.split('.').map(str::to_owned).collect();
        let mut parameters = Vec::new();
        for (term, parameter) in terms.iter().zip(&routine.definition.parameters) {
            let mut value = self.resolver.cast(term.expr.clone(), &parameter.field.data_type.without_lengths())?;
            if self.lambda_parameters.is_empty() {
                value = self.shareable(value);
            }
            parameters.push(Attribute { qualifier: qualifier.clone(), ..Attribute::new(&parameter.field.name, value) });
        }
        let has_names = call.args.iter().any(|arg| matches!(arg.kind(), Syntax::NamedArgument { .. }));
        Ok((parameters, labels(&terms[..if has_names { terms.len() } else { call.args.len().min(terms.len()) }])))
    }

    /// An argument for each parameter: by its place, by its name, or else its default.
    fn arranged(&mut self, routine: &Routine, args: &[plan::Expr]) -> Result<Vec<Term>> {
        let parameters = &routine.definition.parameters;
        let refuse = |class, fault: String| Err(Error::analysis(class, format!("{} {fault}.", quote(&routine.name))));
        let (placed, named) =
            args.split_at(args.iter().take_while(|arg| !matches!(arg.kind(), Syntax::NamedArgument { .. })).count());
        let mut terms: Vec<_> = self.terms(placed)?.into_iter().map(Some).collect();
        let (given, least) = (terms.len(), parameters.iter().filter(|parameter| parameter.default.is_none()).count());
        if given > parameters.len() || (named.is_empty() && given < least) {
            let names: Vec<_> = parameters.iter().map(|parameter| parameter.field.name.as_str()).collect();
            return Err(wrong_count(&routine.name, &format!("({})", names.join(", ")), given));
        }
        terms.resize(parameters.len(), None);
        for arg in named {
            let Syntax::NamedArgument { name, value } = arg.kind() else {
                return refuse(
                    "UNEXPECTED_POSITIONAL_ARGUMENT",
                    "has an argument with no name after a named one".into(),
                );
            };
            let Some(place) =
                parameters.iter().position(|parameter| self.settings.same_name(&parameter.field.name, name))
            else {
                let near = nearest(
                    name,
                    parameters.iter().map(|parameter| (parameter.field.name.clone(), quote(&parameter.field.name))),
                );
                return refuse(
                    "UNRECOGNIZED_PARAMETER_NAME",
                    format!("has no parameter {}. The nearest names are {near}", quote(name)),
                );
            };
            if terms[place].replace(self.term(value)?).is_some() {
                let class = match place < given {
                    true => "DUPLICATE_ROUTINE_PARAMETER_ASSIGNMENT.BOTH_POSITIONAL_AND_NAMED",
                    false => "DUPLICATE_ROUTINE_PARAMETER_ASSIGNMENT.DOUBLE_NAMED_ARGUMENT_REFERENCE",
                };
                return refuse(class, format!("is given {} twice", quote(name)));
            }
        }
        let mut arranged = Vec::new();
        for (term, parameter) in terms.into_iter().zip(parameters) {
            arranged.push(match (term, &parameter.default) {
                (Some(term), _) => term,
                (None, Some(default)) => {
                    self.resolver.inside_routine(routine, |resolver| resolver.constant(default))?
                }
                (None, None) => {
                    return refuse(
                        "REQUIRED_PARAMETER_NOT_FOUND",
                        format!("needs the argument {}", quote(&parameter.field.name)),
                    );
                }
            });
        }
        Ok(arranged)
    }
}

impl Resolver<'_> {
    /// The body is a subquery of the one row that holds the arguments.
    pub fn routine_table(&mut self, routine: &Routine, call: &Call) -> Result<Table> {
        let FunctionBody::Table(query) = &routine.definition.body else {
            let message = format!("{} gives one value, not a table. Use it in a select list.", quote(&routine.name));
            return Err(Error::analysis("NOT_A_TABLE_FUNCTION", message));
        };
        let mut binder = self.binder(Vec::new());
        let (parameters, _) = binder.routine_arguments(routine, call)?;
        let arguments = binder.deferred.place(Table::one_row().plan, &exprs_of(&parameters))?;
        let table = self.inside_routine(routine, |resolver| {
            let (mut table, captures) = resolver.lateral(query, vec![Layer::Input(parameters.into())])?;
            if !captures.is_empty() {
                let computed = captures.into_iter().filter(|(column, expr)| expr.as_column() != Some(column.id));
                let apply = Operator::Apply { kind: JoinKind::Inner, condition: Expr::boolean(true) };
                table.plan = Plan::new(apply, vec![arguments.extend(computed.collect()), table.plan]);
            }
            let Some(fields) = &routine.returns else { return Ok(table) };
            let columns = table.visible.all();
            if columns.len() != fields.len() {
                let message = format!(
                    "{} declares {} columns, but its query has {}.",
                    quote(&routine.name),
                    fields.len(),
                    columns.len()
                );
                return Err(Error::analysis("USER_DEFINED_FUNCTIONS.RETURN_COLUMN_COUNT_MISMATCH", message));
            }
            let column = |(column, field): (Attribute, &Field)| {
                Ok(Attribute::new(&field.name, resolver.returned(column.expr, Some(field))?))
            };
            Ok(table.project(columns.into_iter().zip(fields).map(column).collect::<Result<_>>()?))
        })?;
        Ok(table.sealed().qualified(&routine.name.split('.').map(str::to_owned).collect::<Vec<_>>()))
    }

    fn inside_routine<T>(&mut self, routine: &Routine, work: impl FnOnce(&mut Resolver<'_>) -> Result<T>) -> Result<T> {
        let surroundings =
            Surroundings { is_sql: true, ..Surroundings::of(self.surroundings.catalog.inside_routine(routine)?) };
        self.within(surroundings, |resolver| resolver.with_settings(&routine.settings, work))
    }

    fn returned(&self, value: Expr, declared: Option<&Field>) -> Result<Expr> {
        match declared {
            Some(field) if !matches!(value.kind(), ExprKind::Generator(_)) => {
                self.cast(value, &field.data_type.without_lengths())
            }
            _ => Ok(value),
        }
    }

    /// An expression that must need no row.
    pub fn constant(&mut self, expr: &plan::Expr) -> Result<Term> {
        let mut binder = self.binder(Vec::new());
        let term = binder.term(expr)?;
        if !binder.deferred.steps.is_empty() {
            let message = format!("A constant must stand here, but {} needs rows.", term.label);
            return Err(
                Error::analysis("USER_DEFINED_FUNCTIONS.NOT_A_VALID_DEFAULT_EXPRESSION", message).at(expr.origin())
            );
        }
        Ok(term)
    }
}
