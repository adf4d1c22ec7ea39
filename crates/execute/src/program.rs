//! A list of expressions, made ready to run on batch after batch.

use arrow::array::{ArrayRef, RecordBatch};
use flintframe_expr::{Column, Expr, ExprKind, Partition, Positions, Rows};
use flintframe_plan::{Result, recurse};
use hashbrown::HashMap;

use crate::flow::Shape;

pub struct Program {
    /// The input's columns, then the result of each step.
    positions: Positions,
    steps: Vec<Expr>,
    outputs: Vec<Expr>,
}

impl Program {
    pub fn new(input: &Shape, outputs: Vec<Expr>) -> Result<Self> {
        Self::with_definitions(input, &[], outputs)
    }

    /// Each definition may use those before it, and the outputs may use them all.
    /// A subexpression that every row evaluates twice becomes a step of its own.
    pub fn with_definitions(input: &Shape, definitions: &[(Column, Expr)], outputs: Vec<Expr>) -> Result<Self> {
        let mut builder =
            Builder { positions: input.positions(), first_step: input.columns.len(), ..Builder::default() };
        definitions.iter().map(|(_, expr)| expr).chain(&outputs).for_each(|expr| builder.count(expr));
        for (column, expr) in definitions {
            let expr = builder.share(expr)?;
            builder.add_step(column, expr);
        }
        let outputs = outputs.iter().map(|expr| builder.share(expr)).collect::<Result<_>>()?;
        Ok(Self { positions: builder.positions, steps: builder.steps, outputs })
    }

    pub fn run(&self, batch: &RecordBatch) -> Result<Vec<ArrayRef>> {
        self.run_in(batch, &Partition::default())
    }

    pub fn run_in(&self, batch: &RecordBatch, partition: &Partition) -> Result<Vec<ArrayRef>> {
        let mut columns = batch.columns().to_vec();
        for step in &self.steps {
            let array = step.evaluate_array(&Rows::new(&self.positions, &columns, batch.num_rows(), partition))?;
            columns.push(array);
        }
        let rows = Rows::new(&self.positions, &columns, batch.num_rows(), partition);
        self.outputs.iter().map(|output| output.evaluate_array(&rows)).collect()
    }
}

#[derive(Default)]
struct Builder {
    positions: Positions,
    first_step: usize,
    steps: Vec<Expr>,
    uses: HashMap<Expr, usize>,
    shared: HashMap<Expr, Expr>,
}

/// Whether each row that reaches the node reaches all its arguments.
fn is_eager(expr: &Expr) -> bool {
    match expr.kind() {
        ExprKind::Call(function) => !function.is_lazy() || function.is_external(),
        ExprKind::Compare(_) | ExprKind::Not | ExprKind::IsNull | ExprKind::InSet(_) => true,
        _ => false,
    }
}

impl Builder {
    fn count(&mut self, expr: &Expr) {
        if expr.args().is_empty() || expr.is_volatile() {
            return;
        }
        let uses = self.uses.entry(expr.clone()).or_default();
        *uses += 1;
        if *uses == 1 && is_eager(expr) {
            recurse(|| expr.args().iter().for_each(|arg| self.count(arg)));
        }
    }

    fn share(&mut self, expr: &Expr) -> Result<Expr> {
        if let Some(shared) = self.shared.get(expr) {
            return Ok(shared.clone());
        }
        let rewritten = if is_eager(expr) { expr.map_args(&mut |arg| self.share(arg))? } else { expr.clone() };
        if self.uses.get(expr).is_none_or(|uses| *uses < 2) {
            return Ok(rewritten);
        }
        let column = expr.fresh_column();
        self.add_step(&column, rewritten);
        self.shared.insert(expr.clone(), column.expr());
        Ok(column.expr())
    }

    fn add_step(&mut self, column: &Column, expr: Expr) {
        self.positions.insert(column.id, self.first_step + self.steps.len());
        self.steps.push(expr);
    }
}
