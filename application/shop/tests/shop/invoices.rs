use std::ops::RangeInclusive;

use ladework_bus::Fault;
use ladework_bus::testing::Scenario;
use serde_json::json;
use shop_application::Shop;
use shop_application::invoices::{
    ChangeInvoiceStatus, GetInvoice, IssueInvoice, MarkInvoiceOverdue, ReviewUnpaidInvoices,
};
use shop_application::read_model::{LateInvoiceSearch, ReadModel};
use shop_domain::invoice::InvoiceId;

use crate::given::{answer, no_answer, paid_order, read, shipped_order, usd};

fn with_late(invoices: RangeInclusive<u32>) -> Scenario<Shop> {
    struct Late(RangeInclusive<u32>);

    #[async_trait::async_trait]
    impl ReadModel for Late {
        async fn late_invoices(&self, _: &LateInvoiceSearch) -> Result<Vec<InvoiceId>, Fault> {
            Ok(self.0.clone().map(|number| number.to_string().parse().unwrap()).collect())
        }
    }

    Scenario::new(Shop::new(Late(invoices)), Shop::registry())
}

fn issue() -> IssueInvoice {
    read(&json!({"order_id": "1"}))
}

fn change_to(status: &str) -> ChangeInvoiceStatus {
    read(&json!({"order_id": "1", "status": status}))
}

async fn invoice_through(statuses: &[&str]) -> Scenario<Shop> {
    let mut shop = shipped_order().await;
    shop.when(issue()).await.succeeded();
    for status in statuses {
        shop.when(change_to(status)).await.succeeded();
    }
    shop
}

#[tokio::test]
async fn a_shipped_order_gets_a_draft_for_its_total() {
    let invoice = answer::<GetInvoice>(&invoice_through(&[]).await, json!({"order_id": "1"})).await;
    assert_eq!((&invoice["status"], &invoice["total"]), (&json!("draft"), &usd("20.87")));
    let sencha = json!({"label": "Sencha", "quantity": 3, "unit_price": usd("3.14")});
    assert_eq!(invoice["lines"][0], sencha);
}

#[tokio::test]
async fn an_order_gets_no_second_invoice() {
    invoice_through(&[]).await.when(issue()).await.rejected("already_exists");
}

#[tokio::test]
async fn an_order_has_no_invoice_until_it_ships() {
    let mut shop = paid_order().await;
    shop.when(issue()).await.rejected("not_shipped");
    assert_eq!(no_answer::<GetInvoice>(&shop, json!({"order_id": "1"})).await, "not_found");
}

#[tokio::test]
async fn an_invoice_is_sent_before_it_is_paid() {
    invoice_through(&[]).await.when(change_to("paid")).await.rejected("illegal_transition");
    let then = invoice_through(&["sent"]).await.when(change_to("paid")).await;
    assert_eq!(then.event_names(), ["InvoiceStatusChanged"]);
}

#[tokio::test]
async fn only_an_invoice_that_is_still_unpaid_after_its_term_is_marked_overdue() {
    for (statuses, now, expected) in [
        (&["sent"][..], "2025-04-10T00:00:00Z", "overdue"),
        (&["sent"], "2025-04-09T00:00:00Z", "sent"),
        (&["sent", "paid"], "2025-04-10T00:00:00Z", "paid"),
    ] {
        let mut shop = invoice_through(statuses).await.at(now.parse().unwrap());
        shop.when(read::<MarkInvoiceOverdue>(&json!({"order_id": "1"}))).await.succeeded();
        assert_eq!(answer::<GetInvoice>(&shop, json!({"order_id": "1"})).await["status"], expected);
    }
}

#[tokio::test]
async fn a_review_goes_on_in_rounds_until_every_late_invoice_has_its_command() {
    let then = with_late(1..=101).when(ReviewUnpaidInvoices::new(None)).await;
    assert_eq!(then.follow_ups::<MarkInvoiceOverdue>().len(), 100);
    let next_round = read::<ReviewUnpaidInvoices>(&json!({"after": "100"}));
    assert_eq!(then.follow_ups(), [(&next_round, None)]);

    let then = with_late(101..=101).when(next_round).await;
    assert_eq!(then.follow_ups::<MarkInvoiceOverdue>().len(), 1);
    assert!(then.follow_ups::<ReviewUnpaidInvoices>().is_empty());
}

#[tokio::test]
async fn a_time_in_the_future_makes_no_invoice_overdue() {
    let mut shop = invoice_through(&["sent"]).await.at("2025-03-20T00:00:00Z".parse().unwrap());
    let early = json!({"order_id": "1", "status": "overdue", "changed_at": "2030-01-01T00:00:00Z"});
    shop.when(change_to("overdue")).await.rejected("illegal_transition");
    shop.when(read::<ChangeInvoiceStatus>(&early)).await.rejected("illegal_transition");
}
