//! The little that is read out of SQL's text. A mistake here errs towards writing more.

/// Whether `name` stands in `sql` as a word, in any case and quoted or not.
pub(crate) fn mentions(sql: &str, name: &str) -> bool {
    let (sql, name) = (sql.to_ascii_lowercase(), name.to_ascii_lowercase());
    let is_word = |next: Option<char>| next.is_some_and(|it| it.is_alphanumeric() || it == '_');
    sql.match_indices(&name).any(|(start, _)| {
        !is_word(sql[..start].chars().next_back())
            && !is_word(sql[start + name.len()..].chars().next())
    })
}

/// The condition of each `CHECK (...)`, with its white space evened out.
pub(super) fn checks(sql: &str) -> Vec<String> {
    let lower = sql.to_ascii_lowercase();
    let after_keyword = lower.match_indices("check").map(|(start, it)| &sql[start + it.len()..]);
    let conditions =
        after_keyword.filter_map(|rest| rest.trim_start().strip_prefix('(')).map(|rest| {
            let (mut depth, mut in_text) = (1, false);
            let end = rest.find(|next| {
                in_text ^= next == '\'';
                depth += i32::from(!in_text && next == '(') - i32::from(!in_text && next == ')');
                depth == 0
            });
            rest[..end.unwrap_or(rest.len())].split_whitespace().collect::<Vec<_>>().join(" ")
        });
    conditions.collect()
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_name_is_found_only_as_a_whole_word() {
        assert!(mentions(r#"(lower("Email")) WHERE live"#, "email"));
        assert!(!mentions("(email_verified, old_email)", "email"));
    }

    #[test]
    fn a_check_ends_at_its_own_bracket() {
        let sql = "checked int CHECK (abs(checked)\n  < 9), mood text check(mood <> ':)') NOT NULL";
        assert_eq!(checks(sql), ["abs(checked) < 9", "mood <> ':)'"]);
    }
}
