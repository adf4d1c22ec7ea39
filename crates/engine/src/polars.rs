//! Polars' frames. An eager call runs on JavaScript's own thread, and waits for the engine's only where the data is large.

use std::sync::{Arc, OnceLock};

use arrow::array::RecordBatch;
use arrow::datatypes::Fields;
use flintframe_execute::to_plain;
use flintframe_expr::layout;
use flintframe_formats::Sink;
use flintframe_logical::{LocalTable, Plan};
use flintframe_plan::{Error, Field, Result, Settings};
use flintframe_polars::frame::Frame;
use flintframe_polars::{Host, Message, interchange, run};
use napi::bindgen_prelude::{ClassInstance, FnArgs, Function, Object, ObjectFinalize, ToNapiValue};
use napi::threadsafe_function::ThreadsafeFunctionCallMode;
use napi::{Env, sys};
use napi_derive::napi;
use tokio::runtime::Handle;

use crate::control::{Action, Control};
use crate::copy::{Copier, ImportedArray, malformed};
use crate::export::{ExportedArray, export};
use crate::failure::{guard, to_json};
use crate::import::{ImportedSchema, arrow_field, plain};
use crate::pool::{Pool, blocking};
use crate::promise;
use crate::runner::Jobs;
use crate::slot::Slot;

/// What makes Spark's readers and writers behave as Polars' do.
const SETTINGS: [(&str, &str); 2] =
    [("spark.sql.caseSensitive", "true"), ("spark.sql.parquet.outputTimestampType", "TIMESTAMP_MICROS")];

/// Gives nothing if the user's function threw. JavaScript keeps what it threw.
type Callback<'a> = Function<'a, FnArgs<(u32, NewFrame)>, Option<ClassInstance<'a, PolarsFrame>>>;

/// Calls the plan's function of a number, and gives nothing if it threw.
type Caller<'a> = Box<dyn Fn(u32, Frame) -> Result<Option<Frame>> + 'a>;

#[napi(custom_finalize)]
pub struct PolarsFrame {
    frame: Frame,
    /// What V8 was told that collecting this object frees.
    bytes: i64,
}

/// A frame on its way to JavaScript, where it is counted as external memory.
pub struct NewFrame(pub Frame);

impl ToNapiValue for NewFrame {
    #[allow(unsafe_code)]
    unsafe fn to_napi_value(env: sys::napi_env, Self(frame): Self) -> napi::Result<sys::napi_value> {
        let own = frame.chunks.iter().filter(|chunks| !chunks.is_shared());
        let bytes = own.map(|chunks| chunks.bytes() as i64).sum();
        Env::from_raw(env).adjust_external_memory(bytes)?;
        // SAFETY: `env` is the live environment that our own caller was given.
        unsafe { PolarsFrame::to_napi_value(env, PolarsFrame { frame, bytes }) }
    }
}

impl ObjectFinalize for PolarsFrame {
    fn finalize(self, env: Env) -> napi::Result<()> {
        // This fails only while the thread is ending, when the count no longer matters.
        drop(env.adjust_external_memory(-self.bytes));
        Ok(())
    }
}

#[napi(object, object_from_js = false)]
pub struct ExportedFrame {
    /// Spark's fields, as JSON, where the batches are in their layouts.
    pub fields: Option<String>,
    pub batches: Vec<ExportedArray>,
}

fn exported(batches: &[RecordBatch]) -> Result<Vec<ExportedArray>> {
    Ok(batches.iter().map(to_plain).collect::<Result<Vec<_>>>()?.into_iter().flatten().map(export).collect())
}

#[napi]
impl PolarsFrame {
    #[napi(getter)]
    pub fn height(&self) -> f64 {
        self.frame.height as f64
    }

    #[napi]
    pub fn fields(&self) -> napi::Result<String> {
        guard(|| to_json(&self.frame.fields))
    }

    #[napi(catch_unwind)]
    pub fn bytes(&self) -> f64 {
        self.frame.chunks.iter().map(|chunks| chunks.bytes() as f64).sum()
    }

    #[napi(catch_unwind)]
    pub fn chunk_counts(&self) -> Vec<u32> {
        self.frame.chunks.iter().map(|chunks| chunks.arrays().len().max(1) as u32).collect()
    }

