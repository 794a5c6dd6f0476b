//! `rename = camel`, `rename = "name"`, `rename = [kebab, upper]`, `rename = my_function`

use heck::{ToKebabCase, ToLowerCamelCase, ToSnakeCase, ToUpperCamelCase};
use proc_macro2::TokenStream;
use quote::quote;
use syn::parse::{Parse, ParseStream};
use syn::{LitStr, Path, Result, Token};

const CASES: &[&str] = &["snake", "camel", "pascal", "kebab", "upper", "lower"];

#[derive(Clone)]
pub(crate) enum Rename {
    To(LitStr),
    Through(Vec<Path>),
}

impl Parse for Rename {
    fn parse(input: ParseStream<'_>) -> Result<Self> {
        if input.peek(LitStr) {
            return input.parse().map(Self::To);
        }
        if !input.peek(syn::token::Bracket) {
            return Ok(Self::Through(vec![input.parse()?]));
        }
        let steps;
        syn::bracketed!(steps in input);
        Ok(Self::Through(steps.parse_terminated(Path::parse, Token![,])?.into_iter().collect()))
    }
}

impl Rename {
    /// The name, if it is spelled out.
    pub(crate) fn quoted(&self) -> Option<&LitStr> {
        if let Self::To(name) = self { Some(name) } else { None }
    }

    /// What `name` becomes, unless a team's own function decides.
    pub(super) fn known(&self, name: &str) -> Option<String> {
        let steps = match self {
            Self::To(literal) => return Some(literal.value()),
            Self::Through(steps) => steps,
        };
        steps.iter().try_fold(name.to_owned(), |name, step| {
            Some(match step.get_ident()?.to_string().as_str() {
                "snake" => name.to_snake_case(),
                "camel" => name.to_lower_camel_case(),
                "pascal" => name.to_upper_camel_case(),
                "kebab" => name.to_kebab_case(),
                "upper" => name.to_uppercase(),
                "lower" => name.to_lowercase(),
                _ => return None,
            })
        })
    }

    /// An expression for what `name` becomes.
    pub(crate) fn apply(&self, name: &str, model: &TokenStream) -> TokenStream {
        match self {
            Self::To(literal) => quote!(::std::string::String::from(#literal)),
            Self::Through(steps) => {
                steps.iter().fold(quote!(::std::string::String::from(#name)), |name, step| {
                    if CASES.iter().any(|case| step.is_ident(case)) {
                        quote!(#model::__private::case::#step(&#name))
                    } else {
                        quote!(#step(&#name))
                    }
                })
            }
        }
    }
}
