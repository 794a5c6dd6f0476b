//! libpq's password file: lines of `host:port:database:user:password`, where `*` matches anything.

use std::path::Path;

/// The password of the first line that matches. A file that others can read is passed over.
pub(super) fn look_up(path: &Path, wanted: [&str; 4]) -> Option<String> {
    let file = path.metadata().ok().filter(std::fs::Metadata::is_file)?;
    if !is_private(&file, 0o077) {
        tracing::warn!(path = %path.display(), "the password file is ignored: its mode must be 0600");
        return None;
    }
    find(&String::from_utf8_lossy(&std::fs::read(path).ok()?), wanted)
}

/// Whether none of these permission bits is set.
#[cfg(unix)]
pub(super) fn is_private(file: &std::fs::Metadata, forbidden: u32) -> bool {
    std::os::unix::fs::MetadataExt::mode(file) & forbidden == 0
}

#[cfg(not(unix))]
pub(super) fn is_private(_: &std::fs::Metadata, _: u32) -> bool {
    true
}

fn find(text: &str, wanted: [&str; 4]) -> Option<String> {
    text.lines().filter(|line| !line.starts_with('#')).find_map(|line| {
        let fields = fields(line);
        let matches = fields.iter().zip(wanted).all(|(field, it)| field == "*" || field == it);
        fields.into_iter().nth(wanted.len()).filter(|_| matches)
    })
}

fn fields(line: &str) -> Vec<String> {
    let (mut fields, mut field, mut signs) = (Vec::new(), String::new(), line.chars());
    while let Some(sign) = signs.next() {
        match sign {
            ':' => fields.push(std::mem::take(&mut field)),
            '\\' => field.push(signs.next().unwrap_or(sign)),
            _ => field.push(sign),
        }
    }
    fields.push(field);
    fields
}

#[cfg(test)]
mod tests {
    #[test]
    fn the_first_line_that_matches_gives_the_password() {
        let text =
            "#db:1:shop:ann:old\r\ndb:2:*:*:other\r\ndb:*:shop:ann:a\\:b\\\\\r\n*:*:*:*:last";
        assert_eq!(super::find(text, ["db", "1", "shop", "ann"]).as_deref(), Some("a:b\\"));
        assert_eq!(super::find(text, ["db", "1", "shop", "bob"]).as_deref(), Some("last"));
        assert_eq!(super::find("db:1:shop:ann", ["db", "1", "shop", "ann"]), None);
    }
}