    /// One column, under another name if one is given.
    #[napi]
    pub fn column(&self, place: u32, name: Option<String>) -> napi::Result<NewFrame> {
        guard(|| {
            let mut column = self.frame.pick(&[self.frame.checked(place as usize)?]);
            column.fields.iter_mut().zip(name).for_each(|(field, name)| field.name = name.into());
            Ok(NewFrame(column))
        })
    }

    #[napi]
    pub fn slice(&self, start: u32, rows: u32) -> napi::Result<NewFrame> {
        guard(|| Ok(NewFrame(self.frame.slice(start as usize, rows as usize))))
    }

    /// Joins each column's pieces. The values stay the same.
    #[napi]
    pub fn rechunk(&self) -> napi::Result<()> {
        guard(|| self.frame.columns().map(drop))
    }

    /// The rows in Spark's types, for which JavaScript has readers.
    #[napi]
    pub fn values(&self) -> napi::Result<ExportedFrame> {
        guard(|| {
            let (fields, batches) = interchange::to_spark(&self.frame)?;
            Ok(ExportedFrame { fields: Some(to_json(&fields)?), batches: exported(&batches)? })
        })
    }

    /// The rows in their own types, with an enum as its text.
    #[napi]
    pub fn arrow(&self) -> napi::Result<ExportedFrame> {
        guard(|| {
            let publish =
                |(arrays, rows): (Vec<_>, usize)| interchange::publish(&self.frame.fields, &arrays, rows, false);
            let batches = self.frame.runs().into_iter().map(publish).collect::<Result<Vec<_>>>()?;
            Ok(ExportedFrame { fields: None, batches: exported(&batches)? })
        })
    }

    /// The rows for a `local` node of Spark's.
    #[napi]
    pub fn to_slot(&self, env: &Env) -> napi::Result<Slot> {
        guard(|| {
            let (fields, batches) = interchange::to_spark(&self.frame)?;
            Slot::of_table(env, LocalTable { fields, partitions: Arc::new(vec![batches]) }, 0)
        })
    }
}

fn parse<T: serde::de::DeserializeOwned>(schema: &str) -> Result<T> {
    serde_json::from_str(schema)
        .map_err(|cause| flintframe_polars::error::wrong_type(format!("The schema is malformed: {cause}.")))
}

/// A frame of these fields, from a batch in the plain layouts of Spark's types.
#[napi]
pub fn polars_from_values(fields: String, carriers: String, batch: ImportedArray) -> napi::Result<NewFrame> {
    guard(|| {
        let layouts: Fields = layout::arrow_fields(&parse::<Vec<Field>>(&carriers)?).iter().map(plain).collect();
        let columns = Copier::new(&[]).columns(&batch, &layouts)?;
        interchange::frame_of(parse(&fields)?, &[(columns, batch.length as usize)]).map(NewFrame)
    })
}

#[napi]
pub fn polars_from_arrow(
    schema: Vec<ImportedSchema>,
    batches: Vec<ImportedArray>,
    dictionaries: Vec<Vec<ImportedArray>>,
) -> napi::Result<NewFrame> {
    guard(|| {
        let given = schema.iter().map(arrow_field).collect::<Result<Fields, _>>().map_err(malformed)?;
        let mut copier = Copier::new(&dictionaries);
        let copy = |batch: &ImportedArray| Ok((copier.columns(batch, &given)?, batch.length as usize));
        interchange::frame_of(interchange::fields_of(&given)?, &batches.iter().map(copy).collect::<Result<Vec<_>>>()?)
            .map(NewFrame)
    })
}

/// The threads and the memory limit that all Polars frames share.
#[napi]
pub struct PolarsEngine {
    pool: Arc<Pool>,
    settings: Arc<Settings>,
}

#[napi]
pub fn create_polars_engine(config: Vec<(String, String)>, machine_memory: f64) -> napi::Result<PolarsEngine> {
    guard(|| {
        let mut settings = Settings::new("UTC");
        for (key, value) in config.iter().map(|(key, value)| (&**key, &**value)).chain(SETTINGS) {
            settings.configure(key, value)?;
        }
        Ok(PolarsEngine { pool: Arc::new(Pool::new(&settings, machine_memory)?), settings: Arc::new(settings) })
    })
}

