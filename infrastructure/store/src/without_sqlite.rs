//! What stands for the SQLite driver in a build with `--cfg ladework_without_sqlite`.

use std::future::{Ready, ready};
use std::path::PathBuf;

use crate::driver::Driver;
use crate::{Error, Schema};

fn refuse<T>() -> Ready<Result<T, Error>> {
    let why = "this program was built without SQLite; give a postgres:// URL";
    ready(Err(Error::Location(why.to_owned())))
}

pub(crate) fn connect(_: PathBuf, _: Schema) -> Ready<Result<Box<dyn Driver>, Error>> {
    refuse()
}

pub(crate) fn back_up(_: PathBuf, _: Schema, _: PathBuf) -> Ready<Result<(), Error>> {
    refuse()
}

pub(crate) fn restore(_: PathBuf, _: Schema, _: PathBuf) -> Ready<Result<Option<PathBuf>, Error>> {
    refuse()
}
