//! Reads a connection string as libpq does: a URL or `keyword=value` pairs, and then the
//! environment. No message repeats a value, since it may be part of a password.

use std::collections::BTreeMap;

use percent_encoding::percent_decode_str;

use crate::Error;

/// Each keyword that is understood, with the variable that stands in for it.
const SUPPORTED: &[(&str, &str)] = &[
    ("host", "PGHOST"),
    ("hostaddr", "PGHOSTADDR"),
    ("port", "PGPORT"),
    ("dbname", "PGDATABASE"),
    ("user", "PGUSER"),
    ("password", "PGPASSWORD"),
    ("passfile", "PGPASSFILE"),
    ("channel_binding", "PGCHANNELBINDING"),
    ("connect_timeout", "PGCONNECT_TIMEOUT"),
    ("options", "PGOPTIONS"),
    ("application_name", "PGAPPNAME"),
    ("fallback_application_name", ""),
    ("client_encoding", ""),
    ("keepalives", ""),
    ("keepalives_idle", ""),
    ("keepalives_interval", ""),
    ("keepalives_count", ""),
    ("tcp_user_timeout", ""),
    ("sslmode", "PGSSLMODE"),
    ("sslnegotiation", "PGSSLNEGOTIATION"),
    ("sslcompression", "PGSSLCOMPRESSION"),
    ("sslrootcert", "PGSSLROOTCERT"),
    ("sslcert", "PGSSLCERT"),
    ("sslkey", "PGSSLKEY"),
    ("sslcertmode", "PGSSLCERTMODE"),
    ("sslsni", "PGSSLSNI"),
    ("ssl_min_protocol_version", "PGSSLMINPROTOCOLVERSION"),
    ("ssl_max_protocol_version", "PGSSLMAXPROTOCOLVERSION"),
    ("gssencmode", "PGGSSENCMODE"),
    ("target_session_attrs", "PGTARGETSESSIONATTRS"),
    ("load_balance_hosts", "PGLOADBALANCEHOSTS"),
    ("pool_size", ""),
];

/// To ignore one of these would lead to another server, or to one that is checked less.
const REFUSED_VARIABLES: &[&str] =
    &["PGSERVICE", "PGSSLCRL", "PGSSLCRLDIR", "PGREQUIREPEER", "PGREQUIREAUTH"];

