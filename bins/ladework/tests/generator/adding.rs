use std::process::{Command, Stdio};

use crate::desk::Desk;

const REGISTRY: &str = "application/src/lib.rs";

fn add_one_of_each(desk: &Desk, name: &str, search_path: Option<&str>) {
    for (kind, suffix) in [("value", "Code"), ("status", "State"), ("aggregate", "")]
        .into_iter()
        .chain([("command", "Start"), ("query", "Report"), ("call", "Notice")])
    {
        let mut command = desk.program(&["add", kind, &format!("{name}{suffix}")]);
        let output = command.envs(search_path.map(|path| ("PATH", path))).output().unwrap();
        assert!(output.status.success(), "{output:?}");
    }
}

#[track_caller]
fn assert_formatted(desk: &Desk) {
    let mut files = desk.files();
    files.retain(|path, _| path.extension().is_some_and(|it| it == "rs"));
    let output = Command::new("rustfmt")
        .args(["--check", "--edition=2024"])
        .args(files.keys())
        .output()
        .unwrap();
    assert!(output.status.success(), "{}", String::from_utf8_lossy(&output.stdout));
}

#[test]
fn each_kind_is_written_and_registered_and_no_line_is_lost() {
    let desk = Desk::project();
    let before = desk.files();
    add_one_of_each(&desk, "Copy2", None);
    desk.run(&["add", "aggregate", "book_copy"], 0);
    desk.run(&["add", "process", "Refund"], 0);

    let registry = desk.read(REGISTRY);
    for name in [
        "Copy2State>",
        "Copy2Start>",
        "Copy2Report>",
        "Copy2Notice>",
        "call::<crate::RequestRefund>",
    ] {
        assert!(registry.contains(name), "{registry}");
    }
    assert!(desk.read("domain/src/lib.rs").contains("pub use copy2_code::Copy2Code;"));
    for engine in ["sqlite", "postgres"] {
        let script = format!("migrations/0003_book_copies.{engine}.sql");
        assert!(desk.read(&format!("infrastructure/{script}")).contains("\"book_copies\""));
    }
    let list = desk.read("infrastructure/migrations/list.rs");
    assert!(list.ends_with("    \"0003_book_copies\",\n    \"0004_refunds\",\n}\n"), "{list}");
    let after = desk.files();
    for (path, text) in before {
        let mut lines = after[&path].lines();
        assert!(text.lines().all(|old| lines.any(|new| new == old)), "{}", path.display());
    }
}

#[test]
fn ordinary_names_need_no_rustfmt_and_the_longest_are_formatted_by_it() {
    let desk = Desk::project();
    add_one_of_each(&desk, "Loan", Some(""));
    add_one_of_each(&desk, "Author", Some(""));
    assert_formatted(&desk);
    add_one_of_each(&desk, "InterlibraryLoanRequestFromAbroad", None);
    assert_formatted(&desk);
}

#[test]
fn a_name_that_would_not_compile_is_refused() {
    let desk = Desk::project();
    for (name, reason) in [
        ("self", "keyword"),
        ("Type", "keyword"),
        ("Result", "would hide"),
        ("Std", "is taken"),
        ("ship-order", "try ShipOrder"),
        ("Bücher", "ASCII"),
        ("../Loan", "ASCII"),
        ("2nd", "start with a letter"),
        ("_", "start with a letter"),
        ("", "start with a letter"),
        ("a\u{1b}[2J", "a\\u{1b}[2J"),
        (&"Long".repeat(11), "longer than 40"),
    ] {
        desk.refuses(&["add", "value", name], 1, reason);
    }
    desk.refuses(&["add", "aggregate", "SqliteFile"], 1, "reserved");
}

#[test]
fn nothing_is_overwritten_or_declared_twice() {
    let desk = Desk::project();
    desk.refuses(&["add", "query", "PlanErrand"], 1, "plan_errand.rs already declares PlanErrand");
    desk.refuses(&["add", "status", "ErrandStatus"], 1, "already declares");
    desk.write("domain/src/isbn.rs", "// Mine.\n");
    desk.refuses(&["add", "value", "Isbn"], 1, "domain/src/isbn.rs already exists");
    desk.write("infrastructure/migrations/0002_more.sqlite.sql", "create table loans(id text);");
    desk.refuses(&["add", "aggregate", "Loan"], 1, "already creates the table loans");
}

#[test]
fn a_message_can_be_about_an_aggregate_that_exists() {
    let desk = Desk::project();
    desk.refuses(&["add", "command", "RenewLoan", "--on", "Loan"], 1, "no aggregate Loan");
    desk.run(&["add", "command", "DropErrand", "--on", "Errand"], 0);
    assert!(desk.read("application/src/drop_errand.rs").contains("subject = errand_id"));
}

