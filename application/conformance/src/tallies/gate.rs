//! How a test and a handler in another process signal each other.

use std::fs::File;
use std::io::{self, Write};
use std::path::Path;

use ladework_model::value;

/// A file that lists the processes that have arrived, and others that say who may pass.
#[value]
pub struct Gate(String);

impl Gate {
    /// Notes that this process has arrived, and returns how many arrivals there have been.
    pub(crate) fn arrive(&self) -> io::Result<usize> {
        let mut arrivals = File::options().create(true).append(true).open(self.as_str())?;
        arrivals.write_all(format!("{}\n", std::process::id()).as_bytes())?;
        Ok(self.arrivals().len())
    }

    /// The process of each arrival so far.
    pub fn arrivals(&self) -> Vec<u32> {
        let arrivals = std::fs::read_to_string(self.as_str()).unwrap_or_default();
        arrivals.lines().filter_map(|line| line.parse().ok()).collect()
    }

    /// Lets every process pass.
    pub fn open(&self) -> io::Result<()> {
        std::fs::write(format!("{self}.open"), "")
    }

    /// Lets one process pass.
    pub fn open_for(&self, process: u32) -> io::Result<()> {
        std::fs::write(format!("{self}.{process}"), "")
    }

    pub(crate) fn is_open(&self) -> bool {
        let signs = [format!("{self}.open"), format!("{self}.{}", std::process::id())];
        signs.iter().any(|sign| Path::new(sign).exists())
    }
}
