use ladework_bus::Options;
use ladework_store::testing::Scratch;
use serde_json::json;
use shop_application::orders::OrderSummary;

use crate::stored_shop::StoredShop;

ladework_store::on_both_engines! {
    a_bad_row_costs_a_worker_one_command_and_is_named_in_its_errors,
    a_row_that_cannot_be_counted_stops_a_rebuild_by_name_and_the_summary_stays,
}

async fn with_damage_to_order_2(scratch: &Scratch, damage: &str) -> StoredShop {
    let shop = StoredShop::on(scratch).await;
    for id in ["1", "2", "3"] {
        shop.place(id, "2025-03-10T09:00:00Z", "5", "EUR").await;
    }
    let sql = format!("UPDATE orders SET {damage} WHERE id = '2'");
    shop.database.execute(&sql, &[]).await.unwrap();
    shop
}

async fn a_bad_row_costs_a_worker_one_command_and_is_named_in_its_errors(scratch: Scratch) {
    let shop = with_damage_to_order_2(&scratch, "total_amount = 1").await;
    for id in ["1", "2", "3"] {
        shop.enqueue("PayOrder", &json!({"order_id": id}), Options::new()).await;
    }
    let summary = shop.drain().await;
    assert_eq!((summary.done, summary.dead), (2, 1));

    let sql = "SELECT errors FROM ladework_finished WHERE outcome = 'dead'";
    let errors: String = shop.database.query(sql, &[]).await.unwrap()[0].get(0).unwrap();
    let expected = "table orders, key 2, column total_amount, total_currency: /total: is 0.01 EUR";
    assert!(errors.contains(expected), "{errors}");
}

async fn a_row_that_cannot_be_counted_stops_a_rebuild_by_name_and_the_summary_stays(
    scratch: Scratch,
) {
    let shop = with_damage_to_order_2(&scratch, "total_currency = 'XYZ'").await;
    let summary =
        shop.bus.dispatcher().projections().iter().find(|it| it.name() == "order_summary");
    let refused = shop.database.rebuild_projection(summary.unwrap(), |_| {}).await;
    let error = refused.unwrap_err().to_string();
    assert!(error.contains("until order:2 is repaired"), "{error}");
    assert!(error.contains("table orders, key 2, column total_currency: "), "{error}");
    assert_eq!(shop.bus.ask(OrderSummary::new()).await.unwrap().orders(), 3);
}
