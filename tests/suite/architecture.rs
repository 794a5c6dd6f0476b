//! Imports point inward, the toolkit knows no context, and the contexts do not know each other.

use std::path::Path;
use std::process::Command;

use serde_json::Value;

const LAYERS: [&str; 5] = ["domain", "application", "infrastructure", "bins", "tests"];
const RUNTIMES: [&str; 4] = ["tokio", "async-trait", "futures-util", "tracing"];
const ADAPTERS: [&str; 9] = [
    "rusqlite",
    "tokio-postgres",
    "deadpool-postgres",
    "sqlx",
    "axum",
    "hyper",
    "clap",
    "csv",
    "async-nats",
];

/// A crate's layer, and its context unless it is part of the toolkit.
fn place<'a>(root: &str, folder: &'a str, name: &str) -> (usize, Option<&'a str>) {
    let mut folders = Path::new(folder).strip_prefix(root).unwrap().iter();
    let layer = folders.next().unwrap();
    let layer =
        LAYERS.iter().position(|known| layer == *known).expect("a crate outside the layers");
    (layer, folders.next().and_then(|it| it.to_str()).filter(|_| !name.starts_with("ladework")))
}

fn breaches(workspace: &Path) -> Vec<String> {
    let arguments = ["metadata", "--no-deps", "--offline", "--format-version=1"];
    let output =
        Command::new(env!("CARGO")).args(arguments).current_dir(workspace).output().unwrap();
    assert!(output.status.success(), "{}", String::from_utf8_lossy(&output.stderr));
    let metadata: Value = serde_json::from_slice(&output.stdout).unwrap();
    let root = metadata["workspace_root"].as_str().unwrap();

    let mut breaches = Vec::new();
    for package in metadata["packages"].as_array().unwrap() {
        let name = package["name"].as_str().unwrap();
        let folder = package["manifest_path"].as_str().unwrap().trim_end_matches("Cargo.toml");
        let (layer, context) = place(root, folder, name);
        for import in package["dependencies"].as_array().unwrap() {
            let imported = import["name"].as_str().unwrap();
            let theirs = import["path"].as_str().map(|folder| place(root, folder, imported));
            let breach = match (LAYERS[layer], theirs) {
                ("tests", _) => continue,
                (_, Some((outer, _))) if outer > layer => "imports outward",
                (_, Some((_, Some(_)))) if context.is_none() => "is toolkit, and imports a context",
                (_, Some((_, other @ Some(_)))) if other != context => "imports another context",
                // A test may read its data from a file.
                (_, None) if import["kind"] == "dev" => continue,
                ("domain", None) if RUNTIMES.contains(&imported) => {
                    "is pure, and imports a runtime"
                }
                ("domain" | "application", None) if ADAPTERS.contains(&imported) => {
                    "imports an adapter"
                }
                _ => continue,
            };
            breaches.push(format!("{name} {breach}: {imported}"));
        }
    }
    breaches.sort();
    breaches
}

#[test]
fn the_workspace_keeps_its_layers() {
    assert_eq!(breaches(Path::new(env!("CARGO_MANIFEST_DIR"))), [""; 0]);
}

#[test]
fn every_kind_of_breach_is_found() {
    let workspace = tempfile::tempdir().unwrap();
    let write = |path: &str, text: &str| {
        let path = workspace.path().join(path);
        std::fs::create_dir_all(path.parent().unwrap()).unwrap();
        std::fs::write(path, text).unwrap();
    };
    write("Cargo.toml", "[workspace]\nresolver = '3'\nmembers = ['domain/*', 'application/*']");
    for (folder, name, imports) in [
        ("domain/shop", "shop-domain", "ladework-bus.path = '../../application/bus'\ntokio = '1'"),
        ("domain/finance", "finance-domain", "shop-domain.path = '../shop'"),
        ("application/bus", "ladework-bus", "rusqlite = '0.44'"),
        ("application/worker", "ladework-worker", "shop-domain.path = '../../domain/shop'"),
        ("application/shop", "shop-application", "shop-domain.path = '../../domain/shop'"),
    ] {
        let manifest =
            format!("[package]\nname = '{name}'\nedition = '2024'\n[dependencies]\n{imports}");
        write(&format!("{folder}/Cargo.toml"), &manifest);
        write(&format!("{folder}/src/lib.rs"), "");
    }
    assert_eq!(
        breaches(workspace.path()),
        [
            "finance-domain imports another context: shop-domain",
            "ladework-bus imports an adapter: rusqlite",
            "ladework-worker is toolkit, and imports a context: shop-domain",
            "shop-domain imports outward: ladework-bus",
            "shop-domain is pure, and imports a runtime: tokio",
        ]
    );
}
