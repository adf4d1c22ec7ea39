//! Evaluation of expressions over a batch.
//!
//! Errors are lazy: what can fail is evaluated only for the rows that reach it.

use std::any::Any;
use std::cell::RefCell;
use std::sync::Arc;

use arrow::array::{Array, ArrayRef, AsArray, BooleanArray, UInt32Array, new_empty_array};
use arrow::buffer::{BooleanBuffer, NullBuffer};
use arrow::compute::kernels::zip::zip;
use arrow::compute::{interleave, take};
use flintframe_plan::{Error, Result, recurse};
use hashbrown::HashMap;

use crate::layout::arrow_type;
use crate::{ColumnId, Expr, ExprKind, Value};

/// Where each column stands in a batch.
pub type Positions = HashMap<ColumnId, usize>;

/// One of Spark's partitions, as volatile functions see it.
#[derive(Default)]
pub struct Partition {
    pub index: usize,
    states: RefCell<HashMap<usize, Box<dyn Any + Send>>>,
}

impl Partition {
    pub fn new(index: usize) -> Self {
        Self { index, states: RefCell::default() }
    }

    /// Lends a call the state that it keeps from batch to batch.
    pub fn with_state<S: Any + Send, R>(
        &self,
        call: &Expr,
        start: impl FnOnce() -> S,
        work: impl FnOnce(&mut S) -> R,
    ) -> R {
        let kept = self.states.borrow_mut().remove(&call.address()).and_then(|state| state.downcast().ok());
        let mut state = kept.unwrap_or_else(|| Box::new(start()));
        let result = work(&mut state);
        self.states.borrow_mut().insert(call.address(), state);
        result
    }
}

/// The rows that an expression is evaluated for.
pub struct Rows<'a> {
    len: usize,
    source: Source<'a>,
    pub partition: &'a Partition,
}

enum Source<'a> {
    Batch {
        positions: &'a Positions,
        columns: &'a [ArrayRef],
    },
    /// Some of the parent's rows, whose columns are gathered on first use, beside columns of its own.
    Derived {
        parent: &'a Rows<'a>,
        picked: Option<UInt32Array>,
        columns: RefCell<Vec<(ColumnId, ArrayRef)>>,
    },
}

impl<'a> Rows<'a> {
    pub fn new(positions: &'a Positions, columns: &'a [ArrayRef], len: usize, partition: &'a Partition) -> Self {
        Self { len, source: Source::Batch { positions, columns }, partition }
    }

    /// Lends one row of no columns.
    pub fn with_one<R>(work: impl FnOnce(&Rows<'_>) -> R) -> R {
        work(&Rows::new(&Positions::new(), &[], 1, &Partition::default()))
    }

    pub fn len(&self) -> usize {
        self.len
    }

    pub fn is_empty(&self) -> bool {
        self.len == 0
    }

    /// The rows at these places, which may repeat.
    pub fn pick(&'a self, places: UInt32Array) -> Self {
        self.derive(Some(places), Vec::new())
    }

    /// The rows at these places (or all of them), with further columns.
    pub fn derive(&'a self, picked: Option<UInt32Array>, columns: Vec<(ColumnId, ArrayRef)>) -> Self {
        let len = picked.as_ref().map_or(self.len, Array::len);
        Self {
            len,
            source: Source::Derived { parent: self, picked, columns: RefCell::new(columns) },
            partition: self.partition,
        }
    }

    fn filter(&'a self, keep: &BooleanBuffer) -> Self {
        let all = keep.count_set_bits() == self.len;
        self.derive((!all).then(|| UInt32Array::from_iter_values(keep.set_indices_u32())), Vec::new())
    }

    /// Evaluates a lambda once for each entry of its arguments. `sources` gives the row that each entry
    /// belongs to, for the columns that the body uses; with none, entry and row are the same.
    pub fn apply(&'a self, lambda: &Expr, arguments: &[ArrayRef], sources: Option<UInt32Array>) -> Result<ArrayRef> {
        let ExprKind::Lambda(parameters) = lambda.kind() else { return Err(Error::internal("Expected a lambda")) };
        let bound = parameters.iter().map(|parameter| parameter.id).zip(arguments.iter().cloned()).collect();
        lambda.args()[0].evaluate_array(&self.derive(sources, bound))
    }

    fn column(&self, id: ColumnId) -> Result<ArrayRef> {
        match &self.source {
            Source::Batch { positions, columns } => match positions.get(&id) {
                Some(position) => Ok(columns[*position].clone()),
                None => Err(Error::internal(format!("Column {id} is not among an operator's inputs"))),
            },
            Source::Derived { parent, picked, columns } => {
                if let Some((_, known)) = columns.borrow().iter().find(|(known, _)| *known == id) {
                    return Ok(known.clone());
                }
                let whole = recurse(|| parent.column(id))?;
                let Some(picked) = picked else { return Ok(whole) };
                let gathered = take(&whole, picked, None)?;
                columns.borrow_mut().push((id, gathered.clone()));
                Ok(gathered)
            }
        }
    }
}

impl Expr {
    pub fn evaluate(&self, rows: &Rows<'_>) -> Result<Value> {
        match self.kind() {
            ExprKind::Column(id) => rows.column(*id).map(Value::column),
            _ if rows.is_empty() => Ok(Value::column(new_empty_array(&arrow_type(self.data_type())))),
            ExprKind::Literal(constant) => Ok(Value::scalar(constant.array().clone())),
            _ => recurse(|| self.compute(rows)),
        }
    }

