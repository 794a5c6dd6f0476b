//! The contents of one `#[rule(..)]`.

use syn::meta::ParseNestedMeta;
use syn::{Error, Expr, ExprArray, ExprRange, LitStr, Path, RangeLimits, Result};

use super::keys;

const NORMALIZERS: &[&str] =
    &["trim", "lowercase", "uppercase", "collapse_spaces", "remove_spaces", "sort", "dedup"];

/// Rules that share a message and a code.
#[derive(Clone, Default)]
pub(crate) struct Rules {
    pub(crate) normalizers: Vec<Normalizer>,
    pub(crate) checks: Vec<Check>,
    pub(crate) message: Option<LitStr>,
    pub(crate) code: Option<LitStr>,
}

#[derive(Clone)]
pub(crate) enum Normalizer {
    BuiltIn(Path),
    Custom(Path),
}

#[derive(Clone)]
pub(crate) enum Check {
    Range(Bounds),
    Above(Expr),
    Below(Expr),
    Chars(Bounds),
    Items(Bounds),
    Pattern(LitStr),
    OneOf(Vec<Expr>),
    Unique,
    Each(Rules),
    Custom(Path),
}

#[derive(Clone)]
pub(crate) struct Bounds {
    pub(crate) start: Option<Box<Expr>>,
    pub(crate) end: Option<Box<Expr>>,
    pub(crate) includes_end: bool,
}

impl Bounds {
    fn parse(meta: &ParseNestedMeta<'_>) -> Result<Self> {
        match keys::value(meta)? {
            Expr::Range(ExprRange { start, end, limits, .. }) => {
                Ok(Self { start, end, includes_end: matches!(limits, RangeLimits::Closed(_)) })
            }
            other => Err(Error::new_spanned(other, "write a range, such as `1..=64` or `1..`")),
        }
    }
}

impl Rules {
    pub(super) const KEYS: &[&str] = &[
        "normalize",
        "range",
        "above",
        "below",
        "chars",
        "items",
        "pattern",
        "one_of",
        "unique",
        "each",
        "check",
        "message",
        "code",
    ];

    pub(super) fn add(&mut self, meta: &ParseNestedMeta<'_>) -> Result<()> {
        match keys::key(meta, Self::KEYS)?.as_str() {
            "normalize" => self.normalizers.extend(keys::list(meta)?.into_iter().map(normalizer)),
            "message" => self.message = Some(keys::value(meta)?),
            "code" => self.code = Some(keys::value(meta)?),
            key => self.checks.push(check(key, meta)?),
        }
        Ok(())
    }

    pub(crate) fn is_empty(&self) -> bool {
        self.normalizers.is_empty() && self.checks.is_empty()
    }
}

fn normalizer(path: Path) -> Normalizer {
    if NORMALIZERS.iter().any(|name| path.is_ident(name)) {
        Normalizer::BuiltIn(path)
    } else {
        Normalizer::Custom(path)
    }
}

fn check(key: &str, meta: &ParseNestedMeta<'_>) -> Result<Check> {
    Ok(match key {
        "range" => Check::Range(Bounds::parse(meta)?),
        "above" => Check::Above(keys::value(meta)?),
        "below" => Check::Below(keys::value(meta)?),
        "chars" => Check::Chars(Bounds::parse(meta)?),
        "items" => Check::Items(Bounds::parse(meta)?),
        "pattern" => {
            let pattern: LitStr = keys::value(meta)?;
            regex_lite::Regex::new(&pattern.value()).map_err(|error| {
                Error::new(pattern.span(), format!("this pattern does not compile: {error}"))
            })?;
            Check::Pattern(pattern)
        }
        "one_of" => Check::OneOf(keys::value::<ExprArray>(meta)?.elems.into_iter().collect()),
        "unique" => Check::Unique,
        "each" => {
            let mut rules = Rules::default();
            meta.parse_nested_meta(|meta| rules.add(&meta))?;
            Check::Each(rules)
        }
        _ => Check::Custom(keys::value(meta)?),
    })
}