struct Session<'a> {
    pool: Arc<Pool>,
    settings: Arc<Settings>,
    /// Made when the first query needs it, unless JavaScript has one by which to stop the run.
    action: OnceLock<Arc<Action>>,
    callback: Option<Caller<'a>>,
}

#[napi]
impl PolarsEngine {
    #[napi]
    pub fn threads(&self) -> u32 {
        self.pool.threads as u32
    }

    #[napi]
    pub fn run<'a>(
        &self,
        plan: String,
        frames: Vec<ClassInstance<'a, PolarsFrame>>,
        callback: Option<Callback<'a>>,
    ) -> napi::Result<NewFrame> {
        guard(|| {
            let callback = callback.map(on_this_thread);
            let session =
                Session { pool: self.pool.clone(), settings: self.settings.clone(), action: OnceLock::new(), callback };
            run(&decode(&plan, &frames)?, &session).map(NewFrame)
        })
    }

    #[napi]
    pub fn collect<'env>(
        &self,
        env: &'env Env,
        plan: String,
        frames: Vec<ClassInstance<'env, PolarsFrame>>,
        control: &Control,
        callback: Option<Callback<'static>>,
    ) -> napi::Result<Object<'env>> {
        guard(|| {
            let (message, action) = (decode(&plan, &frames)?, control.action.clone());
            let (pool, settings, watched) = (self.pool.clone(), self.settings.clone(), action.clone());
            let posted = callback.map(|callback| from_another_thread(&callback, action.clone())).transpose()?;
            let work = move || {
                let callback = posted.map(|call| Box::new(call) as Caller<'_>);
                run(&message, &Session { pool, settings, action: action.into(), callback }).map(NewFrame)
            };
            promise::spawn(env, &self.pool.runtime()?, async move { watched.unless_cancelled(blocking(work)).await })
        })
    }
}

fn on_this_thread(callback: Callback<'_>) -> Caller<'_> {
    Box::new(move |number, input| {
        let output = callback.call((number, NewFrame(input)).into()).map_err(Error::internal)?;
        Ok(output.map(|handle| handle.frame.clone()))
    })
}

/// The calling thread sleeps until JavaScript's has answered or the action is stopped.
fn from_another_thread(
    callback: &Callback<'static>,
    action: Arc<Action>,
) -> Result<impl Fn(u32, Frame) -> Result<Option<Frame>> + Send + use<>> {
    let builder = callback.build_threadsafe_function::<(u32, NewFrame)>().weak::<true>();
    let posted = builder.build_callback(|call| Ok(FnArgs::from(call.value))).map_err(Error::internal)?;
    Ok(move |number, input| {
        let (sender, answer) = futures::channel::oneshot::channel();
        posted.call_with_return_value(
            (number, NewFrame(input)),
            ThreadsafeFunctionCallMode::NonBlocking,
            |output, _| {
                drop(sender.send(output.ok().flatten().map(|handle| handle.frame.clone())));
                Ok(())
            },
        );
        Handle::current().block_on(action.unless_cancelled(async { answer.await.map_err(|_| Error::cancelled()) }))
    })
}

fn decode(plan: &str, frames: &[ClassInstance<'_, PolarsFrame>]) -> Result<Message> {
    Message::decode(plan, frames.iter().map(|handle| handle.frame.clone()).collect())
}

impl Session<'_> {
    fn query(&self) -> Result<flintframe_execute::Query> {
        let action = self.action.get_or_init(Arc::default).clone();
        Jobs { pool: self.pool.clone(), settings: self.settings.clone(), action }.query()
    }
}

impl Host for Session<'_> {
    fn settings(&self) -> &Settings {
        &self.settings
    }

    fn collect(&self, plan: &Plan) -> Result<Vec<RecordBatch>> {
        self.runtime()?.block_on(self.query()?.collect(plan))
    }

    fn write(&self, plan: &Plan, sink: Arc<dyn Sink>) -> Result<()> {
        self.runtime()?.block_on(self.query()?.write(plan, sink))
    }

    fn runtime(&self) -> Result<Handle> {
        self.pool.runtime()
    }

    fn call(&self, number: usize, input: Frame) -> Result<Frame> {
        let callback = self.callback.as_ref().ok_or_else(|| Error::internal("A plan lacks its functions"))?;
        callback(number as u32, input)?.ok_or_else(Error::cancelled)
    }
}
