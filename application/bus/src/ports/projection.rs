//! Projections, as a store sees them.

use std::any::Any;
use std::collections::BTreeMap;
use std::fmt;
use std::panic::{AssertUnwindSafe, catch_unwind};
use std::sync::Arc;

use ladework_model::Aggregate;

use super::Snapshot;
use crate::{Fault, Subject};

/// [`Sums`](crate::Sums), [`Rows`](crate::Rows) or a list's text, without their types.
#[derive(Clone)]
pub struct Projection(Arc<Erased>);

struct Erased {
    name: String,
    version: String,
    aggregate: &'static str,
    kind: ProjectionKind,
    shift: Box<Shifter>,
}

type State<'a> = Option<&'a dyn Any>;
type Shifter = dyn Fn(&Subject, State<'_>, State<'_>) -> Result<Option<Shift>, Fault> + Send + Sync;

/// What a projection's entries are.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
#[non_exhaustive]
pub enum ProjectionKind {
    /// Those with one key are [added](Entry::add), and a sum whose count is 0 is gone.
    Sums,
    /// Each has a key of its own.
    Rows,
    /// One for each aggregate, whose data is the text to search.
    Text,
}

/// A row, or a sum, or one aggregate's share of a sum.
#[derive(Debug, Clone, PartialEq, Eq)]
#[non_exhaustive]
pub struct Entry {
    /// Its place, by the order of bytes. It begins with the tenant.
    pub key: String,
    /// To be kept as it is.
    pub data: String,
    /// How many shares it is made of.
    pub count: i64,
    /// A sum's numbers.
    pub amounts: Vec<i128>,
}

/// How one aggregate's share of a projection changes.
#[derive(Debug, Clone, Default)]
#[non_exhaustive]
pub struct Shift {
    /// What is taken from the sums. Rows and text are not listed: all of the aggregate's go.
    pub gone: Vec<Entry>,
    /// Its share from now on.
    pub come: Vec<Entry>,
}

/// The first entries whose keys lie in a range.
#[derive(Debug, Clone)]
#[non_exhaustive]
pub struct Span {
    /// Keys, from the first that counts to the first that does not.
    pub keys: std::ops::Range<String>,
    /// At most so many.
    pub limit: u32,
}

impl Span {
    /// Every entry of every tenant.
    pub fn whole() -> Self {
        Self { keys: String::new().."~".to_owned(), limit: u32::MAX }
    }
}

impl Entry {
    /// One share, with no numbers.
    pub fn new(key: String, data: String) -> Self {
        Self { key, data, count: 1, amounts: Vec::new() }
    }

    /// Adds another entry of the same key `times` times: 1, or -1 to take it away.
    pub fn add(&mut self, other: &Self, times: i64) {
        self.count += other.count * times;
        self.amounts.resize(other.amounts.len(), 0);
        for (sum, amount) in self.amounts.iter_mut().zip(&other.amounts) {
            *sum = sum.wrapping_add(amount.wrapping_mul(times.into()));
        }
    }

    /// The sum of nothing, under the same key.
    #[must_use]
    pub fn emptied(&self) -> Self {
        Self { count: 0, ..Self::new(self.key.clone(), self.data.clone()) }
    }
}

impl Projection {
    pub(crate) fn new<A: Aggregate, S: PartialEq + Default + 'static>(
        name: String,
        version: String,
        kind: ProjectionKind,
        project: fn(&A) -> S,
        encode: impl Fn(&Subject, &S) -> Result<Vec<Entry>, Fault> + Send + Sync + 'static,
    ) -> Self {
        let shift = move |subject: &Subject, before: State<'_>, after: State<'_>| {
            let share = |state: &dyn Any| {
                state.downcast_ref().map(project).ok_or_else(|| Fault::new("it has another type"))
            };
            let (before, after) = (before.map(share).transpose()?, after.map(share).transpose()?);
            if before.as_ref().unwrap_or(&S::default()) == after.as_ref().unwrap_or(&S::default()) {
                return Ok(None);
            }
            let entries =
                |share: Option<S>| share.map_or(Ok(Vec::new()), |it| encode(subject, &it));
            let gone = entries(before.filter(|_| kind == ProjectionKind::Sums))?;
            Ok(Some(Shift { gone, come: entries(after)? }))
        };
        Self(Arc::new(Erased { name, version, aggregate: A::NAME, kind, shift: Box::new(shift) }))
    }

    /// Its name.
    pub fn name(&self) -> &str {
        &self.0.name
    }

    /// What was stored under another version of it is of no use.
    pub fn version(&self) -> &str {
        &self.0.version
    }

    /// The name of the aggregates that it is derived from.
    pub fn aggregate(&self) -> &'static str {
        self.0.aggregate
    }

    /// What its entries are.
    pub fn kind(&self) -> ProjectionKind {
        self.0.kind
    }

    /// What changes when an aggregate goes from one state to another, if anything does. `None` is
    /// an aggregate that does not exist.
    pub fn shift(
        &self,
        subject: &Subject,
        before: Option<&Snapshot>,
        after: Option<&Snapshot>,
    ) -> Result<Option<Shift>, Fault> {
        let [before, after] = [before, after].map(|it| it.map(|it| &*it.state as &dyn Any));
        // Unwind safe: the function is lent nothing that it could change.
        let shift = catch_unwind(AssertUnwindSafe(|| (self.0.shift)(subject, before, after)));
        let shift = shift.unwrap_or_else(|_| Err(Fault::new("its function panicked")));
        shift.map_err(|why| {
            Fault::new(format_args!("the projection {}, for {subject}: {why}", self.name()))
        })
    }

    /// Its sums or rows, worked out afresh from these aggregates. Those of other kinds are passed over.
    pub fn among<'a>(
        &self,
        aggregates: impl IntoIterator<Item = (&'a Subject, &'a Snapshot)>,
        span: &Span,
    ) -> Result<Vec<Entry>, Fault> {
        let mut sums = BTreeMap::new();
        for (subject, state) in
            aggregates.into_iter().filter(|(it, _)| it.kind() == self.aggregate())
        {
            let share = self.shift(subject, None, Some(state))?.unwrap_or_default().come;
            for entry in share.iter().filter(|entry| span.keys.contains(&entry.key)) {
                sums.entry(entry.key.clone()).or_insert_with(|| entry.emptied()).add(entry, 1);
            }
        }
        Ok(sums.into_values().take(span.limit as usize).collect())
    }
}

impl fmt::Debug for Projection {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{} {}", self.name(), self.version())
    }
}
