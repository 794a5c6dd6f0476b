//! TLS with the meanings that `sslmode` has in libpq.

use std::sync::Arc;

use rustls::client::danger::{HandshakeSignatureValid, ServerCertVerified, ServerCertVerifier};
use rustls::crypto::{
    CryptoProvider, WebPkiSupportedAlgorithms, ring, verify_tls12_signature, verify_tls13_signature,
};
use rustls::pki_types::pem::PemObject;
use rustls::pki_types::{CertificateDer, ServerName, UnixTime};
use rustls::{ClientConfig, DigitallySignedStruct, RootCertStore, SignatureScheme};
use tokio_postgres_rustls::MakeRustlsConnect;

use crate::Error;

/// With `verify`, the server's certificate must name its host and chain to `roots`, a PEM file, or
/// else to the system's roots.
pub(super) fn connector(verify: bool, roots: Option<&str>) -> Result<MakeRustlsConnect, Error> {
    // aws-lc takes minutes to build. A program that wants it installs it as the process's default.
    let provider = CryptoProvider::get_default().cloned();
    #[allow(deprecated, reason = "ring has no post-quantum key exchange")]
    let provider = provider.unwrap_or_else(|| Arc::new(ring::default_provider()));
    let any_certificate = AnyCertificate(provider.signature_verification_algorithms);
    let builder = ClientConfig::builder_with_provider(provider)
        .with_safe_default_protocol_versions()
        .map_err(|why| Error::Location(format!("TLS cannot be set up: {why}")))?;
    let builder = if verify {
        builder.with_root_certificates(trusted(roots)?)
    } else {
        builder.dangerous().with_custom_certificate_verifier(Arc::new(any_certificate))
    };
    Ok(MakeRustlsConnect::new(builder.with_no_client_auth()))
}

fn trusted(path: Option<&str>) -> Result<RootCertStore, Error> {
    let certificates = match path {
        Some(path) => CertificateDer::pem_file_iter(path)
            .and_then(Iterator::collect)
            .map_err(|why| Error::Location(format!("sslrootcert {path} cannot be read: {why}")))?,
        None => rustls_native_certs::load_native_certs().certs,
    };
    let mut roots = RootCertStore::empty();
    roots.add_parsable_certificates(certificates);
    if roots.is_empty() {
        let place = path.unwrap_or("the system's store");
        return Err(Error::Location(format!("{place} holds no root certificate")));
    }
    Ok(roots)
}

/// `prefer` and `require` encrypt, but do not check who the server is.
#[derive(Debug)]
struct AnyCertificate(WebPkiSupportedAlgorithms);

impl ServerCertVerifier for AnyCertificate {
    fn verify_server_cert(
        &self,
        _: &CertificateDer<'_>,
        _: &[CertificateDer<'_>],
        _: &ServerName<'_>,
        _: &[u8],
        _: UnixTime,
    ) -> Result<ServerCertVerified, rustls::Error> {
        Ok(ServerCertVerified::assertion())
    }

    fn verify_tls12_signature(
        &self,
        message: &[u8],
        certificate: &CertificateDer<'_>,
        signature: &DigitallySignedStruct,
    ) -> Result<HandshakeSignatureValid, rustls::Error> {
        verify_tls12_signature(message, certificate, signature, &self.0)
    }

    fn verify_tls13_signature(
        &self,
        message: &[u8],
        certificate: &CertificateDer<'_>,
        signature: &DigitallySignedStruct,
    ) -> Result<HandshakeSignatureValid, rustls::Error> {
        verify_tls13_signature(message, certificate, signature, &self.0)
    }

    fn supported_verify_schemes(&self) -> Vec<SignatureScheme> {
        self.0.supported_schemes()
    }
}
