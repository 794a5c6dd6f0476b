//! The links between the README, the manual and the code.

use std::fs;
use std::path::{Path, PathBuf};

use crate::harness::checkout;

fn pages_in(folder: &Path) -> Vec<PathBuf> {
    let mut pages = Vec::new();
    for path in fs::read_dir(folder).unwrap().map(|entry| entry.unwrap().path()) {
        if path.is_dir() {
            pages.extend(pages_in(&path));
        } else if path.extension().is_some_and(|extension| extension == "md") {
            pages.push(path);
        }
    }
    pages
}

/// The lines outside fenced blocks.
fn prose(page: &Path) -> Vec<String> {
    let mut fenced = false;
    let is_prose = |line: &&str| {
        let is_fence = line.trim_start().starts_with("```");
        fenced ^= is_fence;
        !fenced && !is_fence
    };
    fs::read_to_string(page).unwrap().lines().filter(is_prose).map(str::to_owned).collect()
}

fn relative_links(page: &Path) -> Vec<String> {
    let outside_code: String = prose(page).join("\n").split('`').step_by(2).collect();
    let targets = outside_code.split("](").skip(1).filter_map(|rest| rest.split(')').next());
    targets.filter(|target| !target.contains("://")).map(str::to_owned).collect()
}

/// The anchors that GitHub gives a page's headings.
fn anchors(page: &Path) -> Vec<String> {
    let anchor = |heading: &str| {
        let words = heading.trim_start_matches('#').trim().to_lowercase().replace(' ', "-");
        words.replace(|it: char| !it.is_alphanumeric() && !"-_".contains(it), "")
    };
    prose(page).iter().filter(|line| line.starts_with('#')).map(|line| anchor(line)).collect()
}

fn resolves(page: &Path, link: &str) -> bool {
    let (file, anchor) = link.split_once('#').unwrap_or((link, ""));
    let target = if file.is_empty() { page.to_owned() } else { page.with_file_name(file) };
    target.exists() && (anchor.is_empty() || anchors(&target).iter().any(|it| it == anchor))
}

fn broken_links(page: &Path) -> Vec<String> {
    relative_links(page).into_iter().filter(|link| !resolves(page, link)).collect()
}

#[test]
fn every_relative_link_leads_to_a_file_and_its_heading() {
    let pages = pages_in(&checkout().join("docs")).into_iter();
    let broken: Vec<_> = pages
        .chain([checkout().join("README.md")])
        .map(|page| (broken_links(&page), page))
        .filter(|(links, _)| !links.is_empty())
        .collect();
    assert!(broken.is_empty(), "{broken:#?}");
}

#[test]
fn a_missing_file_or_heading_is_noticed() {
    let folder = tempfile::tempdir().unwrap();
    let page = folder.path().join("page.md");
    let text = "# It's `here`\n[a](#its-here) [`b`](page.md#gone) `[c](code)` [d](gone.md)\n\
                ```sh\n# gone\n[e](fenced)\n```\n";
    fs::write(&page, text).unwrap();
    assert_eq!(broken_links(&page), ["page.md#gone", "gone.md"]);
}
