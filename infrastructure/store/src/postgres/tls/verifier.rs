//! Checks the server's certificate as far as `sslmode` asks.

use std::path::PathBuf;
use std::sync::{Arc, LazyLock};

use rustls::client::danger::{HandshakeSignatureValid, ServerCertVerified, ServerCertVerifier};
use rustls::client::{verify_server_cert_signed_by_trust_anchor, verify_server_name};
use rustls::crypto::{
    CryptoProvider, WebPkiSupportedAlgorithms, verify_tls12_signature, verify_tls13_signature,
    verify_tls13_signature_with_raw_key,
};
use rustls::pki_types::{CertificateDer, ServerName, UnixTime};
use rustls::server::ParsedCertificate;
use rustls::{DigitallySignedStruct, RootCertStore, SignatureScheme};

use super::identity::certificates;
use super::legacy;
use crate::Error;
use crate::postgres::conninfo::unusable;

pub(super) enum Roots {
    System,
    File(PathBuf),
}

static SYSTEM: LazyLock<Arc<RootCertStore>> =
    LazyLock::new(|| store(rustls_native_certs::load_native_certs().certs));

fn store(certificates: Vec<CertificateDer<'static>>) -> Arc<RootCertStore> {
    let mut roots = RootCertStore::empty();
    roots.add_parsable_certificates(certificates);
    Arc::new(roots)
}

#[derive(Debug)]
pub(super) struct Verifier {
    /// With `None`, the connection is encrypted but the server may be anyone.
    roots: Option<Arc<RootCertStore>>,
    /// The roots of a file. Only these may vouch for a [`legacy`] certificate.
    own_roots: Vec<CertificateDer<'static>>,
    checks_name: bool,
    algorithms: WebPkiSupportedAlgorithms,
}

impl Verifier {
    pub(super) fn new(
        roots: Option<&Roots>,
        checks_name: bool,
        provider: &CryptoProvider,
    ) -> Result<Self, Error> {
        let (roots, own_roots) = match roots {
            None => (None, Vec::new()),
            Some(Roots::System) if SYSTEM.is_empty() => {
                return Err(unusable("the system's store holds no root certificate"));
            }
            Some(Roots::System) => (Some(SYSTEM.clone()), Vec::new()),
            Some(Roots::File(path)) => {
                let own = certificates("sslrootcert", path)?;
                (Some(store(own.clone())), own)
            }
        };
        let algorithms = provider.signature_verification_algorithms;
        Ok(Self { roots, own_roots, checks_name, algorithms })
    }
}

impl ServerCertVerifier for Verifier {
    fn verify_server_cert(
        &self,
        certificate: &CertificateDer<'_>,
        intermediates: &[CertificateDer<'_>],
        name: &ServerName<'_>,
        _: &[u8],
        now: UnixTime,
    ) -> Result<ServerCertVerified, rustls::Error> {
        let Some(roots) = &self.roots else { return Ok(ServerCertVerified::assertion()) };
        let (name, algorithms) = (self.checks_name.then_some(name), self.algorithms.all);
        let modern = ParsedCertificate::try_from(certificate).and_then(|it| {
            verify_server_cert_signed_by_trust_anchor(&it, roots, intermediates, now, algorithms)?;
            name.map_or(Ok(()), |name| verify_server_name(&it, name))
        });
        if modern.is_err() && !self.own_roots.is_empty() && legacy::is_legacy(certificate) {
            legacy::verify(certificate, intermediates, &self.own_roots, name, now, algorithms)?;
        } else {
            modern?;
        }
        Ok(ServerCertVerified::assertion())
    }

    fn verify_tls12_signature(
        &self,
        message: &[u8],
        certificate: &CertificateDer<'_>,
        signed: &DigitallySignedStruct,
    ) -> Result<HandshakeSignatureValid, rustls::Error> {
        if ParsedCertificate::try_from(certificate).is_ok() {
            return verify_tls12_signature(message, certificate, signed, &self.algorithms);
        }
        let fitting = self.algorithms.mapping.iter().find(|(scheme, _)| *scheme == signed.scheme);
        let algorithms = fitting.map_or(&[][..], |(_, algorithms)| algorithms);
        legacy::verify_signature(certificate, message, signed.signature(), algorithms)?;
        Ok(HandshakeSignatureValid::assertion())
    }

    fn verify_tls13_signature(
        &self,
        message: &[u8],
        certificate: &CertificateDer<'_>,
        signed: &DigitallySignedStruct,
    ) -> Result<HandshakeSignatureValid, rustls::Error> {
        if ParsedCertificate::try_from(certificate).is_ok() {
            return verify_tls13_signature(message, certificate, signed, &self.algorithms);
        }
        let key = legacy::public_key(certificate)?;
        verify_tls13_signature_with_raw_key(message, &key, signed, &self.algorithms)
    }

    fn supported_verify_schemes(&self) -> Vec<SignatureScheme> {
        self.algorithms.supported_schemes()
    }
}
