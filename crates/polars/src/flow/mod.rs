//! Frames as plans of the engine that Spark's side uses, so that they stream, run on every thread and are
//! pushed down into scans.

mod aggregate;
mod carrier;

use std::sync::Arc;
use std::sync::atomic::{AtomicU64, Ordering};

use arrow::array::RecordBatch;
use arrow::datatypes::{Field as ArrowField, Schema};
pub use carrier::{carrier, keeps_order, retyped};
use flintframe_expr::layout::{self, arrow_type};
use flintframe_expr::order::SortKey;
use flintframe_expr::{self as engine, Comparison, Function};
use flintframe_logical::{Operator, Plan};
use flintframe_plan::{DataType, Result, recurse};

use crate::column::Column;
use crate::dtype::{DType, Field};
use crate::expr::{Expr, Kind, Scope};
use crate::frame::{Chunks, Frame, check_names};
use crate::function;
use crate::groups::check_rows;
use crate::host::Host;

/// The plan has a column for each field, in the same order.
#[derive(Clone)]
pub struct Flow {
    pub plan: Plan,
    pub fields: Vec<Field>,
}

impl Flow {
    pub fn of(frame: &Frame) -> Result<Self> {
        let columns: Vec<_> =
            frame.fields.iter().map(|field| engine::Column::fresh(carrier(&field.dtype), true)).collect();
        let fields: Vec<_> =
            columns.iter().map(|column| ArrowField::new("", arrow_type(&column.data_type), true)).collect();
        let schema = Arc::new(Schema::new(fields));
        let batch = |(arrays, rows): (Vec<_>, usize)| {
            let arrays = arrays.iter().zip(schema.fields()).map(|(array, field)| retyped(array, field.data_type()));
            layout::batch(&schema, arrays.collect::<Result<_>>()?, rows)
        };
        let partitions = Arc::new(vec![frame.runs().into_iter().map(batch).collect::<Result<_>>()?]);
        let memory = Operator::Memory { partitions, columns: columns.into_iter().enumerate().collect() };
        Ok(Self { plan: Plan::new(memory, Vec::new()), fields: frame.fields.clone() })
    }

    pub fn collect(&self, host: &dyn Host) -> Result<Frame> {
        held(&self.fields, &host.collect(&self.plan)?)
    }

    #[must_use]
    pub fn then(self, operator: Operator) -> Self {
        Self { plan: self.plan.then(operator), ..self }
    }

    #[must_use]
    pub fn pick(&self, places: &[usize]) -> Self {
        let columns: Vec<_> = places.iter().map(|place| self.plan.columns()[*place].clone()).collect();
        Self {
            plan: self.plan.clone().select(&columns),
            fields: places.iter().map(|place| self.fields[*place].clone()).collect(),
        }
    }

    /// Every column, as an expression.
    pub fn all(&self) -> Vec<Expr> {
        self.fields.iter().enumerate().map(|(place, field)| Expr::column(place, field.name.clone())).collect()
    }

    pub fn dtype(&self, expr: &Expr) -> Result<DType> {
        Scope::dtype(None, &self.fields, expr)
    }

    /// Exactly these expressions, which must be elementwise.
    pub fn project(&self, exprs: &[Expr]) -> Result<Self> {
        let projected = self.project_unchecked(exprs)?;
        check_names(&projected.fields)?;
        Ok(projected)
    }

    /// As `project`, for a step in between, whose names do not matter.
    pub fn project_unchecked(&self, exprs: &[Expr]) -> Result<Self> {
        let (mut columns, mut fields) = (Vec::new(), Vec::new());
        let mut passed = vec![false; self.fields.len()];
        for expr in exprs {
            let lowered = self.lower(expr)?;
            let column = match expr.as_column() {
                Some(place) if !std::mem::replace(&mut passed[place], true) => self.plan.columns()[place].clone(),
                _ => lowered.fresh_column(),
            };
            columns.push((column, lowered));
            fields.push(Field::new(expr.name.clone(), self.dtype(expr)?));
        }
        Ok(Self { plan: self.plan.clone().then(Operator::Project { columns }), fields })
    }

    /// With one more column, the last, that numbers the rows.
    #[must_use]
    pub fn enumerated(mut self) -> Self {
        self.fields.push(Field::new("", DType::Int64));
        self.then(Operator::Enumerate { column: engine::Column::fresh(DataType::Long, false) })
    }

    /// In the order of the columns at these places, with nulls last.
    #[must_use]
    pub fn ordered_by(self, places: &[usize]) -> Self {
        let key =
            |place: &usize| SortKey { expr: self.plan.columns()[*place].expr(), descending: false, nulls_first: false };
        let keys = places.iter().map(key).collect();
        self.then(Operator::Sort { keys, within_partitions: false, limit: None })
    }

