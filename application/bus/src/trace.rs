//! W3C trace context. A conversation's correlation id is its trace id, so nothing more is stored.

use uuid::Uuid;

/// The header for the span of the command or call with this id.
pub(crate) fn traceparent(correlation: Uuid, id: Uuid) -> String {
    format!("00-{}-{:016x}-01", correlation.simple(), id.as_u64_pair().1)
}

/// The trace id of a header, if it is well formed. A later version may have more fields.
pub(crate) fn trace_id(header: &str) -> Option<Uuid> {
    let fields: Vec<_> = header.trim().splitn(5, '-').collect();
    let (&[version, trace, parent, flags], more) = fields.split_first_chunk()?;
    let is_hex = |(field, digits): (&str, usize)| {
        field.len() == digits && field.bytes().all(|it| matches!(it, b'0'..=b'9' | b'a'..=b'f'))
    };
    let is_sound = [(version, 2), (trace, 32), (parent, 16), (flags, 2)].into_iter().all(is_hex)
        && version != "ff"
        && (version != "00" || more.is_empty())
        && parent.bytes().any(|digit| digit != b'0');
    Uuid::try_parse(trace).ok().filter(|trace| is_sound && !trace.is_nil())
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn only_a_well_formed_header_names_a_trace() {
        let (trace, span) = (Uuid::from_u128(0xab << 64 | 7), Uuid::from_u128(0xc1));
        let header = traceparent(trace, span);
        assert_eq!(header, "00-00000000000000ab0000000000000007-00000000000000c1-01");
        assert_eq!(trace_id(&header), Some(trace));
        assert_eq!(trace_id(&format!("01{}-more", &header[2..])), Some(trace));
        let nil = Uuid::nil();
        for bad in [
            header.to_uppercase(),
            format!("{header}-more"),
            format!("ff{}", &header[2..]),
            header[..52].to_owned(),
            traceparent(nil, span),
            traceparent(trace, nil),
        ] {
            assert_eq!(trace_id(&bad), None, "{bad}");
        }
    }
}
