//! What the cases stand on: a store with the tallies' bus, workers, and patience.

use std::fmt::Display;
use std::sync::Arc;
use std::time::{Duration, Instant};

use futures_util::future::BoxFuture;
use ladework_bus::ports::{CommandFilter, CommandRecord, CommandState, Stats};
use ladework_bus::{Bus, Command, Handle, Options};
use ladework_model::Id;
use ladework_worker::{Settings, Summary, Worker};
use tempfile::TempDir;
use uuid::Uuid;

use crate::tallies::{Add, Figures, Gate, Read, Tallies, Tally};
use crate::{Adapter, Place};

/// A [`Place`] without its type, so that the cases are compiled once for each adapter.
trait AnyPlace<A>: Send + Sync {
    fn connect(&self) -> BoxFuture<'_, A>;
    fn another(&self) -> BoxFuture<'_, Site<A>>;
}

impl<P: Place> AnyPlace<P::Adapter> for P {
    fn connect(&self) -> BoxFuture<'_, P::Adapter> {
        Box::pin(self.open())
    }

    fn another(&self) -> BoxFuture<'_, Site<P::Adapter>> {
        Box::pin(Site::empty::<P>())
    }
}

pub struct Site<A> {
    pub bus: Bus<Tallies>,
    pub store: A,
    gates: TempDir,
    place: Option<Arc<dyn AnyPlace<A>>>,
}

/// Runs a case in a new, empty place.
pub fn run<P: Place>(case: impl AsyncFnOnce(Site<P::Adapter>)) {
    let runtime =
        tokio::runtime::Builder::new_multi_thread().worker_threads(2).enable_all().build();
    runtime.unwrap().block_on(async { case(Site::empty::<P>().await).await });
}

impl<A: Adapter> Site<A> {
    pub fn on(store: A) -> Self {
        let bus = Bus::new(Tallies, Tallies::registry(), store.clone()).unwrap();
        Self { bus, store, gates: tempfile::tempdir().unwrap(), place: None }
    }

    async fn empty<P: Place<Adapter = A>>() -> Self {
        let place = Arc::new(P::empty().await);
        let site = Self::on(place.open().await);
        Self { place: Some(place), ..site }
    }

    /// The same data, as another program would open it.
    pub(crate) async fn open_again(&self) -> A {
        self.place.as_ref().unwrap().connect().await
    }

    /// An empty place of the same kind.
    pub(crate) async fn another(&self) -> Self {
        self.place.as_ref().unwrap().another().await
    }

    pub(crate) fn gate(&self, name: &str) -> Gate {
        Gate::new(self.gates.path().join(name).display().to_string()).unwrap()
    }

    /// Those of these tallies that exist.
    pub(crate) async fn stored(&self, names: impl IntoIterator<Item: Display>) -> Vec<Tally> {
        let names: Vec<_> = names.into_iter().map(|name| name.to_string()).collect();
        let keys: Vec<_> = names.iter().map(String::as_str).collect();
        let found = self.store.load("tally", &keys).await.unwrap().into_iter();
        found.filter_map(|it| it.unwrap()?.state.downcast_ref().cloned()).collect()
    }

    pub async fn enqueue<C: Command>(&self, command: C) -> Uuid
    where
        Tallies: Handle<C>,
    {
        self.bus.enqueue(command).await.unwrap().id
    }

    /// Enqueues the steps `0..steps` for each of the tallies `0..tallies`, interleaved.
    pub async fn fill(&self, tallies: u32, steps: u32) {
        let mut commands =
            (0..steps).flat_map(|step| (0..tallies).map(move |tally| add(tally, step)));
        loop {
            let accept = |command| self.bus.accept(command, Options::new()).unwrap();
            let batch: Vec<_> = commands.by_ref().take(5000).map(accept).collect();
            if batch.is_empty() {
                return;
            }
            let outcomes = self.bus.dispatcher().enqueue_all(batch).await.unwrap();
            assert!(outcomes.iter().all(Result::is_ok));
        }
    }

    /// A worker in this process, with three attempts and short pauses.
    pub fn worker(&self, change: impl FnOnce(&mut Settings)) -> Worker {
        let mut settings = Settings::default();
        (settings.attempts, settings.backoff) = (3, Duration::from_millis(5));
        change(&mut settings);
        Worker::new(self.bus.dispatcher().clone(), self.store.clone()).settings(settings)
    }

    pub async fn drain(&self) -> Summary {
        tokio::time::timeout(PATIENCE, self.worker(|_| ()).drain()).await.unwrap().unwrap()
    }

    pub async fn figures(&self, tally: impl Display) -> Figures {
        self.bus.ask(Read::new(id(tally))).await.unwrap()
    }

    pub async fn count(&self, tally: impl Display) -> i64 {
        self.figures(tally).await.count()
    }

    pub async fn stats(&self) -> Stats {
        self.store.stats().await.unwrap()
    }

    pub async fn record(&self, id: Uuid) -> CommandRecord {
        self.store.command(id).await.unwrap().unwrap()
    }

    pub async fn records(&self, state: CommandState) -> Vec<CommandRecord> {
        let mut filter = CommandFilter::default();
        (filter.state, filter.limit) = (Some(state), 10_000);
        self.store.commands(&filter).await.unwrap()
    }
}

/// Far longer than anything should take, so that a loaded machine fails no test.
const PATIENCE: Duration = Duration::from_mins(4);

pub async fn until(what: &str, mut holds: impl AsyncFnMut() -> bool) {
    let deadline = Instant::now() + PATIENCE;
    while !holds().await {
        assert!(Instant::now() < deadline, "gave up waiting until {what}");
        pause(20).await;
    }
}

pub async fn pause(milliseconds: u64) {
    tokio::time::sleep(Duration::from_millis(milliseconds)).await;
}

pub fn id(tally: impl Display) -> Id<Tally> {
    tally.to_string().parse().unwrap()
}

pub fn add(tally: impl Display, step: u32) -> Add {
    Add::new(id(tally), step, None)
}
