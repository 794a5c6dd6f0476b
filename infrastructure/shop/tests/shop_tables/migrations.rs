use ladework_store::testing::{Scratch, drift};
use serde_json::json;

use crate::stored_shop::StoredShop;

ladework_store::on_both_engines! {
    the_migrations_have_every_column_and_rule_of_the_mappings,
    hand_written_sql_cannot_skip_a_status,
    an_email_address_belongs_to_one_customer,
}

async fn the_migrations_have_every_column_and_rule_of_the_mappings(scratch: Scratch) {
    let missing = drift(&StoredShop::on(&scratch).await.database).await.unwrap();
    assert!(missing.is_empty(), "add a migration with:\n{}", missing.join("\n"));
}

async fn hand_written_sql_cannot_skip_a_status(scratch: Scratch) {
    let shop = StoredShop::on(&scratch).await;
    shop.place("1", "2025-03-10T09:00:00Z", "5", "EUR").await;

    let skipped = shop.database.execute("UPDATE orders SET status = 'delivered'", &[]).await;
    assert!(skipped.unwrap_err().to_string().contains("orders.status cannot change"));
    assert_eq!(shop.database.execute("UPDATE orders SET status = 'paid'", &[]).await, Ok(1));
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
