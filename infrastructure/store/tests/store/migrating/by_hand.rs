//! What a team wrote itself lives through generated migrations.

use ladework_store::Engine;
use ladework_store::cast::Cast;
use ladework_store::migration::Decisions;
use ladework_store::testing::Scratch;

use super::{History, Sketch, parcels, text, texts};
use crate::tables::{members, schema_of};

ladework_store::on_both_engines! {
    own_indexes_constraints_triggers_views_and_tables_survive_a_rebuild,
    start_up_notices_a_trigger_that_is_outdated,
}

async fn own_indexes_constraints_triggers_views_and_tables_survive_a_rebuild(scratch: Scratch) {
    let tables = "
        CREATE TABLE parcels (id text PRIMARY KEY, version bigint NOT NULL,
            label varchar(20) NOT NULL CONSTRAINT no_beer CHECK (label <> 'beer'), -- ours
            shelf text NOT NULL DEFAULT 'top');
        CREATE TABLE audit (what text);
        CREATE UNIQUE INDEX one_of_each ON parcels (lower(label));
        CREATE VIEW everything AS SELECT id FROM parcels;";
    let mut history = History::default();
    history.by_hand(
        &format!("{tables} CREATE TRIGGER noted AFTER INSERT ON parcels BEGIN INSERT INTO audit VALUES (NEW.label); END;"),
        &format!(
            "{tables} CREATE FUNCTION note() RETURNS trigger LANGUAGE plpgsql
             AS $$ BEGIN INSERT INTO audit VALUES (NEW.id); RETURN NULL; END $$;
             CREATE TRIGGER noted AFTER INSERT ON parcels FOR EACH ROW EXECUTE FUNCTION note();"
        ),
    );
    history.reach(&parcels([]), &Decisions::new().keep("parcels.shelf"));
    let next = Sketch::of([text("title").check("{} <> ''")]);
    history.reach(&next, &Decisions::new().rename("parcels.label", "title"));

    let database = history.open(&scratch, &next).await.unwrap();
    let insert = async |id: &str, title: &str| {
        let sql = "INSERT INTO parcels (id, version, title) VALUES ($1, 1, $2)";
        database.execute(sql, &[id.into(), title.into()]).await.is_ok()
    };
    assert!(insert("tea", "tea").await);
    assert!(!insert("2", "TEA").await && !insert("3", "beer").await && !insert("4", "").await);
    let all = "SELECT what || shelf FROM audit, parcels JOIN everything USING (id)";
    assert_eq!(texts(&database, all).await, ["teatop"]);
}

async fn start_up_notices_a_trigger_that_is_outdated(scratch: Scratch) {
    let schema = schema_of(members(), |ddl| ddl.replace("= 'applied' AND", "= 'left' AND"));
    let database = super::open(&scratch, schema).await.unwrap();
    assert_eq!(database.outdated_rules().await.unwrap(), ["the trigger members_standing_guard"]);
}

#[tokio::test]
async fn a_copy_that_would_lose_what_no_migration_made_is_refused() {
    for extra in
        ["ALTER TABLE parcels ADD COLUMN extra TEXT", "CREATE INDEX extra ON parcels (label)"]
    {
        let scratch = Scratch::sqlite().unwrap();
        let (mut history, database) = History::begin(&scratch, &parcels([])).await;
        database.execute(extra, &[]).await.unwrap();
        let next = Sketch::of([text("label").check("{} <> ''")]);
        history.reach(&next, &Decisions::new());
        let why = history.open(&scratch, &next).await.unwrap_err().to_string();
        assert!(why.contains("its copy of parcels would lose extra"), "{why}");
    }
}

#[test]
fn the_ddl_as_a_first_migration_leaves_nothing_to_write() {
    assert_eq!(schema_of(members(), |ddl| ddl).next_migration(&Decisions::new()), Ok(Vec::new()));
}

#[test]
fn a_declared_index_goes_with_its_declaration() {
    let mut history = History::default();
    let sketch = Sketch::of(ladework_store::cast::column::<u8>("size").columns());
    let ddl = |engine| {
        sketch
            .clone()
            .with_index("by_size", "size")
            .map(History::default().schema(|it| it))
            .ddl(engine)
    };
    history.by_hand(&ddl(Engine::Sqlite), &ddl(Engine::Postgres));
    let drafts = history.reach(&sketch, &Decisions::new());
    assert!(
        drafts[0].postgres.ends_with("\n\nDROP INDEX \"by_size\";\n"),
        "{}",
        drafts[0].postgres
    );
}
