//! Statuses from one table.

use ladework_model::testing::{check_laws, drive_status};
use ladework_model::{Reading, Reject, Status, Writing, status};

status! {
    enum InvoiceStatus {
        start Draft;
        state Void = "no good";
        send: Draft => Sent,
        remind: Sent | One2 => One2,
        pay: Sent | One2 => Paid if covers(paid: u32, due: u32),
        write_off: One2 => WriteOff,
        void: Draft | Sent => Void,
    }
}

use InvoiceStatus::{Draft, One2, Paid, Sent, Void, WriteOff};

fn covers(paid: u32, due: u32) -> Result<(), String> {
    if paid >= due { Ok(()) } else { Err(format!("{} is still due", due - paid)) }
}

#[test]
fn each_transition_is_a_method() {
    assert_eq!(InvoiceStatus::default(), Draft);
    assert_eq!(Draft.send().and_then(InvoiceStatus::remind), Ok(One2));
    assert_eq!((Sent.can_pay(), Draft.can_pay()), (true, false));
    assert_eq!(Sent.allowed_transitions(), ["remind", "pay", "void"]);
    assert!(Paid.is_final() && !One2.is_final());
}

#[test]
fn a_refusal_says_what_was_allowed() {
    let error = Draft.write_off().unwrap_err();
    assert_eq!((error.state(), error.target()), (Draft, Some(WriteOff)));
    assert_eq!((error.allowed(), error.code()), (vec!["send", "void"], "illegal_transition"));
    assert_eq!(
        Paid.send().unwrap_err().about(17).to_string(),
        "invoice 17 is paid and cannot be sent; only a draft invoice can"
    );
    assert_eq!(
        Sent.send().unwrap_err().to_string(),
        "the invoice is sent and cannot be sent again; only a draft invoice can \
         (allowed now: remind, pay, void)"
    );
}

#[test]
fn a_guard_is_asked_once_the_table_agrees() {
    assert_eq!(Sent.pay(10, 10), Ok(Paid));
    assert_eq!(Sent.pay(7, 10).unwrap_err().guard_reason(), Some("3 is still due"));
    assert_eq!(Draft.pay(7, 10).unwrap_err().guard_reason(), None);
}

#[test]
fn a_transition_by_name_or_by_target_cannot_skip_a_guard() {
    assert_eq!((Draft.apply("send"), Sent.transition_to(Void)), (Ok(Sent), Ok(Void)));
    for refused in [Sent.apply("pay"), Sent.transition_to(Paid)] {
        assert!(refused.unwrap_err().to_string().ends_with("`pay`, which has a guard"));
    }
    assert_eq!(Draft.apply("burn").unwrap_err().target(), None);
    assert!(Sent.transition_to(Draft).is_err());
}

#[test]
fn every_stored_name_parses_back() {
    let names: Vec<_> = InvoiceStatus::ALL.iter().map(|state| state.name()).collect();
    assert_eq!(names, ["draft", "no good", "sent", "one2", "paid", "write_off"]);
    for (state, name) in InvoiceStatus::ALL.iter().zip(names) {
        assert_eq!(name.parse(), Ok(*state));
        assert_eq!(format!("{state:?}").parse(), Ok(*state));
        assert_eq!(Reading::stored().from(Writing::stored().tree(state).unwrap()), Ok(*state));
    }
    assert!("written_off".parse::<InvoiceStatus>().is_err());
}

#[test]
fn the_diagram_has_every_move_its_guard_and_the_ends() {
    let diagram = InvoiceStatus::machine().mermaid();
    assert_eq!(
        diagram.lines().map(str::trim).collect::<Vec<_>>(),
        [
            "stateDiagram-v2",
            r#"state "no good" as state_1"#,
            "[*] --> draft",
            "draft --> sent: send",
            "sent --> one2: remind",
            "one2 --> one2: remind",
            "sent --> paid: pay [covers]",
            "one2 --> paid: pay [covers]",
            "one2 --> write_off: write_off",
            "draft --> state_1: void",
            "sent --> state_1: void",
            "state_1 --> [*]",
            "paid --> [*]",
            "write_off --> [*]",
        ]
    );
}

#[test]
fn a_status_keeps_its_table_and_the_laws() {
    drive_status::<InvoiceStatus>();
    check_laws::<InvoiceStatus>();
}

#[test]
fn a_guard_can_be_a_function_of_the_enum_and_take_it() {
    status! {
        enum Valve {
            start Shut;
            open: Shut => Open if Self::is_shut(other: Self),
        }
    }
    impl Valve {
        fn is_shut(self) -> Result<(), &'static str> {
            if self == Self::Shut { Ok(()) } else { Err("the other is open") }
        }
    }
    assert_eq!(Valve::Shut.open(Valve::Shut), Ok(Valve::Open));
    assert!(ladework_model::State::<Valve>::start().open(Valve::Open).is_err());
}
