//! Steps through the tokens of a statement.

use super::sql::Token;

#[derive(Clone, Copy)]
pub(super) struct Cursor<'a> {
    sql: &'a str,
    tokens: &'a [Token<'a>],
}

impl<'a> Cursor<'a> {
    pub(super) fn new(sql: &'a str, tokens: &'a [Token<'a>]) -> Self {
        Self { sql, tokens }
    }

    /// What is left, as it was written.
    pub(super) fn text(self) -> &'a str {
        let ends = self.tokens.first().zip(self.tokens.last());
        ends.map_or("", |(first, last)| &self.sql[first.start..last.end()])
    }

    pub(super) fn is_at_any(self, words: &str) -> bool {
        self.tokens.first().is_some_and(|it| it.is_any(words))
    }

    /// Passes these words, if all of them come next.
    pub(super) fn eat(&mut self, phrase: &str) -> bool {
        let mut rest = self.tokens.iter();
        let found = phrase.split(' ').all(|word| rest.next().is_some_and(|it| it.is(word)));
        if found {
            self.tokens = rest.as_slice();
        }
        found
    }

    /// Passes a name, and gives it without its schema.
    pub(super) fn name(&mut self) -> Option<String> {
        loop {
            let name = self.take(1).tokens.first()?.name()?;
            if !self.eat(".") {
                return Some(name);
            }
        }
    }

    /// Passes a pair of brackets, and gives what is between them.
    pub(super) fn group(&mut self) -> Option<Self> {
        let inside = self.eat("(").then(|| self.until(|_, rest| rest.is_at_any(")")))?;
        self.eat(")").then_some(inside)
    }

    /// Passes and gives all up to the first place outside brackets at which `stops` holds. That
    /// sees what is behind and what is ahead.
    pub(super) fn until(&mut self, stops: impl Fn(&[Token<'_>], Self) -> bool) -> Self {
        let mut depth = 0_usize;
        let found = (0..self.tokens.len()).find(|&at| {
            let (behind, tokens) = self.tokens.split_at(at);
            let is_end = depth == 0 && stops(behind, Self { tokens, ..*self });
            depth += usize::from(matches!(tokens[0].text, "(" | "["));
            depth = depth.saturating_sub(matches!(tokens[0].text, ")" | "]").into());
            is_end
        });
        self.take(found.unwrap_or(usize::MAX))
    }

    /// What stands between the commas.
    pub(super) fn items(mut self) -> Vec<Self> {
        let mut items = Vec::new();
        while !self.tokens.is_empty() {
            items.push(self.until(|_, rest| rest.is_at_any(",")));
            self.eat(",");
        }
        items
    }

    fn take(&mut self, count: usize) -> Self {
        let (tokens, rest) = self.tokens.split_at(count.min(self.tokens.len()));
        self.tokens = rest;
        Self { tokens, ..*self }
    }
}