#[test]
fn it_works_from_a_folder_inside_a_project_and_not_outside_one() {
    Desk::empty().refuses(&["add", "value", "Isbn"], 3, "not in a project");
    let desk = Desk::project();
    let mut add = desk.program(&["add", "value", "Isbn"]);
    assert!(add.current_dir(desk.path("bins/src")).output().unwrap().status.success());
    assert!(desk.read("domain/src/isbn.rs").contains("pub struct Isbn"));
}

#[test]
fn an_edited_registry_keeps_its_comments_layout_and_line_endings() {
    let desk = Desk::project();
    let start = "// Registry::empty() :)\r\nfn  registry() {\r\n    Registry::standard()\r\n        \
        .schedule(\"é :)\", r#\"\")\"#, f(')'))\r\n        .command::<A>() // why\r\n";
    let end = "        // .command::<Old>()\r\n        .query::<B>()\r\n}\r\n";
    let apart = "application/src/service.rs";
    desk.write(apart, &[start, end].concat());
    desk.run(&["add", "command", "Lend"], 0);
    assert_eq!(desk.read(apart), [start, "        .command::<crate::Lend>()\r\n", end].concat());
}

#[test]
fn with_no_place_to_register_it_nothing_is_written() {
    let desk = Desk::project();
    desk.write("infrastructure/src/schema.rs", "// Moved.\n");
    desk.refuses(&["add", "aggregate", "Loan"], 1, "has no `Schema::new`");
}

#[cfg(unix)]
#[test]
fn a_failed_write_undoes_the_earlier_ones() {
    let desk = Desk::project();
    std::fs::remove_dir_all(desk.path("infrastructure/migrations")).unwrap();
    std::os::unix::fs::symlink("nowhere", desk.path("infrastructure/migrations")).unwrap();
    let before = desk.read("domain/src/lib.rs");
    assert!(desk.run(&["add", "aggregate", "Loan"], 3).contains("cannot write"));
    assert!(desk.read("domain/src/lib.rs") == before && !desk.path("domain/src/loan.rs").exists());
}

#[test]
fn an_aggregate_with_a_command_and_a_query_is_six_files_and_a_migration() {
    let desk = Desk::project();
    let before = desk.files();
    desk.run(&["add", "aggregate", "Loan"], 0);
    desk.run(&["add", "command", "RenewLoan", "--on", "Loan"], 0);
    desk.run(&["add", "query", "GetLoan", "--on", "Loan"], 0);
    let mut touched = desk.files();
    touched.retain(|path, text| before.get(path) != Some(text));
    let under = |folder: &str| {
        touched.keys().filter(|path| path.parent().is_some_and(|it| it.ends_with(folder))).count()
    };
    assert_eq!((under("src"), under("migrations"), under("tests/suite")), (6, 3, 2));
    assert_eq!(touched.len(), 11);
}

#[test]
fn a_project_with_no_list_of_migrations_gets_the_new_one_in_its_schema() {
    let desk = Desk::project();
    std::fs::remove_file(desk.path("infrastructure/migrations/list.rs")).unwrap();
    desk.run(&["add", "aggregate", "Loan"], 0);
    assert!(desk.read("infrastructure/src/schema.rs").contains("migrations/0002_loans.sqlite.sql"));
}

#[test]
fn runs_at_the_same_time_all_register() {
    let (desk, names) = (Desk::project(), ["Lend", "Renew", "Reserve", "Recall"]);
    let start =
        |name| desk.program(&["add", "command", name]).stdout(Stdio::null()).spawn().unwrap();
    for mut run in names.map(start) {
        assert!(run.wait().unwrap().success());
    }
    assert!(names.iter().all(|name| desk.read(REGISTRY).contains(&format!("crate::{name}>"))));
}

#[test]
fn a_list_goes_on_its_aggregate_s_table_and_a_projection_in_the_registry() {
    let desk = Desk::project();
    desk.run(&["add", "aggregate", "ErrandNote"], 0);
    desk.run(&["add", "list", "Notes", "--on", "ErrandNote"], 0);
    desk.run(&["add", "projection", "ErrandsByDay", "--on", "Errand"], 0);
    let schema = desk.read("infrastructure/src/schema.rs").replace([' ', '\n'], "");
    assert!(
        schema.contains(r#""errand_notes"{id:key,..}}.list::<application::Notes>()"#),
        "{schema}"
    );
    let registry = desk.read(REGISTRY);
    for call in ["query::<crate::ListNotes>", "projection(&crate::errands_by_day::SUMS)"] {
        assert!(registry.contains(call), "{registry}");
    }
    assert_formatted(&desk);
    desk.write("infrastructure/src/schema.rs", "// table! { Errand in \"errands\" {} }\n");
    desk.refuses(&["add", "list", "Errands", "--on", "Errand"], 1, "no `table!` for Errand");
}
