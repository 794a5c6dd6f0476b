use crate::desk::Desk;

#[test]
fn a_project_is_named_after_its_folder_and_has_no_blank_left() {
    let desk = Desk::empty();
    desk.run(&["new", "work/Town Library"], 0);
    assert!(desk.read("work/Town Library/bins/Cargo.toml").contains("\"town-library-worker\""));
    for (path, text) in desk.files() {
        assert!(!text.contains("{{"), "{}", path.display());
    }
}

#[test]
fn a_folder_that_cannot_name_a_project_needs_a_name() {
    let desk = Desk::empty();
    for folder in ["2025", "bücher", "self", "build", "ladework", "ladework-bus"] {
        desk.refuses(&["new", folder], 1, "choose another with --name");
    }
    desk.run(&["new", "bücher", "--name", "books"], 0);
}

#[test]
fn only_a_new_or_empty_folder_or_an_empty_repository_is_written_to() {
    let desk = Desk::empty();
    desk.write("used/notes.txt", "mine");
    desk.refuses(&["new", "used"], 1, "is not empty");
    desk.refuses(&["new", "used/notes.txt"], 1, "is a file");
    desk.refuses(&["new", "used/notes.txt/below"], 3, "cannot read");
    desk.write("cloned/.git/HEAD", "ref: refs/heads/main\n");
    desk.run(&["new", "cloned"], 0);
}

#[test]
fn the_toolkit_can_be_a_git_url() {
    let desk = Desk::empty();
    desk.run(&["new", "a", "--toolkit", "file:///srv/ladework.git"], 0);
    assert!(desk.read("a/Cargo.toml").contains(r#"-bus = { git = "file:///srv/ladework.git" }"#));
    desk.run(&["new", "b", "--toolkit", "git@example.com:team/ladework.git"], 0);
    assert!(desk.read("b/Cargo.toml").contains(r#""ssh://git@example.com/team/ladework.git""#));
}

#[cfg(unix)]
#[test]
fn a_toolkit_path_is_checked_made_absolute_and_quoted() {
    let (desk, toolkit) = (Desk::empty(), "a \"{{project}}\"");
    desk.refuses(&["new", "app", "--toolkit", toolkit], 3, "cannot find the toolkit");
    for folder in [
        "domain/model",
        "domain/values",
        "application/bus",
        "application/simulation",
        "infrastructure/store",
    ] {
        desk.write(&format!("{toolkit}/{folder}/Cargo.toml"), "");
    }
    desk.refuses(&["new", "app", "--toolkit", toolkit], 1, "no crate in infrastructure/cli");
    desk.write(&format!("{toolkit}/infrastructure/cli/Cargo.toml"), "");

    desk.run(&["new", "app", "--toolkit", toolkit], 0);
    let manifest = desk.read("app/Cargo.toml");
    assert!(
        manifest.contains(r#"path = "/"#)
            && manifest.contains(r#"/a \"{{project}}\"/domain/model""#)
    );
}

#[test]
fn it_has_help_with_examples_a_version_and_completions() {
    let desk = Desk::empty();
    for help in [&["--help"][..], &["new", "--help"], &["add", "--help"], &["add", "query", "-h"]] {
        assert!(desk.run(help, 0).contains("Examples:\n  ladework "));
    }
    assert_eq!(desk.run(&["--version"], 0).trim(), concat!("ladework ", env!("CARGO_PKG_VERSION")));
    assert!(desk.run(&["completions", "bash"], 0).contains("aggregate"));
    desk.refuses(&["add", "widget", "Loan"], 2, "Usage");
}
