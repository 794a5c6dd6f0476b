//! Builds and runs the contestants' programs.

use std::io::{BufRead, BufReader, Read};
use std::path::{Path, PathBuf};
use std::process::{Child, Command, Stdio};
use std::time::{Duration, Instant};
use std::{env, fs, thread};

use plain_shop::{Report, Result, Task};

#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) enum Program {
    /// This program, in a second process.
    Harness,
    /// One of the shop's own programs.
    Shop(&'static str),
    /// A binary of a Rust project under `peers/`: the project's folder, and the binary.
    Peer(&'static str, &'static str),
    Graphile,
}

pub(crate) fn workspace() -> PathBuf {
    Path::new(env!("CARGO_MANIFEST_DIR"))
        .ancestors()
        .take(4)
        .last()
        .map(Path::to_owned)
        .unwrap_or_default()
}

fn peer(name: &str) -> PathBuf {
    workspace().join("tests/benchmarks/peers").join(name)
}

/// Cargo, without what `cargo run` says about this package. ring's build script watches those
/// variables, so with them every run would build TLS and all that depends on it again.
fn bare_cargo() -> Command {
    let mut cargo = Command::new(env!("CARGO"));
    for (name, _) in env::vars_os() {
        let text = name.to_string_lossy();
        if text.starts_with("CARGO_PKG_") || text.starts_with("CARGO_MANIFEST_") {
            cargo.env_remove(name);
        }
    }
    cargo
}

/// Cargo, with all that it builds going into `target`.
pub(crate) fn cargo(target: &Path) -> Command {
    let mut cargo = bare_cargo();
    cargo.env("CARGO_TARGET_DIR", target).env("CARGO_BUILD_BUILD_DIR", target);
    cargo
}

/// The folder of this program, and of the shop's.
fn release_folder() -> Result<PathBuf> {
    Ok(env::current_exe()?.parent().ok_or("this program is in no folder")?.to_owned())
}

fn peers_target() -> Result<PathBuf> {
    Ok(release_folder()?.with_file_name("peers"))
}

impl Program {
    pub(crate) fn build(self) -> Result<()> {
        let mut command;
        match self {
            Self::Harness => return Ok(()),
            Self::Shop(name) => {
                command = bare_cargo();
                command.args(["build", "--release", "-p", "shop", "--bin", name]);
                command.current_dir(workspace());
            }
            Self::Peer(project, name) => {
                command = cargo(&peers_target()?);
                command.args(["build", "--release", "--bin", name]).current_dir(peer(project));
            }
            Self::Graphile => {
                command = Command::new("npm");
                // A Node.js that is too old is refused here, with the version that is needed.
                command.args(["install", "--engine-strict"]);
                command.args(["--no-audit", "--no-fund", "--loglevel=error"]);
                command.current_dir(peer("graphile-worker")).stdout(std::io::stderr());
            }
        }
        let status = command.status().map_err(|error| cannot_start(&command, &error))?;
        if status.success() { Ok(()) } else { Err(format!("{self:?} could not be built").into()) }
    }

    pub(crate) fn command(self) -> Result<Command> {
        Ok(match self {
            Self::Harness => Command::new(env::current_exe()?),
            Self::Shop(name) => Command::new(release_folder()?.join(name)),
            Self::Peer(_, name) => Command::new(peers_target()?.join("release").join(name)),
            Self::Graphile => {
                let mut node = Command::new("node");
                node.arg(peer("graphile-worker/main.js"));
                node
            }
        })
    }

    pub(crate) fn command_for(self, task: &Task) -> Result<Command> {
        let mut command = self.command()?;
        command.env(Task::VARIABLE, serde_json::to_string(task)?);
        Ok(command)
    }

    /// Has the program do a task, and returns its report and its peak memory in megabytes.
    pub(crate) async fn perform(self, task: &Task) -> Result<(Report, f64)> {
        let (printed, megabytes) = Process::start(&mut self.command_for(task)?)?.finish().await?;
        Ok((serde_json::from_str(&printed)?, megabytes))
    }
}

