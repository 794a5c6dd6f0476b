//! How a program ends.

use std::fmt::Display;
use std::process::ExitCode;

use ladework_bus::{Failure, Fault};

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(crate) enum Exit {
    Success = 0,
    /// Input was refused, or a command was rejected or is dead.
    Refused = 1,
    Usage = 2,
    /// The database, a file or a socket was at fault.
    CouldNotRun = 3,
}

impl Exit {
    pub(crate) fn refused_if(refused: bool) -> Self {
        if refused { Self::Refused } else { Self::Success }
    }

    pub(crate) fn because(self, why: impl Display) -> Error {
        Error { exit: self, message: why.to_string() }
    }
}

impl From<Exit> for ExitCode {
    fn from(exit: Exit) -> Self {
        Self::from(exit as u8)
    }
}

/// Ends the program with a message on standard error.
#[derive(Debug)]
pub(crate) struct Error {
    pub(crate) exit: Exit,
    pub(crate) message: String,
}

pub(crate) type Result<T = Exit> = std::result::Result<T, Error>;

impl From<Fault> for Error {
    fn from(fault: Fault) -> Self {
        Exit::CouldNotRun.because(fault)
    }
}

impl From<ladework_store::Error> for Error {
    fn from(error: ladework_store::Error) -> Self {
        Exit::CouldNotRun.because(error)
    }
}

impl From<Failure> for Error {
    fn from(failure: Failure) -> Self {
        match failure {
            Failure::Rejected(problem) => Exit::Refused.because(problem),
            Failure::Fault(fault) => fault.into(),
        }
    }
}
