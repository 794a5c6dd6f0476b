//! SQL's text as tokens and statements. Any text has tokens; only a database says if it is SQL.

use crate::driver::quoted;

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(crate) enum Kind {
    Word,
    Quoted,
    Text,
    Number,
    Sign,
}

#[derive(Debug, Clone, Copy)]
pub(crate) struct Token<'a> {
    pub(crate) kind: Kind,
    pub(crate) text: &'a str,
    pub(crate) start: usize,
}

/// Words of a condition that are not columns, unless they are quoted.
const KEYWORDS: &str = "and array as between case else end false in is like not null of on or then \
                        true when where";

impl Token<'_> {
    /// Whether it is this keyword or sign.
    pub(crate) fn is(&self, word: &str) -> bool {
        self.text.eq_ignore_ascii_case(word)
    }

    pub(crate) fn is_any(&self, words: &str) -> bool {
        let may_be = matches!(self.kind, Kind::Word | Kind::Sign);
        may_be
            && words
                .as_bytes()
                .split(|it| *it == b' ')
                .any(|it| it.eq_ignore_ascii_case(self.text.as_bytes()))
    }

    pub(crate) fn end(&self) -> usize {
        self.start + self.text.len()
    }

    /// The identifier that it spells.
    pub(crate) fn name(&self) -> Option<String> {
        match self.kind {
            Kind::Word => Some(self.text.to_ascii_lowercase()),
            Kind::Quoted => Some(self.text.get(1..self.text.len() - 1)?.replace("\"\"", "\"")),
            _ => None,
        }
    }
}

/// Without white space and comments.
pub(crate) fn tokens(sql: &str) -> Vec<Token<'_>> {
    scan(sql).collect()
}

fn scan(sql: &str) -> impl Iterator<Item = Token<'_>> {
    let mut end = 0;
    std::iter::from_fn(move || {
        while end < sql.len() {
            let (start, (kind, length)) = (end, next(&sql[end..]));
            end += length;
            if let Some(kind) = kind {
                return Some(Token { kind, text: &sql[start..end], start });
            }
        }
        None
    })
}

fn next(rest: &str) -> (Option<Kind>, usize) {
    let past = |from: usize, end: &str| {
        rest[from..].find(end).map_or(rest.len(), |at| from + at + end.len())
    };
    let run = |from: usize, goes_on: fn(char) -> bool| {
        rest[from..].find(|sign| !goes_on(sign)).map_or(rest.len(), |at| from + at)
    };
    let in_word = |sign: char| sign.is_ascii_alphanumeric() || sign == '_' || !sign.is_ascii();
    match rest.as_bytes() {
        [b'-', b'-', ..] => (None, past(2, "\n")),
        [b'/', b'*', ..] => (None, past(2, "*/")),
        [b'\'', ..] => (Some(Kind::Text), closing(rest.as_bytes(), false)),
        [b'E' | b'e', b'\'', ..] => (Some(Kind::Text), 1 + closing(&rest.as_bytes()[1..], true)),
        [b'"' | b'`', ..] => (Some(Kind::Quoted), closing(rest.as_bytes(), false)),
        [b'$', ..] if rest[run(1, in_word)..].starts_with('$') => {
            let tag = &rest[..=run(1, in_word)];
            (Some(Kind::Text), past(tag.len(), tag))
        }
        [b'0'..=b'9', ..] => {
            (Some(Kind::Number), run(0, |sign| sign.is_ascii_alphanumeric() || sign == '.'))
        }
        [b'<' | b'>' | b'!', b'=', ..] | [b'<', b'>', ..] | [b':', b':', ..] => {
            (Some(Kind::Sign), 2)
        }
        [first, ..] if first.is_ascii_whitespace() => (None, 1),
        _ if rest.starts_with('\u{feff}') => (None, '\u{feff}'.len_utf8()),
        _ if rest.starts_with(in_word) => (Some(Kind::Word), run(0, in_word)),
        _ => (Some(Kind::Sign), 1),
    }
}

