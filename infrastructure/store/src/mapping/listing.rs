//! The indexes that a list needs.

use ladework_bus::List;
use ladework_bus::ports::AnyField;
use ladework_model::Aggregate;

use super::Table;
use crate::layout::{IndexColumn, IndexLayout, Mapping};
use crate::reading::{Compared, Term};
use crate::{Engine, Error};

impl<A: Aggregate> Table<A> {
    /// Declares the indexes that a [list](ladework_bus::list) needs. The next migration creates them.
    ///
    /// Each of its orders has one, and another for each field under `index`.
    ///
    /// # Panics
    /// If the list names something that has no columns here, or that cannot be compared.
    #[must_use]
    pub fn list<L: List<Of = A>>(self) -> Self {
        let list = L::declaration();
        let indexes = indexes(&self, &list.filters, &list.indexed, &list.orders);
        let indexes = indexes.unwrap_or_else(|why| panic!("the list {}: {why}", list.name));
        indexes.into_iter().fold(self, Self::with_index)
    }
}

fn indexes(
    mapping: &dyn Mapping,
    filters: &[AnyField],
    leads: &[AnyField],
    orders: &[AnyField],
) -> Result<Vec<IndexLayout>, Error> {
    let table = &mapping.layout().root;
    let compared = |field: &AnyField| Compared::of(mapping, field.name());
    filters.iter().try_for_each(|field| compared(field).map(drop))?;

    let mut indexes = Vec::new();
    let by_key = orders.is_empty().then_some(None);
    for order in orders.iter().map(Some).chain(by_key) {
        let sorting = order.map(|it| compared(it)?.require_sortable()).transpose()?;
        // In the order of the keys, the primary key serves.
        for lead in order.map(|_| None).into_iter().chain(leads.iter().map(Some)) {
            let (leading, key) = (lead.map(compared).transpose()?, Term::key(table));
            let leading = leading.iter().flat_map(|it| &it.terms);
            let sorting = sorting.iter().flat_map(|it| &it.terms).chain([&key]);
            let columns = leading.map(|term| column(term, Term::equated));
            let columns = columns.chain(sorting.map(|term| column(term, Term::sorted)));
            let fields: Vec<_> = lead.into_iter().chain(order).map(AnyField::name).collect();
            let name = shortened(format!("{}_by_{}", table.name, fields.join("_")));
            indexes.push(IndexLayout { name, columns: columns.collect() });
        }
    }
    Ok(indexes)
}

fn column<'a>(term: &Term<'a>, sql: fn(&Term<'a>, Engine) -> String) -> IndexColumn {
    IndexColumn { sqlite: sql(term, Engine::Sqlite), postgres: sql(term, Engine::Postgres) }
}

/// PostgreSQL takes 63 bytes.
fn shortened(name: String) -> String {
    if name.len() <= 63 {
        return name;
    }
    format!(
        "{}_{}",
        &name[..name.floor_char_boundary(54)],
        &blake3::hash(name.as_bytes()).to_hex()[..8]
    )
}
