//! Sessions: settings, commands and queries.

mod pipes;

use std::sync::Arc;
use std::sync::atomic::{AtomicUsize, Ordering};

use flintframe_execute::Query;
use flintframe_plan::{Command, Error, FrameId, Relation, RelationKind, Result, Settings, wire};
use flintframe_polars::interchange;
use flintframe_resolve::catalog::{Catalog, Pinned};
use flintframe_resolve::{Context, Resolved, Runner, observed, resolve};
use futures::channel::oneshot;
use futures::future::BoxFuture;
use napi::Env;
use napi::bindgen_prelude::{Object, Uint8Array};
use napi_derive::napi;
use pipes::{Input, Output};

use crate::control::Control;
use crate::failure::{guard, to_json};
use crate::partitions::Partitions;
use crate::polars::NewFrame;
use crate::pool::{Pool, blocking};
use crate::runner::Jobs;
use crate::slot::Slot;
use crate::stream::Stream;
use crate::turns::{Turn, Turns};
use crate::{inspect, promise};

type State = flintframe_resolve::Session;
type Task<T> = BoxFuture<'static, Result<T>>;

#[napi]
pub struct Session {
    state: Arc<State>,
    pool: Arc<Pool>,
    turns: Turns,
    /// How often JavaScript has changed a setting. It does so at once, without waiting for a turn.
    edits: Arc<AtomicUsize>,
}

#[napi]
pub fn create_session(
    config: Vec<(String, String)>,
    machine_zone: String,
    machine_memory: f64,
) -> napi::Result<Session> {
    guard(|| {
        let mut settings = Settings::new(&machine_zone);
        for (key, value) in &config {
            settings.configure(key, value)?;
        }
        let pool = Arc::new(Pool::new(&settings, machine_memory)?);
        Ok(Session::new(State::new(settings)?, pool))
    })
}

#[napi]
impl Session {
    #[napi]
    pub fn new_session(&self) -> napi::Result<Session> {
        guard(|| Ok(Self::new(self.state.sibling(), self.pool.clone())))
    }

    /// The same session, for calls that must not wait for its commands, since one of those is waiting for them.
    #[napi]
    pub fn out_of_turn(&self) -> Session {
        Self { state: self.state.clone(), pool: self.pool.clone(), turns: Turns::default(), edits: self.edits.clone() }
    }

    #[napi]
    pub fn threads(&self) -> u32 {
        self.pool.threads as u32
    }

    #[napi]
    pub fn get_conf(&self, key: String) -> napi::Result<Option<String>> {
        guard(|| Ok(self.state.settings().get(&key).map(String::from)))
    }

    #[napi]
    pub fn require_conf(&self, key: String) -> napi::Result<Option<String>> {
        guard(|| Ok(self.state.settings().require(&key)?.map(String::from)))
    }

    #[napi]
    pub fn set_conf(&self, key: String, value: String) -> napi::Result<()> {
        self.edits.fetch_add(1, Ordering::SeqCst);
        guard(|| self.state.set(&key, &value))
    }

    #[napi]
    pub fn unset_conf(&self, key: String) -> napi::Result<()> {
        self.edits.fetch_add(1, Ordering::SeqCst);
        guard(|| self.state.unset(&key))
    }

    #[napi]
    pub fn all_conf(&self) -> napi::Result<Vec<(String, String)>> {
        guard(|| Ok(self.state.settings().all().map(|(key, value)| (key.into(), value.into())).collect()))
    }

    #[napi]
    pub fn is_modifiable(&self, key: String) -> napi::Result<bool> {
        guard(|| Ok(self.state.settings().is_modifiable(&key)))
    }

    #[napi]
    pub fn pin(&self, slot: &Slot, name: String) -> napi::Result<()> {
        let slot = slot.content.clone();
        guard(|| self.quickly(move |state| slot.set(Arc::new(Pinned::Catalog(state.catalog().narrowed(&name))))))
    }

    #[napi]
    pub fn create_input(&self, env: &Env, name: String, bytes: Option<Uint8Array>) -> napi::Result<Input> {
        guard(|| Input::new(env, self.pool.runtime()?, &self.state.settings(), name, bytes))
    }

    #[napi]
    pub fn create_output(&self) -> napi::Result<Output> {
        guard(|| Ok(Output::new(self.pool.runtime()?)))
    }

