//! Functions in `FROM`, and `LATERAL VIEW`.

use flintframe_expr::{Column, Expr, ExprKind, coerce};
use flintframe_logical::{Operator, Plan};
use flintframe_plan::{self as plan, Call, DataType, Error, ExprKind as Syntax, Field, Relation, Result, quote};

use crate::columns::{Attribute, columns_of};
use crate::expression::{Layer, Term, generated_columns};
use crate::resolver::Resolver;
use crate::table::Table;

impl Resolver<'_> {
    pub(super) fn table_function(&mut self, call: &Call) -> Result<Table> {
        let name = call.name.to_lowercase();
        let unknown = || {
            let message = format!(
                "There is no table function {}. Those that exist include range, explode, inline, stack and json_tuple.",
                quote(&call.name)
            );
            Error::analysis("UNRESOLVABLE_TABLE_VALUED_FUNCTION", message)
        };
        let is_callback = self.callback_of(call).is_some();
        let mut binder = self.binder(Vec::new());
        let term = match name.as_str() {
            _ if is_callback => binder.term_or_generator(&Syntax::Call(call.clone()).into())?,
            "range" => return self.range(&call.args),
            "collations" => return Err(Error::not_implemented("The table function `collations`")),
            "sql_keywords" if call.args.is_empty() => return Ok(keywords()),
            _ if flintframe_functions::lookup(&name).is_none() => {
                let routine = self.surroundings.catalog.routine(&name, self.settings).ok_or_else(unknown)?;
                return self.routine_table(&routine, call);
            }
            _ => binder.term_or_generator(&Syntax::Call(call.clone()).into())?,
        };
        if !matches!(term.expr.kind(), ExprKind::Generator(_)) {
            let message = format!("{} gives one value, not a table. Use it in a select list.", term.label);
            return Err(Error::analysis("NOT_A_TABLE_FUNCTION", message));
        }
        let plan = binder.deferred.place(Table::one_row().plan, term.expr.args())?;
        let (plan, attributes) = generate(plan, &term, &[], false)?;
        Ok(Table::new(plan, attributes))
    }

    pub(super) fn lateral_view(
        &mut self,
        input: &Relation,
        generator: &plan::Expr,
        outer: bool,
        alias: Option<&str>,
        names: &[String],
    ) -> Result<Table> {
        let mut table = self.relation(input)?;
        let mut binder = self.binder(Layer::of(&table));
        let term = binder.term_or_generator(generator)?;
        let plan = binder.deferred.place(table.plan, term.expr.args())?;
        let (plan, attributes) = generate(plan, &term, names, outer).map_err(|error| error.at(generator.origin()))?;
        for attribute in attributes {
            table.visible.push(Attribute { qualifier: alias.map(str::to_owned).into_iter().collect(), ..attribute });
        }
        Ok(Table { plan, ..table })
    }

    fn range(&mut self, args: &[plan::Expr]) -> Result<Table> {
        let mut numbers = Vec::new();
        for (place, term) in self.binder(Vec::new()).terms(args)?.into_iter().enumerate() {
            let fault = |class, fault: &str| {
                Error::analysis(
                    class,
                    format!("Argument {} of `range` must be {fault}, but is {}.", place + 1, term.label),
                )
            };
            if !term.expr.is_constant() {
                return Err(fault("NON_FOLDABLE_ARGUMENT", "a constant"));
            }
            let number = coerce::implicit_cast(&term.expr, &DataType::Long, self.settings)?
                .map(|number| number.constant::<i64>());
            numbers
                .push(number.transpose()?.flatten().ok_or_else(|| fault("UNEXPECTED_INPUT_TYPE", "a whole number"))?);
        }
        let (start, end, step, partitions) = match numbers[..] {
            [end] => (0, end, 1, None),
            [start, end] => (start, end, 1, None),
            [start, end, step] => (start, end, step, None),
            [start, end, step, partitions] => (start, end, step, Some(partitions)),
            _ => {
                let message = format!(
                    "`range` takes an end, or a start, an end, a step and a number of partitions, but was given {} arguments.",
                    args.len()
                );
                return Err(Error::analysis("WRONG_NUM_ARGS.WITHOUT_SUGGESTION", message));
            }
        };
        if step == 0 || partitions.is_some_and(|count| !(1..=i32::MAX.into()).contains(&count)) {
            return Err(Error::analysis(
                "FAILED_FUNCTION_CALL",
                "`range` needs a step that is not zero, and a number of partitions above zero.",
            ));
        }
        let column = Column::fresh(DataType::Long, false);
        let id = Attribute::new("id", column.expr());
        let range = Operator::Range { column, start, end, step, partitions: partitions.map(|count| count as usize) };
        Ok(Table::new(Plan::new(range, Vec::new()), vec![id]))
    }
}

fn generate(plan: Plan, term: &Term, names: &[String], outer: bool) -> Result<(Plan, Vec<Attribute>)> {
    let attributes = generated_columns(term, names, outer)?;
    let outer = outer || matches!(term.expr.kind(), ExprKind::Generator(generator) if generator.outer);
    Ok((plan.then(Operator::Generate { call: term.expr.clone(), outer, columns: columns_of(&attributes) }), attributes))
}

fn keywords() -> Table {
    let fields = [Field::new("keyword", DataType::String, false), Field::new("reserved", DataType::Boolean, false)];
    let rows =
        flintframe_sql::keywords().map(|(keyword, reserved)| vec![Expr::string(keyword), Expr::boolean(reserved)]);
    Table::of_rows(fields.iter().map(Attribute::of).collect(), rows.collect())
}
