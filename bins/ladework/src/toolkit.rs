//! Where a new project gets the toolkit from.

use std::fs;
use std::path::{Path, PathBuf};

use crate::error::{Error, Result};

/// The folders of the crates that a new project names.
pub(crate) const CRATES: [&str; 6] = [
    "domain/model",
    "domain/values",
    "application/bus",
    "application/simulation",
    "infrastructure/store",
    "infrastructure/cli",
];

pub(crate) enum Toolkit {
    Checkout(PathBuf),
    Git(String),
}

impl Toolkit {
    /// What `--toolkit` names, else the checkout that this program was built from.
    pub(crate) fn locate(given: Option<&str>) -> Result<Self> {
        let Some(given) = given else {
            let built_from = Path::new(env!("CARGO_MANIFEST_DIR")).join("../..");
            return Self::checkout(&built_from).map_err(|_| {
                let advice = "say where the toolkit is, with --toolkit PATH or --toolkit GIT_URL";
                Error::Usage(format!("{advice}: this program has no checkout of its own"))
            });
        };
        if given.contains("://") {
            return Ok(Self::Git(given.to_owned()));
        }
        match given.split_once(':') {
            // Git's short form for SSH, which Cargo does not take.
            Some((host, path)) if host.contains('@') && !host.contains('/') => {
                Ok(Self::Git(format!("ssh://{host}/{}", path.trim_start_matches('/'))))
            }
            _ => Self::checkout(Path::new(given)),
        }
    }

    fn checkout(path: &Path) -> Result<Self> {
        let root =
            path.canonicalize().map_err(|why| Error::file("find the toolkit at", path, &why))?;
        let refuse = |why: &str| Err(Error::Refused(format!("{} {why}", root.display())));
        if let Some(folder) = CRATES.iter().find(|it| !root.join(it).join("Cargo.toml").is_file()) {
            return refuse(&format!(
                "is not a checkout of the toolkit: it has no crate in {folder}"
            ));
        }
        if root.to_str().is_none() {
            return refuse("cannot be written in Cargo.toml, because it is not UTF-8");
        }
        Ok(Self::Checkout(root))
    }

    /// The key of a dependency that says where the crate in this folder comes from.
    pub(crate) fn source(&self, folder: &str) -> String {
        match self {
            Self::Checkout(root) => {
                let path = folder.split('/').fold(root.clone(), |path, step| path.join(step));
                format!("path = {}", toml_string(&path.to_string_lossy()))
            }
            Self::Git(url) => format!("git = {}", toml_string(url)),
        }
    }

    /// The versions that the toolkit was tested with. Cargo drops those that a project does not use.
    pub(crate) fn lock_file(&self) -> Option<String> {
        match self {
            Self::Checkout(root) => fs::read_to_string(root.join("Cargo.lock")).ok(),
            Self::Git(_) => None,
        }
    }

    pub(crate) fn location(&self) -> String {
        match self {
            Self::Checkout(root) => root.display().to_string(),
            Self::Git(url) => url.clone(),
        }
    }
}

fn toml_string(text: &str) -> String {
    let escaped = text.chars().map(|c| match c {
        '"' | '\\' => format!("\\{c}"),
        _ if c.is_control() => format!("\\u{:04X}", u32::from(c)),
        _ => c.into(),
    });
    format!("\"{}\"", escaped.collect::<String>())
}
