//! What the law checks hold a type to.

use std::fmt;

/// Something that must be true of every value of a type.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Law {
    /// The stored form reads back as an equal value.
    StoredRoundTrip,
    /// Output reads back as an equal value, through `Reading` and through serde. A type is not
    /// held to it if its shape says that input and output differ, as with a secret, a hidden field,
    /// a cast or an output name that input does not take.
    ApiRoundTrip,
    /// What `Display` prints, `FromStr` parses to an equal value. A type that has a secret is not
    /// held to it, nor is one that prints its output and is free of [`ApiRoundTrip`](Self::ApiRoundTrip).
    TextRoundTrip,
    /// Normalising a value that is already normal changes nothing.
    StableNormalizing,
    /// A value equals its clone, and equal values have equal hashes.
    EqualityAndHashing,
    /// Output and the stored form fit their schemas. The input schema allows what the parser takes,
    /// and refuses what the parser refuses, unless the shape says that a rule is code.
    SchemaAgreement,
    /// No secret shows in `Debug`, `Display` or output.
    Secrecy,
}

impl fmt::Display for Law {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(match self {
            Self::StoredRoundTrip => "the stored form reads back",
            Self::ApiRoundTrip => "output reads back",
            Self::TextRoundTrip => "printed text parses back",
            Self::StableNormalizing => "normalising twice changes nothing",
            Self::EqualityAndHashing => "equality agrees with hashing",
            Self::SchemaAgreement => "the schema agrees with the parser",
            Self::Secrecy => "secrets stay hidden",
        })
    }
}
