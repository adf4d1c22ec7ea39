//! One call of a function, while its types are settled.

use std::fmt::Display;

use arrow::array::ArrayRef;
use flintframe_expr::order::SortKey;
use flintframe_expr::{Args, Column, Expr, Function};
use flintframe_plan::{DataType, Error, Result, Settings};

use crate::{Definition, lookup};

/// The functions whose arguments Spark lets one name, with spaces between them.
const TAKE_NAMED_ARGUMENTS: &str = "count_min_sketch explode explode_outer inline inline_outer mask posexplode \
    posexplode_outer randstr tuple_sketch_agg_double tuple_sketch_agg_integer tuple_union_agg_double \
    tuple_union_agg_integer tuple_union_double tuple_union_integer tuple_union_theta_double tuple_union_theta_integer \
    uniform variant_explode variant_explode_outer variant_insert try_variant_insert variant_set try_variant_set \
    variant_array_append try_variant_array_append variant_strip_nulls";

/// What a call can know of the query around it.
pub struct Environment<'a> {
    pub settings: &'a Settings,
    /// When the query began, in microseconds since the epoch.
    pub now: i64,
    /// The current database.
    pub database: &'a str,
}

#[derive(Clone)]
pub struct Argument {
    /// For a lambda, a null until `Call::lambda` resolves it.
    pub expr: Expr,
    /// How it reads inside a column's name: `age`, `(age + 1)`, `1`.
    pub label: String,
    /// The name that it has by itself, being a column, a field or an alias: `struct` names its fields by this.
    pub own_name: Option<String>,
    /// The `name` of `name => value`.
    pub keyword: Option<String>,
    /// Set for a lambda.
    pub lambda: Option<LambdaArgument>,
}

#[derive(Clone, Copy)]
pub struct LambdaArgument {
    pub parameter_count: usize,
    /// The resolver's own number for it.
    pub token: usize,
}

/// Resolves the body of the lambda with this token over these parameters, to an expression and its label.
pub type ResolveLambda<'a> = dyn FnMut(usize, &[Column]) -> Result<(Expr, String)> + 'a;

pub struct Call<'a> {
    /// The name as called, in lower case.
    pub name: &'a str,
    pub args: Vec<Argument>,
    pub environment: &'a Environment<'a>,
    /// `DISTINCT`. The operator removes the duplicates; builders only read this.
    pub distinct: bool,
    /// `IGNORE NULLS` or `RESPECT NULLS`. A builder that honours it takes it; one left here is refused.
    pub ignore_nulls: Option<bool>,
    /// `WITHIN GROUP`: each key with its label. A builder that honours it takes it; one left here is refused.
    pub within_group: Option<Vec<(SortKey, String)>>,
    pub resolve_lambda: Option<&'a mut ResolveLambda<'a>>,
    /// The result's name, where it is not `name(argument, …)`.
    pub label: Option<String>,
}

impl Argument {
    pub fn new(expr: Expr, label: impl Into<String>) -> Self {
        Self { expr, label: label.into(), own_name: None, keyword: None, lambda: None }
    }
}

impl<'a> Call<'a> {
    pub fn new(name: &'a str, args: Vec<Argument>, environment: &'a Environment<'a>) -> Self {
        Self {
            name,
            args,
            environment,
            distinct: false,
            ignore_nulls: None,
            within_group: None,
            resolve_lambda: None,
            label: None,
        }
    }

    /// The call as a typed expression, with the name that Spark gives its column.
    pub fn build(mut self, definition: &Definition) -> Result<(Expr, String)> {
        self.arrange(definition)?;
        let expr = (definition.build)(&mut self)?;
        let unused = [
            (self.ignore_nulls.is_some(), "IGNORE NULLS or RESPECT NULLS"),
            (self.within_group.is_some(), "WITHIN GROUP"),
        ];
        if let Some((_, syntax)) = unused.iter().find(|(unused, _)| *unused) {
            return Err(Error::analysis(
                "INVALID_SQL_SYNTAX.FUNCTION_WITH_UNSUPPORTED_SYNTAX",
                format!("`{}` does not take {syntax}.", self.name),
            ));
        }
        if self.args.iter().any(|arg| arg.lambda.is_some()) {
            let message = format!("`{}` does not take a lambda there.", self.name);
            return Err(Error::analysis("INVALID_LAMBDA_FUNCTION_CALL.NON_HIGHER_ORDER_FUNCTION", message));
        }
        let label = self.label.take().unwrap_or_else(|| self.default_label());
        Ok((expr, label))
    }

