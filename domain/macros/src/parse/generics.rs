//! Type parameters.

use proc_macro2::TokenStream;
use quote::quote;
use syn::{Error, GenericParam, Generics, Result, parse_quote};

use super::{Declaration, Options, Role, Ty};

/// Asks of each parameter what a field must be.
pub(super) fn bound(role: Role, options: &Options, generics: &mut Generics) -> Result<()> {
    if !generics.params.is_empty() && !matches!(role, Role::Value | Role::Dto) {
        let advice = "it is stored under its name, so it cannot be generic; only a `#[value]` or \
                      a `#[dto]` can";
        return Err(Error::new_spanned(generics, advice));
    }
    let needs = [
        (true, quote!(::ladework_model::Data)),
        (role == Role::Value, quote!(::core::cmp::Eq)),
        (role == Role::Value, quote!(::core::hash::Hash)),
        (options.copy, quote!(::core::marker::Copy)),
        (options.ordered, quote!(::core::cmp::Ord)),
    ];
    for parameter in &mut generics.params {
        let GenericParam::Type(parameter) = parameter else {
            let advice = "only types can be parameters here; a declared type owns its data";
            return Err(Error::new_spanned(parameter, advice));
        };
        for (_, bound) in needs.iter().filter(|(applies, _)| *applies) {
            parameter.bounds.push(parse_quote!(#bound));
        }
    }
    Ok(())
}

impl Declaration {
    /// What goes after `impl`, and what goes after `for`.
    pub(crate) fn split(&self) -> (TokenStream, TokenStream) {
        self.split_for(self.name())
    }

    /// The same, for another type that has the same parameters.
    pub(crate) fn split_for(&self, name: &syn::Ident) -> (TokenStream, TokenStream) {
        let (parameters, arguments, conditions) = self.item.generics.split_for_impl();
        (quote!(#parameters), quote!(#name #arguments #conditions))
    }

    /// `name`, applied to the declaration's parameters.
    pub(crate) fn applied(&self, name: &syn::Ident) -> TokenStream {
        let (_, arguments, _) = self.item.generics.split_for_impl();
        quote!(#name #arguments)
    }

    pub(crate) fn parameters(&self) -> Vec<&syn::Ident> {
        self.item.generics.type_params().map(|parameter| &parameter.ident).collect()
    }

    /// Each parameter with its bounds, for a list that has other parameters too.
    pub(crate) fn bounded(&self) -> Vec<TokenStream> {
        let bounded = |syn::TypeParam { ident, bounds, .. }: &_| quote!(#ident: #bounds);
        self.item.generics.type_params().map(bounded).collect()
    }

    /// Whether `ty` depends on a parameter, so that nothing can be asked about it.
    pub(crate) fn is_open(&self, ty: &Ty) -> bool {
        ty.mentions(&|name| self.parameters().contains(&name))
    }
}
