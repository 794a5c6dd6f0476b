//! Triggers that raise an aggregate's version for writers that know nothing of it.

use crate::driver::quoted;
use crate::layout::TableLayout;
use crate::{Engine, Schema};

impl Schema {
    /// The SQL of a trigger for each mapped root table, which raises `version` in every `UPDATE`
    /// that does not change it. A command that loaded the row before then runs again, instead of
    /// deciding on what is no longer there.
    ///
    /// Child tables have none: whoever changes a child row must update its root too.
    pub fn version_triggers(&self, engine: Engine) -> String {
        let triggers = self.mappings.iter().map(|it| trigger(&it.layout().root, engine));
        triggers.collect::<Vec<_>>().join("\n")
    }
}

fn trigger(root: &TableLayout, engine: Engine) -> String {
    // PostgreSQL cuts a name at 63 bytes, and the end must not be lost.
    let name = quoted(&format!("{}_version", &root.name[..root.name.floor_char_boundary(55)]));
    let table = quoted(&root.name);
    match engine {
        Engine::Sqlite => {
            let identity = root.after_tenant([root.key.as_str()]).into_iter().map(quoted);
            let row =
                identity.map(|it| format!("{it} = NEW.{it}")).collect::<Vec<_>>().join(" AND ");
            format!(
                "CREATE TRIGGER {name} AFTER UPDATE ON {table} WHEN NEW.version = OLD.version\n\
                 BEGIN UPDATE {table} SET version = version + 1 WHERE {row}; END;\n"
            )
        }
        Engine::Postgres => format!(
            "CREATE FUNCTION {name}() RETURNS trigger LANGUAGE plpgsql AS\n\
             $$ BEGIN NEW.version := OLD.version + 1; RETURN NEW; END $$;\n\
             CREATE TRIGGER {name} BEFORE UPDATE ON {table}\n\
             FOR EACH ROW WHEN (NEW.version = OLD.version) EXECUTE FUNCTION {name}();\n"
        ),
    }
}
