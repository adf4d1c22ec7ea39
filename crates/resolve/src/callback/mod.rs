//! JavaScript inside a query: functions of columns, and sources of rows.

mod answer;
mod source;

use std::sync::Arc;

use arrow::array::Array;
use arrow::compute::concat;
use flintframe_expr::{Expr, Function, Rows, layout};
use flintframe_logical::Request;
use flintframe_plan::{Call, Callback, DataType, Error, Field, Result, quote};

use crate::catalog::session_local;
use crate::expression::{Binder, Term, labels};
use crate::resolver::{Resolver, data_type};
use answer::Expected;

impl Resolver<'_> {
    /// The JavaScript function that a call carries, or that is registered under its name, and what to call it.
    pub fn callback_of(&self, call: &Call) -> Option<(String, Callback)> {
        let registered = &self.surroundings.catalog.callbacks;
        if call.callback.is_some() || registered.is_empty() {
            return call.callback.clone().map(|callback| (call.name.clone(), callback));
        }
        let parts: Vec<_> = call.name.split('.').map(str::to_lowercase).collect();
        registered.get(session_local(&parts)?).cloned()
    }
}

impl Binder<'_, '_> {
    pub fn callback(&mut self, call: &Call, name: &str, callback: &Callback) -> Result<Term> {
        if call.distinct || call.filter.is_some() || call.ignore_nulls.is_some() || call.within_group.is_some() {
            let message = format!("{} is a JavaScript function, which takes no clause of an aggregate.", quote(name));
            return Err(Error::analysis("INVALID_SQL_SYNTAX.FUNCTION_WITH_UNSUPPORTED_SYNTAX", message));
        }
        let args = self.terms(&call.args)?;
        let label = format!("{name}({})", labels(&args));
        let declared = data_type(&callback.returns, self.settings)?.without_lengths();
        let returns = if callback.table { DataType::array(declared, false) } else { declared };
        let function = self.kernel(name, callback, &args, &returns)?;
        self.resolver.volatile_calls += usize::from(!callback.deterministic);
        let expr = function.call(args.into_iter().map(|arg| arg.expr).collect(), returns, true);
        Ok(Term::new(if callback.table { self.resolver.call("inline", vec![expr])? } else { expr }, label))
    }

    fn kernel(&self, name: &str, callback: &Callback, args: &[Term], returns: &DataType) -> Result<Function> {
        let field = |arg: &Term| Field::new(arg.name(), arg.expr.data_type().clone(), true);
        let fields: Arc<[Field]> = args.iter().map(field).collect();
        let schema = layout::arrow_schema(&fields);
        let expected = Expected::new(name, vec![Field::new("value", returns.clone(), true)], self.settings);
        let (caller, slot) = (self.resolver.context.runner.caller(), callback.slot.clone());
        let deterministic = callback.deterministic;
        // Lazy, so that it is called for every row even where its arguments are constants.
        let function = Function::lazy(&format!("{name}@{}", slot.id()), move |call: &Expr, rows: &Rows<'_>| {
            let arrays = call.args().iter().map(|arg| arg.evaluate_array(rows)).collect::<Result<_>>()?;
            let batch = layout::batch(&schema, arrays, rows.len())?;
            let partition = (!deterministic).then_some(rows.partition.index);
            let answer = caller.call(&slot, Request::Apply { fields: fields.clone(), batch, partition })?;
            let batches = expected.conform(&answer.tables, &[0])?;
            let count: usize = batches.iter().map(|batch| batch.num_rows()).sum();
            if count != rows.len() {
                return Err(expected.refusal(format!("gave {count} values for {} rows", rows.len())));
            }
            let parts: Vec<&dyn Array> = batches.iter().map(|batch| batch.column(0).as_ref()).collect();
            Ok(concat(&parts)?)
        });
        Ok(if deterministic { function.external() } else { function.external().volatile() })
    }
}
