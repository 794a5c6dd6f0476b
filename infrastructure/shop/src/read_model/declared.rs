//! The methods of the read model that only pass on to a declared list or a projection.

use ladework_bus::Caller;
use ladework_bus::prelude::*;
use ladework_model::Aggregate;
use ladework_store::Database;
use shop_application::catalog::ProductList;
use shop_application::orders::{ORDERS_BY_STATUS, OrderList};
use shop_application::read_model::{OrderSearch, OrderTally, ProductSearch};
use shop_domain::catalog::ProductId;
use shop_domain::order::OrderId;
use shop_domain::warehouse::{Warehouse, WarehouseId};

list! {
    struct Warehouses of Warehouse {}
}

pub(super) async fn orders(database: &Database, search: &OrderSearch) -> Outcome<Vec<OrderId>> {
    let last = search.after.as_ref().map(|(at, id)| (*at, id));
    let placed = between(search.placed_from.max(last.map(|it| it.0)), search.placed_through);
    let orders = OrderList::all().status(search.status).placed_at(Filter::range(placed));
    first(database, orders, search.limit, |it| Some((it.placed_at(), it.id())) > last).await
}

pub(super) async fn order_tallies(database: &Database) -> Outcome<Vec<OrderTally>> {
    let sums = view(database)?.sums(&ORDERS_BY_STATUS, ..).await?.into_iter();
    Ok(sums.map(|it| OrderTally { status: it.key, orders: it.count, total: it.total }).collect())
}

pub(super) async fn products(
    database: &Database,
    search: &ProductSearch,
) -> Outcome<Vec<ProductId>> {
    let products = ProductList::all()
        .selling_price(Filter::range(between(None, search.max_price)))
        .search(search.title_contains.as_deref())
        .after_id(search.after.as_ref());
    first(database, products, search.limit, |_| true).await
}

pub(super) async fn warehouses(database: &Database) -> Outcome<Vec<WarehouseId>> {
    first(database, Warehouses::all(), u32::MAX, |_| true).await
}

async fn first<L: List>(
    database: &Database,
    list: L,
    limit: u32,
    is_wanted: impl Fn(&L::Of) -> bool,
) -> Outcome<Vec<Id<L::Of>>> {
    let (view, mut ids, mut after) = (view(database)?, Vec::new(), None);
    loop {
        let page = view.list(list.clone(), limit, after.as_ref()).await?;
        ids.extend(page.items.iter().filter(|it| is_wanted(it)).map(|it| it.id().clone()));
        after = page.next.filter(|_| ids.len() < limit as usize);
        if after.is_none() {
            ids.truncate(limit as usize);
            return Ok(ids);
        }
    }
}

fn view(database: &Database) -> Outcome<View> {
    Ok(crate::bus(database).map_err(Fault::new)?.dispatcher().view(&Caller::default()))
}