/// The length of what the first byte quotes. A doubled quote stands for one.
fn closing(bytes: &[u8], has_escapes: bool) -> usize {
    let mut at = 1;
    while at < bytes.len() {
        match bytes[at] == bytes[0] {
            true if bytes.get(at + 1) == Some(&bytes[0]) => at += 2,
            true => return at + 1,
            false => at += 1 + usize::from(has_escapes && bytes[at] == b'\\'),
        }
    }
    bytes.len()
}

/// Each statement, from its first token up to its semicolon.
pub(crate) fn statements(sql: &str) -> Vec<&str> {
    let tokens = tokens(sql);
    let (mut found, mut first, mut depth) = (Vec::new(), 0, 0_usize);
    for (index, token) in tokens.iter().enumerate() {
        let mut head = tokens[first..index].iter().take(4);
        if token.is(";") && depth == 0 {
            found.extend((first < index).then(|| &sql[tokens[first].start..token.start]));
            first = index + 1;
        } else if token.is_any("begin case end")
            && head.any(|it| it.is_any("trigger function procedure"))
            && !tokens[index - 1].is(".")
        {
            depth = if token.is("end") { depth.saturating_sub(1) } else { depth + 1 };
        }
    }
    found.extend(tokens.get(first).map(|token| &sql[token.start..]));
    found
}

/// Whether two texts differ only in spacing, comments, quotes around names, and case outside texts.
pub(crate) fn same(one: &str, other: &str) -> bool {
    let plain = |token: Token<'_>| match token.name() {
        Some(name) => name.to_ascii_lowercase(),
        None => token.text.to_owned(),
    };
    one == other || scan(one).map(plain).eq(scan(other).map(plain))
}

/// The tokens that may be the names of columns or tables, and those names.
pub(crate) fn names(sql: &str) -> Vec<(Token<'_>, String)> {
    let tokens = tokens(sql);
    let is_name = |(index, token): &(usize, &Token<'_>)| {
        let follows = |words| index.checked_sub(1).is_some_and(|it| tokens[it].is_any(words));
        let is_call = tokens.get(index + 1).is_some_and(|it| it.is("(")) && !follows("into");
        matches!(token.kind, Kind::Word | Kind::Quoted)
            && !follows("collate as ::")
            && (token.kind == Kind::Quoted || !is_call && !token.is_any(KEYWORDS))
    };
    let found = tokens.iter().enumerate().filter(is_name);
    found.filter_map(|(_, token)| Some((*token, token.name()?))).collect()
}

pub(crate) fn mentions(sql: &str, name: &str) -> bool {
    names(sql).iter().any(|(_, it)| it.eq_ignore_ascii_case(name))
}

pub(crate) fn renamed(sql: &str, from: &str, to: &str) -> String {
    let (mut text, mut copied) = (String::new(), 0);
    for (token, _) in names(sql).iter().filter(|(_, it)| it.eq_ignore_ascii_case(from)) {
        text.extend([&sql[copied..token.start], &quoted(to)]);
        copied = token.end();
    }
    text + &sql[copied..]
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_semicolon_in_a_text_a_comment_or_a_body_ends_no_statement() {
        let trigger =
            "CREATE TRIGGER t AFTER INSERT ON a BEGIN SELECT CASE WHEN NEW.end THEN 1 END; END";
        let function = r"CREATE FUNCTION f() AS $x$ BEGIN; $$ $x$";
        let texts = r#"SELECT ';''', E'\';', ";" /* ; */"#;
        let script = format!("-- ;\n{trigger};;\n{function}; {texts}; BEGIN");
        assert_eq!(statements(&script), [trigger, function, texts, "BEGIN"]);
    }

    #[test]
    fn a_rename_leaves_functions_keywords_and_texts_alone() {
        let check = r#"length("length") > 0 AND Length <> 'length'"#;
        assert_eq!(renamed(check, "length", "l"), r#"length("l") > 0 AND "l" <> 'length'"#);
        assert!(!mentions("CASE WHEN a THEN CAST(b AS real) END", "end"));
    }

    proptest::proptest! {
        #[test]
        fn any_text_can_be_read(sql in r#"['"`$eE\\;(*/é0 -]{0,12}"#) {
            let kept: usize = statements(&sql).iter().map(|it| it.len()).sum();
            assert!(kept <= sql.len() && same(&sql, &renamed(&sql, "absent", "other")));
        }
    }
}
