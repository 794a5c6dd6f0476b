//! Tenants share a database and a queue, and nothing else.

mod club;
mod events;

use std::collections::HashMap;
use std::time::Duration;

use ladework_bus::ports::{Claim, CommandFilter, Lanes, Ledger, Queue, Store};
use ladework_bus::{Caller, Outcome, Payload};
use ladework_store::Keyring;

use self::club::{House, Leave, Ping, Remind, from, join, registry, tenant};
use crate::rig::{Site, add, on_both, until};

on_both! {
    keys_unique_values_children_and_histories_are_each_tenant_s_own,
    a_secret_opens_only_in_its_tenant_s_row_also_after_a_rotation,
    an_idempotency_key_belongs_to_its_caller,
    timers_and_calls_keep_their_tenant_and_who_started_them,
    a_policy_holds_for_each_command_of_a_chain,
    hand_written_sql_cannot_forget_the_tenant,
    a_tenant_s_ledger_has_only_its_own_commands,
    a_backlog_keeps_no_other_tenant_waiting,
    a_schedule_can_run_for_each_tenant,
    a_context_without_tenants_refuses_a_caller_that_has_one,
}

const TENANTS: [&str; 3] = ["", "acme", "acme.2"];

#[track_caller]
fn code<T: std::fmt::Debug>(outcome: Outcome<T>) -> String {
    outcome.unwrap_err().problem().unwrap().code().to_owned()
}

fn member(name: &str) -> Caller {
    Caller::read_write("app").in_tenant("acme".parse().unwrap()).with_claim("member", name).unwrap()
}

