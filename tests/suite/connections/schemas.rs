//! `search_path`, and the rights that a producer needs.

use ladework_tests::Figures;

use crate::rig::{Site, connect};

/// A new role, which has a schema of its own name, and the site's URL for it.
async fn new_role(site: &Site) -> (String, String) {
    let role = format!("role_{}", uuid::Uuid::now_v7().simple());
    let create = format!("CREATE ROLE {role} LOGIN; CREATE SCHEMA AUTHORIZATION {role}");
    connect(&site.location).await.batch_execute(&create).await.unwrap();
    (role.clone(), format!("{}?user={role}", site.location))
}

#[tokio::test]
#[ignore = "needs tests/services.sh"]
async fn services_a_producer_needs_only_insert_and_its_own_tables_play_no_part() {
    let site = Site::postgres().await;
    let (role, location) = new_role(&site).await;
    let grant = format!("GRANT INSERT ON ladework_enqueue TO {role}");
    site.database.execute(&grant, &[]).await.unwrap();

    let producer = connect(&location).await;
    let enqueue = r#"
        CREATE TABLE ladework_queue (); CREATE TEMPORARY TABLE ladework_keys ();
        INSERT INTO ladework_enqueue (command, subject, payload, key, run_at)
        VALUES ('Add', 'tally:a', '{"tally": "a", "step": 1}', 'k', NULL),
               ('Add', 'tally:a', '{"tally": "a", "step": 2}', NULL, '2000-01-01Z')"#;
    producer.batch_execute(enqueue).await.unwrap();
    let refusal = producer.batch_execute("SELECT FROM public.ladework_queue").await.unwrap_err();
    assert_eq!(refusal.code().unwrap().code(), "42501");
    site.drain().await;
    assert_eq!(site.figures("a").await, Figures::after([1, 2]));
}
