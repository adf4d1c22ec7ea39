//! Plain aggregates, by the engine's hash aggregation and Spark's accumulators.

use arrow::array::{Float64Array, Int32Array, Int64Array};
use flintframe_expr::{self as engine, ExprKind};
use flintframe_functions::{Argument, Call, Environment, lookup};
use flintframe_logical::{AggregateCall, Operator};
use flintframe_plan::{Error, Result, Settings, recurse};
use serde_json::{Value as Json, json};

use super::{Flow, keeps_order};
use crate::call::{Definition, Kernel};
use crate::column::Column;
use crate::dtype::{DType, Field};
use crate::expr::{Expr, Kind};

struct Lowering<'a> {
    input: &'a Flow,
    environment: Environment<'a>,
    /// The keys, then a field for each result.
    fields: Vec<Field>,
    /// Expressions over the calls' columns, since Spark makes an average of a sum and a count.
    results: Vec<engine::Expr>,
    calls: Vec<AggregateCall>,
}

impl Flow {
    /// The keys and the aggregates, unless one of those is more than elementwise functions around plain aggregates.
    pub fn aggregate(
        &self,
        keys: &[Expr],
        exprs: &[Expr],
        in_order: bool,
        settings: &Settings,
    ) -> Result<Option<Self>> {
        if !keys.iter().all(Expr::is_elementwise) || exprs.iter().any(Expr::calls_back) {
            return Ok(None);
        }
        // Polars' integers wrap around, as Spark's do outside ANSI mode.
        let mut settings = settings.clone();
        settings.set("spark.sql.ansi.enabled", "false")?;
        let input = if in_order { self.clone().enumerated() } else { self.clone() };
        let fields =
            keys.iter().map(|key| Ok(Field::new(key.name.clone(), self.dtype(key)?))).collect::<Result<_>>()?;
        let environment = Environment { settings: &settings, now: 0, database: "" };
        let mut lowering = Lowering { input: &input, environment, fields, results: Vec::new(), calls: Vec::new() };
        let mut outputs: Vec<_> =
            keys.iter().enumerate().map(|(place, key)| Expr::column(place, key.name.clone())).collect();
        for expr in exprs {
            let Some(output) = lowering.rewrite(expr)? else { return Ok(None) };
            outputs.push(output.named(expr.name.clone()));
        }
        if in_order {
            lowering.add("min", &[Expr::column(self.fields.len(), "".into())], DType::Int64)?;
        }
        let Lowering { fields, results, calls, .. } = lowering;
        let defined = |value: engine::Expr| (value.fresh_column(), value);
        let keys: Vec<_> = keys.iter().map(|key| input.lower(key).map(defined)).collect::<Result<_>>()?;
        let columns = keys
            .iter()
            .map(|(column, _)| (column.clone(), column.expr()))
            .chain(results.into_iter().map(defined))
            .collect();
        let plan = input
            .plan
            .clone()
            .then(Operator::Aggregate { keys, aggregates: calls })
            .then(Operator::Project { columns });
        let (last, grouped) = (fields.len().saturating_sub(1), Self { plan, fields });
        (if in_order { grouped.ordered_by(&[last]) } else { grouped }).project(&outputs).map(Some)
    }
}

