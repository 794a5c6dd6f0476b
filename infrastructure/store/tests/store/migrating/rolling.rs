//! Two builds on one database.

use futures_util::future::join_all;
use ladework_model::prelude::*;
use ladework_store::cast::{Cast, Column, json};
use ladework_store::migration::Decisions;
use ladework_store::testing::{Scratch, check_round_trip, load, save};
use ladework_store::{CellType, Database, Error, Schema, table};

use super::{History, open, parcels, text, texts};
use crate::library::{Fee, Reminders};
use crate::unlisted::Serial;

ladework_store::on_both_engines! {
    after_a_migration_that_only_adds_the_old_build_works_and_loses_nothing,
    after_any_other_the_old_build_refuses,
    a_column_can_be_retired_in_two_safe_steps,
}

mod old {
    use super::{Events, Id, Serial, aggregate};

    #[aggregate(key = Serial)]
    pub(super) struct Kiln {
        id: Id<Kiln>,
        heat: u16,
        events: Events,
    }

    impl Kiln {
        pub(super) fn at(id: &str, heat: u16) -> Self {
            Self { id: id.parse().unwrap(), heat, events: Events::default() }
        }
    }
}

#[aggregate(key = Serial)]
struct Kiln {
    id: Id<Kiln>,
    heat: u16,
    shelves: u8,
    note: Option<String>,
    firings: Vec<u16>,
    events: Events,
}

async fn after_a_migration_that_only_adds_the_old_build_works_and_loses_nothing(scratch: Scratch) {
    let before = |schema: Schema| schema.table(table! { old::Kiln in "kilns" { id: key, .. } });
    let after = |schema: Schema| {
        let kilns = table! { Kiln in "kilns" { id: key, firings: children("firings"), .. } };
        schema.table(kilns.index("kilns_by_heat", &["heat"]))
    };
    let mut first = History::default();
    first.follow(before, &Decisions::new());
    let running = open(&scratch, first.schema(before)).await.unwrap();
    check_round_trip(&running, &old::Kiln::at("a", 900)).await;

    let mut second = first.clone();
    assert!(
        second.follow(after, &Decisions::new().default_value("kilns.shelves", "2"))[0].only_adds()
    );
    let new = open(&scratch, second.schema(after)).await.unwrap();
    let kiln = async |id: &str| load::<Kiln>(&new, &id.parse().unwrap()).await.unwrap().unwrap();
    let full =
        Kiln { shelves: 5, note: Some("gas".into()), firings: vec![3, 4], ..kiln("a").await };
    save(&new, &full).await.unwrap();

    let restarted = open(&scratch, first.schema(before)).await.unwrap();
    for (old, heat) in [(running, 1000), (restarted, 1100)] {
        check_round_trip(&old, &old::Kiln::at("a", heat)).await;
        check_round_trip(&old, &old::Kiln::at(&heat.to_string(), heat)).await;
        assert_eq!(kiln("a").await, Kiln { heat, ..full.clone() });
        assert_eq!(kiln(&heat.to_string()).await.shelves, 2);
    }
}

async fn after_any_other_the_old_build_refuses(scratch: Scratch) {
    let (first, _) = History::begin(&scratch, &parcels([])).await;
    let (mut later, mut next) = (first.clone(), parcels([]));
    next.unique.push(vec!["label".to_owned()]);
    later.reach(&next, &Decisions::new());
    next.columns.push(text("note").nullable());
    later.reach(&next, &Decisions::new());
    later.open(&scratch, &next).await.unwrap();

    let refusal = first.open(&scratch, &parcels([])).await.unwrap_err();
    assert!(matches!(refusal, Error::Newer { found: 2, known: 1, .. }), "{refusal}");
}

async fn a_column_can_be_retired_in_two_safe_steps(scratch: Scratch) {
    let (first, _) = History::begin(&scratch, &parcels([])).await;
    let (mut second, bare) = (first.clone(), super::Sketch::of([text("note").nullable()]));
    let keep = Decisions::new().keep("parcels.label");
    assert!(!first.clone().reach(&bare, &keep)[0].only_adds());
    assert!(second.reach(&bare, &keep.default_value("parcels.label", "none"))[0].only_adds());
    let database = second.open(&scratch, &bare).await.unwrap();
    database.execute("INSERT INTO parcels (id, version) VALUES ('3', 1)", &[]).await.unwrap();
    let database = first.open(&scratch, &parcels([])).await.unwrap();
    assert_eq!(
        texts(&database, "SELECT label FROM parcels ORDER BY id").await,
        ["tea", "coffee", "none"]
    );

    let mut third = second.clone();
    assert!(third.reach(&bare, &Decisions::new().drop("parcels.label"))[0].only_adds());
    third.open(&scratch, &bare).await.unwrap();
    second.open(&scratch, &bare).await.unwrap();
}

