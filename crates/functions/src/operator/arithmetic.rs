//! `+ - * / % div`, `pmod` and their `try_` forms: the types of operands and results, and the errors.

use arrow::array::{ArrayRef, AsArray};
use arrow::buffer::NullBuffer;
use flintframe_expr::cast::{CastMode, Converter};
use flintframe_expr::kernel::Output;
use flintframe_expr::{Args, Expr, Function};
use flintframe_plan::{DataType, Error, Result, Settings};

use super::loops::Flagged;
use super::operands::{is_decimal, is_temporal};
use super::{decimal, or_null, primitive, sign};
use crate::{Call, Definition, define};

pub(super) const FUNCTIONS: &[Definition] =
    &[
        define(
            "+",
            "left right?",
            |call| if call.count() == 1 { sign::positive(call) } else { infix(call, Operator::Add) },
        ),
        define("-", "left right?", |call| {
            if call.count() == 1 { sign::negative(call) } else { infix(call, Operator::Subtract) }
        }),
        define("*", "left right", |call| infix(call, Operator::Multiply)),
        define("/", "left right", |call| infix(call, Operator::Divide)),
        define("%", "left right", |call| infix(call, Operator::Remainder)),
        define("div", "left right", |call| infix(call, Operator::Quotient)),
        define("mod", "left right", |call| build(call, Operator::Remainder, CastMode::of(call.settings()))),
        define("pmod", "left right", |call| build(call, Operator::Modulo, CastMode::of(call.settings()))),
        define("try_add", "left right", |call| attempt(call, Operator::Add)),
        define("try_subtract", "left right", |call| attempt(call, Operator::Subtract)),
        define("try_multiply", "left right", |call| attempt(call, Operator::Multiply)),
        define("try_divide", "left right", |call| attempt(call, Operator::Divide)),
        define("try_mod", "left right", |call| attempt(call, Operator::Remainder)),
    ];

#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Operator {
    Add,
    Subtract,
    Multiply,
    Divide,
    /// `div`.
    Quotient,
    /// `%`, which has the dividend's sign.
    Remainder,
    /// `pmod`.
    Modulo,
}

impl Operator {
    fn symbol(self) -> &'static str {
        ["+", "-", "*", "/", "div", "%", "pmod"][self as usize]
    }

    pub fn divides(self) -> bool {
        !matches!(self, Self::Add | Self::Subtract | Self::Multiply)
    }
}

/// An operator over operands of settled types.
#[derive(Clone)]
pub(super) struct Operation {
    pub operator: Operator,
    pub mode: CastMode,
    pub operands: [DataType; 2],
    pub result: DataType,
}

fn infix(call: &mut Call<'_>, operator: Operator) -> Result<Expr> {
    call.label_infix(operator.symbol());
    build(call, operator, CastMode::of(call.settings()))
}

fn attempt(call: &mut Call<'_>, operator: Operator) -> Result<Expr> {
    let label = call.default_label();
    let result = if call.both(DataType::is_numeric) {
        build(call, operator, CastMode::Try)
    } else {
        build(call, operator, CastMode::Ansi).map(or_null)
    };
    call.label = Some(label);
    result
}

fn build(call: &mut Call<'_>, operator: Operator, mode: CastMode) -> Result<Expr> {
    if call.side(is_temporal).is_some()
        && !matches!(operator, Operator::Remainder | Operator::Modulo)
        && let Some(expr) = crate::datetime::arithmetic(call, operator.symbol())?
    {
        return Ok(expr);
    }
    settle_operands(call, operator)?;
    let operands = [call.data_type(0).clone(), call.data_type(1).clone()];
    let operation = Operation { operator, mode, result: operands[0].clone(), operands };
    let on_decimals = is_decimal(&operation.result);
    let nullable = call.args.iter().any(|arg| arg.expr.nullable())
        || operator.divides()
        || mode == CastMode::Try
        || (on_decimals && mode == CastMode::Legacy);
    let (function, result) =
        if on_decimals { decimal::plan(call, operation)? } else { primitive::plan(call, operation)? };
    Ok(function.call(call.exprs(), result, nullable))
}

