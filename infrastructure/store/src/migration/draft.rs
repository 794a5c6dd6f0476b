//! A migration as its two files hold it.

use super::plan::Plan;
use super::{HEADING, ONLY_ADDS, each_once, postgres, sqlite};

/// A migration that has yet to be saved.
#[derive(Debug, Clone, PartialEq, Eq)]
#[non_exhaustive]
pub struct Draft {
    /// Its SQL for SQLite.
    pub sqlite: String,
    /// Its SQL for PostgreSQL.
    pub postgres: String,
    /// What it does.
    pub changes: Vec<Change>,
}

/// One thing that a migration does. It prints as a sentence.
#[derive(Debug, Clone, PartialEq, Eq)]
pub struct Change {
    pub(super) what: String,
    /// What would go wrong for the previous build.
    pub(super) risk: Option<&'static str>,
}

impl std::fmt::Display for Change {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        match self.risk {
            Some(risk) => write!(f, "{} (not safe: the previous build {risk})", self.what),
            None => f.write_str(&self.what),
        }
    }
}

impl Draft {
    /// Whether the build before it can go on working. If not, that build refuses to start.
    pub fn only_adds(&self) -> bool {
        !self.changes.is_empty() && self.changes.iter().all(|change| change.risk.is_none())
    }

    fn new(changes: Vec<Change>, scripts: &[String; 2], directives: [&[String]; 2]) -> Self {
        let mut draft = Self { sqlite: String::new(), postgres: String::new(), changes };
        let mut head = vec![HEADING.to_owned()];
        head.extend(
            draft
                .changes
                .iter()
                .map(|it| format!("-- It {}.", it.to_string().replace(['\n', '\r'], " "))),
        );
        head.extend(draft.only_adds().then(|| ONLY_ADDS.to_owned()));
        [draft.sqlite, draft.postgres] = [0, 1].map(|engine| {
            let head = [&head, directives[engine]].concat().join("\n");
            format!("{head}\n\n{}", scripts[engine]).trim_end().to_owned() + "\n"
        });
        draft
    }
}

/// From the plans for SQLite and for PostgreSQL.
pub(super) fn of([first, second]: &[Plan<'_>; 2]) -> Vec<Draft> {
    let changes = each_once(first.changes.iter().chain(&second.changes));
    let scripts = [sqlite::write(first), postgres::write(second)];
    let mut drafts = Vec::new();
    if !changes.is_empty()
        || scripts.iter().any(|it| !it.is_empty())
        || first.decisions.even_if_empty
    {
        drafts.push(Draft::new(changes, &scripts, [&first.directives, &second.directives]));
    }
    let later = first.later.iter().chain(&second.later);
    let later: Vec<_> = later
        .map(|it| Change { what: format!("builds the index {}", it.name), risk: None })
        .collect();
    if !later.is_empty() {
        let create = |plan: &Plan<'_>, how: &str| {
            let each =
                plan.later.iter().map(|it| it.sql().replacen("CREATE INDEX", how, 1) + ";\n");
            each.collect::<String>()
        };
        let scripts = [
            create(first, "CREATE INDEX"),
            create(second, "CREATE INDEX CONCURRENTLY IF NOT EXISTS"),
        ];
        drafts.push(Draft::new(each_once(later.iter()), &scripts, [&[], &[]]));
    }
    drafts
}
