//! Picks out of a PostgreSQL script the statements that decide what a table holds.

/// The statements of `script` that shape tables or change rows, fit to run on temporary tables.
///
/// `home` is taken off the names that it qualifies.
pub(super) fn about_rows(script: &str, home: &str) -> Vec<String> {
    let tokens = tokens(script);
    let statements =
        tokens.split(|token| *token == ";").filter(|statement| decides_rows(statement));
    statements.map(|statement| rewritten(statement, home)).collect()
}

fn decides_rows(statement: &[&str]) -> bool {
    let words = statement.iter().filter(|token| !token.trim().is_empty());
    let words: Vec<_> = words.map(|word| word.to_ascii_lowercase()).collect();
    let words: Vec<_> = words.iter().map(String::as_str).collect();
    match words[..] {
        ["alter", "table", ..] => !words.windows(2).any(|pair| {
            matches!(pair, ["enable" | "disable", "trigger"] | ["owner", "to"] | ["set", "schema"])
        }),
        ["create" | "drop", "table", ..]
        | ["create", "type" | "domain" | "sequence", ..]
        | ["create", "unique", "index", ..]
        | ["create", "temp" | "temporary", "table", ..]
        | ["insert" | "update" | "delete" | "merge" | "with" | "truncate" | "do", ..] => true,
        _ => false,
    }
}

fn rewritten(statement: &[&str], home: &str) -> String {
    let is = |token: &str, word: &str| token.trim_matches('"').eq_ignore_ascii_case(word);
    let (mut sql, mut rest) = (String::new(), statement);
    loop {
        rest = match rest {
            [schema, ".", rest @ ..] if is(schema, home) => rest,
            [word, rest @ ..] if word.eq_ignore_ascii_case("concurrently") => rest,
            // The copies have no foreign keys.
            [drop, _, what, _, next, ..] if is(drop, "drop") && is(what, "constraint") => {
                sql += if is(next, "if") { "DROP CONSTRAINT" } else { "DROP CONSTRAINT IF EXISTS" };
                &rest[3..]
            }
            [token, rest @ ..] => {
                sql += token;
                rest
            }
            [] => return sql.trim().to_owned(),
        };
    }
}

/// Words, quoted texts and single signs. A run of white space and comments is one space.
fn tokens(mut script: &str) -> Vec<&str> {
    let mut tokens = Vec::new();
    while let Some(first) = script.chars().next() {
        let through = |from: usize, end: &str| {
            script[from..].find(end).map_or(script.len(), |at| from + at + end.len())
        };
        let word_end = |from: usize| {
            let end = script[from..].find(|sign: char| !sign.is_alphanumeric() && sign != '_');
            end.map_or(script.len(), |at| from + at)
        };
        let (length, is_blank) = match first {
            _ if first.is_whitespace() => (first.len_utf8(), true),
            '-' if script.starts_with("--") => (through(2, "\n"), true),
            '/' if script.starts_with("/*") => (through(2, "*/"), true),
            'e' | 'E' if script[1..].starts_with('\'') => (escaped_text(script), false),
            '\'' | '"' => (through(1, &script[..1]), false),
            '$' if script[word_end(1)..].starts_with('$') => {
                let tag = &script[..=word_end(1)];
                (through(tag.len(), tag), false)
            }
            _ => (word_end(0).max(first.len_utf8()), false),
        };
        let token;
        (token, script) = script.split_at(length);
        if !is_blank {
            tokens.push(token);
        } else if tokens.last() != Some(&" ") {
            tokens.push(" ");
        }
    }
    tokens
}

/// The length of the `E'..'` at the start, in which a backslash hides a quote.
fn escaped_text(script: &str) -> usize {
    let mut is_hidden = false;
    let end = script.bytes().skip(2).position(|byte| {
        let ends = byte == b'\'' && !is_hidden;
        is_hidden = byte == b'\\' && !is_hidden;
        ends
    });
    end.map_or(script.len(), |at| at + 3)
}

#[cfg(test)]
mod tests {
    use super::about_rows;

    #[test]
    fn only_what_decides_rows_is_kept_and_no_text_ends_a_statement() {
        let script = r#"
            -- Don't; stop.
            DROP TRIGGER guard ON orders; DROP INDEX by_day;
            CREATE FUNCTION f() RETURNS trigger AS $f$ BEGIN NULL; UPDATE x SET y = 1; END $f$;
            ALTER TABLE "public".orders DROP CONSTRAINT "a;b", /* ; */ DROP CONSTRAINT IF EXISTS c;
            ALTER TABLE orders DISABLE TRIGGER guard;
            UPDATE orders SET note = 'it''s; public.x' || E'\'; é';
            CREATE UNIQUE INDEX CONCURRENTLY u ON public.orders (note)"#;
        assert_eq!(
            about_rows(script, "public"),
            [
                r#"ALTER TABLE orders DROP CONSTRAINT IF EXISTS "a;b", DROP CONSTRAINT IF EXISTS c"#,
                r"UPDATE orders SET note = 'it''s; public.x' || E'\'; é'",
                "CREATE UNIQUE INDEX  u ON orders (note)",
            ]
        );
    }
}
