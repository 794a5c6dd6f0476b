//! The contents of one `#[rule(..)]`.

use proc_macro2::Span;
use syn::meta::ParseNestedMeta;
use syn::spanned::Spanned;
use syn::{Error, Expr, ExprArray, ExprRange, LitStr, Path, RangeLimits, Result};

use super::keys;
use super::literal::{number_of, range_of};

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
    /// Not a change to the text, but to the `Option` or `Patch` around it.
    BlankIsNone(Path),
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
    pub(crate) span: Span,
}

impl Bounds {
    /// `lowest` is where a range with no start begins.
    fn parse(meta: &ParseNestedMeta<'_>, lowest: Option<f64>) -> Result<Self> {
        let expr: Expr = keys::value(meta)?;
        let Some(ExprRange { start, end, limits, .. }) = range_of(&expr).cloned() else {
            return Err(Error::new_spanned(expr, "write a range, such as `1..=64` or `1..`"));
        };
        let includes_end = matches!(limits, RangeLimits::Closed(_));
        let value = |end: &Option<Box<Expr>>| number_of(end.as_deref()?)?.parse::<f64>().ok();
        if let (Some(low), Some(high)) = (value(&start).or(lowest), value(&end))
            && (low > high || (low >= high && !includes_end))
        {
            let advice = "nothing lies in this range; write the lower end first, and `..=` to include the upper";
            return Err(Error::new_spanned(expr, advice));
        }
        Ok(Self { start, end, includes_end, span: meta.path.span() })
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
            "normalize" => {
                for path in keys::list(meta)? {
                    self.normalizers.push(normalizer(path)?);
                }
            }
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

fn normalizer(path: Path) -> Result<Normalizer> {
    if path.is_ident("blank_is_none") {
        return Ok(Normalizer::BlankIsNone(path));
    }
    let is_built_in = keys::is_built_in(&path, "normaliser", NORMALIZERS)?;
    Ok(if is_built_in { Normalizer::BuiltIn(path) } else { Normalizer::Custom(path) })
}

fn check(key: &str, meta: &ParseNestedMeta<'_>) -> Result<Check> {
    Ok(match key {
        "range" => Check::Range(Bounds::parse(meta, None)?),
        "above" => Check::Above(keys::value(meta)?),
        "below" => Check::Below(keys::value(meta)?),
        "chars" => Check::Chars(Bounds::parse(meta, Some(0.0))?),
        "items" => Check::Items(Bounds::parse(meta, Some(0.0))?),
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
            if rules.normalizers.iter().any(|step| matches!(step, Normalizer::BlankIsNone(_))) {
                return Err(meta.error("`blank_is_none` is for an optional field, not for items"));
            }
            Check::Each(rules)
        }
        _ => Check::Custom(keys::value(meta)?),
    })
}
