//! Calls from a running query to JavaScript's functions.
//!
//! A request is posted to JavaScript's thread, and the asking thread sleeps until `answer_call` or the end of the
//! action wakes it. It first hands its share of the pool to another thread, so that the engine stays busy and the
//! function may run a query of its own. A function's error never crosses: JavaScript stops the action with it.

use std::collections::HashMap;
use std::sync::atomic::{AtomicBool, Ordering};
use std::sync::mpsc::{SyncSender, sync_channel};

use flintframe_execute::to_plain;
use flintframe_logical::{Answer, Caller, LocalTable, Request};
use flintframe_plan::{Error, Result};
use napi::Status;
use napi::bindgen_prelude::{ClassInstance, Function, Unknown};
use napi::threadsafe_function::ThreadsafeFunctionCallMode;
use napi_derive::napi;
use parking_lot::Mutex;

use crate::control::{Action, Control};
use crate::export::{ExportedArray, export};
use crate::failure::to_json;
use crate::slot::Slot;

/// A `Request`, as JavaScript gets it.
#[napi(object, object_from_js = false)]
#[derive(Default)]
pub struct Call {
    pub id: u32,
    pub function: u32,
    pub step: String,
    pub reading: u32,
    pub partition: Option<u32>,
    pub fields: String,
    pub batches: Vec<ExportedArray>,
}

/// Hands a call to JavaScript's thread, and tells whether that is still there.
type Post = Box<dyn Fn(Call) -> bool + Send>;

/// The calls of one action.
#[derive(Default)]
pub struct Calls {
    /// Empty until JavaScript offers to serve calls, and again once the action has ended.
    line: Mutex<Option<Line>>,
    expected: AtomicBool,
}

struct Line {
    post: Post,
    next_id: u32,
    waiting: HashMap<u32, SyncSender<Answer>>,
}

impl Calls {
    pub fn open(&self, post: Post) {
        *self.line.lock() = Some(Line { post, next_id: 0, waiting: HashMap::new() });
    }

    /// Wakes every thread that waits for an answer, and refuses further calls.
    pub fn close(&self) {
        let line = self.line.lock().take();
        drop(line);
    }

    /// Notes that the action's plan has a JavaScript function in it.
    pub fn expect_some(&self) {
        self.expected.store(true, Ordering::Relaxed);
    }

    pub fn are_expected(&self) -> bool {
        self.expected.load(Ordering::Relaxed)
    }
}

impl Caller for Action {
    fn call(&self, function: &flintframe_plan::Slot, request: Request) -> Result<Answer> {
        let call = Call { function: function.id(), ..describe(request)? };
        let (sender, answer) = sync_channel(1);
        {
            let mut line = self.calls.line.lock();
            let line = line.as_mut().ok_or_else(Error::cancelled)?;
            line.next_id = line.next_id.wrapping_add(1);
            if !(line.post)(Call { id: line.next_id, ..call }) {
                return Err(Error::cancelled());
            }
            line.waiting.insert(line.next_id, sender);
        }
        tokio::task::block_in_place(|| answer.recv()).map_err(|_| Error::cancelled())
    }
}

fn describe(request: Request) -> Result<Call> {
    let step = |name: &str| Call { step: name.into(), ..Call::default() };
    Ok(match request {
        Request::Apply { fields, batch, partition } => Call {
            partition: partition.map(|partition| partition as u32),
            fields: to_json(&&*fields)?,
            batches: to_plain(&batch)?.into_iter().map(export).collect(),
            ..step("apply")
        },
        Request::Describe => step("describe"),
        Request::Open { reading } => Call { reading, ..step("open") },
        Request::Next { reading, partition } => Call { reading, partition: Some(partition as u32), ..step("next") },
    })
}

/// Sends the action's calls to `serve`, which must not throw. That alone does not keep Node alive.
#[napi(catch_unwind)]
pub fn serve_calls(control: &Control, serve: Function<'_, Unknown<'static>, ()>) -> napi::Result<()> {
    let serve = serve.build_threadsafe_function::<Call>().weak::<true>().build_callback(|call| Ok(call.value))?;
    control
        .action
        .calls
        .open(Box::new(move |call| serve.call(call, ThreadsafeFunctionCallMode::NonBlocking) == Status::Ok));
    Ok(())
}

#[napi(catch_unwind)]
pub fn answer_call(control: &Control, id: u32, tables: Vec<ClassInstance<'_, Slot>>, count: u32) {
    let waiting = control.action.calls.line.lock().as_mut().and_then(|line| line.waiting.remove(&id));
    if let Some(waiting) = waiting {
        let tables = tables.iter().filter_map(|slot| slot.content.get::<LocalTable>()).collect();
        drop(waiting.send(Answer { tables, count: count as usize }));
    }
}
