use ladework_store::testing::{Scratch, check_migrations, check_round_trip, drift, load};
use ladework_store::{Database, Schema};
use ladework_values::Timestamp;
use serde_json::json;
use shop_domain::invoice::Invoice;
use shop_domain::order::Order;

use crate::stored_shop::StoredShop;

ladework_store::on_both_engines! {
    the_migrations_have_every_column_and_rule_of_the_mappings,
    hand_written_sql_cannot_skip_a_status,
    rows_that_were_edited_by_hand_before_states_held_data_still_load,
    an_order_can_go_to_an_address_with_no_city,
    an_email_address_belongs_to_one_customer,
}

#[test]
fn no_migration_is_missing() {
    check_migrations(&shop_infrastructure::schema());
}

async fn the_migrations_have_every_column_and_rule_of_the_mappings(scratch: Scratch) {
    let missing = drift(&StoredShop::on(&scratch).await.database).await.unwrap();
    assert!(missing.is_empty(), "add a migration with:\n{}", missing.join("\n"));
}

async fn hand_written_sql_cannot_skip_a_status(scratch: Scratch) {
    let shop = StoredShop::on(&scratch).await;
    shop.place("1", "2025-03-10T09:00:00Z", "5", "EUR").await;

    let set = async |change: &str| {
        let changed = shop.database.execute(&format!("UPDATE orders SET {change}"), &[]).await;
        changed.map_err(|error| error.to_string())
    };
    let shipped = "paid_at = placed_at, shipment_carrier = 'DHL', shipment_shipped_at = placed_at";
    let jumped = set(&format!("status = 'shipped', {shipped}")).await;
    assert!(jumped.unwrap_err().contains("orders.status cannot change"));
    assert!(set("status = 'paid'").await.unwrap_err().contains("orders_paid_at_fits_status"));
    assert_eq!(set("status = 'paid', paid_at = placed_at").await, Ok(1));
}

async fn rows_that_were_edited_by_hand_before_states_held_data_still_load(scratch: Scratch) {
    let first = Schema::new("shop").migration(
        "shop",
        include_str!("../../migrations/0001_shop.sqlite.sql"),
        include_str!("../../migrations/0001_shop.postgres.sql"),
    );
    let old = Database::open(scratch.location(), first).await.unwrap();
    let placed_at: Timestamp = "2025-03-10T09:00:00Z".parse().unwrap();
    let at = placed_at.to_datetime();
    let rows = [("1", "paid", None), ("2", "placed", Some(at)), ("3", "shipped", Some(at))];
    for (id, status, paid_at) in rows.into_iter().chain([("\u{feff}4", "placed", None)]) {
        let order = "INSERT INTO orders (id, version, status, placed_at, paid_at, tax_included,
            shipping_fee_amount, shipping_fee_currency, discount_amount, discount_currency,
            tax_amount, tax_currency, total_amount, total_currency)
            VALUES ($1, 1, $2, $3, $4, false, 0, 'EUR', 0, 'EUR', 0, 'EUR', 500, 'EUR')";
        old.execute(order, &[id.into(), status.into(), at.into(), paid_at.into()]).await.unwrap();
        let line = "INSERT INTO order_lines VALUES ($1, 0, 'TEA', $2, 1, 500, 'EUR', '0')";
        old.execute(line, &[id.into(), "\u{200b}".into()]).await.unwrap();
    }
    let invoice = "INSERT INTO invoices VALUES ('1', 1, 'sent', 0, 'EUR', 0, 'EUR', $1, NULL)";
    old.execute(invoice, &[at.into()]).await.unwrap();
    drop(old);

    let shop = StoredShop::on(&scratch).await;
    let order = async |id: &str| load::<Order>(&shop.database, &id.parse().unwrap()).await;
    assert_eq!(order("1").await.unwrap().unwrap().paid_at(), Some(placed_at));
    assert_eq!(order("2").await.unwrap().unwrap().paid_at(), None);
    assert!(order("3").await.unwrap_err().to_string().contains("/shipment: is required"));
    let mut pasted = order("\u{feff}4").await.unwrap().unwrap();
    pasted.pay(placed_at, None).unwrap();
    check_round_trip(&shop.database, &pasted).await;

    let kept = "SELECT kind || ' ' || id FROM repaired_rows ORDER BY 1";
    let kept = shop.database.query(kept, &[]).await.unwrap();
    let kept: Vec<String> = kept.iter().map(|row| row.get(0).unwrap()).collect();
    assert_eq!(kept, ["invoice 1", "order 1", "order 2"]);
    let due = shop.database.query("SELECT due_at FROM invoices", &[]).await.unwrap();
    assert_eq!(due[0].get(0), Ok(at + Invoice::PAYMENT_TERM));
}

async fn an_order_can_go_to_an_address_with_no_city(scratch: Scratch) {
    let shop = StoredShop::on(&scratch).await;
    shop.place("1", "2025-03-10T09:00:00Z", "5", "SGD").await;
    let mut order = load::<Order>(&shop.database, &"1".parse().unwrap()).await.unwrap().unwrap();
    let address = r#"{"line1": "7 Quay Lane", "country": "SG"}"#.parse().unwrap();
    order.change_shipping_address(address).unwrap();
    check_round_trip(&shop.database, &order).await;
}

async fn an_email_address_belongs_to_one_customer(scratch: Scratch) {
    let shop = StoredShop::on(&scratch).await;
    for (id, mailbox) in [("1", "a"), ("2", "b"), ("3", "a"), ("4", "c")] {
        let customer = json!({"customer_id": id, "email": format!("{mailbox}@example.com")});
        shop.enqueue("RegisterCustomer", &customer, ladework_bus::Options::new()).await;
    }
    let summary = shop.drain().await;
    assert_eq!((summary.done, summary.rejected, summary.retried), (3, 1, 0));

    let sql = "SELECT result FROM ladework_finished WHERE outcome = 'rejected'";
    let problem: String = shop.database.query(sql, &[]).await.unwrap()[0].get(0).unwrap();
    assert!(problem.contains("already_exists") && problem.contains("same email"), "{problem}");
}
