//! The Northwind sample's 830 orders, drained by the real worker.

mod outside_data {
    use std::env;

    use serde_json::{Value, json};

    use crate::harness::{Shop, block_on};

    #[test]
    #[ignore = "needs outside data"]
    fn northwind_gives_its_figures_once_on_sqlite() {
        northwind_gives_its_figures_once(&Shop::sqlite());
    }

    #[test]
    #[ignore = "needs outside data and tests/services.sh"]
    fn northwind_gives_its_figures_once_on_postgres() {
        northwind_gives_its_figures_once(&Shop::postgres());
    }

    fn northwind_gives_its_figures_once(shop: &Shop) {
        let shared = concat!(env!("CARGO_MANIFEST_DIR"), "/../../../shared/data");
        let folder = env::var("LADEWORK_DATA").unwrap_or_else(|_| shared.to_owned());
        let commands = format!("{folder}/northwind/commands.jsonl");

        // The file's 2,469 commands, and an invoice for each of its 809 shipments.
        let first = json!({"done": 3278, "rejected": 0, "dead": 0, "duplicate": 0, "invalid": 0});
        shop.drain(&[&commands]).exits(0).has(&first);
        assert_figures(shop);

        let second = json!({"done": 0, "rejected": 0, "dead": 0, "duplicate": 2469, "invalid": 0});
        shop.drain(&[&commands]).exits(0).has(&second);
        assert_figures(shop);

        // With the keys out of the way, it is the rules alone that let nothing happen twice.
        shop.drain(&["--again", &commands]).exits(0).has(&json!({"done": 0, "rejected": 2469}));
        assert_figures(shop);
    }

    fn assert_figures(shop: &Shop) {
        let usd = |amount| json!({"amount": amount, "currency": "USD"});
        let summary = json!({
            "orders": 830,
            "by_status": {"paid": 21, "shipped": 809},
            "totals": [usd("1330735.98")],
        });
        assert_eq!(shop.ask("OrderSummary", &json!({})), summary);

        let total = |query, id| shop.ask(query, &json!({"order_id": id}))["total"].clone();
        for (id, amount) in [("10248", "472.38"), ("10250", "1618.43"), ("10264", "699.30")] {
            assert_eq!(
                [total("GetOrder", id), total("GetInvoice", id)],
                [usd(amount), usd(amount)]
            );
        }
        assert_eq!(total("GetOrder", "11077"), usd("1264.25"));

        let paid = shop.ask("ListOrders", &json!({"status": "paid"}));
        assert_eq!((paid["orders"].as_array().unwrap().len(), &paid["next"]), (21, &Value::Null));

        assert_eq!(count(shop, "invoices"), 809);
        let billed_in_full = "invoices JOIN orders USING (id, total_amount, total_currency)
                              WHERE orders.status = 'shipped'";
        assert_eq!(count(shop, billed_in_full), 809);
        assert_eq!(count(shop, "order_lines"), 2155);
        assert_eq!(count(shop, "ladework_events"), 830 + 830 + 809 + 809);
    }

    fn count(shop: &Shop, rows: &str) -> u64 {
        let sql = format!("SELECT count(*) FROM {rows}");
        block_on(async { shop.database().await.query(&sql, &[]).await.unwrap()[0].get(0).unwrap() })
    }
}