#[test]
fn a_new_field_that_the_old_build_would_lose_is_not_safe() {
    let note = || text("note").nullable();
    for (before, after, why) in [
        (parcels([]).with_items([]), parcels([]).with_items([note()]), "items change places"),
        (
            parcels(json::<Fee>("more").columns()),
            parcels(json::<Reminders>("more").columns()),
            "inside parcels.more",
        ),
        (parcels([text("note")]), parcels([note()]), "makes parcels.note optional"),
        (
            parcels([note().check("{} IN ('a')")]),
            parcels([note().check("{} IN ('a', 'b')")]),
            "changes the checks",
        ),
    ] {
        let mut history = History::default();
        history.reach(&before, &Decisions::new());
        let draft = history.reach(&after, &Decisions::new()).remove(0);
        assert!(!draft.only_adds() && draft.sqlite.contains(why), "{}", draft.sqlite);
    }
}

#[tokio::test]
#[ignore = "needs tests/services.sh"]
async fn services_a_migration_gives_up_on_a_lock_and_runs_once_that_is_free() {
    let scratch = Scratch::postgres_from_env().await.unwrap();
    let (mut history, database) = History::begin(&scratch, &parcels([])).await;
    let next = parcels([Column::new("size", CellType::Integer).nullable()]);
    history.by_hand("", "CREATE TABLE seen AS SELECT current_setting('lock_timeout') AS it");
    history.open(&scratch, &parcels([])).await.unwrap();
    assert_eq!(texts(&database, "SELECT it FROM seen").await, ["2s"]);

    history.reach(&next, &Decisions::new());
    let mut reader = database.begin().await.unwrap();
    reader.query("SELECT 1 FROM parcels", &[]).await.unwrap();
    let joint = if scratch.location().contains('?') { '&' } else { '?' };
    let hasty = format!("{}{joint}options=-c%20lock_timeout%3D20", scratch.location());
    let why =
        Database::open(&hasty, history.schema(|it| next.map(it))).await.unwrap_err().to_string();
    assert!(why.contains("migration 3 (step)") && why.contains("lock timeout, 5 times"), "{why}");
    reader.commit().await.unwrap();
    history.open(&scratch, &next).await.unwrap();
}

#[tokio::test]
#[ignore = "needs tests/services.sh"]
async fn services_a_concurrent_index_lets_writes_pass_and_replaces_a_build_that_was_cut_short() {
    let scratch = Scratch::postgres_from_env().await.unwrap();
    let (mut history, database) = History::begin(&scratch, &parcels([])).await;
    let mut failing = database.begin().await.unwrap();
    failing.script("ROLLBACK").await.unwrap();
    failing
        .script("CREATE UNIQUE INDEX CONCURRENTLY by_label ON parcels (version)")
        .await
        .unwrap_err();

    let next = parcels([]).with_index("by_label", "label");
    assert!(history.reach(&next, &Decisions::new().concurrently())[0].only_adds());
    let mut writer = database.begin().await.unwrap();
    writer.execute("UPDATE parcels SET label = 'mate' WHERE id = '1'", &[]).await.unwrap();
    let meanwhile = async {
        let waiting = "SELECT query FROM pg_stat_activity WHERE datname = current_database()
                       AND wait_event_type = 'Lock' AND query LIKE '%INDEX CONCURRENTLY%'";
        while texts(&database, waiting).await.is_empty() {
            tokio::time::sleep(std::time::Duration::from_millis(10)).await;
        }
        database.execute("UPDATE parcels SET label = 'cocoa' WHERE id = '2'", &[]).await.unwrap();
        writer.commit().await.unwrap();
    };
    let (started, ()) =
        tokio::join!(join_all((0..3).map(|_| history.open(&scratch, &next))), meanwhile);
    assert!(started.iter().all(Result::is_ok), "{started:?}");
    let index = "SELECT pg_get_indexdef(indexrelid) FROM pg_index WHERE indexrelid = 'by_label'::regclass AND indisvalid";
    assert!(texts(&database, index).await[0].ends_with("(label)"));
}
