//! The guide to an existing service quotes the project that `tests/existing-service.sh` runs.

use std::path::Path;

fn text_under(path: &Path) -> String {
    let is_built = ["target", "node_modules"].iter().any(|name| path.ends_with(name));
    match std::fs::read_dir(path) {
        _ if is_built => String::new(),
        Ok(entries) => entries.map(|entry| text_under(&entry.unwrap().path())).collect(),
        Err(_) => std::fs::read_to_string(path).unwrap(),
    }
}

#[test]
fn every_snippet_of_the_guide_is_in_its_project() {
    let read = |path| text_under(&Path::new(env!("CARGO_MANIFEST_DIR")).join(path));
    let guide = read("../docs/existing-service.md");
    let project = read("../docs/existing-service") + &read("existing-service.sh");
    let blocks = guide.split("```").skip(1).step_by(2).filter_map(|block| block.split_once('\n'));
    let snippets: Vec<_> = blocks.filter(|(language, _)| *language != "toml").collect();
    assert!(snippets.len() > 5);
    let unindented = |text: &str| text.lines().map(str::trim).collect::<Vec<_>>().join("\n");
    for (_, snippet) in snippets {
        assert!(unindented(&project).contains(&unindented(snippet)), "not there:\n{snippet}");
    }
}
