//! What the trials share: a scratch folder, a PostgreSQL, the prepared orders and the programs.

use std::fs::{self, File};
use std::path::PathBuf;
use std::process::Command;

use ladework_store::Engine;
use plain_shop::Result;
use tempfile::TempDir;

use crate::postgres::Postgres;
use crate::program::{Program, output};
use crate::site::Site;
use crate::trial::Trial;
use crate::{Arguments, orders};

pub(crate) struct Lab {
    /// Changes to the contestant's settings.
    pub(crate) settings: Vec<(String, usize)>,
    orders: usize,
    templates: Vec<Site>,
    // Before the folder, so that it stops before its files go.
    postgres: Option<Postgres>,
    scratch: TempDir,
    file_system: String,
}

impl Lab {
    /// Builds the programs that the trials need.
    pub(crate) fn open(arguments: &Arguments, trials: &[Trial]) -> Result<Self> {
        let scratch = tempfile::Builder::new().prefix("ladework-benchmarks.").tempdir()?;
        let mount = output(Command::new("df").arg("--output=fstype").arg(scratch.path()))?;
        let file_system = mount.split_whitespace().last().unwrap_or_default().to_owned();
        if matches!(file_system.as_str(), "tmpfs" | "ramfs") {
            return Err("the temporary folder is in memory, where a commit costs nothing; \
                        set TMPDIR to a folder on a disk"
                .into());
        }
        let mut programs: Vec<_> = trials.iter().map(|trial| trial.program()).collect();
        programs.sort();
        programs.dedup();
        programs.into_iter().try_for_each(Program::build)?;
        let (settings, orders) = (arguments.set.clone(), arguments.count as usize);
        Ok(Self { settings, orders, templates: Vec::new(), postgres: None, scratch, file_system })
    }

    /// A fresh copy of the paid orders.
    pub(crate) async fn paid_orders(&mut self, engine: Engine) -> Result<Site> {
        let known = self.templates.iter().find(|template| template.engine == engine);
        let template = if let Some(template) = known {
            template.clone()
        } else {
            let template = self.create(engine, "prepared", "template0").await?;
            orders::prepare(&template, self.orders).await?;
            self.templates.push(template.clone());
            template
        };
        let site = self.create(engine, "trial", "prepared").await?;
        if engine == Engine::Sqlite {
            fs::copy(&template.location, &site.location)?;
            File::open(&site.location)?.sync_all()?;
        }
        Ok(site)
    }

    /// A database with nothing in it.
    pub(crate) async fn empty(&mut self, engine: Engine) -> Result<Site> {
        self.create(engine, "trial", "template0").await
    }

    /// A folder that lasts as long as the database of that name.
    pub(crate) fn folder(&self, name: &str) -> Result<PathBuf> {
        let folder = self.scratch.path().join(name);
        fs::create_dir_all(&folder)?;
        Ok(folder)
    }

    /// Drops the last trial's database, so that no vacuum of it runs during the next trial.
    pub(crate) async fn clear(&self) -> Result<()> {
        if let Some(postgres) = &self.postgres {
            postgres.administer("DROP DATABASE IF EXISTS trial WITH (FORCE)").await?;
        }
        Ok(fs::remove_dir_all(self.folder("trial")?)?)
    }

    async fn create(&mut self, engine: Engine, name: &str, template: &str) -> Result<Site> {
        let folder = self.folder(name)?;
        if engine == Engine::Sqlite {
            let location = folder.join("shop.db").display().to_string();
            return Ok(Site { engine, location, folder });
        }
        let postgres = match &mut self.postgres {
            Some(running) => running,
            none => none.insert(Postgres::start(self.scratch.path()).await?),
        };
        let create = format!("CREATE DATABASE {name} TEMPLATE {template} STRATEGY FILE_COPY");
        postgres.administer(&create).await?;
        Ok(Site { engine, location: postgres.url(name), folder })
    }

    pub(crate) fn hardware(&self) -> Result<String> {
        let field = |file: &str, name: &str| -> Option<String> {
            let text = fs::read_to_string(file).ok()?;
            let line = text.lines().find(|line| line.starts_with(name))?;
            Some(line.split_once(':')?.1.trim().trim_end_matches(" kB").to_owned())
        };
        let processor = field("/proc/cpuinfo", "model name").unwrap_or("a processor".to_owned());
        let kilobytes: f64 = field("/proc/meminfo", "MemTotal").unwrap_or_default().parse()?;
        let rustc = output(Command::new("rustc").arg("--version"))?;
        Ok(format!(
            "{} cores of {processor}, {:.0} GiB of memory, {} on Linux. Rust {}, SQLite {}{}.",
            std::thread::available_parallelism()?,
            kilobytes / f64::from(1 << 20),
            self.file_system,
            rustc.split_whitespace().nth(1).unwrap_or_default(),
            rusqlite::version(),
            Postgres::version().map(|it| format!(", PostgreSQL {it}")).unwrap_or_default(),
        ))
    }
}
