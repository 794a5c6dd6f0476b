//! A database that lasts for one test.

use tempfile::TempDir;

use crate::Error;

/// The place of an empty database, which is removed when this is dropped.
#[derive(Debug)]
pub struct Scratch {
    location: String,
    _place: Place,
}

#[derive(Debug)]
enum Place {
    Folder {
        _folder: TempDir,
    },
    #[cfg(feature = "postgres")]
    Server {
        _database: server::Created,
    },
}

impl Scratch {
    /// A SQLite file, alone in a temporary folder.
    pub fn sqlite() -> Result<Self, Error> {
        let folder = TempDir::new().map_err(|why| Error::Unavailable(why.to_string()))?;
        let location = folder.path().join("scratch.db").display().to_string();
        Ok(Self { location, _place: Place::Folder { _folder: folder } })
    }

    /// A new database on the server at `url`, whose user must be allowed to create one.
    #[cfg(feature = "postgres")]
    pub async fn postgres(url: &str) -> Result<Self, Error> {
        let database = server::Created::on(url).await?;
        Ok(Self { location: database.url(), _place: Place::Server { _database: database } })
    }

    /// A new database on the server that `LADEWORK_TEST_POSTGRES` names.
    #[cfg(feature = "postgres")]
    pub async fn postgres_from_env() -> Result<Self, Error> {
        let unset = |_| Error::Location("set LADEWORK_TEST_POSTGRES to a server's URL".to_owned());
        Self::postgres(&std::env::var("LADEWORK_TEST_POSTGRES").map_err(unset)?).await
    }

    /// The path or URL, for [`Database::open`](crate::Database::open).
    pub fn location(&self) -> &str {
        &self.location
    }
}

#[cfg(feature = "postgres")]
mod server {
    use crate::Error;
    use crate::database::Missing;
    use crate::driver::Driver;
    use crate::names::Names;
    use crate::postgres::Postgres;

    #[derive(Debug)]
    pub(super) struct Created {
        server: String,
        name: String,
    }

    impl Created {
        pub(super) async fn on(server: &str) -> Result<Self, Error> {
            let name = format!("scratch_{}", uuid::Uuid::now_v7().simple());
            run(server, &format!("CREATE DATABASE {name}")).await?;
            Ok(Self { server: server.to_owned(), name })
        }

        pub(super) fn url(&self) -> String {
            if !self.server.contains("://") {
                return format!("{} dbname={}", self.server, self.name);
            }
            let (path, settings) =
                self.server.split_at(self.server.find('?').unwrap_or(self.server.len()));
            let (scheme, rest) = path.split_once("://").unwrap_or_default();
            let host = rest.split('/').next().unwrap_or_default();
            format!("{scheme}://{host}/{}{settings}", self.name)
        }
    }

    impl Drop for Created {
        /// On a thread of its own, since the test's runtime cannot be blocked on.
        fn drop(&mut self) {
            let sql = format!("DROP DATABASE {} WITH (FORCE)", self.name);
            let remove = || {
                let runtime = tokio::runtime::Builder::new_current_thread().enable_all().build();
                runtime.map(|runtime| runtime.block_on(run(&self.server, &sql)))
            };
            // A database that is left behind fails no test.
            let _ = std::thread::scope(|scope| scope.spawn(remove).join());
        }
    }

    /// Runs a statement that no transaction may hold.
    async fn run(server: &str, sql: &str) -> Result<(), Error> {
        let driver = Postgres::connect(server, Names::default(), Missing::Create).await?;
        let mut session = driver.begin().await?;
        session.script("ROLLBACK").await?;
        session.script(sql).await
    }
}
