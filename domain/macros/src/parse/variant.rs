//! The variants of an enum.

use heck::ToSnakeCase;
use proc_macro2::TokenStream;
use syn::ext::IdentExt;
use syn::{Error, Fields, Ident, LitStr, Result};

use super::form::InputForm;
use super::{Body, Field, ON_FIELD, Options, doc_text, refuse_idle};

pub(crate) struct Variant {
    pub(crate) ident: Ident,
    /// Its name in every form.
    pub(crate) name: String,
    pub(crate) aliases: Vec<String>,
    pub(crate) doc: String,
    pub(crate) fields: Vec<Field>,
}

impl Variant {
    pub(crate) fn new(ident: Ident) -> Self {
        let name = ident.unraw().to_string().to_snake_case();
        Self { ident, name, aliases: Vec::new(), doc: String::new(), fields: Vec::new() }
    }

    fn parse(owner: &TokenStream, source: &syn::Variant) -> Result<Self> {
        if let Fields::Unnamed(fields) = &source.fields {
            return Err(Error::new_spanned(
                fields,
                "give the fields names: `Variant { name: Type }`",
            ));
        }
        refuse_idle(&source.attrs, &["name", "input"], true)?;
        refuse_idle(source.fields.iter().flat_map(|field| &field.attrs), ON_FIELD, true)?;
        let mut variant = Self::new(source.ident.clone());
        let mut input = InputForm::default();
        for attribute in &source.attrs {
            if attribute.path().is_ident("name") {
                variant.name = attribute.parse_args::<LitStr>()?.value();
            } else if attribute.path().is_ident("input") {
                attribute.parse_nested_meta(|meta| input.add(&meta, InputForm::ON_VARIANT))?;
            }
        }
        variant.aliases = input.aliases.iter().map(LitStr::value).collect();
        variant.doc = doc_text(&source.attrs);
        variant.fields = Field::parse_all(owner, &source.fields)?;
        match variant.fields.iter().find(|field| !field.rules.is_empty()) {
            Some(field) => Err(Error::new(
                field.ident.span(),
                "anyone can build a variant, so a rule here could be skipped; \
                 put the rule on a `#[value]` type, and give the field that type",
            )),
            None => Ok(variant),
        }
    }
}

pub(super) fn parse_all<'a>(
    options: &Options,
    owner: &TokenStream,
    source: impl IntoIterator<Item = &'a syn::Variant>,
) -> Result<Body> {
    let variants: Vec<_> =
        source.into_iter().map(|it| Variant::parse(owner, it)).collect::<Result<_>>()?;
    refuse_shared_names(&variants)?;
    let mut fields = variants.iter().flat_map(|variant| &variant.fields);
    match &options.tag {
        _ if variants.is_empty() => Err(Error::new_spanned(owner, "add at least one variant")),
        Some(tag) => match fields.find(|field| field.name == tag.value()) {
            Some(field) => Err(Error::new(field.ident.span(), "rename this field, or the `tag`")),
            None => Ok(Body::Tagged(variants)),
        },
        None if fields.next().is_none() => Ok(Body::Names(variants)),
        None => Err(Error::new_spanned(
            owner,
            "an enum with fields needs the name of the field that tells its variants apart: \
             add `tag = \"kind\"`",
        )),
    }
}

pub(crate) fn refuse_shared_names(variants: &[Variant]) -> Result<()> {
    let mut taken: Vec<(&String, &Ident)> = Vec::new();
    for variant in variants {
        for name in std::iter::once(&variant.name).chain(&variant.aliases) {
            if let Some((_, first)) = taken.iter().find(|(known, _)| *known == name) {
                let second = &variant.ident;
                let advice = format!(
                    "`{first}` and `{second}` would both be stored as \"{name}\"; \
                     give one of them another name"
                );
                return Err(Error::new(second.span(), advice));
            }
            taken.push((name, &variant.ident));
        }
    }
    Ok(())
}
