//! Picks out of a PostgreSQL script the statements that decide what a table holds.

use crate::migration::sql::{Token, statements, tokens};

/// The statements of `script` that shape tables or change rows, fit to run on temporary tables.
///
/// `home` is taken off the names that it qualifies.
pub(super) fn about_rows(script: &str, home: &str) -> Vec<String> {
    let each = statements(script).into_iter().map(|sql| (sql, tokens(sql)));
    let kept = each.filter(|(_, tokens)| decides_rows(tokens));
    kept.map(|(sql, tokens)| rewritten(sql, &tokens, home)).collect()
}

fn decides_rows(tokens: &[Token<'_>]) -> bool {
    match tokens {
        [verb, what, ..] if verb.is("alter") && what.is("table") => {
            !(has(tokens, "enable disable", "trigger")
                || has(tokens, "owner", "to")
                || has(tokens, "set", "schema"))
        }
        [verb, what, ..] if verb.is("create") => {
            what.is_any("table type domain sequence unique temp temporary")
        }
        [verb, what, ..] if verb.is("drop") => what.is("table"),
        [verb, ..] => verb.is_any("insert update delete merge with truncate do"),
        [] => false,
    }
}

fn has(tokens: &[Token<'_>], any: &str, then: &str) -> bool {
    tokens.windows(2).any(|pair| pair[0].is_any(any) && pair[1].is(then))
}

/// The copies have no foreign keys, so a constraint that is named may be missing.
fn rewritten(sql: &str, tokens: &[Token<'_>], home: &str) -> String {
    let mut sql = sql.to_owned();
    for three in tokens.windows(3).rev() {
        if three[1].is(".") && three[0].name().as_deref() == Some(home) {
            sql.replace_range(three[0].start..three[2].start, "");
        } else if three[0].is("drop") && three[1].is("constraint") && !three[2].is("if") {
            sql.insert_str(three[2].start, "IF EXISTS ");
        }
    }
    if has(tokens, "rename validate alter", "constraint") {
        return format!("DO $try$ BEGIN {sql}\n; EXCEPTION WHEN undefined_object THEN END $try$");
    }
    sql
}

#[cfg(test)]
mod tests {
    use super::about_rows;

    #[test]
    fn only_what_decides_rows_is_kept_and_it_names_no_real_table() {
        let script = r#"
            DROP TRIGGER guard ON orders; DROP INDEX by_day;
            CREATE FUNCTION f() RETURNS trigger AS $f$ BEGIN NULL; UPDATE x SET y = 1; END $f$;
            ALTER TABLE "public".orders DROP CONSTRAINT "a;b", DROP CONSTRAINT IF EXISTS c;
            ALTER TABLE orders DISABLE TRIGGER guard;
            UPDATE public.orders SET note = 'public.x'"#;
        assert_eq!(
            about_rows(script, "public"),
            [
                r#"ALTER TABLE orders DROP CONSTRAINT IF EXISTS "a;b", DROP CONSTRAINT IF EXISTS c"#,
                "UPDATE orders SET note = 'public.x'",
            ]
        );
    }
}