    #[napi]
    pub fn cache(&self, frame: FrameId, level: String) -> napi::Result<()> {
        guard(|| {
            let level = serde_json::from_str(&level).map_err(|error| {
                Error::illegal_argument("INVALID_STORAGE_LEVEL", format!("The storage level is malformed: {error}."))
            })?;
            self.quickly(move |state| state.cache().persist(frame, level))
        })
    }

    #[napi]
    pub fn uncache(&self, frame: FrameId) -> napi::Result<()> {
        guard(|| self.quickly(move |state| state.cache().unpersist(frame)))
    }

    #[napi]
    pub fn storage_level<'env>(&self, env: &'env Env, frame: FrameId) -> napi::Result<Object<'env>> {
        guard(|| {
            let level = self.note(move |state| state.cache().level(frame))?;
            promise::spawn(env, &self.pool.runtime()?, async move { to_json(&level.await?) })
        })
    }

    /// Pins the catalog for SQL text, or runs it if it is a command. Resolves to whether it was one.
    #[napi]
    pub fn sql<'env>(&self, env: &'env Env, plan: String, control: &Control) -> napi::Result<Object<'env>> {
        guard(|| {
            let relation = wire::decode_relation(&plan)?;
            let done = self.in_turn(control, move |state, jobs, _turn| {
                state.start(&relation, jobs)?;
                Ok(matches!(relation.kind(), RelationKind::Sql { slot, .. } if matches!(slot.get().as_deref(), Some(Pinned::Rows(_)))))
            })?;
            promise::spawn(env, &self.pool.runtime()?, done)
        })
    }

    #[napi]
    pub fn run<'env>(&self, env: &'env Env, command: String, control: &Control) -> napi::Result<Object<'env>> {
        guard(|| {
            let command = wire::decode_command(&command)?;
            let action = control.action.clone();
            let table = self.in_turn(control, move |state, jobs, turn| {
                // Writing to a path changes nothing in the session, so later calls need not wait for it.
                let _turn = (!matches!(command, Command::Write { .. })).then_some(turn);
                state.run(&command, jobs)
            })?;
            promise::spawn(env, &self.pool.runtime()?, async move { Stream::of_table(&table.await?, action) })
        })
    }

    #[napi]
    pub fn open<'env>(&self, env: &'env Env, plan: String, control: &Control) -> napi::Result<Object<'env>> {
        guard(|| {
            let resolved = self.ready_to_run(&plan, control)?;
            let action = control.action.clone();
            promise::spawn(env, &self.pool.runtime()?, async move {
                let (query, Resolved { plan, fields }) = resolved.await?;
                let batches = action.unless_cancelled(query.stream(&plan)).await?;
                Stream::new(&fields, batches, action)
            })
        })
    }

    #[napi]
    pub fn open_partitions<'env>(&self, env: &'env Env, plan: String, control: &Control) -> napi::Result<Object<'env>> {
        guard(|| {
            let resolved = self.ready_to_run(&plan, control)?;
            let action = control.action.clone();
            promise::spawn(env, &self.pool.runtime()?, async move {
                let (query, Resolved { plan, fields }) = resolved.await?;
                let streams = action.unless_cancelled(query.partitions(&plan)).await?;
                Ok(Partitions::new(fields, streams, action))
            })
        })
    }

    /// Resolves to a Polars frame over the result's own buffers.
    #[napi]
    pub fn to_polars<'env>(&self, env: &'env Env, plan: String, control: &Control) -> napi::Result<Object<'env>> {
        guard(|| {
            let frame = self.resolved(wire::decode_relation(&plan)?, control, |resolved, jobs| {
                let batches = jobs.collect(&resolved.plan)?;
                interchange::frame_of_batches(interchange::from_spark(&resolved.fields)?, &batches).map(NewFrame)
            })?;
            promise::spawn(env, &self.pool.runtime()?, frame)
        })
    }

    #[napi]
    pub fn open_observed<'env>(
        &self,
        env: &'env Env,
        slot: &Slot,
        control: &Control,
    ) -> napi::Result<Option<Object<'env>>> {
        guard(|| {
            let Some(metrics) = observed(&slot.content) else { return Ok(None) };
            let action = control.action.clone();
            promise::spawn(env, &self.pool.runtime()?, async move { Stream::of_table(&metrics, action) }).map(Some)
        })
    }

    /// Answers one of `inspect`'s questions, as JSON.
    #[napi]
    pub fn ask<'env>(
        &self,
        env: &'env Env,
        question: String,
        plan: String,
        control: &Control,
    ) -> napi::Result<Object<'env>> {
        guard(|| {
            let answer = self.resolved(wire::decode_relation(&plan)?, control, move |resolved, jobs| {
                inspect::answer(&question, &resolved, jobs)
            })?;
            promise::spawn(env, &self.pool.runtime()?, answer)
        })
    }

    #[napi]
    pub fn stop<'env>(&self, env: &'env Env) -> napi::Result<Object<'env>> {
        guard(|| promise::spawn(env, &self.pool.runtime()?, self.note(State::close)?))
    }
}

