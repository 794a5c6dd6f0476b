//! Which of PostgreSQL's schemas holds the tables.

use crate::driver::quoted;
use crate::{Database, Error, Transaction};

const OWN: &str = "$user";

/// A query for the schema in which the `search_path` finds the tables.
pub(crate) const TABLES_SCHEMA: &str = "
    SELECT nspname::text FROM pg_class JOIN pg_namespace AS space ON space.oid = relnamespace
    WHERE pg_class.oid = to_regclass('ladework_migrations')";

pub(crate) struct Home {
    pub(crate) name: String,
    /// Whether it has no tables yet.
    pub(crate) is_new: bool,
}

impl Home {
    /// Makes it the schema in which the transaction creates things.
    pub(crate) async fn enter(&self, transaction: &mut Transaction) -> Result<(), Error> {
        let sql =
            "SELECT set_config('search_path', $1 || ', ' || current_setting('search_path'), true)";
        transaction.execute(sql, &[quoted(&self.name).into()]).await.map(drop)
    }
}

impl Database {
    /// The schema that has the tables, or is to get them: the first of the `search_path`, whatever
    /// later ones hold. Only the role's own is passed over if the next has the tables, since the
    /// default path begins with it and it may have been made for something else.
    pub(crate) async fn home_schema(&self) -> Result<Home, Error> {
        let sql = format!(
            "SELECT current_setting('search_path'), current_schema()::text, ({TABLES_SCHEMA}),
                    current_user::text"
        );
        let row = self.query(&sql, &[]).await?.pop();
        let cell = |index| row.as_ref().and_then(|row| row.get::<String>(index).ok());
        let (path, first, found) = (names(&cell(0).unwrap_or_default()), cell(1), cell(2));
        let named = path.iter().find(|name| *name != OWN && !name.starts_with("pg_"));
        let is_own = path.first().is_some_and(|name| name == OWN) && first == cell(3);
        match (first, found) {
            (_, Some(found)) if Some(&found) == named => Ok(Home { name: found, is_new: false }),
            (Some(first), found) if is_own || Some(&first) == named => {
                let is_new = found.as_ref() != Some(&first);
                if let Some(found) = found.filter(|_| is_new) {
                    tracing::warn!("the tables are made in {first}; those in {found} are not used");
                }
                Ok(Home { name: first, is_new })
            }
            _ => Err(Error::Location(format!(
                "the search_path begins with {}, but this role can use no such schema; create it, \
                 or change the path",
                named.map_or("no name", String::as_str)
            ))),
        }
    }
}

/// Commas and spaces stand between the names, and only quotes keep capitals.
fn names(path: &str) -> Vec<String> {
    let (mut names, mut name, mut is_quoted) = (Vec::new(), String::new(), false);
    let mut signs = path.chars().peekable();
    while let Some(sign) = signs.next() {
        match sign {
            '"' if is_quoted && signs.next_if_eq(&'"').is_some() => name.push('"'),
            '"' => is_quoted = !is_quoted,
            _ if is_quoted => name.push(sign),
            ',' => names.push(std::mem::take(&mut name)),
            _ if sign.is_whitespace() => {}
            _ => name.push(sign.to_ascii_lowercase()),
        }
    }
    names.push(name);
    names.retain(|name| !name.is_empty());
    names
}
