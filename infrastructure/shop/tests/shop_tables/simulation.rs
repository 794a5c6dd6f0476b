//! Generated stories go the same way on each database as in memory.

use ladework_store::testing::Scratch;

use crate::simulated::simulated_shop;
use crate::stored_shop::StoredShop;

fn compare(empty: impl AsyncFn() -> Scratch + 'static) {
    simulated_shop()
        .compare_with(async move || {
            let scratch = empty().await;
            let StoredShop { bus, database } = StoredShop::on(&scratch).await;
            (bus, database, scratch)
        })
        .steps(3000)
        .run();
}

#[test]
fn the_simulation_agrees_with_sqlite() {
    compare(async || Scratch::sqlite().unwrap());
}

#[test]
#[ignore = "needs tests/services.sh"]
fn services_the_simulation_agrees_with_postgres() {
    compare(async || Scratch::postgres_from_env().await.unwrap());
}
