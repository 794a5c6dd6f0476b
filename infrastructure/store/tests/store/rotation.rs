//! Moving secrets to a new key.

use ladework_bus::Options;
use ladework_store::Database;
use ladework_store::testing::{Scratch, load, save};
use tokio::sync::Notify;
use tokio::task::JoinSet;

use crate::library::{bus, id, member, pin};
use crate::secrets::{PIN, PLACES, choose_pin, leave_secrets_everywhere, sealed_with};
use crate::tables::{NEW_KEY, OLD_KEY, open, open_with, rows, run};

ladework_store::on_both_engines! {
    after_a_rotation_nothing_needs_the_old_key,
    a_rotation_that_was_stopped_carries_on_where_it_was,
    a_value_that_does_not_open_is_named_and_kept_while_the_others_move,
    a_secret_that_changes_during_a_rotation_keeps_its_new_value,
    a_rotation_without_keys_says_how_to_set_one,
}

async fn with_both_keys(scratch: &Scratch) -> Database {
    open_with(scratch, &format!("{NEW_KEY},{OLD_KEY}")).await
}

async fn give_pins(database: &Database, count: usize, secret: &str) {
    let saves = (0..count).map(|number| {
        let member = member(&format!("m{number}"), |it| it.pin = Some(pin(secret)));
        let database = database.clone();
        async move { save(&database, &member).await.unwrap() }
    });
    saves.collect::<JoinSet<_>>().join_all().await;
}

async fn after_a_rotation_nothing_needs_the_old_key(scratch: Scratch) {
    let before = open(&scratch).await;
    leave_secrets_everywhere(&before).await;
    let member = load(&before, &id("m1")).await.unwrap();

    let rotation = with_both_keys(&scratch).await.rotate_keys(|_| {}).await.unwrap();
    assert_eq!((rotation.key.as_str(), rotation.resealed, rotation.complete), ("new", 14, true));

    let database = open_with(&scratch, NEW_KEY).await;
    for (table, column, count) in PLACES {
        assert_eq!(sealed_with(&database, "new", table, column).await, count, "{table}.{column}");
    }
    assert_eq!(load(&database, &id("m1")).await, Ok(member));
    assert_eq!(rows(&database, "SELECT version FROM members").await, ["2"]);
    let again = bus(&database).send_with(choose_pin("m1"), Options::new().key("done")).await;
    assert_eq!(again.map(|sent| (sent.duplicate, sent.reply)).unwrap(), (true, pin(PIN)));

    let second = database.rotate_keys(|_| {}).await.unwrap();
    assert_eq!((second.resealed, second.complete), (0, true));
}

async fn a_rotation_that_was_stopped_carries_on_where_it_was(scratch: Scratch) {
    give_pins(&open(&scratch).await, 450, PIN).await;
    let database = with_both_keys(&scratch).await;

    let stop = Notify::new();
    tokio::select! {
        biased;
        () = stop.notified() => {}
        ended = database.rotate_keys(|_| stop.notify_one()) => panic!("not stopped: {ended:?}"),
    }
    let moved = "SELECT id, pin FROM members WHERE pin LIKE 'new:%'";
    let first_batch = rows(&database, moved).await;
    assert_eq!(first_batch.len(), 200);

    let rest = database.rotate_keys(|_| {}).await.unwrap();
    assert_eq!((rest.resealed, rest.complete), (250, true));
    let all = rows(&database, moved).await;
    assert_eq!(all.len(), 450);
    assert!(first_batch.iter().all(|row| all.contains(row)), "the first batch was sealed twice");
}

async fn a_value_that_does_not_open_is_named_and_kept_while_the_others_move(scratch: Scratch) {
    give_pins(&open(&scratch).await, 3, PIN).await;
    let database = with_both_keys(&scratch).await;
    run(&database, "UPDATE members SET pin = replace(pin, 'old:', 'lost:') WHERE id = 'm1'").await;

    let rotation = database.rotate_keys(|_| {}).await.unwrap();
    assert_eq!((rotation.resealed, rotation.unreadable, rotation.complete), (2, 1, false));
    let [error] = &rotation.errors[..] else { panic!("{rotation:?}") };
    let expected = "table members, key m1, column pin: the value is encrypted with key lost";
    assert!(error.to_string().starts_with(expected), "{error}");
    assert_eq!(sealed_with(&database, "lost", "members", "pin").await, 1);
}

async fn a_secret_that_changes_during_a_rotation_keeps_its_new_value(scratch: Scratch) {
    let (earlier, later) = (open(&scratch).await, with_both_keys(&scratch).await);
    give_pins(&earlier, 1, "changed").await;
    let changed = rows(&earlier, "SELECT pin FROM members").await.concat();
    give_pins(&earlier, 1, PIN).await;

    // The rotation reads the first PIN, and has to wait for this transaction before it writes.
    let mut writer = earlier.begin().await.unwrap();
    writer.execute("UPDATE members SET pin = $1", &[changed.into()]).await.unwrap();
    let commit = async {
        tokio::time::sleep(std::time::Duration::from_millis(200)).await;
        writer.commit().await.unwrap();
    };
    let (rotation, ()) = tokio::join!(later.rotate_keys(|_| {}), commit);

    assert!(rotation.unwrap().complete);
    let loaded = load(&open_with(&scratch, NEW_KEY).await, &id("m0")).await.unwrap().unwrap();
    assert_eq!(loaded.pin(), Some(&pin("changed")));
}

async fn a_rotation_without_keys_says_how_to_set_one(scratch: Scratch) {
    let error = open_with(&scratch, "").await.rotate_keys(|_| {}).await.unwrap_err();
    assert!(error.to_string().contains("set LADEWORK_KEYS"), "{error}");
}
