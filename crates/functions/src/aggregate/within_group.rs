//! The `WITHIN GROUP` clause of aggregates that describe one ordered column.

use flintframe_expr::order::SortKey;
use flintframe_plan::{Error, Result};

use crate::Call;

/// The clause's one key, with a label that leaves out its direction.
pub(super) fn take_single_key(call: &mut Call<'_>) -> Result<(SortKey, String)> {
    let name = call.name;
    let Some(mut keys) = call.within_group.take() else {
        let message = format!("`{name}` needs to be told its column: add WITHIN GROUP (ORDER BY column).");
        return Err(Error::analysis("INVALID_WITHIN_GROUP_EXPRESSION.WITHIN_GROUP_MISSING", message));
    };
    if call.distinct {
        return Err(distinct_unsupported(name));
    }
    match keys.pop() {
        Some((key, label)) if keys.is_empty() => {
            let column = label.rsplit_once(if key.descending { " DESC NULLS " } else { " ASC NULLS " });
            Ok((key, column.map_or(&*label, |(column, _)| column).to_owned()))
        }
        _ => Err(wrong_key_count(format!("The WITHIN GROUP of `{name}` must order by exactly one key."))),
    }
}

pub(super) fn wrong_key_count(message: String) -> Error {
    Error::analysis("INVALID_WITHIN_GROUP_EXPRESSION.WRONG_NUM_ORDERINGS", message)
}

pub(super) fn distinct_unsupported(name: &str) -> Error {
    Error::analysis("INVALID_WITHIN_GROUP_EXPRESSION.DISTINCT_UNSUPPORTED", format!("`{name}` does not take DISTINCT."))
}