/// Leaves two decimals, or two numbers of one type.
fn settle_operands(call: &mut Call<'_>, operator: Operator) -> Result<()> {
    call.promote_text()?;
    call.promote_decimal()?;
    if call.both(is_decimal) {
        return Ok(());
    }
    match operator {
        Operator::Divide if call.both(|each| each.is_numeric() || *each == DataType::Null) => {
            call.widen_both(&DataType::Double)
        }
        Operator::Quotient => {
            for side in 0..2 {
                if call.data_type(side).is_integral() {
                    call.widen(side, &DataType::Long)?;
                }
            }
            call.meet(|each| each.is_numeric() && !each.is_floating(), "integers or decimals", &DataType::Long)
                .map(drop)
        }
        _ => call.meet(DataType::is_numeric, "numbers", &DataType::Double).map(drop),
    }
}

impl Operation {
    /// The function that runs this kernel. Only the ANSI mode raises errors, and only where `can_fail`.
    pub fn function(
        self,
        can_fail: bool,
        kernel: impl Fn(&Self, &Args<'_>) -> Result<ArrayRef> + Send + Sync + 'static,
    ) -> Function {
        let name = ["add", "subtract", "multiply", "divide", "div", "mod", "pmod"][self.operator as usize];
        let name = format!("{}{name}", ["", "legacy_", "try_"][self.mode as usize]);
        let infallible = !can_fail || self.mode != CastMode::Ansi;
        let function = Function::new(&name, move |args| kernel(&self, args));
        if infallible { function.infallible() } else { function }
    }

    /// The results, where a flagged row is an error in ANSI mode and null otherwise.
    pub fn settle<O: Output>(&self, args: &Args<'_>, mut results: Flagged<O>) -> Result<ArrayRef> {
        if let Some(flags) = &results.flags {
            if self.mode == CastMode::Ansi {
                return Err(self.failure(args, flags.set_indices().next().unwrap_or(0))?);
            }
            results.nulls = NullBuffer::union(results.nulls.as_ref(), Some(&NullBuffer::new(!flags)));
        }
        Ok(results.finish(args))
    }

    #[cold]
    fn failure(&self, args: &Args<'_>, row: usize) -> Result<Error> {
        let text = |side: usize| -> Result<String> {
            let value = args.values[side].array.slice(if args.values[side].is_scalar { 0 } else { row }, 1);
            let converter =
                Converter::new(&self.operands[side], &DataType::String, CastMode::Ansi, &Settings::default())?;
            Ok(converter.convert(&value)?.as_string_view().value(0).to_owned())
        };
        let (left, right) = (text(0)?, text(1)?);
        let by_zero = self.operator.divides() && right.parse() == Ok(0.0);
        let class = match (self.operator, &self.result) {
            (Operator::Remainder | Operator::Modulo, _) if by_zero => "REMAINDER_BY_ZERO",
            _ if by_zero => "DIVIDE_BY_ZERO",
            (_, DataType::Decimal { .. }) => "NUMERIC_VALUE_OUT_OF_RANGE.WITH_SUGGESTION",
            (_, DataType::Byte | DataType::Short) => "BINARY_ARITHMETIC_OVERFLOW",
            _ => "ARITHMETIC_OVERFLOW",
        };
        let fault =
            if by_zero { "divides by zero".to_owned() } else { format!("does not fit in {}", self.result.sql()) };
        let alternative = ["add", "subtract", "multiply", "divide", "divide", "mod", "mod"][self.operator as usize];
        let symbol = self.operator.symbol();
        Ok(Error::arithmetic(
            class,
            format!("{left} {symbol} {right} {fault}. Use `try_{alternative}` to get null instead."),
        ))
    }
}
