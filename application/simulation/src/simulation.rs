//! Says what to simulate, and runs it.

use std::any::{Any, type_name};
use std::fmt;
use std::marker::PhantomData;
use std::path::{Path, PathBuf};
use std::rc::Rc;
use std::str::FromStr;
use std::sync::Arc;

use ladework_bus::ports::Queue;
use ladework_bus::testing::stage::{Stage, UNSEALED};
use ladework_bus::{Bus, Caller, Json, Message, Registry};
use ladework_model::{Data, Dice, Writing};

use crate::author::Advice;
use crate::check::{Invariant, Rules};
use crate::database::{Databases, OnDatabase, Open};
use crate::judge::{Context, Judge};
use crate::search::Search;
use crate::{Check, Counterexample, Report, Verdict, World, regressions};

/// A property test of all that a registry lists. Run it in a plain `#[test]`: it has its own runtime.
#[must_use]
pub struct Simulation<X> {
    stage: Stage,
    context: Context,
    rules: Rules,
    advice: Advice,
    search: Search,
    regressions: PathBuf,
    open: Option<Open>,
    of: PhantomData<fn(X)>,
}

impl<X: Send + Sync + 'static> Simulation<X> {
    /// A simulation in which each story has a default context of its own.
    ///
    /// # Panics
    /// If the registry has a name twice.
    pub fn of(registry: Registry<X>) -> Self
    where
        X: Default,
    {
        Self::with_context(registry, |_| X::default())
    }

    /// As [`of`](Self::of), for a context that has ports. A test double can keep the [`World`], and
    /// answer from it. Calls are really performed, so give them a double too.
    ///
    /// # Panics
    /// If the registry has a name twice.
    pub fn with_context(registry: Registry<X>, context: impl Fn(&World) -> X + 'static) -> Self {
        let name = type_name::<X>().split('<').next().and_then(|path| path.rsplit("::").next());
        Self {
            stage: Stage::new(registry).unwrap_or_else(|error| panic!("{error}")),
            context: Box::new(move |world| Arc::new(context(world))),
            rules: Rules::default(),
            advice: Advice::default(),
            search: Search { seed: 0, steps: 10_000, needs_coverage: false },
            regressions: Path::new("tests/regressions")
                .join(name.unwrap_or_default().to_lowercase()),
            open: None,
            of: PhantomData,
        }
    }

    /// This must hold in each tenant after every commit, and after every call that a service acts on.
    pub fn invariant<V: Verdict>(
        self,
        name: &'static str,
        holds: impl Fn(&World) -> V + Send + Sync + 'static,
    ) -> Self {
        self.require(name, false, holds)
    }

    /// This must hold whenever no command is due and no call is open. Timers may still be set.
    pub fn at_rest<V: Verdict>(
        self,
        name: &'static str,
        holds: impl Fn(&World) -> V + Send + Sync + 'static,
    ) -> Self {
        self.require(name, true, holds)
    }

    /// Leaves out a check. Without [`Check::Tenants`], no story has tenants.
    pub fn except(mut self, check: Check) -> Self {
        self.rules.excepted.push(check);
        self
    }

    /// Sends `M` this many times as often. With 0 it is not sent, and coverage does without it.
    pub fn weight<M: Message>(mut self, weight: f64) -> Self {
        self.advice.weights.insert(M::NAME, weight);
        self
    }

    /// Draws most values of the declared type `T` from these.
    ///
    /// # Panics
    /// If `T` has no name, as a primitive has none.
    pub fn values<T: Data>(mut self, values: impl IntoIterator<Item = T>) -> Self {
        let unnamed = || panic!("values needs a declared type, and not {}", type_name::<T>());
        let name = T::shape().name.unwrap_or_else(unnamed);
        self.advice
            .values
            .entry(name)
            .or_default()
            .extend(values.into_iter().map(|it| stored(&it)));
        self
    }

    /// Has `make` write half of the `M`s, for a message that must fit the world in a way that chance
    /// seldom does. After `None`, one is generated as usual.
    pub fn hint<M: Message>(
        mut self,
        make: impl Fn(&World, &mut Dice) -> Option<M> + 'static,
    ) -> Self {
        let hint = move |world: &World, dice: &mut Dice| make(world, dice).map(|it| stored(&it));
        self.advice.hints.insert(M::NAME, Box::new(hint));
        self
    }

    /// Some messages come from this caller, with its name and claims. The others come from the program.
    pub fn caller(mut self, caller: Caller) -> Self {
        self.advice.callers.push(caller);
        self
    }

    /// The default is 0. `LADEWORK_SEED` overrides it.
    pub fn seed(mut self, seed: u64) -> Self {
        self.search.seed = seed;
        self
    }

    /// How many steps to play in all. The default is 10,000. `LADEWORK_STEPS` overrides it.
    pub fn steps(mut self, steps: usize) -> Self {
        self.search.steps = steps;
        self
    }

    /// Fails the [run](Self::run) unless every message is accepted and every transition taken. It may
    /// take up to ten times its steps to get there.
    pub fn require_full_coverage(mut self) -> Self {
        self.search.needs_coverage = true;
        self
    }

    /// The folder of the stories that once failed, which are played first. The default is
    /// `tests/regressions/shop` for a context named `Shop`.
    pub fn regressions(self, folder: impl Into<PathBuf>) -> Self {
        Self { regressions: folder.into(), ..self }
    }

    /// Plays stories on a database too, and compares every reply and aggregate with memory's: each
    /// that is the first to reach a message or a transition, and every twentieth. Races and crashes
    /// are left out, since a database would not repeat them.
    ///
    /// `open` gives a bus on an empty database, that database's queue, and anything that must last
    /// as long as the story, such as a `Scratch`.
    pub fn compare_with<Q: Queue, Kept: 'static>(
        self,
        open: impl AsyncFn() -> (Bus<X>, Q, Kept) + 'static,
    ) -> Self {
        let open = Rc::new(open);
        let open: Open = Box::new(move || {
            let open = open.clone();
            Box::pin(async move {
                let (bus, queue, kept) = open().await;
                let site = OnDatabase { bus: bus.dispatcher().clone(), queue: Box::new(queue) };
                (site, Box::new(kept) as Box<dyn Any>)
            })
        });
        Self { open: Some(open), ..self }
    }

    /// Runs it, and prints its report.
    ///
    /// # Panics
    /// With the story that broke a check, which is saved as a regression. Also if no message was
    /// accepted at all, or full coverage was required and not reached.
    #[track_caller]
    #[expect(clippy::must_use_candidate, reason = "most tests have no use for the report")]
    pub fn run(self) -> Report {
        let (folder, needs_coverage) = (self.regressions.clone(), self.search.needs_coverage);
        let report = match self.try_run() {
            Ok(report) => report,
            Err(found) if found.is_regression() => panic!("{found}"),
            Err(found) => match found.save(&folder) {
                Ok(files) => {
                    let files: Vec<_> = files.iter().map(|it| it.display().to_string()).collect();
                    panic!("{found}\n\nIt is saved as {}.", files.join(" and "))
                }
                Err(why) => panic!("{found}\n\nIt was not saved in {}: {why}", folder.display()),
            },
        };
        let is_empty = report.never_accepted().len() == report.messages.len();
        assert!(!is_empty, "no message was accepted, so nothing was tested\n{report}");
        assert!(!needs_coverage || report.is_complete(), "the coverage is not full\n{report}");
        println!("{report}");
        report
    }

    /// Runs it, and returns what it found. Nothing is printed or saved.
    ///
    /// # Panics
    /// If a regression cannot be played, or `LADEWORK_SEED` or `LADEWORK_STEPS` is not a number.
    pub fn try_run(self) -> Result<Report, Counterexample> {
        let Self { stage, context, rules, advice, mut search, regressions, open, .. } = self;
        search.seed = from_env("LADEWORK_SEED").unwrap_or(search.seed);
        search.steps = from_env("LADEWORK_STEPS").unwrap_or(search.steps);
        let databases = open.map(Databases::new);
        let judge = Judge { stage, context, rules: Arc::new(rules), databases };
        regressions::replay(&judge, &regressions)?;
        search.run(&judge, &advice)
    }

    fn require<V: Verdict>(
        mut self,
        name: &'static str,
        only_at_rest: bool,
        holds: impl Fn(&World) -> V + Send + Sync + 'static,
    ) -> Self {
        let objection = Box::new(move |world: &World| holds(world).objection());
        self.rules.invariants.push(Invariant { name, only_at_rest, objection });
        self
    }
}

fn stored<T: Data>(value: &T) -> Json {
    let tree = Writing::stored().sealer(UNSEALED).tree(value);
    tree.unwrap_or_else(|why| panic!("{value:?} has no stored form: {why}"))
}

fn from_env<T: FromStr>(name: &str) -> Option<T> {
    let text = std::env::var(name).ok().filter(|text| !text.is_empty())?;
    Some(text.parse().unwrap_or_else(|_| panic!("{name} must be a whole number, and not {text:?}")))
}

impl<X> fmt::Debug for Simulation<X> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Simulation").field("seed", &self.search.seed).finish_non_exhaustive()
    }
}
