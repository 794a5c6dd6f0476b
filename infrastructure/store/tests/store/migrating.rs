//! Generated migrations, on real databases.

mod by_hand;
mod deciding;
mod random;
mod rolling;
mod sketch;

use ladework_store::cast::Column;
use ladework_store::migration::{Decisions, Draft};
use ladework_store::testing::{Scratch, check_migrations};
use ladework_store::{CellType, Database, Error, Keyring, Schema};

use self::sketch::Sketch;

/// The migrations of a project so far.
#[derive(Clone, Default)]
struct History(Vec<[&'static str; 2]>);

impl History {
    fn schema(&self, mapped: impl FnOnce(Schema) -> Schema) -> Schema {
        let add = |schema: Schema, [sqlite, postgres]: &[&'static str; 2]| {
            schema.migration("step", sqlite, postgres)
        };
        mapped(self.0.iter().fold(Schema::new("depot"), add))
    }

    fn by_hand(&mut self, sqlite: &str, postgres: &str) {
        self.0.push([sqlite, postgres].map(|sql| &*sql.to_owned().leak()));
    }

    /// Adds what `migration new` writes, after which it must have no more to write.
    fn follow(&mut self, mapped: impl Fn(Schema) -> Schema, decisions: &Decisions) -> Vec<Draft> {
        let drafts = self.schema(&mapped).next_migration(decisions).unwrap();
        for draft in &drafts {
            self.by_hand(&draft.sqlite, &draft.postgres);
        }
        check_migrations(&self.schema(mapped));
        drafts
    }

    fn reach(&mut self, sketch: &Sketch, decisions: &Decisions) -> Vec<Draft> {
        self.follow(|schema| sketch.map(schema), decisions)
    }

    fn questions(&self, sketch: &Sketch, decisions: &Decisions) -> Vec<String> {
        self.schema(|it| sketch.map(it)).next_migration(decisions).unwrap_err().questions
    }

    async fn open(&self, scratch: &Scratch, sketch: &Sketch) -> Result<Database, Error> {
        open(scratch, self.schema(|it| sketch.map(it))).await
    }

    /// A database of the sketch, with the parcels `1` and `2`. Its first column is their text.
    async fn begin(scratch: &Scratch, sketch: &Sketch) -> (Self, Database) {
        let mut history = Self::default();
        history.reach(sketch, &Decisions::new());
        let database = history.open(scratch, sketch).await.unwrap();
        let rows =
            "INSERT INTO parcels (id, version, label) VALUES ('1', 1, 'tea'), ('2', 1, 'coffee')";
        database.execute(rows, &[]).await.unwrap();
        (history, database)
    }
}

async fn open(scratch: &Scratch, schema: Schema) -> Result<Database, Error> {
    let keys: Keyring = crate::tables::OLD_KEY.parse().unwrap();
    Database::open_with_keys(scratch.location(), schema, keys).await
}

/// `parcels`, with a required `label` and these further columns.
fn parcels(more: impl IntoIterator<Item = Column>) -> Sketch {
    Sketch::of([text("label")].into_iter().chain(more))
}

fn text(name: &str) -> Column {
    Column::new(name, CellType::Text)
}

/// The first cell of each row.
async fn texts(database: &Database, sql: &str) -> Vec<String> {
    database.query(sql, &[]).await.unwrap().iter().map(|row| row.get(0).unwrap()).collect()
}