    /// The engine's form of an elementwise expression. Conditions that scans and joins can use stay
    /// in sight; any other part is one function that evaluates a batch as a small frame.
    pub fn lower(&self, expr: &Expr) -> Result<engine::Expr> {
        if let Some(place) = expr.as_column() {
            return Ok(self.plan.columns()[place].expr());
        }
        if let Kind::Literal(value) = expr.kind() {
            return constant(value);
        }
        if let Some(condition) = recurse(|| self.condition(expr))? {
            return Ok(condition);
        }
        static NEXT: AtomicU64 = AtomicU64::new(0);
        let name = format!("{expr} #{}", NEXT.fetch_add(1, Ordering::Relaxed));
        let (body, width) = (expr.clone(), self.fields.len());
        let types: Vec<_> = expr
            .uses()
            .iter()
            .map(|place| &self.fields[*place].dtype)
            .map(|dtype| (dtype.clone(), dtype.arrow()))
            .collect();
        let function = Function::new(&name, move |args| {
            let mut inputs = vec![None; width];
            for (arg, (place, (dtype, layout))) in body.uses().iter().zip(&types).enumerate() {
                inputs[*place] = Some(Column::new(dtype.clone(), retyped(&args.array(arg)?, layout)?));
            }
            retyped(&Scope::whole(None, inputs, args.rows).column(&body)?.array, args.output)
        });
        let args = expr.uses().iter().map(|place| self.plan.columns()[*place].expr()).collect();
        Ok(function.call(args, carrier(&self.dtype(expr)?), true))
    }

    fn condition(&self, expr: &Expr) -> Result<Option<engine::Expr>> {
        let comparison = match (expr.function(), expr.args()) {
            (function @ ("conjunction" | "and" | "or" | "not"), terms) => {
                for term in terms {
                    if self.dtype(term)? != DType::Boolean {
                        return Ok(None);
                    }
                }
                let terms = terms.iter().map(|term| self.lower(term)).collect::<Result<Vec<_>>>()?;
                return Ok(Some(match function {
                    "or" => engine::Expr::or(terms),
                    "not" => engine::Expr::and(terms).negated(),
                    _ => engine::Expr::and(terms),
                }));
            }
            ("isNull", [only]) => return Ok(Some(self.lower(only)?.is_null())),
            ("isNotNull", [only]) => return Ok(Some(self.lower(only)?.is_not_null())),
            ("eq", [_, _]) => Comparison::Equal,
            ("ne", [_, _]) => Comparison::NotEqual,
            ("lt", [_, _]) => Comparison::Less,
            ("le", [_, _]) => Comparison::LessOrEqual,
            ("gt", [_, _]) => Comparison::Greater,
            ("ge", [_, _]) => Comparison::GreaterOrEqual,
            _ => return Ok(None),
        };
        self.dtype(expr)?;
        let sample = |side: &Expr| match side.kind() {
            Kind::Literal(value) => Ok(value.clone()),
            _ => Ok(Column::nulls(self.dtype(side)?, 0)),
        };
        let given = expr.args().iter().map(sample).collect::<Result<Vec<_>>>()?;
        let Ok(unified) = function::unify(&given) else { return Ok(None) };
        let mut sides = Vec::new();
        for ((side, given), unified) in expr.args().iter().zip(given).zip(unified) {
            sides.push(match side.kind() {
                _ if !keeps_order(&unified.dtype) || unified.dtype == DType::Null => return Ok(None),
                Kind::Literal(_) if given.untyped || given.dtype == unified.dtype => constant(&unified)?,
                _ if given.dtype == unified.dtype => self.lower(side)?,
                _ => return Ok(None),
            });
        }
        Ok(sides.into_iter().reduce(|left, right| left.compare(comparison, right)))
    }
}

fn constant(value: &Column) -> Result<engine::Expr> {
    let carrier = carrier(&value.dtype);
    Ok(engine::Expr::literal(retyped(&value.array, &arrow_type(&carrier))?, carrier))
}

/// Batches in the layouts of the fields' carriers, as a frame that shares their buffers.
pub fn held(fields: &[Field], batches: &[RecordBatch]) -> Result<Frame> {
    let chunks = |(place, field): (usize, &Field)| {
        let layout = field.dtype.arrow();
        Ok(Chunks::new(batches.iter().map(|batch| retyped(batch.column(place), &layout)).collect::<Result<_>>()?))
    };
    let height = batches.iter().map(RecordBatch::num_rows).sum();
    check_rows(height)?;
    Ok(Frame { fields: fields.to_vec(), chunks: fields.iter().enumerate().map(chunks).collect::<Result<_>>()?, height })
}