    /// Puts named arguments in their places, and checks the count.
    fn arrange(&mut self, definition: &Definition) -> Result<()> {
        let parameters: Vec<&str> = definition.parameters.split_whitespace().collect();
        if self.args.iter().any(|arg| arg.keyword.is_some()) {
            self.place_named(&parameters)?;
        }
        let least = parameters.iter().filter(|parameter| !parameter.ends_with(['?', '*'])).count();
        let most = if definition.parameters.ends_with('*') { usize::MAX } else { parameters.len() };
        if (least..=most).contains(&self.args.len()) {
            Ok(())
        } else {
            Err(self.wrong_count(format!("({})", parameters.join(", "))))
        }
    }

    /// Afterwards only an optional argument that was skipped has a keyword, until `default` supplies it.
    fn place_named(&mut self, parameters: &[&str]) -> Result<()> {
        let function = self.name;
        let refuse = |class, fault: String| Err(Error::analysis(class, format!("`{function}` {fault}.")));
        if !TAKE_NAMED_ARGUMENTS.split(' ').any(|name| name == function) {
            return refuse("NAMED_PARAMETERS_NOT_SUPPORTED", "takes its arguments by position only".into());
        }
        let names: Vec<_> = parameters.iter().map(|parameter| parameter.trim_end_matches(['?', '*'])).collect();
        let named = self.args.split_off(self.args.iter().take_while(|arg| arg.keyword.is_none()).count());
        if named.iter().any(|arg| arg.keyword.is_none()) {
            return refuse("UNEXPECTED_POSITIONAL_ARGUMENT", "has an argument with no name after a named one".into());
        }
        let mut placed: Vec<Option<Argument>> = vec![None; names.len()];
        for mut arg in named {
            let keyword = arg.keyword.take().unwrap_or_default();
            let Some(place) = names.iter().position(|name| self.settings().same_name(name, &keyword)) else {
                return refuse(
                    "UNRECOGNIZED_PARAMETER_NAME",
                    format!("has no parameter `{keyword}`, only {}", names.join(", ")),
                );
            };
            let class = match (place < self.args.len(), placed[place].replace(arg)) {
                (true, _) => "DUPLICATE_ROUTINE_PARAMETER_ASSIGNMENT.BOTH_POSITIONAL_AND_NAMED",
                (_, Some(_)) => "DUPLICATE_ROUTINE_PARAMETER_ASSIGNMENT.DOUBLE_NAMED_ARGUMENT_REFERENCE",
                _ => continue,
            };
            return refuse(class, format!("is given `{keyword}` twice"));
        }
        for (place, arg) in placed.into_iter().enumerate().skip(self.args.len()) {
            if arg.is_none() && names[place] == parameters[place] {
                return refuse("REQUIRED_PARAMETER_NOT_FOUND", format!("needs the argument `{}`", names[place]));
            }
            let skipped =
                || Argument { keyword: Some(names[place].into()), ..Argument::new(Expr::null(DataType::Null), "NULL") };
            self.args.push(arg.unwrap_or_else(skipped));
        }
        while self.args.pop_if(|arg| arg.keyword.is_some()).is_some() {}
        Ok(())
    }

    /// `name(argument, …)`, from the arguments as they are now.
    pub fn default_label(&self) -> String {
        let labels: Vec<&str> = self.args.iter().map(|arg| arg.label.as_str()).collect();
        format!("{}({}{})", self.name, if self.distinct { "DISTINCT " } else { "" }, labels.join(", "))
    }

    pub fn count(&self) -> usize {
        self.args.len()
    }

    pub fn expr(&self, index: usize) -> &Expr {
        &self.args[index].expr
    }

    pub fn exprs(&self) -> Vec<Expr> {
        self.args.iter().map(|arg| arg.expr.clone()).collect()
    }

    pub fn data_type(&self, index: usize) -> &DataType {
        self.expr(index).data_type()
    }

