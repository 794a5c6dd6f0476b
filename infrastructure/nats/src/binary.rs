//! A `CloudEvent` in binary mode has its attributes in `ce-` headers, and its data as the body.

use std::borrow::Cow;
use std::collections::BTreeMap;

use async_nats::HeaderMap;
use percent_encoding::percent_decode_str;
use serde::Serialize;
use serde_json::value::RawValue;

#[derive(Serialize)]
struct Structured<'a> {
    #[serde(flatten)]
    attributes: BTreeMap<String, Cow<'a, str>>,
    #[serde(skip_serializing_if = "Option::is_none")]
    data: Option<&'a RawValue>,
    /// A body that is not JSON, escaped, so that an operator can see it.
    #[serde(skip_serializing_if = "Option::is_none")]
    data_escaped: Option<String>,
}

/// The message as one JSON text. Any other than one in binary mode is left as it is.
pub(crate) fn structured<'a>(headers: Option<&'a HeaderMap>, body: &'a [u8]) -> Cow<'a, [u8]> {
    let attribute =
        |(name, values): (&async_nats::HeaderName, &'a Vec<async_nats::HeaderValue>)| {
            let name = name.to_string().to_ascii_lowercase().strip_prefix("ce-")?.to_owned();
            Some((name, percent_decode_str(values.first()?.as_str()).decode_utf8_lossy()))
        };
    let attributes: BTreeMap<_, _> =
        headers.into_iter().flat_map(HeaderMap::iter).filter_map(attribute).collect();
    if !attributes.contains_key("specversion") {
        return body.into();
    }
    let data = serde_json::from_slice(body).ok();
    let data_escaped = data.is_none().then(|| body.escape_ascii().to_string());
    serde_json::to_vec(&Structured { attributes, data, data_escaped })
        .map_or(body.into(), Cow::Owned)
}
