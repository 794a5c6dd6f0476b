//! Stories that once broke a check. Each is a JSON file with one step to a line.

use std::path::{Path, PathBuf};
use std::{fs, io};

use crate::counterexample::{Counterexample, Origin};
use crate::judge::{Failure, Judge};
use crate::rig::Reception;
use crate::story::Step;

/// The name is the check and a digest, so the same story is saved once.
pub(crate) fn save(folder: &Path, failure: &Failure) -> io::Result<PathBuf> {
    let steps = failure.steps.iter().map(serde_json::to_string).collect::<Result<Vec<_>, _>>()?;
    let text = format!("[\n{}\n]\n", steps.join(",\n"));
    let check = failure.broken.check.to_string().to_lowercase();
    let words = check.split(|c: char| !c.is_ascii_alphanumeric()).filter(|it| !it.is_empty());
    let words: String = words.flat_map(|word| word.chars().chain(['-'])).take(60).collect();
    let file = folder.join(format!("{words}{}.json", &blake3::hash(text.as_bytes()).to_hex()[..8]));
    fs::create_dir_all(folder)?;
    fs::write(&file, text)?;
    Ok(file)
}

/// Plays every story in the folder, if there is one.
///
/// # Panics
/// If one cannot be read, or has a message that is no longer valid, since it then tests nothing.
pub(crate) fn replay(judge: &Judge, folder: &Path) -> Result<(), Counterexample> {
    let entries = match fs::read_dir(folder) {
        Err(why) if why.kind() == io::ErrorKind::NotFound => return Ok(()),
        listed => listed.unwrap_or_else(|why| panic!("{} cannot be read: {why}", folder.display())),
    };
    let mut files: Vec<_> = entries.flatten().map(|entry| entry.path()).collect();
    files.retain(|file| file.extension().is_some_and(|it| it == "json"));
    files.sort();
    for file in files {
        let story = read(&file).unwrap_or_else(|why| refuse(&file, &why.to_string()));
        match judge.judge(&story) {
            Err(failure) => {
                return Err(Counterexample::new(judge, failure, Origin::Regression(file)));
            }
            Ok(told) => {
                if let Some(at) = told.iter().position(|it| it.reception == Reception::Invalid) {
                    refuse(&file, &format!("step {} is {}", at + 1, told[at].lines[0]));
                }
            }
        }
    }
    Ok(())
}

fn read(file: &Path) -> io::Result<Vec<Step>> {
    let story: Vec<Step> = serde_json::from_str(&fs::read_to_string(file)?)?;
    if !story.is_sorted_by(|one, next| one.number < next.number) {
        return Err(io::Error::other("the numbers of its steps must rise"));
    }
    Ok(story)
}

fn refuse(file: &Path, why: &str) -> ! {
    panic!("the regression {} cannot be played: {why}; mend or delete it", file.display())
}
