//! The certificates that PostgreSQL's manual has people make, which the web's rules refuse: those
//! of version 1, those that are their own authority, and those with the host in the common name.
//!
//! Whatever is not understood here, such as a constraint on names, is refused.

use rustls::CertificateError::{self, BadEncoding, BadSignature, UnknownIssuer};
use rustls::pki_types::{
    CertificateDer, ServerName, SignatureVerificationAlgorithm, SubjectPublicKeyInfoDer, UnixTime,
};
use x509_cert::Certificate;
use x509_cert::der::oid::AssociatedOid;
use x509_cert::der::oid::db::{rfc4519::COMMON_NAME, rfc5280::ID_KP_SERVER_AUTH};
use x509_cert::der::{Decode, Encode, EncodeValue};
use x509_cert::ext::pkix::name::GeneralName;
use x509_cert::ext::pkix::{
    BasicConstraints, ExtendedKeyUsage, KeyUsage, NameConstraints, SubjectAltName,
};
use x509_cert::spki::AlgorithmIdentifierOwned;

type Algorithms<'a> = &'a [&'a dyn SignatureVerificationAlgorithm];
type Checked<T = ()> = Result<T, CertificateError>;

const MOST_INTERMEDIATES: usize = 8;

fn parse(certificate: &CertificateDer<'_>) -> Checked<Certificate> {
    Certificate::from_der(certificate).map_err(|_| BadEncoding)
}

fn extension<'a, T: Decode<'a> + AssociatedOid>(it: &'a Certificate) -> Checked<Option<T>> {
    Ok(it.tbs_certificate.get().map_err(|_| BadEncoding)?.map(|(_, value)| value))
}

pub(super) fn is_legacy(certificate: &CertificateDer<'_>) -> bool {
    parse(certificate).is_ok_and(|it| {
        matches!(extension::<SubjectAltName>(&it), Ok(None))
            || matches!(extension(&it), Ok(Some(BasicConstraints { ca: true, .. })))
    })
}

pub(super) fn public_key(
    certificate: &CertificateDer<'_>,
) -> Checked<SubjectPublicKeyInfoDer<'static>> {
    let key = parse(certificate)?.tbs_certificate.subject_public_key_info.to_der();
    key.map(Into::into).map_err(|_| BadEncoding)
}

pub(super) fn verify_signature(
    signer: &CertificateDer<'_>,
    message: &[u8],
    signature: &[u8],
    algorithms: Algorithms<'_>,
) -> Checked {
    has_signed(&parse(signer)?, message, signature, algorithms).then_some(()).ok_or(BadSignature)
}

