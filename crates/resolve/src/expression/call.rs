//! Calls of functions and operators.

use std::collections::HashSet;

use flintframe_expr::{Column, Expr, ExprKind, coerce};
use flintframe_functions::{self as functions, Argument, Definition, LambdaArgument};
use flintframe_plan::{self as plan, Call, DataType, Error, ExprKind as Syntax, Result, quote};

use super::char_padding::is_comparison;
use super::{Binder, Term, Work, labels, used_columns};
use crate::errors::nearest;

/// A call before its aggregates and window functions are set aside.
pub(super) struct Built {
    pub term: Term,
    pub filter: Option<Expr>,
}

pub(super) fn is_aggregate(expr: &Expr) -> bool {
    matches!(expr.kind(), ExprKind::Aggregate(_))
}

pub(super) fn is_window(expr: &Expr) -> bool {
    matches!(expr.kind(), ExprKind::Window(_))
}

/// Whether a builder put such a node around its arguments. Those have had their own set aside, so they need no search.
pub(super) fn introduces(expr: &Expr, test: fn(&Expr) -> bool, args: &HashSet<usize>) -> bool {
    test(expr)
        || (!expr.is_constant()
            && !args.contains(&expr.address())
            && plan::recurse(|| expr.args().iter().any(|arg| introduces(arg, test, args))))
}

impl Binder<'_, '_> {
    pub(super) fn call(&mut self, call: &Call) -> Result<Term> {
        if let Some((name, callback)) = self.resolver.callback_of(call) {
            return self.callback(call, &name, &callback);
        }
        let name = call.name.to_lowercase();
        match name.as_str() {
            "and" | "or" if call.args.len() == 2 => return self.connective(&name, call),
            "()" => return self.row(&call.args),
            "is unknown" | "is not unknown" => return self.unknown(&name, &call.args),
            "grouping" | "grouping_id" => return self.grouping(&name, call),
            "window" | "session_window" | "window_time" => return self.time_window(&name, call),
            "input_file_name" | "input_file_block_start" | "input_file_block_length" => {
                return self.input_file(&name, call);
            }
            _ => {}
        }
        if functions::lookup(&name).is_none()
            && let Some(routine) = self.resolver.surroundings.catalog.routine(&name, self.settings)
        {
            return self.routine_call(&routine, call);
        }
        let (built, args) = self.build(&name, call)?;
        if introduces(&built.term.expr, is_window, &args) {
            let message = format!("{} needs a window: add OVER (…), or call over() on it.", built.term.label);
            return Err(Error::analysis("WINDOW_FUNCTION_WITHOUT_OVER_CLAUSE", message));
        }
        if !introduces(&built.term.expr, is_aggregate, &args) {
            if call.distinct || call.filter.is_some() {
                let syntax = if call.distinct { "DISTINCT" } else { "FILTER" };
                let message = format!("`{name}` does not take {syntax}, which is for aggregate functions.");
                return Err(Error::analysis("INVALID_SQL_SYNTAX.FUNCTION_WITH_UNSUPPORTED_SYNTAX", message));
            }
            // `value:a.b` is named after its last field, as if by an alias.
            let field = (name == ":").then(|| built.term.label.clone());
            return Ok(field.iter().fold(built.term, |term, field| term.named(field)));
        }
        let Some(layers) = self.aggregate_layers.take() else { return self.aggregate(built, call.distinct) };
        let around = std::mem::replace(&mut self.layers, layers);
        let built = self.build(&name, call);
        self.aggregate_layers = Some(std::mem::replace(&mut self.layers, around));
        self.aggregate(built?.0, call.distinct)
    }

