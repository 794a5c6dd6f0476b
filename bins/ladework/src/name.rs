//! Names that will compile, in each spelling that the templates need.

use heck::{ToKebabCase, ToSnakeCase, ToUpperCamelCase};

use crate::error::{Error, Result};

/// Leaves room for the suffixes of triggers and constraints in PostgreSQL's 63 bytes.
const LONGEST: usize = 40;

const KEYWORDS: &str = "abstract as async await become box break const continue crate do dyn else \
    enum extern false final fn for gen if impl in let loop macro match mod move mut override priv \
    pub ref return self static struct super trait true try type typeof unsafe unsized use virtual \
    where while yield";

/// Rust's prelude, and what the templates import.
const TYPES: &str = "AsMut AsRef Clone Copy Debug Default Drop Eq Err Extend From Future Hash Into \
    Iterator None Ok Option Ord PartialEq PartialOrd Result Send Sized Some String Sync ToOwned \
    ToString TryFrom TryInto Unpin Vec \
    Answer Events Failure Handle Id Outcome Service Table Timestamp UnitOfWork View";

/// A module of one of these names would hide a crate or a primitive type, or be a crate's root.
const MODULES: &str = "alloc core std domain application infrastructure thiserror lib main bin \
    bool char str usize isize u8 u16 u32 u64 u128 i8 i16 i32 i64 i128 f32 f64";

/// Cargo's own folders, and the crates that come with Rust.
const PROGRAMS: &str = "build deps examples incremental test proc_macro alloc core std domain \
    application infrastructure";

/// The name of a type.
pub(crate) struct Name {
    /// `LoanRequest`
    pub(crate) pascal: String,
    /// `loan_request`
    pub(crate) snake: String,
}

impl Name {
    /// Takes `LoanRequest` or `loan_request`.
    pub(crate) fn parse(given: &str) -> Result<Self> {
        let refuse =
            |why: &str| Error::Refused(format!("{} is not a usable name: {why}", quote(given)));
        if let Some(why) = misspelling(given, &['_']) {
            let close = given.to_upper_camel_case();
            let usable = given.len() <= LONGEST && close != given && Self::parse(&close).is_ok();
            return Err(refuse(&if usable { format!("{why}; try {close}") } else { why }));
        }
        let is_pascal = given.starts_with(char::is_uppercase) && !given.contains('_');
        let pascal = if is_pascal { given.to_owned() } else { given.to_upper_camel_case() };
        let snake = pascal.to_snake_case();
        if listed(KEYWORDS, &snake) {
            Err(refuse(&format!("its module would be `{snake}`, which is a keyword of Rust")))
        } else if listed(TYPES, &pascal) {
            Err(refuse(&format!("it would hide the `{pascal}` that the code around it uses")))
        } else if listed(MODULES, &snake) || snake.starts_with("ladework") {
            Err(refuse(&format!("its module would be `{snake}`, which is taken")))
        } else {
            Ok(Self { pascal, snake })
        }
    }

    /// `loan request`
    pub(crate) fn words(&self) -> String {
        self.snake.replace('_', " ")
    }

    /// The two enums of a status: that of the states with their data, and that of their names.
    pub(crate) fn of_a_status(&self) -> (String, String) {
        let name = &self.pascal;
        match name.strip_suffix("Status").or_else(|| name.strip_suffix("State")) {
            Some(stem) => (format!("{stem}Progress"), name.clone()),
            None => (name.clone(), format!("{name}Status")),
        }
    }

    /// `loan_requests`: the regular English plural.
    pub(crate) fn table(&self) -> Result<String> {
        let snake = &self.snake;
        let table = match snake.strip_suffix('y') {
            Some(stem) if !stem.ends_with(['a', 'e', 'i', 'o', 'u']) => format!("{stem}ies"),
            _ if ["s", "x", "z", "ch", "sh"].iter().any(|end| snake.ends_with(end)) => {
                format!("{snake}es")
            }
            _ => format!("{snake}s"),
        };
        if listed(KEYWORDS, &table) || table.starts_with("sqlite_") || table.starts_with("pg_") {
            let why = format!("its table would be `{table}`, which is reserved");
            return Err(Error::Refused(format!("{} is not a usable name: {why}", self.pascal)));
        }
        Ok(table)
    }
}

/// The name of a project's packages and programs: `Town Library` gives `town-library`.
pub(crate) fn of_project(given: &str) -> Result<String> {
    let name = given.to_kebab_case();
    let snake = name.replace('-', "_");
    let taken = listed(KEYWORDS, &snake) || listed(PROGRAMS, &snake) || is_toolkit(&name);
    match misspelling(&name, &['-']).or(taken.then(|| "it is reserved".to_owned())) {
        None => Ok(name),
        Some(why) => Err(Error::Refused(format!(
            "{} cannot name a project: {why}; choose another with --name",
            quote(given)
        ))),
    }
}

fn is_toolkit(name: &str) -> bool {
    let crates = "model macros values bus worker store http cli tabular nats";
    name == "ladework" || name.strip_prefix("ladework-").is_some_and(|rest| listed(crates, rest))
}

fn misspelling(name: &str, separators: &[char]) -> Option<String> {
    if let Some(odd) = name.chars().find(|c| !c.is_ascii_alphanumeric() && !separators.contains(c))
    {
        Some(format!("it has {odd:?}, and may have only ASCII letters and digits"))
    } else if !name.starts_with(char::is_alphabetic) {
        Some("it must start with a letter".to_owned())
    } else if name.len() > LONGEST {
        Some(format!("it is longer than {LONGEST} characters"))
    } else {
        None
    }
}

fn listed(list: &str, word: &str) -> bool {
    list.split_whitespace().any(|entry| entry == word)
}

fn quote(given: &str) -> String {
    let shown: String = given.chars().take(LONGEST).collect();
    format!("\"{shown}{}\"", if shown.len() < given.len() { "..." } else { "" })
}
