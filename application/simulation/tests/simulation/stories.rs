//! What is told and kept of a failure.

use std::fs;
use std::panic::{AssertUnwindSafe, catch_unwind};

use crate::theatre::{Bug, simulation};

fn panic_of(run: impl FnOnce() -> ladework_simulation::Report) -> String {
    *catch_unwind(AssertUnwindSafe(run)).unwrap_err().downcast().unwrap()
}

#[test]
fn a_failure_is_told_as_a_story_with_its_seed() {
    let story = simulation(Bug::CountsSeatsInAList).seed(3).try_run().unwrap_err().to_string();
    println!("{story}");
    assert!(story.starts_with("\"no show is oversold\" is broken by this story (seed 3):"));
    assert!(story.contains("  1. send OpenShow {") && story.matches(" Reserve {").count() >= 2);

    let story = simulation(Bug::DividesByTheFreeSeats).try_run().unwrap_err().to_string();
    assert!(story.contains("GetShow panicked: attempt to divide by zero, at "), "{story}");
}

#[test]
fn a_failure_is_saved_and_fails_again_until_it_is_mended() {
    let (folder, bug) = (tempfile::tempdir().unwrap(), Bug::RefundsAgainUnderANewKey);
    let first = panic_of(|| simulation(bug).regressions(folder.path()).run());
    println!("{first}");
    assert!(first.contains("It is saved as") && first.contains("its reply is lost"), "{first}");
    // It needs a fault, so it has no file of commands.
    assert_eq!(fs::read_dir(folder.path()).unwrap().count(), 1);

    let again = simulation(bug).regressions(folder.path()).steps(0).try_run().unwrap_err();
    assert!(again.to_string().contains("nobody-is-refunded-twice-"), "{again}");
    assert!(simulation(None).regressions(folder.path()).steps(0).try_run().is_ok());
}

#[test]
fn a_story_that_needs_no_fault_comes_as_a_file_of_commands() {
    let found = simulation(Bug::RoundsBothSharesDown).try_run().unwrap_err();
    let files = found.save(tempfile::tempdir().unwrap().path()).unwrap();
    assert!(files[1].extension().is_some_and(|it| it == "jsonl"));
    let lines =
        found.commands().unwrap().lines().map(|it| it.parse::<serde_json::Value>().unwrap());
    assert_eq!(
        lines.map(|line| line["command"].clone()).collect::<Vec<_>>(),
        ["OpenShow", "Reserve"]
    );
}

#[test]
fn a_regression_that_cannot_be_played_is_named() {
    let folder = tempfile::tempdir().unwrap();
    for (text, why) in [
        ("[{", "EOF while parsing"),
        (r#"[{"number": 1, "action": {"send": {"message": "Pay", "payload": {}}}}]"#, "/booking"),
        (
            r#"[{"number": 1, "action": {"send": {"message": "Pey", "payload": {}}}}]"#,
            "did you mean Pay?",
        ),
    ] {
        fs::write(folder.path().join("old.json"), text).unwrap();
        let refusal = panic_of(|| simulation(None).regressions(folder.path()).run());
        assert!(
            refusal.contains("old.json cannot be played") && refusal.contains(why),
            "{refusal}"
        );
    }
}