impl Lowering<'_> {
    /// The expression over the aggregation's output.
    fn rewrite(&mut self, expr: &Expr) -> Result<Option<Expr>> {
        match expr.kind() {
            Kind::Literal(_) => Ok(Some(expr.clone())),
            Kind::Height => self.count(&Expr::literal(Column::of(DType::Int32, Int32Array::from(vec![1])))).map(Some),
            Kind::Call(Definition { kernel: Kernel::Elementwise(_), .. }) => {
                let args = expr
                    .args()
                    .iter()
                    .map(|arg| Ok(recurse(|| self.rewrite(arg))?.map(|new| new.named(arg.name.clone()))));
                Ok(args.collect::<Result<Option<Vec<_>>>>()?.map(|args| expr.with_args(args)))
            }
            Kind::Call(_) if expr.args().iter().all(|arg| arg.is_elementwise() && !arg.uses().is_empty()) => {
                self.plain(expr)
            }
            _ => Ok(None),
        }
    }

    fn plain(&mut self, expr: &Expr) -> Result<Option<Expr>> {
        let Some(first) = expr.args().first() else { return Ok(None) };
        let (given, wanted, options) = (self.input.dtype(first)?, self.input.dtype(expr)?, expr.options());
        let is_whole = matches!(given, DType::Int8 | DType::Int16 | DType::Int32 | DType::Int64);
        let widens = matches!(given, DType::Boolean | DType::UInt8 | DType::UInt16 | DType::UInt32);
        let is_number = is_whole || widens || given.is_float();
        let (input, unary) = (self.input, |name, arg| Expr::call(name, vec![arg], Json::Null));
        let as_float =
            |arg: &Expr| if input.dtype(arg)? == DType::Float64 { Ok(arg.clone()) } else { arg.cast(&DType::Float64) };
        let number = if widens { first.cast(&DType::Int64)? } else { first.clone() };
        let or_else =
            |value: Expr, fallback: Column| Expr::call("coalesce", vec![value, Expr::literal(fallback)], Json::Null);
        let float = |value: f64| Column::of(DType::Float64, Float64Array::from(vec![value]));
        let is_bare = options.0.iter().all(|(key, value)| key == "ddof" || value.is_null() || *value == false);
        let result = match (expr.function(), expr.args().len(), options.or("ddof", 1).unwrap_or(-1)) {
            _ if !is_bare => return Ok(None),
            ("len", 1, _) => return self.rewrite(&Expr::new(Kind::Height, Vec::new(), std::sync::Arc::default())),
            ("count", 1, _) if given != DType::Null => return self.count(first).map(Some),
            ("sum", 1, _) if given.is_float() => or_else(self.add("sum", &[number], DType::Float64)?, float(0.0))?,
            ("sum", 1, _) if is_number => {
                or_else(self.add("sum", &[number], DType::Int64)?, Column::of(DType::Int64, Int64Array::from(vec![0])))?
            }
            ("mean", 1, _) if is_number => self.add("avg", &[number], DType::Float64)?,
            ("median", 1, _) if is_number => self.add("median", &[as_float(first)?], DType::Float64)?,
            ("std", 1, 1) if is_number => self.add("stddev_samp", &[as_float(first)?], DType::Float64)?,
            ("std", 1, 0) if is_number => self.add("stddev_pop", &[as_float(first)?], DType::Float64)?,
            ("var", 1, 1) if is_number => self.add("var_samp", &[as_float(first)?], DType::Float64)?,
            ("var", 1, 0) if is_number => self.add("var_pop", &[as_float(first)?], DType::Float64)?,
            ("corr", 2, 1) if is_number && input.dtype(&expr.args()[1])?.is_numeric() => or_else(
                self.add("corr", &[as_float(first)?, as_float(&expr.args()[1])?], DType::Float64)?,
                float(f64::NAN),
            )?,
            // Spark's NaN is the largest number, so its `min` passes over NaN as both of Polars' extremes do.
            ("max", 1, _) if given.is_float() => {
                unary("neg", self.add("min", &[unary("neg", first.clone())?], given)?)?
            }
            (name @ ("min" | "max"), 1, _) if keeps_order(&given) && given != DType::Null => {
                self.add(name, expr.args(), given)?
            }
            (name @ ("min" | "max"), 1, _) if widens => self.add(name, &[number], DType::Int64)?,
            (name @ ("first" | "last"), 1, _) => self.add(name, expr.args(), given)?,
            _ => return Ok(None),
        };
        Expr::call(
            "cast",
            vec![result],
            json!({ "dtype": wanted, "strict": true, "wrapNumerical": wanted.is_integer() }),
        )
        .map(Some)
    }

    fn count(&mut self, of: &Expr) -> Result<Expr> {
        self.add("count", std::slice::from_ref(of), DType::Int64)?.cast(&DType::UInt32)
    }

    /// Spark's aggregate of this name, whose result is of this type.
    fn add(&mut self, name: &str, args: &[Expr], dtype: DType) -> Result<Expr> {
        let args = args.iter().map(|arg| Ok(Argument::new(self.input.lower(arg)?, ""))).collect::<Result<_>>()?;
        let definition = lookup(name).ok_or_else(|| Error::internal(format!("There is no aggregate `{name}`")))?;
        let (result, _) = Call::new(name, args, &self.environment).build(definition)?;
        self.results.push(result.rewrite(&mut |part| {
            if !matches!(part.kind(), ExprKind::Aggregate(_)) {
                return Ok(None);
            }
            let known = self.calls.iter().find(|known| known.call == *part).map(|known| known.column.expr());
            Ok(Some(known.unwrap_or_else(|| {
                let column = part.fresh_column();
                self.calls.push(AggregateCall {
                    column: column.clone(),
                    call: part.clone(),
                    distinct: false,
                    filter: None,
                });
                column.expr()
            })))
        })?);
        self.fields.push(Field::new("", dtype));
        Ok(Expr::column(self.fields.len() - 1, name.into()))
    }
}
