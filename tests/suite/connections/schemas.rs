//! `search_path`, and the rights that a producer needs.

use ladework_store::Database;
use ladework_tests::{Figures, schema};

use crate::rig::{Site, add, connect};

fn on_path(site: &Site, path: &str) -> String {
    format!("{}?options=-csearch_path%3D{path}", site.location)
}

/// A new role, which has a schema of its own name, and the site's URL for it.
async fn new_role(site: &Site) -> (String, String) {
    let role = format!("role_{}", uuid::Uuid::now_v7().simple());
    let create = format!("CREATE ROLE {role} LOGIN; CREATE SCHEMA AUTHORIZATION {role}");
    connect(&site.location).await.batch_execute(&create).await.unwrap();
    (role.clone(), format!("{}?user={role}", site.location))
}

#[tokio::test]
#[ignore = "needs tests/services.sh"]
async fn services_the_first_schema_of_the_path_holds_the_tables_even_if_a_later_one_has_some() {
    let public = Site::postgres().await;
    let error = Database::open(&on_path(&public, "staging,public"), schema()).await.unwrap_err();
    assert!(error.to_string().contains("begins with staging"), "{error}");

    public.database.execute("CREATE SCHEMA staging", &[]).await.unwrap();
    let staging = Site::at(on_path(&public, "staging,public")).await;
    staging.bus.send(add("a", 1)).await.unwrap();
    let by_sql = r#"INSERT INTO staging.ladework_enqueue (command, subject, payload)
                    VALUES ('Add', 'tally:a', '{"tally": "a", "step": 2}')"#;
    public.database.execute(by_sql, &[]).await.unwrap();
    assert_eq!((public.drain().await.done, staging.drain().await.done), (0, 1));
    assert_eq!((public.count("a").await, staging.figures("a").await), (0, Figures::after([1, 2])));
}

#[tokio::test]
#[ignore = "needs tests/services.sh"]
async fn services_a_role_s_own_schema_neither_hides_the_tables_nor_gets_new_ones() {
    let site = Site::postgres().await;
    site.bus.send(add("a", 1)).await.unwrap();
    let (role, location) = new_role(&site).await;
    site.database.execute(&format!("GRANT postgres TO {role}"), &[]).await.unwrap();
    let later = "CREATE TABLE notes (text text)";
    let database = Database::open(&location, schema().migration("notes", later, later)).await;
    let both = "SELECT name FROM tallies LEFT JOIN public.notes ON false";
    assert_eq!(database.unwrap().query(both, &[]).await.unwrap().len(), 1);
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
