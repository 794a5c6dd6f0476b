//! Reads the place of a database in the forms that other tools write it in.

use std::path::{Path, PathBuf};

use percent_encoding::percent_decode_str;

use crate::Error;

#[derive(Debug, PartialEq, Eq)]
pub(crate) enum Location {
    Sqlite(PathBuf),
    /// A URL or `keyword=value` pairs, for the driver to read.
    Postgres,
}

fn refuse<T>(why: impl Into<String>) -> Result<T, Error> {
    Err(Error::Location(why.into()))
}

impl Location {
    /// No message repeats the text unless it is known to name a file: it may hold a password.
    pub(crate) fn read(text: &str) -> Result<Self, Error> {
        if let Some(keyword) = leading_keyword(text) {
            let is_libpq = ["host", "hostaddr", "port", "dbname", "user"].contains(&keyword);
            let folder = Path::new(text).parent();
            return match Path::new(text).exists() {
                true if is_libpq => refuse(
                    "a file is named like these PostgreSQL settings; move it away, or put ./ \
                     before its name to open it",
                ),
                false if is_libpq || !folder.is_some_and(Path::is_dir) => Ok(Self::Postgres),
                _ => Ok(Self::Sqlite(text.into())),
            };
        }
        let is_scheme = |(scheme, _): &(&str, &str)| {
            scheme.chars().all(|sign| sign.is_ascii_alphanumeric() || "+-".contains(sign))
        };
        let (scheme, rest) =
            text.trim_start().split_once(':').filter(is_scheme).unwrap_or_default();
        match scheme.to_ascii_lowercase().as_str() {
            "postgres" | "postgresql" if rest.starts_with("//") => Ok(Self::Postgres),
            "postgres" | "postgresql" => refuse("a PostgreSQL URL begins with postgres://"),
            "sqlite" | "sqlite3" => sqlite_url(text, rest.strip_prefix("//").unwrap_or(rest)),
            "file" => match rest.strip_prefix("//").map(|it| it.trim_start_matches("localhost")) {
                Some(path) if !path.starts_with('/') => {
                    refuse("a file: URL cannot name a host; write file:NAME or file:///PATH")
                }
                path => sqlite_url(text, path.unwrap_or(rest)),
            },
            "" if text.contains("://") => refuse("give a file's path or a postgres:// URL"),
            _ if text.contains("://") => refuse(format!(
                "{scheme}:// is not supported; give a file's path or a postgres:// URL"
            )),
            _ => sqlite_file(text).map(Self::Sqlite),
        }
    }
}

fn leading_keyword(text: &str) -> Option<&str> {
    let keyword = text.split_once('=')?.0.trim();
    let fits = |sign: char| sign.is_ascii_alphabetic() || matches!(sign, '_' | ' ');
    (!keyword.is_empty() && keyword.chars().all(fits)).then_some(keyword)
}

fn sqlite_file(path: &str) -> Result<PathBuf, Error> {
    if matches!(path, "" | ":memory:") {
        return refuse("SQLite needs the path of a file; a temporary one will do");
    }
    Ok(path.into())
}

fn sqlite_url(url: &str, rest: &str) -> Result<Location, Error> {
    let (path, query) = rest.split_once('?').unwrap_or((rest, ""));
    let path = sqlite_file(&percent_decode_str(path).decode_utf8_lossy())?;
    // Release 0.1.0 took the URL for the file's name, and that file may hold data.
    let literal = Path::new(url.strip_prefix("sqlite://").unwrap_or(url));
    if literal != path && literal.is_file() {
        let (odd, meant) = (literal.display(), path.display());
        if path.exists() {
            return refuse(format!("both {odd} and {meant} exist; move the wrong one away"));
        }
        tracing::warn!("the database is in a file named {odd}; rename it to {meant}");
        return Ok(Location::Sqlite(literal.to_owned()));
    }
    for option in query.split('&').filter(|option| !option.is_empty()) {
        match option {
            "mode=rw" if !path.exists() => {
                return refuse(format!("{} does not exist, and mode=rw", path.display()));
            }
            "mode=rw" | "mode=rwc" | "cache=private" | "cache=shared" => {}
            _ if option.starts_with("mode=") => {
                return refuse(format!("{option} is not supported"));
            }
            _ => {
                let name = option.split('=').next().unwrap_or_default();
                return refuse(format!("{name} is not supported in a SQLite URL"));
            }
        }
    }
    Ok(Location::Sqlite(path))
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn each_way_to_name_a_file_leads_to_that_file() {
        for (text, path) in [
            ("x.db", "x.db"),
            ("./a=b%20.db", "./a=b%20.db"),
            (r"C:\data\x.db", r"C:\data\x.db"),
            ("sqlite:x.db", "x.db"),
            ("SQLite://x.db?mode=rwc", "x.db"),
            ("sqlite:///data/my%20x.db", "/data/my x.db"),
            ("sqlite3:data/x.db", "data/x.db"),
            ("file:x.db?cache=shared", "x.db"),
            ("file:///data/x.db", "/data/x.db"),
            ("file://localhost/data/x.db", "/data/x.db"),
        ] {
            assert_eq!(Location::read(text), Ok(Location::Sqlite(path.into())), "{text}");
        }
    }

    #[test]
    fn urls_and_pairs_lead_to_postgres() {
        for text in ["postgres://", "postgresql://db/x", "host=/run dbname=x", " sslmode = allow"] {
            assert_eq!(Location::read(text), Ok(Location::Postgres), "{text}");
        }
    }

    #[test]
    fn what_cannot_be_honoured_is_refused_by_name() {
        for (text, words) in [
            ("sqlite::memory:", "needs the path"),
            ("file:x.db?mode=ro", "mode=ro is not supported"),
            ("file:missing.db?mode=rw", "does not exist"),
            ("sqlite:x.db?vfs=unix-none", "vfs is not supported"),
            ("file://server/x.db", "cannot name a host"),
            ("postgres:/db/x", "begins with postgres://"),
            ("jdbc:postgresql://db/x", "jdbc:// is not supported"),
        ] {
            let refusal = Location::read(text).unwrap_err().to_string();
            assert!(refusal.contains(words), "{text}: {refusal}");
        }
    }
}