    /// The call, and the addresses of its arguments.
    pub(super) fn build(&mut self, name: &str, call: &Call) -> Result<(Built, HashSet<usize>)> {
        let (name, definition) = definition(name)?;
        let mut lambdas = Vec::new();
        let args = self.arguments(name, call, &mut lambdas)?;
        let inputs: Vec<_> = args.iter().map(|arg| arg.expr.clone()).collect();
        let within_group =
            call.within_group.as_ref().map(|keys| keys.iter().map(|key| self.sort_key(key)).collect()).transpose()?;
        let catalog = self.resolver.surroundings.catalog.clone();
        let environment = self.resolver.environment(&catalog);
        let mut resolve_lambda = |token: usize, parameters: &[Column]| self.lambda(&lambdas[token], parameters);
        let mut typed = functions::Call::new(name, args, &environment);
        typed.distinct = call.distinct;
        typed.ignore_nulls = call.ignore_nulls;
        typed.within_group = within_group;
        typed.resolve_lambda = Some(&mut resolve_lambda);
        let (expr, mut label) = typed.build(definition)?;
        self.resolver.volatile_calls += usize::from(expr.is_volatile());
        let mut filter = None;
        if let Some(condition) = &call.filter {
            let term = self.term(condition)?;
            label = format!("{label} FILTER (WHERE {})", term.label);
            filter = Some(self.aggregate_filter(term)?);
        }
        Ok((Built { term: Term::new(expr, label), filter }, inputs.iter().map(Expr::address).collect()))
    }

    fn arguments(&mut self, name: &str, call: &Call, lambdas: &mut Vec<plan::Expr>) -> Result<Vec<Argument>> {
        let argument = Term::argument;
        if let Some(keys) = self.self_join_keys(call)? {
            return Ok(keys.into_iter().map(argument).collect());
        }
        if let ("count", [only], false) = (name, &call.args[..], call.distinct)
            && let Syntax::Star { qualifier, except, frame } = self.parsed(only)?.kind()
            && except.is_empty()
        {
            if qualifier.is_none() || frame.is_some() {
                return Ok(vec![Argument::new(Expr::int(1), "1")]);
            }
            if self.terms(&call.args)?.iter().all(|term| term.source.is_some()) {
                let message = "count(table.*) is unclear. Write count(*) to count rows, or list the columns to count the rows where none is null.";
                return Err(Error::analysis("INVALID_USAGE_OF_STAR_WITH_TABLE_IDENTIFIER_IN_COUNT", message));
            }
        }
        if !name.contains(char::is_alphabetic) && call.args.iter().any(|arg| matches!(arg.kind(), Syntax::Star { .. }))
        {
            return call.args.iter().map(|arg| self.term(arg).map(argument)).collect();
        }
        if is_comparison(name) {
            let mut operands = self.terms(&call.args)?;
            self.pad_chars(&mut operands)?;
            return Ok(operands.into_iter().map(argument).collect());
        }
        let mut args = Vec::new();
        for arg in &call.args {
            let (keyword, arg) = match arg.kind() {
                Syntax::NamedArgument { name, value } => (Some(name.clone()), self.parsed(value)?),
                _ => (None, self.parsed(arg)?),
            };
            if let Syntax::Lambda { parameters, .. } = arg.kind()
                && !args.is_empty()
            {
                let lambda = Some(LambdaArgument { parameter_count: parameters.len(), token: lambdas.len() });
                args.push(Argument { keyword, lambda, ..Argument::new(Expr::null(DataType::Null), "a lambda") });
                lambdas.push(arg);
            } else if let Some(terms) = self.expand(&arg)? {
                args.extend(terms.into_iter().map(argument));
            } else {
                args.push(Argument { keyword, ..argument(self.term(&arg)?) });
            }
        }
        Ok(args)
    }

    fn lambda(&mut self, lambda: &plan::Expr, columns: &[Column]) -> Result<(Expr, String)> {
        let Syntax::Lambda { parameters, body } = lambda.kind() else {
            return Err(Error::internal("A lambda's token names something else"));
        };
        for (place, name) in parameters.iter().enumerate() {
            if parameters[..place].iter().any(|other| self.settings.same_name(other, name)) {
                let message = format!("The lambda has two parameters named {}.", quote(name));
                return Err(
                    Error::analysis("INVALID_LAMBDA_FUNCTION_CALL.DUPLICATE_ARG_NAMES", message).at(lambda.origin())
                );
            }
        }
        let around = self.lambda_parameters.len();
        self.lambda_parameters.extend(parameters.iter().cloned().zip(columns.iter().cloned()));
        let body = self.term(body);
        self.lambda_parameters.truncate(around);
        let body = body?;
        let steps = self.deferred.reach(std::slice::from_ref(&body.expr), &|_| true);
        let used =
            used_columns(&steps.iter().flat_map(|place| self.deferred.steps[*place].work.inputs()).collect::<Vec<_>>());
        if columns.iter().any(|column| used.contains(&column.id)) {
            let message = "A lambda's parameter cannot be aggregated over rows. To combine the elements of an array, use `aggregate`.";
            return Err(
                Error::analysis("INVALID_LAMBDA_FUNCTION_CALL.AGGREGATED_PARAMETER", message).at(lambda.origin())
            );
        }
        Ok((body.expr, format!("lambdafunction({}{})", body.label, ", namedlambdavariable()".repeat(parameters.len()))))
    }

