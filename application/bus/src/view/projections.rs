//! Sums and rows.

use std::ops::{Bound, RangeBounds};

use ladework_model::{Aggregate, Data};

use super::View;
use crate::ports::{Entry, Projection, Span};
use crate::reading::cursor::{cut, with_lookahead};
use crate::reading::parts::{self, stored};
use crate::reading::projection::rank_key;
use crate::{Cursor, Failure, Fault, Outcome, Page, Rows, Scope, Sum, Sums};

const MOST_SUMS: u32 = 100_000;

impl View {
    /// The sums whose keys are in the range, in their order. More than 100,000 are refused.
    ///
    /// They are of all aggregates of the tenant. So a caller from whom a policy hides some is `forbidden`.
    pub async fn sums<A: Aggregate, K: Data, V: Data>(
        &self,
        sums: &Sums<A, K, V>,
        keys: impl RangeBounds<K>,
    ) -> Outcome<Vec<Sum<K, V>>> {
        let span = Span { keys: self.ranked(&keys)?, limit: MOST_SUMS + 1 };
        let entries = self.entries::<A>(sums.0.name, &span).await?;
        if entries.len() > MOST_SUMS as usize {
            let detail = format!("there are more than {MOST_SUMS} sums; ask for a narrower range");
            return Err(Failure::rejected("invalid_input", detail));
        }
        let sum = |entry: &Entry| {
            let (key, total) = sums.0.read(entry)?;
            Ok(Sum { key, count: entry.count.try_into().map_err(Fault::new)?, total })
        };
        entries.iter().map(sum).collect()
    }

    /// One page of the rows whose keys are in the range, by key and then by aggregate. It is paged as
    /// a [list](Self::list) is, and closed to the callers that [sums](Self::sums) are.
    pub async fn rows<A: Aggregate, K: Data, R: Data>(
        &self,
        rows: &Rows<A, K, R>,
        keys: impl RangeBounds<K>,
        limit: u32,
        after: Option<&Cursor>,
    ) -> Outcome<Page<(K, R)>> {
        let mut span = Span { keys: self.ranked(&keys)?, limit: with_lookahead(limit) };
        let purpose = format!("{:?}", self.projection(rows.0.name)?);
        if let Some(cursor) = after {
            let behind = |last: crate::Json| {
                Some(format!("{}\u{1}", last.as_str().filter(|it| !it.contains('\0'))?))
            };
            span.keys.start = span.keys.start.max(cursor.read(&purpose, behind)?);
        }
        let mut entries = self.entries::<A>(rows.0.name, &span).await?;
        let next =
            cut(&mut entries, limit).map(|last| Cursor::at(&last.key.as_str().into(), &purpose));
        let items = entries.iter().map(|entry| rows.0.read(entry)).collect::<Result<_, _>>()?;
        Ok(Page { items, next: next.transpose()? })
    }

    async fn entries<A: Aggregate>(&self, name: &str, span: &Span) -> Outcome<Vec<Entry>> {
        if !matches!(self.scope::<A>(), Scope::All) {
            let who = self.caller.name().unwrap_or("this caller");
            let detail =
                format!("{name} is made from every {}, and {who} may not see them all", A::NAME);
            return Err(Failure::rejected("forbidden", detail));
        }
        Ok(self.repository.projected(self.projection(name)?, span).await?)
    }

    fn ranked<K: Data>(
        &self,
        keys: &impl RangeBounds<K>,
    ) -> Result<std::ops::Range<String>, Fault> {
        let (tenant, parts) = (self.caller.tenant(), parts::of::<K>()?);
        let rank =
            |key: &K, end: &str| Ok::<_, Fault>(rank_key(tenant, &parts, &stored(key)?) + end);
        let start = match keys.start_bound() {
            Bound::Included(key) => rank(key, "")?,
            Bound::Excluded(key) => rank(key, "0")?,
            Bound::Unbounded => format!("{}/", tenant.unwrap_or_default()),
        };
        Ok(start..match keys.end_bound() {
            Bound::Included(key) => rank(key, "0")?,
            Bound::Excluded(key) => rank(key, "")?,
            Bound::Unbounded => format!("{}0", tenant.unwrap_or_default()),
        })
    }

    fn projection(&self, name: &str) -> Result<&Projection, Fault> {
        self.registered(name, "add it with `.projection(..)`")
    }

    /// One that commits do not know of would never be kept up.
    pub(super) fn registered(&self, name: &str, advice: &str) -> Result<&Projection, Fault> {
        let found = self.catalog.projections.iter().find(|it| it.name() == name);
        found.ok_or_else(|| Fault::new(format_args!("{name} is not in the registry; {advice}")))
    }
}
