//! The storm on SQLite.

use std::fs;
use std::path::Path;

use ladework_store::Database;
use ladework_tests::schema;
use rustix::process::{Resource, Rlimit, prlimit};
use tempfile::TempDir;

use super::{SETTINGS, Storm, Weather, rage};
use crate::faults::damage::{first_page, overwrite};
use crate::rig::{Process, Site, pause, until};

#[derive(Debug, Clone, Copy)]
enum Fault {
    WriteLock,
    FullDisk,
    Restore,
    VanishedFile,
    DamagedPage,
}

struct Disk {
    folder: TempDir,
    location: String,
}

impl Disk {
    /// As an operator does it. Whatever else is in the folder is cleared away.
    async fn restore(&self, storm: &mut Storm, part_of_name: &str) {
        storm.workers.clear();
        storm.site = None;
        let files = || fs::read_dir(&self.folder).unwrap().map(|it| it.unwrap().path());
        let is_copy = |name: &str| name.contains(part_of_name) && !name.contains("partial");
        let copy = files().find(|it| is_copy(it.to_str().unwrap())).unwrap();
        Database::restore(&self.location, schema(), &copy).await.unwrap();
        files().filter(|it| it != Path::new(&self.location)).try_for_each(fs::remove_file).unwrap();
        storm.site = Some(Site::at(self.location.clone()).await);
    }
}

impl Weather for Disk {
    type Fault = Fault;
    const FAULTS: &[Fault] = &[
        Fault::WriteLock,
        Fault::WriteLock,
        Fault::FullDisk,
        Fault::FullDisk,
        Fault::Restore,
        Fault::VanishedFile,
        Fault::DamagedPage,
    ];

    async fn strike(&mut self, fault: Fault, storm: &mut Storm) {
        let (safe, spell) = (storm.accepted.len(), storm.dice.u64(..600));
        match fault {
            Fault::WriteLock => {
                let _held = storm.site().database.begin().await.unwrap();
                pause(spell).await;
            }
            Fault::FullDisk => {
                until("both run", async || storm.workers.iter().all(Process::has_opened)).await;
                storm.accept().await;
                for current in [Some(40_000), None] {
                    for worker in &storm.workers {
                        let limit = Rlimit { current, maximum: None };
                        prlimit(Some(worker.pid()), Resource::Fsize, limit).unwrap();
                    }
                    pause(current.map_or(0, |_| spell)).await;
                }
            }
            Fault::Restore => {
                let backup = self.folder.path().join("backup");
                Database::back_up(&self.location, schema(), &backup).await.unwrap();
                storm.accept().await;
                self.restore(storm, "backup").await;
                storm.forget_what_is_lost(safe).await;
            }
            Fault::VanishedFile => {
                fs::remove_file(&self.location).unwrap();
                pause(spell / 10).await;
                self.restore(storm, ".rescued-").await;
            }
            Fault::DamagedPage => {
                storm.workers.clear();
                storm.accept().await;
                let page = first_page(storm.site(), "ladework_events").await;
                storm.site = None;
                let whole = overwrite(self.location.as_ref(), page, &[7; 64]);
                let site = Site::at(self.location.clone()).await;
                let worker = site.spawn(SETTINGS);
                until("it is met", async || worker.output().contains("is damaged")).await;
                drop((worker, site));
                overwrite(self.location.as_ref(), page, &whole);
                storm.site = Some(Site::at(self.location.clone()).await);
            }
        }
    }
}

#[tokio::test(flavor = "multi_thread", worker_threads = 2)]
async fn every_accepted_command_takes_effect_once_and_in_order() {
    let folder = tempfile::tempdir().unwrap();
    let location = folder.path().join("tally.db").display().to_string();
    Box::pin(rage(Site::at(location.clone()).await, Disk { folder, location })).await;
}
