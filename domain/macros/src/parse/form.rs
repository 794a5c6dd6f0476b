//! `input(..)` and `output(..)`, on a type, a field or a variant.

use syn::meta::ParseNestedMeta;
use syn::parse::{Parse, ParseStream};
use syn::{Expr, Ident, LitStr, Result, Token, Type};

use super::field::FieldDefault;
use super::keys;
use super::rename::Rename;

#[derive(Clone, Default)]
pub(crate) struct InputForm {
    pub(crate) renames: Vec<Rename>,
    pub(crate) aliases: Vec<LitStr>,
    pub(crate) cast: Option<Expr>,
    pub(crate) default: Option<FieldDefault>,
    pub(crate) allow_unknown: bool,
}

impl InputForm {
    pub(super) const ON_TYPE: &[&str] = &["rename", "allow_unknown", "cast"];
    pub(super) const ON_FIELD: &[&str] = &["rename", "alias", "cast", "default"];
    pub(super) const ON_VARIANT: &[&str] = &["alias"];

    pub(super) fn add(&mut self, meta: &ParseNestedMeta<'_>, known: &[&str]) -> Result<()> {
        match keys::key(meta, known)?.as_str() {
            "rename" => self.renames.push(keys::value(meta)?),
            "alias" => self.aliases.push(keys::value(meta)?),
            "cast" => self.cast = Some(keys::value(meta)?),
            "default" => self.default = Some(FieldDefault::new(keys::optional(meta)?)),
            _ => self.allow_unknown = true,
        }
        Ok(())
    }
}

#[derive(Clone, Default)]
pub(crate) struct OutputForm {
    pub(crate) rename: Option<Rename>,
    pub(crate) cast: Option<Expr>,
    pub(crate) computed: Vec<Computed>,
    pub(crate) hide: bool,
}

impl OutputForm {
    pub(super) const ON_TYPE: &[&str] = &["rename", "computed", "cast"];
    pub(super) const ON_FIELD: &[&str] = &["rename", "cast", "hide"];

    pub(super) fn add(&mut self, meta: &ParseNestedMeta<'_>, known: &[&str]) -> Result<()> {
        match keys::key(meta, known)?.as_str() {
            "rename" => self.rename = Some(keys::value(meta)?),
            "cast" => self.cast = Some(keys::value(meta)?),
            "computed" => self.computed.extend(keys::list(meta)?),
            _ => self.hide = true,
        }
        Ok(())
    }
}

/// `formatted: String`, which output takes from the method of that name.
#[derive(Clone)]
pub(crate) struct Computed {
    pub(crate) method: Ident,
    pub(crate) ty: Type,
}

impl Parse for Computed {
    fn parse(input: ParseStream<'_>) -> Result<Self> {
        let method = input.parse()?;
        input.parse::<Token![:]>()?;
        Ok(Self { method, ty: input.parse()? })
    }
}
