//! What a save writes, and what a load costs.

use std::fmt::Write;

use ladework_bus::ports::Repository;
use ladework_store::testing::{Scratch, check_round_trip, load, save};
use ladework_store::{Database, Engine};
use tokio::task::JoinSet;

use crate::library::{Currency, Fee, MemberParts, code, id, in_full, loan, member, pin};
use crate::tables::{open, rows, run};

ladework_store::on_both_engines! {
    a_save_writes_only_the_columns_and_rows_that_changed,
    a_unique_field_rejects_only_the_command_that_collided,
    loading_one_aggregate_and_five_hundred_takes_the_same_statements,
}

/// Makes the database note each column that an `UPDATE` names, and each child row that is written.
async fn watch_writes(database: &Database) {
    let columns = "name standing dues deposit_fee_cents deposit_fee_currency deposit_reason \
                   reminders interests card pin search_name version";
    let columns =
        columns.split(' ').map(|it| (format!("UPDATE OF {it} ON members"), format!("'{it}'")));
    let children = [("INSERT", "NEW"), ("UPDATE", "NEW"), ("DELETE", "OLD")].map(|(verb, row)| {
        (format!("{verb} ON loans"), format!("'{verb} loan ' || {row}.position"))
    });
    let mut sql = "CREATE TABLE written (what text);".to_owned();
    for (number, (event, what)) in columns.chain(children).enumerate() {
        let trigger = format!("CREATE TRIGGER watch{number} AFTER {event} FOR EACH ROW");
        let note = format!("INSERT INTO written VALUES ({what});");
        match database.engine() {
            Engine::Sqlite => write!(sql, "{trigger} BEGIN {note} END;"),
            _ => write!(
                sql,
                "CREATE FUNCTION watch{number}() RETURNS trigger LANGUAGE plpgsql
                 AS $$ BEGIN {note} RETURN NULL; END $$; {trigger} EXECUTE FUNCTION watch{number}();"
            ),
        }
        .unwrap();
    }
    run(database, &sql).await;
}

async fn a_save_writes_only_the_columns_and_rows_that_changed(scratch: Scratch) {
    type Edit = fn(&mut MemberParts);
    let steps: [(Edit, &[&str]); 8] = [
        (|it| it.pin = Some(pin("1234")), &[]),
        (|it| it.name = "Borrower".into(), &["name", "search_name", "version"]),
        (|it| it.name = "BORROWER".into(), &["name", "version"]),
        (
            |it| {
                let fee = Fee::new(6000, Currency::Usd).unwrap();
                it.deposit = it.deposit.take().map(|deposit| deposit.with_fee(fee).unwrap());
            },
            &["deposit_fee_cents", "version"],
        ),
        (|it| it.pin = Some(pin("4321")), &["pin", "version"]),
        (|it| it.loans[1] = loan("b9"), &["UPDATE loan 1", "version"]),
        (|it| it.loans.push(loan("b4")), &["INSERT loan 3", "version"]),
        (|it| it.loans.truncate(2), &["DELETE loan 2", "DELETE loan 3", "version"]),
    ];
    let after = |count: usize| {
        member("m1", |it| {
            in_full(it);
            steps[..count].iter().for_each(|(edit, _)| edit(it));
        })
    };
    let database = open(&scratch).await;
    save(&database, &after(1)).await.unwrap();
    watch_writes(&database).await;

    for (index, (_, expected)) in steps.iter().enumerate() {
        check_round_trip(&database, &after(index + 1)).await;
        let mut written = rows(&database, "SELECT what FROM written").await;
        written.sort();
        assert_eq!(written, *expected, "step {index}");
        run(&database, "DELETE FROM written").await;
    }
}

async fn a_unique_field_rejects_only_the_command_that_collided(scratch: Scratch) {
    let database = open(&scratch).await;
    save(&database, &member("first", |it| it.nickname = Some(code("owl")))).await.unwrap();

    // Sent together, so that they share transactions.
    let mut saves = JoinSet::new();
    for number in 0..40 {
        let nickname = match number {
            17 => Some(code("owl")),
            _ => (number % 2 == 0).then(|| code(&format!("lark {number}"))),
        };
        let newcomer = member(&format!("m{number}"), |it| {
            in_full(it);
            it.nickname = nickname;
        });
        let database = database.clone();
        saves.spawn(async move { save(&database, &newcomer).await.err().map(|why| (number, why)) });
    }
    let failures: Vec<_> = saves.join_all().await.into_iter().flatten().collect();

    let [(17, failure)] = &failures[..] else { panic!("{failures:?}") };
    assert_eq!(failure.problem().unwrap().code(), "already_exists");
    assert_eq!(failure.to_string(), "another member has the same nickname");
    assert_eq!(load(&database, &id("m17")).await, Ok(None));
    let counts = "SELECT (SELECT count(*) FROM members), (SELECT count(*) FROM loans)";
    assert_eq!(rows(&database, counts).await, ["40|117"]);
}

async fn loading_one_aggregate_and_five_hundred_takes_the_same_statements(scratch: Scratch) {
    let database = open(&scratch).await;
    let keys: Vec<_> = (0..500).map(|number| format!("m{number}")).collect();
    let saves = keys.iter().map(|key| {
        let (database, member) = (database.clone(), member(key, in_full));
        async move { save(&database, &member).await.unwrap() }
    });
    saves.collect::<JoinSet<_>>().join_all().await;

    for count in [1, 500] {
        let wanted: Vec<_> = keys[..count].iter().rev().map(String::as_str).collect();
        let before = database.statements();
        let loaded = database.load("member", &wanted).await.unwrap();
        assert_eq!(database.statements() - before, 3, "one for each table");

        assert_eq!(loaded.len(), count);
        for (loaded, key) in loaded.into_iter().zip(wanted) {
            assert_eq!(loaded.unwrap().unwrap().state.downcast_ref(), Some(&member(key, in_full)));
        }
    }
}