/// Follows the issuers up to one of the roots, and compares the name if there is one.
pub(super) fn verify(
    certificate: &CertificateDer<'_>,
    intermediates: &[CertificateDer<'_>],
    roots: &[CertificateDer<'_>],
    name: Option<&ServerName<'_>>,
    now: UnixTime,
    algorithms: Algorithms<'_>,
) -> Checked {
    let server = parse(certificate)?;
    is_usable(&server, now)?;
    let trusted: Vec<_> = roots.iter().filter_map(|it| parse(it).ok()).collect();
    let offered = intermediates.iter().take(MOST_INTERMEDIATES).filter_map(|it| parse(it).ok());
    let offered: Vec<_> = offered.collect();
    let (mut last, mut depth) = (&server, 0);
    while !trusted.contains(last) {
        let mut issuers = trusted.iter().chain(&offered).filter(|_| depth <= MOST_INTERMEDIATES);
        let issuer = issuers.find(|issuer| {
            may_issue(issuer, depth, trusted.contains(issuer)) == Ok(true)
                && is_usable(issuer, now).is_ok()
                && has_issued(issuer, last, algorithms)
        });
        (last, depth) = (issuer.ok_or(UnknownIssuer)?, depth + 1);
    }
    match name {
        Some(name) if !is_named(&server, name)? => Err(CertificateError::NotValidForNameContext {
            expected: name.to_owned(),
            presented: vec![server.tbs_certificate.subject.to_string()],
        }),
        _ => Ok(()),
    }
}

fn is_usable(certificate: &Certificate, now: UnixTime) -> Checked {
    let (validity, now) = (certificate.tbs_certificate.validity, now.as_secs());
    let understood =
        [BasicConstraints::OID, KeyUsage::OID, ExtendedKeyUsage::OID, SubjectAltName::OID];
    let mut extensions = certificate.tbs_certificate.extensions.iter().flatten();
    let purposes = extension::<ExtendedKeyUsage>(certificate)?;
    if now < validity.not_before.to_unix_duration().as_secs() {
        Err(CertificateError::NotValidYet)
    } else if now > validity.not_after.to_unix_duration().as_secs() {
        Err(CertificateError::Expired)
    } else if purposes.is_some_and(|purposes| !purposes.0.contains(&ID_KP_SERVER_AUTH)) {
        Err(CertificateError::InvalidPurpose)
    } else if extensions.any(|it| {
        it.extn_id == NameConstraints::OID || (it.critical && !understood.contains(&it.extn_id))
    }) {
        Err(CertificateError::UnhandledCriticalExtension)
    } else {
        Ok(())
    }
}

/// `depth` is the number of authorities below it. A root of version 1 cannot say that it is one.
fn may_issue(issuer: &Certificate, depth: usize, is_trusted: bool) -> Checked<bool> {
    let is_authority = match extension::<BasicConstraints>(issuer)? {
        Some(it) => it.ca && it.path_len_constraint.is_none_or(|most| depth <= most.into()),
        None => is_trusted && issuer.tbs_certificate.subject == issuer.tbs_certificate.issuer,
    };
    Ok(is_authority && extension::<KeyUsage>(issuer)?.is_none_or(|usage| usage.key_cert_sign()))
}

fn has_issued(issuer: &Certificate, below: &Certificate, algorithms: Algorithms<'_>) -> bool {
    let used = contents(&below.signature_algorithm);
    let fitting = algorithms.iter().copied().filter(|it| *it.signature_alg_id() == *used);
    let (fitting, signature) = (fitting.collect::<Vec<_>>(), below.signature.raw_bytes());
    let signed = below.tbs_certificate.to_der();
    issuer.tbs_certificate.subject == below.tbs_certificate.issuer
        && signed.is_ok_and(|signed| has_signed(issuer, &signed, signature, &fitting))
}

fn has_signed(signer: &Certificate, message: &[u8], signature: &[u8], by: Algorithms<'_>) -> bool {
    let key = &signer.tbs_certificate.subject_public_key_info;
    let (kind, key) = (contents(&key.algorithm), key.subject_public_key.raw_bytes());
    let mut fitting = by.iter().filter(|it| *it.public_key_alg_id() == *kind);
    fitting.any(|it| it.verify_signature(key, message, signature).is_ok())
}

/// An identifier as rustls compares it: without its tag and length.
fn contents(algorithm: &AlgorithmIdentifierOwned) -> Vec<u8> {
    let mut bytes = Vec::new();
    algorithm.encode_value(&mut bytes).map_or(Vec::new(), |()| bytes)
}

/// As in libpq, the common name counts only where no alternative name is of the host's kind.
fn is_named(certificate: &Certificate, name: &ServerName<'_>) -> Checked<bool> {
    let host = name.to_str();
    let address = host.parse().ok().map(|address| match address {
        std::net::IpAddr::V4(it) => it.octets().to_vec(),
        std::net::IpAddr::V6(it) => it.octets().to_vec(),
    });
    let fits = |pattern: &[u8]| match (pattern.strip_prefix(b"*."), host.split_once('.')) {
        (Some(domain), Some((_, rest))) if address.is_none() => {
            domain.eq_ignore_ascii_case(rest.as_bytes())
        }
        _ => pattern.eq_ignore_ascii_case(host.as_bytes()),
    };
    let mut has_its_kind = false;
    for alternative in extension::<SubjectAltName>(certificate)?.map(|it| it.0).unwrap_or_default()
    {
        match alternative {
            GeneralName::DnsName(it) if fits(it.as_bytes()) => return Ok(true),
            GeneralName::IpAddress(it) if Some(it.as_bytes()) == address.as_deref() => {
                return Ok(true);
            }
            GeneralName::DnsName(_) => has_its_kind |= address.is_none(),
            GeneralName::IpAddress(_) => has_its_kind |= address.is_some(),
            _ => {}
        }
    }
    let mut parts = certificate.tbs_certificate.subject.0.iter().flat_map(|it| it.0.iter());
    let common = parts.find(|part| part.oid == COMMON_NAME);
    Ok(!has_its_kind && common.is_some_and(|common| fits(common.value.value())))
}