    /// The value of each row.
    pub fn evaluate_array(&self, rows: &Rows<'_>) -> Result<ArrayRef> {
        self.evaluate(rows)?.to_array(rows.len())
    }

    /// The rows for which a condition is true.
    pub fn evaluate_mask(&self, rows: &Rows<'_>) -> Result<BooleanBuffer> {
        Ok(equal_to(self.evaluate_array(rows)?.as_boolean(), true))
    }

    /// Whether evaluating it for rows that never reach it could be noticed.
    pub fn can_fail(&self) -> bool {
        self.any(&mut |node| matches!(node.kind(), ExprKind::Call(function) if !function.is_infallible() || function.is_volatile()))
    }

    fn compute(&self, rows: &Rows<'_>) -> Result<Value> {
        let args = self.args();
        let unary = |kernel: &dyn Fn(&ArrayRef) -> Result<BooleanArray>| {
            let value = args[0].evaluate(rows)?;
            Ok(value.with(Arc::new(kernel(&value.array)?)))
        };
        match self.kind() {
            ExprKind::Call(function) => function.invoke(self, rows),
            ExprKind::Compare(comparison) => {
                let (left, right) = (args[0].evaluate(rows)?, args[1].evaluate(rows)?);
                let is_scalar = left.is_scalar && right.is_scalar;
                Ok(Value {
                    array: Arc::new(comparison.apply(&left, &right, if is_scalar { 1 } else { rows.len() })?),
                    is_scalar,
                })
            }
            ExprKind::And => connective(args, rows, false),
            ExprKind::Or => connective(args, rows, true),
            ExprKind::Not => unary(&|array| Ok(arrow::compute::not(array.as_boolean())?)),
            ExprKind::IsNull => unary(&|array| Ok(arrow::compute::is_null(array)?)),
            ExprKind::InSet(set) => unary(&|array| set.contains(array)),
            ExprKind::Case => case(args, rows),
            ExprKind::Coalesce => coalesce(args, rows),
            _ => Err(Error::internal(format!("{self} cannot be evaluated row by row"))),
        }
    }
}

/// The rows that hold this value, and so are not null.
fn equal_to(array: &BooleanArray, wanted: bool) -> BooleanBuffer {
    let matching = if wanted { array.values().clone() } else { !array.values() };
    match array.nulls() {
        Some(nulls) => &matching & nulls.inner(),
        None => matching,
    }
}

/// Spreads bits, one for each set bit of `places`, over all the rows.
fn scatter(bits: &BooleanBuffer, places: &BooleanBuffer) -> BooleanBuffer {
    if bits.len() == places.len() {
        return bits.clone();
    }
    let mut words = vec![0u64; places.len().div_ceil(64)];
    for (place, bit) in places.set_indices().zip(bits) {
        words[place / 64] |= u64::from(bit) << (place % 64);
    }
    BooleanBuffer::new(words.into(), 0, places.len())
}

/// Whether to evaluate for every row, though only the `open` ones matter: gathering those costs more.
fn runs_on_all(expr: &Expr, open: &BooleanBuffer) -> bool {
    open.count_set_bits() * 8 > open.len() && expr.size() < 32 && !expr.can_fail()
}

/// `AND` (which false decides) and `OR` (which true decides).
fn connective(terms: &[Expr], rows: &Rows<'_>, decisive: bool) -> Result<Value> {
    let mut open = BooleanBuffer::new_set(rows.len());
    let mut unknown: Option<BooleanBuffer> = None;
    for term in terms {
        if open.count_set_bits() == 0 {
            break;
        }
        let result = if runs_on_all(term, &open) {
            term.evaluate_array(rows)?
        } else {
            term.evaluate_array(&rows.filter(&open))?
        };
        if let Some(nulls) = result.nulls() {
            let nulls = scatter(&!nulls.inner(), &open);
            unknown = Some(unknown.map_or(nulls.clone(), |earlier| &earlier | &nulls));
        }
        open = &open & &!&scatter(&equal_to(result.as_boolean(), decisive), &open);
    }
    let nulls = unknown.map(|unknown| NullBuffer::new(!&(&unknown & &open)));
    Ok(Value::column(Arc::new(BooleanArray::new(if decisive { !&open } else { open }, nulls))))
}

/// A result that is put together from pieces, each covering some of the rows.
/// A piece's value has an entry for each row that it was `evaluated` for.
struct Piece {
    value: Value,
    evaluated: Option<BooleanBuffer>,
    covered: BooleanBuffer,
}

impl Piece {
    fn of(expr: &Expr, rows: &Rows<'_>, wanted: BooleanBuffer) -> Result<Self> {
        if expr.args().is_empty() || wanted.count_set_bits() == rows.len() || runs_on_all(expr, &wanted) {
            return Ok(Self { value: expr.evaluate(rows)?, evaluated: None, covered: wanted });
        }
        Ok(Self { value: expr.evaluate(&rows.filter(&wanted))?, evaluated: Some(wanted.clone()), covered: wanted })
    }
}

fn assemble(mut pieces: Vec<Piece>, rows: usize) -> Result<Value> {
    pieces.retain(|piece| piece.covered.count_set_bits() > 0);
    match &pieces[..] {
        [only] => return Ok(only.value.clone()),
        [first, second]
            if first.value.is_scalar && second.value.is_scalar && first.value.array.data_type().is_primitive() =>
        {
            return Ok(Value::column(zip(
                &BooleanArray::new(first.covered.clone(), None),
                &first.value,
                &second.value,
            )?));
        }
        _ => {}
    }
    let mut places = vec![(0, 0); rows];
    for (number, piece) in pieces.iter().enumerate() {
        match &piece.evaluated {
            _ if piece.value.is_scalar => piece.covered.set_indices().for_each(|row| places[row] = (number, 0)),
            None => piece.covered.set_indices().for_each(|row| places[row] = (number, row)),
            Some(evaluated) => {
                let entries = evaluated.set_indices().enumerate().filter(|(_, row)| piece.covered.value(*row));
                entries.for_each(|(entry, row)| places[row] = (number, entry));
            }
        }
    }
    let arrays: Vec<&dyn Array> = pieces.iter().map(|piece| piece.value.array.as_ref()).collect();
    Ok(Value::column(interleave(&arrays, &places)?))
}

fn case(args: &[Expr], rows: &Rows<'_>) -> Result<Value> {
    let mut open = BooleanBuffer::new_set(rows.len());
    let mut pieces = Vec::new();
    for branch in args.chunks(2) {
        let taken = match branch {
            [condition, _] if runs_on_all(condition, &open) => &open & &condition.evaluate_mask(rows)?,
            [condition, _] => scatter(&condition.evaluate_mask(&rows.filter(&open))?, &open),
            _ => open.clone(),
        };
        if taken.count_set_bits() > 0 {
            open = &open & &!&taken;
            pieces.push(Piece::of(&branch[branch.len() - 1], rows, taken)?);
            if open.count_set_bits() == 0 {
                break;
            }
        }
    }
    assemble(pieces, rows.len())
}

fn coalesce(args: &[Expr], rows: &Rows<'_>) -> Result<Value> {
    let mut open = BooleanBuffer::new_set(rows.len());
    let mut pieces = Vec::new();
    for (number, arg) in args.iter().enumerate() {
        let mut piece = Piece::of(arg, rows, open.clone())?;
        let entries = piece.evaluated.as_ref().map_or(rows.len(), BooleanBuffer::count_set_bits);
        if let Some(nulls) = piece.value.nulls(entries).filter(|_| number + 1 < args.len()) {
            piece.covered = &open & &scatter(nulls.inner(), &open);
        }
        open = &open & &!&piece.covered;
        pieces.push(piece);
        if open.count_set_bits() == 0 {
            break;
        }
    }
    assemble(pieces, rows.len())
}
