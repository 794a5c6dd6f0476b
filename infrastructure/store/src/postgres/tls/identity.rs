//! The client's certificate and its key.

use std::path::{Path, PathBuf};

use rustls::crypto::CryptoProvider;
use rustls::pki_types::pem::PemObject;
use rustls::pki_types::{CertificateDer, PrivateKeyDer};
use rustls::sign::{CertifiedKey, SingleCertAndKey};

use super::legacy;
use crate::Error;
use crate::postgres::conninfo::unusable;
use crate::postgres::passfile::is_private;

pub(super) struct Identity {
    certificate: PathBuf,
    key: PathBuf,
}

impl Identity {
    pub(super) fn new(certificate: PathBuf, key: Option<PathBuf>) -> Result<Self, Error> {
        let key = key.ok_or_else(|| unusable("there is a client certificate, but no sslkey"))?;
        Ok(Self { certificate, key })
    }

    pub(super) fn load(&self, provider: &CryptoProvider) -> Result<SingleCertAndKey, Error> {
        let refuse = |why: &dyn std::fmt::Display| {
            unusable(format_args!("sslkey {} cannot be used: {why}", self.key.display()))
        };
        let chain = certificates("sslcert", &self.certificate)?;
        let file = self.key.metadata().map_err(|why| refuse(&why))?;
        // As in libpq, a key that root owns may be read by its group.
        #[cfg(unix)]
        let forbidden = if std::os::unix::fs::MetadataExt::uid(&file) == 0 { 0o037 } else { 0o077 };
        #[cfg(not(unix))]
        let forbidden = 0;
        if !is_private(&file, forbidden) {
            return Err(refuse(
                &"others can read it; its mode must be 0600, or 0640 if root owns it",
            ));
        }
        let bytes = std::fs::read(&self.key).map_err(|why| refuse(&why))?;
        let key = PrivateKeyDer::from_pem_slice(&bytes).or_else(|_| PrivateKeyDer::try_from(bytes));
        let key = key.map_err(|_| refuse(&"it holds no key, or an encrypted one"))?;
        let key = provider.key_provider.load_private_key(key).map_err(|why| refuse(&why))?;
        // rustls would compare them itself, but reads no certificate of version 1.
        if let (Some(own), Ok(certified)) = (key.public_key(), legacy::public_key(&chain[0]))
            && own != certified
        {
            return Err(refuse(&"it does not belong to sslcert"));
        }
        Ok(CertifiedKey::new(chain, key).into())
    }
}

/// The certificates of a PEM file, of which there is at least one.
pub(super) fn certificates(
    keyword: &str,
    path: &Path,
) -> Result<Vec<CertificateDer<'static>>, Error> {
    let found =
        CertificateDer::pem_file_iter(path).and_then(Iterator::collect::<Result<Vec<_>, _>>);
    match found {
        Ok(found) if !found.is_empty() => Ok(found),
        Ok(_) => Err(unusable(format_args!("{keyword} {} holds no certificate", path.display()))),
        Err(why) => {
            Err(unusable(format_args!("{keyword} {} cannot be read: {why}", path.display())))
        }
    }
}