fn cannot_start(command: &Command, error: &std::io::Error) -> String {
    format!("{} cannot be started; is it installed? ({error})", command.get_program().display())
}

/// Runs a short command, and returns what it printed.
pub(crate) fn output(command: &mut Command) -> Result<String> {
    let output = command.output().map_err(|error| cannot_start(command, &error))?;
    if !output.status.success() {
        let (program, said) = (command.get_program(), String::from_utf8_lossy(&output.stderr));
        return Err(format!("{} failed:\n{said}", program.display()).into());
    }
    Ok(String::from_utf8(output.stdout)?)
}

/// A contestant at work. It is killed when dropped.
pub(crate) struct Process(Child);

impl Process {
    /// Longer than the longest run that can be asked for.
    const PATIENCE: Duration = Duration::from_mins(90);

    pub(crate) fn start(command: &mut Command) -> Result<Self> {
        let child = command.stdin(Stdio::null()).stdout(Stdio::piped()).spawn();
        Ok(Self(child.map_err(|error| cannot_start(command, &error))?))
    }

    /// Starts a server, and returns the address that it says it listens on.
    pub(crate) fn serve(command: &mut Command) -> Result<(Self, String)> {
        let mut server = Self::start(command.stderr(Stdio::piped()))?;
        let mut log = BufReader::new(server.0.stderr.take().ok_or("no pipe")?).lines();
        let mut said = Vec::new();
        while let Some(line) = log.next().transpose()? {
            if let Some((_, address)) = line.split_once("listening on http://") {
                thread::spawn(move || log.map_while(std::io::Result::ok).for_each(drop));
                return Ok((server, address.trim().to_owned()));
            }
            said.push(line);
        }
        Err(format!("the server did not start:\n{}", said.join("\n")).into())
    }

    /// Waits for the end. Returns what it printed, and its peak memory in megabytes.
    pub(crate) async fn finish(mut self) -> Result<(String, f64)> {
        let mut pipe = self.0.stdout.take().ok_or("no pipe")?;
        let printed = thread::spawn(move || {
            let mut text = String::new();
            pipe.read_to_string(&mut text).map(|_| text)
        });
        let (started, mut megabytes) = (Instant::now(), 0.0);
        while started.elapsed() < Self::PATIENCE {
            megabytes = self.peak_megabytes().unwrap_or(megabytes);
            match self.0.try_wait()? {
                Some(status) if status.success() => {
                    return Ok((printed.join().map_err(|_| "no output")??, megabytes));
                }
                Some(status) => return Err(format!("the contestant failed: {status}").into()),
                None => tokio::time::sleep(Duration::from_millis(20)).await,
            }
        }
        Err("the contestant did not finish".into())
    }

    /// The kernel's high-water mark, so that a peak between two looks is not missed.
    fn peak_megabytes(&self) -> Option<f64> {
        let status = fs::read_to_string(format!("/proc/{}/status", self.0.id())).ok()?;
        let kibibytes = status.split_once("VmHWM:")?.1.split_whitespace().next()?;
        Some(kibibytes.parse::<f64>().ok()? * 1024.0 / 1e6)
    }

    /// The processor time that it has used so far, in seconds.
    pub(crate) fn processor_seconds(&self) -> Result<f64> {
        let stat = fs::read_to_string(format!("/proc/{}/stat", self.0.id()))?;
        // User and system time are the 12th and 13th fields after the name, in hundredths.
        let fields = stat.rsplit(')').next().unwrap_or_default().split_whitespace();
        fields.skip(11).take(2).map(|ticks| Ok(ticks.parse::<f64>()? / 100.0)).sum()
    }
}

impl Drop for Process {
    fn drop(&mut self) {
        let _ = self.0.kill();
        let _ = self.0.wait();
    }
}