async fn keys_unique_values_children_and_histories_are_each_tenant_s_own(site: Site) {
    let house = House::beside(&site).await;
    let [none, acme, other] = TENANTS.map(tenant);
    house.join(&acme, "ann", "a@x", &["bob", "cy"]).await.unwrap();
    assert_eq!(house.describe(&none, "ann").await, "member ann does not exist");
    // Through the queue, where the tenants' rows are read and written together.
    for (by, friend) in [(&none, "di"), (&acme, "bob"), (&other, "ed")] {
        house.bus.enqueue_with(join("ann", "a@x", &[friend]), from(by)).await.unwrap();
        house.bus.enqueue_with(join("bob", "b@x", &[]), from(by)).await.unwrap();
    }
    house.drain().await;
    assert_eq!(house.describe(&none, "ann").await, r#"a@x A@X ["di"] 1"#);
    assert_eq!(house.describe(&acme, "ann").await, r#"a@x A@X ["bob"] 2"#);
    assert_eq!(house.describe(&other, "ann").await, r#"a@x A@X ["ed"] 1"#);
    let taken = house.join(&acme, "cy", "a@x", &[]).await.unwrap_err();
    assert_eq!(taken.to_string(), "another member has the same email");

    let leave = |name: &str, by| house.bus.send_with(Leave::new(name.parse().unwrap()), from(by));
    assert_eq!(code(leave("bob", &acme).await), "still_referenced");
    leave("bob", &other).await.unwrap();
    leave("ann", &other).await.unwrap();
    house.join(&other, "ann", "b@x", &[]).await.unwrap();
    assert_eq!(house.describe(&other, "ann").await, "b@x B@X [] 1");
    assert_eq!(house.describe(&acme, "ann").await, r#"a@x A@X ["bob"] 2"#);
}

async fn a_secret_opens_only_in_its_tenant_s_row_also_after_a_rotation(site: Site) {
    let (house, new) = (House::beside(&site).await, Keyring::generate_key().unwrap());
    for name in TENANTS {
        house.join(&tenant(name), "ann", &format!("a@{name}"), &[]).await.unwrap();
    }
    let both = House::open(&site, registry(), format!("{new},{}", house.key)).await;
    let rotation = both.database.rotate_keys(|_| ()).await.unwrap();
    assert_eq!((rotation.resealed, rotation.complete), (3, true));

    let house = House::open(&site, registry(), new).await;
    let copy = "UPDATE members SET pin = (SELECT pin FROM members WHERE tenant = 'acme')";
    house.database.execute(copy, &[]).await.unwrap();
    assert_eq!(house.describe(&tenant("acme"), "ann").await, "a@acme A@ACME [] 1");
    for name in ["", "acme.2"] {
        assert!(house.describe(&tenant(name), "ann").await.contains("does not open the value"));
    }
}

async fn an_idempotency_key_belongs_to_its_caller(site: Site) {
    let house = House::beside(&site).await;
    let send = async |by: &Caller| {
        house.bus.send_with(join("ann", "a@x", &[]), from(by).key("k")).await.unwrap()
    };
    let staff = |name: &str| Caller::read_write(name).in_tenant("acme".parse().unwrap());
    let callers =
        [Caller::read_write("old"), tenant("acme"), tenant("b"), staff("app"), staff("job")];
    for caller in callers.iter().chain([&member("ann")]) {
        let (first, again) = (send(caller).await, send(caller).await);
        assert_eq!((first.duplicate, again.duplicate), (false, true));
        assert_eq!((again.id, again.reply), (first.id, caller.to_string()));
        let record = house.database.command(first.id).await.unwrap().unwrap();
        assert_eq!((&record.envelope.caller, record.envelope.own_key()), (caller, Some("k")));
    }
    assert_eq!(send(&Caller::read_write("older")).await.reply, "old");
}

async fn timers_and_calls_keep_their_tenant_and_who_started_them(site: Site) {
    let house = House::beside(&site).await;
    for by in [member("ann"), member("ann"), tenant("b"), Caller::read_write("old")] {
        house.bus.send_with(Remind::new("ann".parse().unwrap()), from(&by)).await.unwrap();
    }
    house.drain().await;
    let mut heard = house.bus.context().heard();
    heard.sort();
    let (ann, old) = ("the program, for app tenant=acme member=ann", "the program, for old");
    let b = "the program tenant=b";
    let expected = [
        format!("answer letter by {b}"),
        format!("answer letter by {ann}"),
        format!("answer letter by {ann}"),
        format!("answer letter by {old}"),
        format!("call @acme/letter by {ann}"),
        format!("call @acme/letter by {ann}"),
        format!("call @b/letter by {b}"),
        format!("call letter by {old}"),
        format!("ping by {b}"),
        format!("ping by {ann}"),
        format!("ping by {old}"),
    ];
    assert_eq!(heard, expected);
}

async fn a_policy_holds_for_each_command_of_a_chain(site: Site) {
    let house = House::beside(&site).await;
    let (ann, bob, mut ids) = (member("ann"), member("bob"), Vec::new());
    for (by, email) in [(&bob, "1"), (&ann, "2"), (&bob, "3"), (&tenant("acme"), "4")] {
        ids.push(house.bus.enqueue_with(join("ann", email, &[]), from(by)).await.unwrap().id);
    }
    let leave = Leave::new("ann".parse().unwrap());
    ids.push(house.bus.enqueue_with(leave, from(&bob)).await.unwrap().id);
    house.drain().await;
    let mut codes = Vec::new();
    for id in ids {
        let problem = house.database.command(id).await.unwrap().unwrap().problem;
        codes.push(problem.map(|it| it.code().to_owned()).unwrap_or_default());
    }
    assert_eq!(codes, ["forbidden", "", "already_exists", "", "not_found"]);
    assert_eq!(house.describe(&tenant("acme"), "ann").await, "4 4 [] 2");
    assert_eq!(house.describe(&ann, "ann").await, "app may not send Describe");

    let staff = Caller::read_write("app").in_tenant("acme".parse().unwrap());
    let console = house.bus.dispatcher().for_operators();
    assert_eq!(code(house.bus.send_with(Ping::new(), from(&staff)).await), "forbidden");
    console.accept("Ping", Payload::Json("{}"), from(&staff.as_operator())).unwrap();
    let answer = console.accept("WriteAnswered", Payload::Json("{}"), from(&tenant("")));
    assert_eq!(code(answer), "unknown_message");
}

async fn hand_written_sql_cannot_forget_the_tenant(site: Site) {
    let house = House::beside(&site).await;
    assert!(house.database.query("SELECT id FROM members", &[]).await.unwrap().is_empty());
    for name in TENANTS {
        house.join(&tenant(name), "ann", "a@x", &[&format!("of {name}")]).await.unwrap();
    }
    let joined = "SELECT member_id FROM friends CROSS JOIN Members AS m WHERE m.email = $1;";
    let recursive =
        "WITH RECURSIVE f AS (SELECT * FROM friends) SELECT member_id FROM f WHERE $1 <> ''";
    for (name, sql) in TENANTS.iter().flat_map(|name| [(name, joined), (name, recursive)]) {
        let rows = house.database.query_as(&tenant(name), sql, &["a@x".into()]).await.unwrap();
        let found: Vec<String> = rows.iter().map(|row| row.get(0).unwrap()).collect();
        assert_eq!(found, [format!("of {name}")]);
    }
    let forgotten = house.database.query("SELECT id FROM members", &[]).await.unwrap_err();
    assert!(forgotten.to_string().contains("query_as"), "{forgotten}");
    assert_eq!(house.database.query("SELECT tenant FROM members", &[]).await.unwrap().len(), 3);
}

async fn a_tenant_s_ledger_has_only_its_own_commands(site: Site) {
    let (house, trace, mut ids) = (House::beside(&site).await, uuid::Uuid::now_v7(), Vec::new());
    for name in TENANTS {
        house.join(&tenant(name), "ann", "a@x", &[]).await.unwrap();
        let options = from(&tenant(name)).correlation(trace);
        ids.push(house.bus.enqueue_with(join("bob", "b@x", &[]), options).await.unwrap().id);
    }
    assert_eq!(house.database.tree(ids[0]).await.unwrap().len(), 3);
    for (place, name) in TENANTS.into_iter().enumerate() {
        let own = Some(name).filter(|name| !name.is_empty());
        let (ledger, foreign) = (house.database.ledger_of(own).unwrap(), ids[(place + 1) % 3]);
        let records = ledger.commands(&CommandFilter::default()).await.unwrap();
        let subjects = ledger.subjects("member", 10).await.unwrap();
        let listed = records.iter().map(|it| &it.envelope.subject).chain(&subjects);
        assert_eq!(listed.map(|it| it.tenant()).collect::<Vec<_>>(), [own; 4]);
        let periods = ledger.throughput(Duration::from_hours(1), 3).await.unwrap();
        assert_eq!(periods.iter().map(|period| period.done).sum::<u64>(), 1);
        assert_eq!(ledger.stats().await.unwrap().pending, 1);
        assert_eq!(ledger.tree(ids[place]).await.unwrap().len(), 1);
        assert!(ledger.command(foreign).await.unwrap().is_none());
        assert_eq!(code(ledger.discard(foreign).await), "not_found");
        assert_eq!(code(ledger.pause(None).await), "forbidden");
    }
    house.database.ledger_of(Some("acme")).unwrap().discard(ids[1]).await.unwrap();
    assert_eq!(house.database.stats().await.unwrap().pending, 2);
}

async fn a_backlog_keeps_no_other_tenant_waiting(site: Site) {
    let house = House::beside(&site).await;
    let accept = |name: &str, step: u32| {
        let options = from(&tenant(name)).priority(u8::from(name == "busy"));
        house.bus.accept(join(&format!("m{}", step % 7), "x", &[]), options).unwrap()
    };
    let small: Vec<_> = (0..20).map(|number| format!("t{number}")).chain([String::new()]).collect();
    let commands = (0..1000).map(|step| accept("busy", step));
    let commands = commands.chain(small.iter().map(|name| accept(name, 0)));
    house.bus.dispatcher().enqueue_all(commands.collect()).await.unwrap();

    let mut claim = Claim::default();
    (claim.lanes, claim.limit, claim.byte_limit) = (Lanes::ALL, 64, 1 << 20);
    let mut last = HashMap::new();
    for _ in 0..3 {
        let claimed = house.database.claim(claim.clone()).await.unwrap();
        assert_eq!(claimed.len(), 64);
        for command in claimed {
            claim.in_hand.push(command.position);
            assert!(
                last.insert(command.envelope.subject, command.position) < Some(command.position)
            );
        }
    }
    assert_eq!(last.keys().filter(|it| it.tenant() != Some("busy")).count(), small.len());
}

async fn a_schedule_can_run_for_each_tenant(site: Site) {
    let registry = registry().schedule_for_each_tenant("roll", "* * * * * *", Ping::new());
    let house = House::open(&site, registry, Keyring::generate_key().unwrap()).await;
    for (name, member) in [("b", "ann"), ("acme", "ann"), ("acme", "bob")] {
        house.join(&tenant(name), member, member, &[]).await.unwrap();
    }
    let heard = || house.bus.context().heard();
    let fired = until("it has fired", async || heard().len() >= 3);
    house.worker().run_until(fired).await.unwrap();
    let mut first = heard()[..3].to_vec();
    first.sort();
    let callers = ["", "acme", "b"].map(|name| format!("ping by {}", tenant(name)));
    assert_eq!(first, callers);
}

async fn a_context_without_tenants_refuses_a_caller_that_has_one(site: Site) {
    assert_eq!(code(site.bus.send_with(add("a", 1), from(&tenant("acme"))).await), "forbidden");
    let by_sql = r#"INSERT INTO ladework_enqueue (command, subject, payload)
                    VALUES ('Add', '@acme/tally:a', '{"tally": "a", "step": 1}')"#;
    site.database.execute(by_sql, &[]).await.unwrap();
    assert_eq!((site.drain().await.rejected, site.count("a").await), (1, 0));
}
