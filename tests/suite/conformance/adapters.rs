//! The exported suite, on both adapters.

use ladework_conformance::{Locker, Place, suite};
use ladework_store::{Database, Schema, table};

use crate::rig::Site;

suite!(mod sqlite: Sqlite);
suite!(#[ignore = "needs tests/services.sh"] mod services_postgres: Postgres);

type Sqlite = Fresh<false>;
type Postgres = Fresh<true>;

struct Fresh<const ON_SERVER: bool>(Site);

impl<const ON_SERVER: bool> Place for Fresh<ON_SERVER> {
    type Adapter = Database;

    async fn empty() -> Self {
        Self(if ON_SERVER { Site::postgres().await } else { Site::sqlite().await })
    }

    async fn open(&self) -> Database {
        Database::open(&self.0.location, schema()).await.unwrap()
    }
}

fn schema() -> Schema {
    const TABLE: &str = "CREATE TABLE lockers (
        id text NOT NULL PRIMARY KEY, version bigint NOT NULL, coins bigint NOT NULL,
        name text UNIQUE, colour bigint NOT NULL CHECK (colour <> 2))";
    let lockers =
        table! { Locker in "lockers" { id: key, coins: column, name: column, colour: column } };
    ladework_tests::schema().migration("lockers", TABLE, TABLE).table(lockers)
}

/// A store whose labels are not unique.
struct Lax(Site);

impl Place for Lax {
    type Adapter = Database;

    async fn empty() -> Self {
        Self(Site::sqlite().await)
    }

    async fn open(&self) -> Database {
        const LAX: &str =
            "DROP TABLE tallies; CREATE TABLE tallies (name text NOT NULL PRIMARY KEY,
            version bigint NOT NULL, count bigint NOT NULL, trail bigint NOT NULL, label text)";
        Database::open(&self.0.location, schema().migration("lax", LAX, LAX)).await.unwrap()
    }
}

#[test]
#[should_panic(expected = "already_exists")]
fn a_store_that_breaks_a_promise_fails_the_suite() {
    ladework_conformance::site::run::<Lax>(
        ladework_conformance::cases::sending::a_collision_in_a_shared_commit_refuses_only_the_command_that_collided,
    );
}