    pub fn settings(&self) -> &'a Settings {
        self.environment.settings
    }

    pub fn ansi(&self) -> bool {
        self.settings().ansi
    }

    /// Supplies an argument that was left out. Spark shows such defaults in the column's name.
    pub fn default(&mut self, index: usize, expr: Expr, label: &str) {
        if self.args.len() == index {
            self.args.push(Argument::new(expr, label));
        } else if let Some(skipped) = self.args.get_mut(index).filter(|arg| arg.keyword.is_some()) {
            *skipped = Argument::new(expr, label);
        }
    }

    /// Casts an argument, if it is given, as Spark does implicitly. A type that does not convert is refused.
    pub fn coerce(&mut self, index: usize, to: &DataType) -> Result<()> {
        let Some(arg) = self.args.get(index) else { return Ok(()) };
        match flintframe_expr::coerce::implicit_cast(&arg.expr, to, self.settings())? {
            Some(cast) => self.args[index].expr = cast,
            None if *to == DataType::Timestamp && matches!(self.data_type(index), DataType::TimestampNanos { .. }) => {
                return Err(Error::not_implemented(format!("`{}` of a timestamp with nanoseconds", self.name)));
            }
            None => return Err(self.wrong_type(index, to.sql())),
        }
        Ok(())
    }

    /// `coerce` for each argument in turn.
    pub fn coerce_all(&mut self, types: &[DataType]) -> Result<()> {
        types.iter().enumerate().try_for_each(|(index, to)| self.coerce(index, to))
    }

    /// An argument that Spark wants to be constant.
    pub fn constant(&self, index: usize) -> Result<&Expr> {
        if self.expr(index).is_constant() {
            return Ok(self.expr(index));
        }
        let message =
            format!("Argument {} of `{}` must be a constant, but is {}.", index + 1, self.name, self.args[index].label);
        Err(Error::analysis("DATATYPE_MISMATCH.NON_FOLDABLE_INPUT", message))
    }

    /// Resolves the lambda at `index`, whose parameters are the leading ones of these types and nullabilities.
    pub fn lambda(&mut self, index: usize, offered: &[(DataType, bool)], least: usize) -> Result<Expr> {
        let (Some(lambda), Some(resolve)) = (self.args[index].lambda.take(), self.resolve_lambda.as_mut()) else {
            // Spark reads any other expression as the body of a lambda that ignores its parameters.
            self.args[index].expr = Expr::lambda(Vec::new(), self.expr(index).clone());
            return Ok(self.expr(index).clone());
        };
        if !(least..=offered.len()).contains(&lambda.parameter_count) {
            let message = format!(
                "The lambda of `{}` has {} parameters, but is given {}.",
                self.name,
                lambda.parameter_count,
                offered.len()
            );
            return Err(Error::analysis("INVALID_LAMBDA_FUNCTION_CALL.NUM_ARGS_MISMATCH", message));
        }
        let parameters: Vec<_> = offered[..lambda.parameter_count]
            .iter()
            .map(|(data_type, nullable)| Column::fresh(data_type.clone(), *nullable))
            .collect();
        let (body, label) = resolve(lambda.token, &parameters)?;
        self.args[index] = Argument::new(Expr::lambda(parameters, body), label);
        Ok(self.expr(index).clone())
    }

    /// This call, run by a kernel over all its arguments. It is nullable if one of them is.
    pub fn kernel(
        &self,
        data_type: DataType,
        kernel: impl Fn(&Args<'_>) -> Result<ArrayRef> + Send + Sync + 'static,
    ) -> Expr {
        self.apply(Function::new(self.name, kernel), data_type)
    }

    /// As `kernel`, for a function that Spark always describes as nullable.
    pub fn nullable_kernel(
        &self,
        data_type: DataType,
        kernel: impl Fn(&Args<'_>) -> Result<ArrayRef> + Send + Sync + 'static,
    ) -> Expr {
        Function::new(self.name, kernel).call(self.exprs(), data_type, true)
    }

    /// As `kernel`, for a function that is already made.
    pub fn apply(&self, function: Function, data_type: DataType) -> Expr {
        function.call(self.exprs(), data_type, self.args.iter().any(|arg| arg.expr.nullable()))
    }

    pub fn wrong_type(&self, index: usize, expected: impl Display) -> Error {
        let (label, actual) = (&self.args[index].label, self.data_type(index).sql());
        let message = format!(
            "Argument {} of `{}` must be {expected}, but {label} is {actual}. Cast it first.",
            index + 1,
            self.name
        );
        Error::analysis("DATATYPE_MISMATCH.UNEXPECTED_INPUT_TYPE", message)
    }

    pub fn wrong_count(&self, expected: impl Display) -> Error {
        Error::analysis(
            "WRONG_NUM_ARGS.WITHOUT_SUGGESTION",
            format!("`{}` takes {expected}, but was given {} arguments.", self.name, self.count()),
        )
    }
}

impl Environment<'_> {
    /// Calls a built-in function or operator by name, to build one expression out of others.
    pub fn call(&self, name: &str, args: impl IntoIterator<Item = Expr>) -> Result<Expr> {
        let definition = lookup(name).ok_or_else(|| Error::not_implemented(format!("The function `{name}`")))?;
        let args = args.into_iter().map(|expr| Argument::new(expr, "an argument")).collect();
        Ok(Call::new(name, args, self).build(definition)?.0)
    }
}