    /// A whole chain of `AND` or of `OR` at once, so that a long one takes linear time.
    fn connective(&mut self, name: &str, call: &Call) -> Result<Term> {
        enum Piece<'e> {
            Operand(&'e plan::Expr),
            Text(&'static str),
        }
        let word = if name == "and" { " AND " } else { " OR " };
        let pieces = |left, right| {
            [Piece::Text(")"), Piece::Operand(right), Piece::Text(word), Piece::Operand(left), Piece::Text("(")]
        };
        let mut stack = Vec::from(pieces(&call.args[0], &call.args[1]));
        let (mut operands, mut label) = (Vec::new(), String::new());
        while let Some(piece) = stack.pop() {
            match piece {
                Piece::Text(text) => label.push_str(text),
                Piece::Operand(operand) => match operand.kind() {
                    Syntax::Call(inner) if inner.name == name && inner.args.len() == 2 && inner.callback.is_none() => {
                        self.resolver.count_expression()?;
                        stack.extend(pieces(&inner.args[0], &inner.args[1]));
                    }
                    _ => {
                        let term = self.term(operand)?;
                        label.push_str(&term.label);
                        operands.push(match coerce::implicit_cast(&term.expr, &DataType::Boolean, self.settings)? {
                            Some(operand) => operand,
                            None => self
                                .condition(term, "DATATYPE_MISMATCH.BINARY_OP_DIFF_TYPES")
                                .map_err(|error| error.at(operand.origin()))?,
                        });
                    }
                },
            }
        }
        Ok(Term::new(if name == "and" { Expr::and(operands) } else { Expr::or(operands) }, label))
    }

    /// `IS UNKNOWN`, which is `IS NULL` for booleans only.
    fn unknown(&mut self, name: &str, args: &[plan::Expr]) -> Result<Term> {
        let [value] = args else { return Err(wrong_count(name, "one argument", args.len())) };
        let term = self.term(value)?;
        let label = format!("({} {})", term.label, if name == "is unknown" { "IS NULL" } else { "IS NOT UNKNOWN" });
        let value = self.condition(term, "DATATYPE_MISMATCH.UNEXPECTED_INPUT_TYPE")?;
        Ok(Term::new(if name == "is unknown" { value.is_null() } else { value.is_not_null() }, label))
    }

    fn aggregate_filter(&self, term: Term) -> Result<Expr> {
        let (class, what) = if self.deferred.uses(&term.expr, Work::is_aggregate) {
            ("INVALID_AGGREGATE_FILTER.CONTAINS_AGGREGATE", "an aggregate")
        } else if self.deferred.uses(&term.expr, Work::is_window) {
            ("INVALID_AGGREGATE_FILTER.CONTAINS_WINDOW_FUNCTION", "a window function")
        } else if term.expr.is_volatile() {
            ("INVALID_AGGREGATE_FILTER.NON_DETERMINISTIC", "a random value")
        } else {
            return self.condition(term, "INVALID_AGGREGATE_FILTER.NOT_BOOLEAN");
        };
        Err(Error::analysis(class, format!("The FILTER of an aggregate cannot hold {what}, but is {}.", term.label)))
    }

    /// Calls a built-in aggregate function.
    pub fn aggregate_of(&mut self, name: &str, args: Vec<Expr>, distinct: bool) -> Result<Expr> {
        let term = Term::new(self.resolver.call(name, args)?, name);
        Ok(self.aggregate(Built { term, filter: None }, distinct)?.expr)
    }

    fn aggregate(&mut self, Built { term, filter }: Built, distinct: bool) -> Result<Term> {
        let advice = "Compute the inner one in a subquery first.";
        if self.deferred.uses(&term.expr, Work::is_aggregate) {
            return Err(Error::analysis(
                "NESTED_AGGREGATE_FUNCTION",
                format!("{} has an aggregate inside an aggregate. {advice}", term.label),
            ));
        }
        if self.deferred.uses(&term.expr, Work::is_window) {
            let message = format!("{} has a window function inside an aggregate. {advice}", term.label);
            return Err(Error::analysis("WINDOW_FUNCTION_INSIDE_AGGREGATE_FUNCTION", message));
        }
        let expr = term.expr.rewrite(&mut |node| {
            if !is_aggregate(node) {
                return Ok(None);
            }
            let work = Work::Aggregate { call: node.clone(), distinct, filter: filter.clone() };
            Ok(Some(match self.outer_aggregate(&work, &term.label)? {
                Some(captured) => captured,
                None => self.deferred.add(work, node.fresh_column()),
            }))
        })?;
        Ok(Term { expr, ..term })
    }

    fn grouping(&mut self, name: &str, call: &Call) -> Result<Term> {
        let keys = self.terms(&call.args)?;
        let is_id = name == "grouping_id";
        if !is_id && keys.len() != 1 {
            return Err(wrong_count(name, "one argument", keys.len()));
        }
        let label = format!("{name}({})", labels(&keys));
        let column = Column::fresh(if is_id { DataType::Long } else { DataType::Byte }, false);
        let work = Work::Grouping { keys: keys.into_iter().map(|key| key.expr).collect(), is_id, label: label.clone() };
        Ok(Term::new(self.deferred.add(work, column), label))
    }

    /// Reads `_metadata`. Rows that came from no file have an empty name, and -1 for the numbers.
    fn input_file(&mut self, name: &str, call: &Call) -> Result<Term> {
        if !call.args.is_empty() {
            return Err(wrong_count(name, "no arguments", call.args.len()));
        }
        let (field, default) = match name {
            "input_file_name" => ("file_path", Expr::string("")),
            "input_file_block_start" => ("file_block_start", Expr::long(-1)),
            _ => ("file_block_length", Expr::long(-1)),
        };
        let hidden = self.layers.iter().filter(|layer| matches!(layer, super::Layer::Hidden(_)));
        let expr = match &hidden.flat_map(|layer| layer.columns().named("_metadata", self.settings)).collect::<Vec<_>>()
            [..]
        {
            [] => default,
            [metadata] => {
                let data_type = default.data_type().clone();
                Expr::coalesce(
                    vec![self.descend(Term::of(metadata.clone()), &[field.into()])?.expr, default],
                    data_type,
                )
            }
            _ => {
                let message =
                    format!("`{name}` cannot tell which of several joined sources is meant. Call it before the join.");
                return Err(Error::analysis("MULTI_SOURCES_UNSUPPORTED_FOR_EXPRESSION", message));
            }
        };
        Ok(Term::new(expr, format!("{name}()")))
    }
}

pub(super) fn wrong_count(name: &str, expected: &str, given: usize) -> Error {
    Error::analysis("WRONG_NUM_ARGS.WITHOUT_SUGGESTION", format!("`{name}` takes {expected}, but was given {given}."))
}

fn definition(name: &str) -> Result<(&str, &'static Definition)> {
    let name = name.strip_prefix("system.").unwrap_or(name);
    let name = name.strip_prefix("builtin.").unwrap_or(name);
    if let Some(definition) = functions::lookup(name) {
        return Ok((name, definition));
    }
    if matches!(name, "range" | "sql_keywords") {
        let message = format!("`{name}` gives a table, so it belongs after FROM.");
        return Err(Error::analysis("NOT_A_SCALAR_FUNCTION", message));
    }
    let mut known: Vec<_> = functions::names().collect();
    known.sort_unstable();
    let nearest = nearest(name, known.into_iter().map(|known| (known.to_owned(), quote(known))));
    Err(Error::analysis(
        "UNRESOLVED_ROUTINE",
        format!("There is no function {}. The nearest names are {nearest}.", quote(name)),
    ))
}
