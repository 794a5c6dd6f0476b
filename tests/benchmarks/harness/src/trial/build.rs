//! Builds from nothing, with the crates already downloaded.

use std::fs;
use std::path::Path;
use std::process::Command;
use std::time::Instant;

use plain_shop::Result;

use crate::figures::{Figures, Metric};
use crate::lab::Lab;
use crate::program::{cargo, output, workspace};

const SMALL_PROGRAM: &str = r#"
#[ladework_model::value(normalize(trim, uppercase), chars = 1..=64)]
pub struct Sku(String);

fn main() {
    print!("{}", Sku::new(" teapot ").unwrap());
}
"#;

/// Builds what the README's first `cargo run` builds.
pub(super) fn shop(lab: &Lab) -> Result<Figures> {
    let readme = fs::read_to_string(workspace().join("README.md"))?;
    let command = readme.lines().find_map(|line| line.split_once("cargo run "));
    let (_, options) = command.ok_or("README.md has no `cargo run`")?;
    let options: Vec<_> = options.split_whitespace().take_while(|word| *word != "--").collect();
    build(&workspace().join("Cargo.toml"), &options, &lab.folder("trial")?)
}

/// Builds a program that declares one value.
pub(super) fn model(lab: &Lab) -> Result<Figures> {
    let folder = lab.folder("trial")?;
    let manifest = format!(
        "[package]\nname = 'small'\nedition = '2024'\n[workspace]\n\
         [dependencies]\nladework-model.path = '{}'\n",
        workspace().join("domain/model").display()
    );
    fs::create_dir(folder.join("src"))?;
    fs::write(folder.join("src/main.rs"), SMALL_PROGRAM)?;
    fs::write(folder.join("Cargo.toml"), manifest)?;
    let figures = build(&folder.join("Cargo.toml"), &[], &folder)?;
    match output(&mut Command::new(folder.join("target/debug/small")))?.as_str() {
        "TEAPOT" => Ok(figures),
        other => Err(format!("the small program printed {other:?}").into()),
    }
}

fn build(manifest: &Path, options: &[&str], folder: &Path) -> Result<Figures> {
    // From the scratch folder, where no configuration above the workspace applies, and with no
    // compiler cache.
    let step = |name: &str| {
        let mut command = cargo(&folder.join("target"));
        command.current_dir(folder).env("RUSTC_WRAPPER", "");
        command.args([name, "--manifest-path"]).arg(manifest);
        command
    };
    output(&mut step("fetch"))?;
    let started = Instant::now();
    output(step("build").args(options))?;
    Ok(Figures::of(Metric::Seconds, started.elapsed().as_secs_f64()))
}
