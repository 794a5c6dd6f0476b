//! Gives a context its own copy of the toolkit's tables, in a database that it shares.
//!
//! All SQL says `ladework_queue`. The drivers pass each statement through [`Names::apply`], which
//! makes that `billing_ladework_queue` for a context with names of its own.

use std::borrow::Cow;
use std::sync::Arc;

use crate::{Error, Schema};

const PLAIN: &str = "ladework_";
/// PostgreSQL cuts a name at 63 bytes, and the toolkit's take up to 42.
pub(crate) const LONGEST_CONTEXT: usize = 20;

/// What stands before the toolkit's names. The default is nothing.
#[derive(Debug, Clone, Default, PartialEq, Eq)]
pub(crate) struct Names(Option<Arc<str>>);

impl Names {
    /// A context's own, if its name can begin an identifier.
    pub(crate) fn of(context: &str) -> Option<Self> {
        let fits = context.len() <= LONGEST_CONTEXT
            && context.starts_with(|sign: char| sign.is_ascii_alphabetic())
            && context.chars().all(|sign| sign.is_ascii_alphanumeric() || "_-".contains(sign));
        let prefix = format!("{}_", context.to_ascii_lowercase().replace('-', "_"));
        fits.then(|| Self(Some(prefix.into())))
    }

    pub(crate) fn are_plain(&self) -> bool {
        self.0.is_none()
    }

    /// Renames every word of `sql` that is a name of the toolkit's, in quotes too.
    pub(crate) fn apply<'a>(&self, sql: &'a str) -> Cow<'a, str> {
        self.apply_except(sql, &[])
    }

    pub(crate) fn apply_except<'a>(&self, sql: &'a str, kept: &[&str]) -> Cow<'a, str> {
        let Some(prefix) = &self.0 else { return Cow::Borrowed(sql) };
        let in_word = |sign: char| sign.is_alphanumeric() || sign == '_';
        let (mut renamed, mut copied) = (String::with_capacity(sql.len() + 64), 0);
        for (start, _) in sql.match_indices(PLAIN) {
            let word = sql[start..].split(|sign| !in_word(sign)).next().unwrap_or_default();
            if !sql[..start].ends_with(in_word)
                && word[PLAIN.len()..].starts_with(|sign: char| sign.is_ascii_lowercase())
                && !kept.contains(&word)
            {
                renamed.extend([&sql[copied..start], prefix]);
                copied = start;
            }
        }
        Cow::Owned(renamed + &sql[copied..])
    }
}

impl Schema {
    /// This schema under names of its own, if it can have them. Without a migration it would leave
    /// no record of which names it took, unless it always takes its own.
    pub(crate) fn under_own_names(&self) -> Option<Self> {
        let names = Names::of(self.name).filter(|_| self.is_shared || !self.migrations.is_empty());
        names.map(|names| Self { names, ..self.clone() })
    }

    /// Opens under the plain names, or under its own if those are not for this context.
    pub(crate) async fn placed<T, Opening>(self, open: impl Fn(Self) -> Opening) -> Result<T, Error>
    where
        Opening: Future<Output = Result<T, Error>>,
    {
        let own = self.under_own_names();
        match (open(self).await, own) {
            (Err(Error::Foreign(_)), Some(own)) => open(own).await,
            (opened, _) => opened,
        }
    }

    /// A shared schema keeps the plain names only where it had them before it was shared.
    pub(crate) fn check_names(&self, has_migrated_here: bool) -> Result<(), Error> {
        if self.is_shared && self.names.are_plain() && !has_migrated_here {
            return Err(Error::Foreign(format!("the database has no tables of {}", self.name)));
        }
        Ok(())
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn only_whole_names_of_the_toolkit_are_renamed_and_only_once() {
        let names = Names::of("Gift-Cards").unwrap();
        let sql = r#"SELECT ladework_1, ladework_now() FROM "ladework_queue", shop_ladework_keys
                     WHERE to_regclass('ladework_events') LIKE 'ladework_%'"#;
        let renamed = sql
            .replace("ladework_queue", "gift_cards_ladework_queue")
            .replace("ladework_events", "gift_cards_ladework_events");
        assert_eq!(names.apply_except(sql, &["ladework_now"]), renamed);
        assert_eq!(names.apply_except(&renamed, &["ladework_now"]), renamed);
        assert!(matches!(Names::default().apply(sql), Cow::Borrowed(_)));
    }

    #[test]
    fn a_context_whose_name_is_no_identifier_has_no_names_of_its_own() {
        for context in ["", "9lives", "a b", "x\"; --", "twenty_one_characters"] {
            assert_eq!(Names::of(context), None, "{context}");
        }
    }
}