impl Session {
    fn new(state: State, pool: Arc<Pool>) -> Self {
        Self { state: Arc::new(state), pool, turns: Turns::default(), edits: Arc::default() }
    }

    fn quickly(&self, work: impl FnOnce(&State) + Send + 'static) -> Result<()> {
        let state = self.state.clone();
        self.turns.take(&self.pool.runtime()?).quickly(move || work(&state));
        Ok(())
    }

    /// Reads something of the session as it is after the commands so far.
    fn note<T: Send + 'static>(&self, read: impl FnOnce(&State) -> T + Send + 'static) -> Result<Task<T>> {
        let (sender, receiver) = oneshot::channel();
        self.quickly(|state| drop(sender.send(read(state))))?;
        Ok(Box::pin(async { receiver.await.map_err(Error::internal) }))
    }

    /// Runs a command after those before it. Once begun it is always awaited, so that a cancelled write has cleaned up.
    fn in_turn<T, F>(&self, control: &Control, command: F) -> Result<Task<T>>
    where
        T: Send + 'static,
        F: FnOnce(&State, &Jobs, Turn) -> Result<T> + Send + 'static,
    {
        let mut turn = self.turns.take(&self.pool.runtime()?);
        let (state, pool, action) = (self.state.clone(), self.pool.clone(), control.action.clone());
        Ok(Box::pin(async move {
            let waited = async {
                turn.wait().await;
                Ok(())
            };
            action.unless_cancelled(waited).await?;
            let jobs = Jobs { pool, settings: state.settings(), action };
            blocking(move || jobs.action.activity().enter(|| command(&state, &jobs, turn))).await
        }))
    }

    /// Resolves a query against the session as it is after the commands so far, and goes on with `then`.
    fn resolved<T, F>(&self, relation: Relation, control: &Control, then: F) -> Result<Task<T>>
    where
        T: Send + 'static,
        F: FnOnce(Resolved, &Jobs) -> Result<T> + Send + 'static,
    {
        let moment = self.moment()?;
        let (state, pool, action) = (self.state.clone(), self.pool.clone(), control.action.clone());
        Ok(Box::pin(async move {
            let watched = action.clone();
            let work = async {
                let (settings, catalog) = moment.await?;
                let jobs = Jobs { pool, settings, action };
                blocking(move || {
                    let context =
                        Context { settings: &jobs.settings, catalog: &catalog, cache: state.cache(), runner: &jobs };
                    jobs.action.activity().enter(|| then(resolve(&relation, &context)?, &jobs))
                })
                .await
            };
            watched.unless_cancelled(work).await
        }))
    }

    fn ready_to_run(&self, plan: &str, control: &Control) -> Result<Task<(Query, Resolved)>> {
        self.resolved(wire::decode_relation(plan)?, control, |resolved, jobs| Ok((jobs.query()?, resolved)))
    }

    /// The settings and the catalog for a query that is called now. A `conf.set` after the call does not reach it.
    fn moment(&self) -> Result<Task<(Arc<Settings>, Catalog)>> {
        let edits = self.edits.clone();
        let (edits_at_call, settings_at_call) = (edits.load(Ordering::SeqCst), self.state.settings());
        self.note(move |state| {
            let latest = state.settings();
            (if edits.load(Ordering::SeqCst) == edits_at_call { latest } else { settings_at_call }, state.catalog())
        })
    }
}