/// The settings of a connection, by libpq's keywords.
pub(super) struct ConnInfo(BTreeMap<&'static str, String>);

pub(super) fn unusable(why: impl std::fmt::Display) -> Error {
    Error::Location(format!("the PostgreSQL connection settings are unusable: {why}"))
}

impl ConnInfo {
    pub(super) fn read(
        text: &str,
        variable: impl Fn(&str) -> Option<String>,
    ) -> Result<Self, Error> {
        let variable = |name: &str| variable(name).filter(|value| !value.is_empty());
        let mut info = Self(BTreeMap::new());
        match text.split_once("://").filter(|(scheme, _)| !scheme.contains('=')) {
            Some((_, rest)) => info.read_url(rest)?,
            None => info.read_pairs(text)?,
        }
        if let Some(name) = REFUSED_VARIABLES.iter().find(|name| variable(name).is_some()) {
            return Err(unusable(format_args!("{name} is not supported; unset it")));
        }
        for (keyword, name) in SUPPORTED.iter().filter(|(_, name)| !name.is_empty()) {
            if let Some(value) = variable(name) {
                info.0.entry(keyword).or_insert(value);
            }
        }
        if variable("PGREQUIRESSL").is_some_and(|value| value.starts_with('1')) {
            info.0.entry("sslmode").or_insert_with(|| "require".to_owned());
        }
        Ok(info)
    }

    pub(super) fn get(&self, keyword: &str) -> Option<&str> {
        self.0.get(keyword).map(String::as_str).filter(|value| !value.is_empty())
    }

    pub(super) fn number<T: std::str::FromStr>(&self, keyword: &str) -> Result<Option<T>, Error> {
        let parsed = self.get(keyword).map(|value| value.trim().parse()).transpose();
        parsed.map_err(|_| unusable(format_args!("{keyword} must be a whole number")))
    }

    /// What the keyword's value stands for. Any other value is refused.
    pub(super) fn choice<T: Copy>(
        &self,
        keyword: &str,
        choices: &[(&str, T)],
    ) -> Result<Option<T>, Error> {
        let Some(value) = self.get(keyword) else { return Ok(None) };
        let chosen = choices.iter().find(|(name, _)| name.eq_ignore_ascii_case(value));
        chosen.map(|(_, meaning)| Some(*meaning)).ok_or_else(|| {
            let names: Vec<_> = choices.iter().map(|(name, _)| *name).collect();
            unusable(format_args!("{keyword} supports only {}", names.join(", ")))
        })
    }

    fn set(&mut self, keyword: &str, value: String) -> Result<(), Error> {
        let (keyword, value) = match (keyword, value.as_str()) {
            ("ssl", "true") | ("requiressl", "1") => ("sslmode", "require".to_owned()),
            ("keepalives_retries", _) => ("keepalives_count", value),
            _ => (keyword, value),
        };
        let Some((keyword, _)) = SUPPORTED.iter().find(|(known, _)| *known == keyword) else {
            return Err(unusable(match keyword {
                "search_path" | "schema" | "currentSchema" => {
                    format!("{keyword} is not supported; write options=-csearch_path%3DNAME")
                }
                _ if is_word(keyword) => format!("{keyword} is not supported"),
                _ => "a setting has no name that could be known".to_owned(),
            }));
        };
        self.0.insert(keyword, value);
        Ok(())
    }

    /// `user:password@host:port,host:port/dbname?keyword=value&...`, with every part optional.
    fn read_url(&mut self, url: &str) -> Result<(), Error> {
        // Passwords with a bare `?`, `/` or `@` are common, so the query begins only at a `?` that
        // a keyword follows, and the password ends at the last `@` before that.
        let begins_query = |(at, _): &(usize, &str)| {
            let (before, after) = (&url[..*at], &url[at + 1..]);
            let keyword = after.split_once('=').map_or("", |(keyword, _)| keyword);
            let is_known = SUPPORTED.iter().any(|(known, _)| *known == keyword);
            is_known || !after.contains('@') || (before.contains('@') && is_word(keyword))
        };
        let query = url.match_indices('?').find(begins_query);
        let (place, query) = query.map_or((url, ""), |(at, _)| (&url[..at], &url[at + 1..]));
        let (credentials, place) = place.rsplit_once('@').unwrap_or(("", place));
        let (user, password) = credentials.split_once(':').unwrap_or((credentials, ""));
        let (servers, dbname) = place.split_once('/').unwrap_or((place, ""));
        let (hosts, ports): (Vec<_>, Vec<_>) = servers.split(',').map(host_and_port).unzip();
        let (hosts, ports) = (hosts.join(","), ports.join(","));
        let given = [user, password, &hosts, &ports, dbname];
        for (keyword, part) in ["user", "password", "host", "port", "dbname"].iter().zip(given) {
            let is_list = matches!(*keyword, "host" | "port");
            if !part.chars().all(|sign| is_list && sign == ',') {
                self.set(keyword, decoded(part)?)?;
            }
        }
        for pair in query.split('&').filter(|pair| !pair.is_empty()) {
            let (keyword, value) = pair.split_once('=').ok_or_else(|| {
                unusable("after the ?, write keyword=value, with signs percent-encoded")
            })?;
            self.set(&decoded(keyword)?, decoded(value)?)?;
        }
        Ok(())
    }

    /// `keyword = value keyword='a \'quoted\' value'`
    fn read_pairs(&mut self, text: &str) -> Result<(), Error> {
        let mut rest = text.trim_start();
        while !rest.is_empty() {
            let (keyword, after) = rest.split_once('=').ok_or_else(|| {
                unusable("write keyword=value, with single quotes around a value that has spaces")
            })?;
            let after = after.trim_start();
            let is_quoted = after.starts_with('\'');
            let (mut value, mut signs) = (String::new(), after[usize::from(is_quoted)..].chars());
            loop {
                match signs.next() {
                    None if is_quoted => return Err(unusable("a quote is not closed")),
                    None => break,
                    Some('\'') if is_quoted => break,
                    Some(sign) if sign.is_ascii_whitespace() && !is_quoted => break,
                    Some('\\') => value.extend(signs.next()),
                    Some(sign) => value.push(sign),
                }
            }
            self.set(keyword.trim_end(), value)?;
            rest = signs.as_str().trim_start();
        }
        Ok(())
    }
}

fn is_word(text: &str) -> bool {
    !text.is_empty() && text.chars().all(|sign| sign.is_ascii_alphabetic() || sign == '_')
}

fn host_and_port(server: &str) -> (&str, &str) {
    match server.strip_prefix('[').and_then(|rest| rest.split_once(']')) {
        Some((address, rest)) => (address, rest.strip_prefix(':').unwrap_or(rest)),
        None => server.split_once(':').unwrap_or((server, "")),
    }
}

fn decoded(text: &str) -> Result<String, Error> {
    let text = percent_decode_str(text).decode_utf8().ok().filter(|text| !text.contains('\0'));
    text.map(Into::into).ok_or_else(|| unusable("a percent-encoded part is not UTF-8 text"))
}

#[cfg(test)]
mod tests;
