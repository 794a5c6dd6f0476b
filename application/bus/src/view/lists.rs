//! Lookups and lists.

use std::ops::Bound;
use std::sync::Arc;

use ladework_model::{Aggregate, Data, Id};
use serde_json::json;

use super::View;
use crate::erased::wrong_type;
use crate::ports::{AnyField, Lookup, Operand, Selection, Snapshot, Test};
use crate::reading::cursor::{self, cut, with_lookahead};
use crate::{Cursor, Failure, Field, Json, List, Outcome, Page};

/// SQLite takes no more than 32,766 parameters.
const MOST_VALUES: usize = 1000;

impl View {
    /// The aggregate that has this value in a unique field, if there is one.
    pub async fn find_by<A: Aggregate, T: Data>(
        &self,
        field: Field<A, T>,
        value: &T,
    ) -> Outcome<Option<A>> {
        let lookup = Lookup::new(field, value, self.caller.tenant())?;
        let found = self.repository.find_by(&lookup).await?.map(|(_, snapshot)| snapshot);
        found.filter(|it| self.scope::<A>().admits(&*it.state)).map(unpack).transpose()
    }

    /// One page of a list, of 1 to 10,000 aggregates, from behind the page that ended at `after`.
    ///
    /// An aggregate whose place in the order does not change is on exactly one page, whatever else is
    /// written meanwhile. A cursor of another list or order is `invalid_input`, at `/after`.
    pub async fn list<L: List>(
        &self,
        mut list: L,
        limit: u32,
        after: Option<&Cursor>,
    ) -> Outcome<Page<L::Of>> {
        let (asked, declared) = (std::mem::take(list.__criteria()), L::declaration());
        let is_asked = |it: &&AnyField| asked.order.is_none_or(|name| name == it.name());
        let order = declared.orders.iter().find(is_asked);
        let purpose = format!("{} by {order:?}, {}", declared.name, asked.is_descending);
        let after = match (after, asked.after_id) {
            (Some(cursor), _) => Some(cursor.read(&purpose, |it| position::<L::Of>(order, &it))?),
            (None, Some(key)) => Some(self.position_of::<L::Of>(order, key).await?),
            (None, None) => None,
        };
        let search = asked.search.zip(declared.search).map(|(text, texts)| {
            let advice = format!("add `.searchable::<{}>()`", declared.name);
            self.registered(texts.name(), &advice).map(|texts| (texts.clone(), text))
        });
        let mut selection = Selection {
            aggregate: L::Of::NAME,
            tenant: self.caller.tenant().map(str::to_owned),
            scope: self.scope::<L::Of>(),
            conditions: asked.conditions.into_iter().collect::<Result<_, _>>()?,
            search: search.transpose()?,
            order: order.cloned(),
            is_descending: asked.is_descending,
            after,
            limit: with_lookahead(limit),
        };
        prepare(&mut selection)?;

        let found = self.repository.select(&selection).await?.into_iter().map(unpack::<L::Of>);
        let mut items = found.collect::<Outcome<Vec<_>>>()?;
        let next = cut(&mut items, limit).map(|last| {
            let value = order.and_then(|order| order.of_aggregate(last));
            Cursor::at(&json!([value.as_ref().map(Operand::json), last.id().to_string()]), &purpose)
        });
        Ok(Page { next: next.transpose()?, items })
    }

    /// Every page of a list that is known to be short.
    pub async fn list_all<L: List>(&self, list: L) -> Outcome<Vec<L::Of>> {
        let mut page = self.list(list.clone(), u32::MAX, None).await?;
        while let Some(after) = page.next {
            let more = self.list(list.clone(), u32::MAX, Some(&after)).await?;
            page.items.extend(more.items);
            page.next = more.next;
        }
        Ok(page.items)
    }

    async fn position_of<A: Aggregate>(
        &self,
        order: Option<&AnyField>,
        key: String,
    ) -> Outcome<Position> {
        let Some(order) = order else { return Ok((None, key)) };
        let last = self.find::<A>(&key.parse()?).await?.ok_or_else(cursor::unknown)?;
        Ok((order.of_aggregate(&last), key))
    }
}

type Position = (Option<Operand>, String);

/// A cursor is input, so its values go through their rules.
fn position<A: Aggregate>(order: Option<&AnyField>, cursor: &Json) -> Option<Position> {
    let value = match &cursor[0] {
        Json::Null => None,
        value => Some((order?.parse)(value)?),
    };
    Some((value, cursor[1].as_str()?.parse::<Id<A>>().ok()?.to_string()))
}

fn prepare(selection: &mut Selection) -> Outcome<()> {
    let Selection { conditions, order, after, is_descending, .. } = selection;
    let passed = order.as_ref().zip(after.as_ref().and_then(|(value, _)| value.as_ref()));
    for condition in conditions {
        let name = condition.field.name();
        let passed = passed.filter(|(order, last)| {
            order.name() == name && last.rank.len() == 1 && condition.test.passes(Some(last))
        });
        match &mut condition.test {
            Test::OneOf(all) if all.len() > MOST_VALUES => {
                let detail =
                    format!("{name} can be asked to be one of {MOST_VALUES} values at most");
                return Err(Failure::rejected("invalid_input", detail));
            }
            // Of two bounds on one side a database may seek to the wrong one, and read every page
            // before.
            Test::Range(least, _) if passed.is_some() && !*is_descending => {
                *least = Bound::Unbounded;
            }
            Test::Range(_, most) if passed.is_some() => *most = Bound::Unbounded,
            _ => {}
        }
    }
    Ok(())
}

pub(super) fn unpack<A: Aggregate>(snapshot: Snapshot) -> Outcome<A> {
    snapshot.state.downcast().map(Arc::unwrap_or_clone).map_err(|_| wrong_type::<A>())
}
