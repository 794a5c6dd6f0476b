//! TLS with the meanings that `sslmode` and its files have in libpq.

mod identity;
mod legacy;
mod verifier;

use std::path::{Path, PathBuf};
use std::sync::Arc;

use rustls::crypto::{CryptoProvider, ring};
use rustls::version::{TLS12, TLS13};
use rustls::{ClientConfig, SupportedProtocolVersion};
use tokio_postgres::config::SslMode;
use tokio_postgres_rustls::MakeRustlsConnect;

use self::identity::Identity;
use self::verifier::{Roots, Verifier};
use super::conninfo::{ConnInfo, unusable};
use crate::Error;

#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
enum Mode {
    Disable,
    Allow,
    Prefer,
    Require,
    VerifyCa,
    VerifyFull,
}

const MODES: &[(&str, Mode)] = &[
    ("disable", Mode::Disable),
    ("allow", Mode::Allow),
    ("prefer", Mode::Prefer),
    ("require", Mode::Require),
    ("verify-ca", Mode::VerifyCa),
    ("verify-full", Mode::VerifyFull),
];

pub(super) struct Tls {
    mode: Mode,
    /// `None` if the server is not checked.
    roots: Option<Roots>,
    identity: Option<Identity>,
    versions: Vec<&'static SupportedProtocolVersion>,
    sends_name: bool,
    /// Whether to begin with the handshake, without asking the server first.
    pub(super) direct: bool,
}

impl Tls {
    pub(super) fn new(info: &ConnInfo, home: Option<&Path>) -> Result<Self, Error> {
        let usual =
            |name: &str| Some(home?.join(".postgresql").join(name)).filter(|it| it.exists());
        let file = |keyword, name| info.get(keyword).map(PathBuf::from).or_else(|| usual(name));
        let (mode, roots) = trust(info.choice("sslmode", MODES)?, file("sslrootcert", "root.crt"))?;
        if let (Some(Roots::File(_)), Some(list)) = (&roots, usual("root.crl")) {
            let list = list.display();
            return Err(unusable(format_args!("revocation lists, as {list}, are not supported")));
        }
        let direct = info.choice("sslnegotiation", &[("postgres", false), ("direct", true)])?;
        if direct == Some(true) && mode < Mode::Require {
            return Err(unusable("sslnegotiation=direct needs sslmode=require or stricter"));
        }
        let shows = info.choice("sslcertmode", &[("disable", false), ("allow", true)])?;
        let certificate = file("sslcert", "postgresql.crt");
        let certificate = certificate.filter(|_| mode != Mode::Disable && shows != Some(false));
        let key = file("sslkey", "postgresql.key");
        let tls = Self {
            mode,
            roots,
            identity: certificate.map(|it| Identity::new(it, key)).transpose()?,
            versions: versions(info)?,
            sends_name: info.choice("sslsni", &[("0", false), ("1", true)])?.unwrap_or(true),
            direct: direct.unwrap_or_default(),
        };
        tls.connector().map(|_| tls)
    }

    /// The ways to try, in order. A server that fails its check is not tried again in plain text.
    pub(super) fn attempts(&self) -> &'static [SslMode] {
        match self.mode {
            Mode::Disable => &[SslMode::Disable],
            Mode::Allow => &[SslMode::Disable, SslMode::Require],
            Mode::Prefer if self.roots.is_some() => &[SslMode::Prefer],
            Mode::Prefer => &[SslMode::Prefer, SslMode::Disable],
            _ => &[SslMode::Require],
        }
    }

    /// Reads the files anew, so that certificates can be renewed without a restart.
    pub(super) fn connector(&self) -> Result<MakeRustlsConnect, Error> {
        // aws-lc takes minutes to build. A program that wants it installs it as the default.
        let provider = CryptoProvider::get_default().cloned();
        #[allow(deprecated, reason = "ring has no post-quantum key exchange")]
        let provider = provider.unwrap_or_else(|| Arc::new(ring::default_provider()));
        let verifier =
            Verifier::new(self.roots.as_ref(), self.mode == Mode::VerifyFull, &provider)?;
        let builder = ClientConfig::builder_with_provider(provider.clone())
            .with_protocol_versions(&self.versions)
            .map_err(|why| unusable(format_args!("TLS cannot be set up: {why}")))?
            .dangerous()
            .with_custom_certificate_verifier(Arc::new(verifier));
        let mut config = match &self.identity {
            Some(identity) => {
                builder.with_client_cert_resolver(Arc::new(identity.load(&provider)?))
            }
            None => builder.with_no_client_auth(),
        };
        config.enable_sni = self.sends_name;
        config.alpn_protocols = vec![b"postgresql".to_vec()];
        Ok(MakeRustlsConnect::new(config))
    }
}

/// Anyone can get a certificate from the system's roots, so those always check the name as well.
fn trust(mode: Option<Mode>, roots: Option<PathBuf>) -> Result<(Mode, Option<Roots>), Error> {
    let is_system = roots.as_deref() == Some(Path::new("system"));
    match (mode, roots) {
        (Some(Mode::Disable | Mode::Allow | Mode::Prefer), _) if is_system => {
            Err(unusable("sslrootcert=system needs sslmode=verify-full"))
        }
        (Some(Mode::Disable), _) => Ok((Mode::Disable, None)),
        (mode, Some(path)) if !is_system => {
            Ok((mode.unwrap_or(Mode::Prefer), Some(Roots::File(path))))
        }
        (_, Some(_)) | (Some(Mode::VerifyCa | Mode::VerifyFull), None) => {
            Ok((Mode::VerifyFull, Some(Roots::System)))
        }
        (mode, None) => Ok((mode.unwrap_or(Mode::Prefer), None)),
    }
}

fn versions(info: &ConnInfo) -> Result<Vec<&'static SupportedProtocolVersion>, Error> {
    let minors = [("TLSv1", 0), ("TLSv1.1", 1), ("TLSv1.2", 2), ("TLSv1.3", 3)];
    let lowest = info.choice("ssl_min_protocol_version", &minors)?.unwrap_or(0);
    let highest = info.choice("ssl_max_protocol_version", &minors[2..])?.unwrap_or(3);
    let versions = [(3, &TLS13), (2, &TLS12)].into_iter();
    Ok(versions.filter(|(minor, _)| (lowest..=highest).contains(minor)).map(|it| it.1).collect())
}
