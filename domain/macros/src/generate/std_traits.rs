//! `Debug`, `Display`, `FromStr`, equality, hashing and order.

use proc_macro2::TokenStream;
use quote::quote;

use crate::parse::{Body, Declaration, Field, FieldDefault, Role};

/// `body` writes `self` to `__f`.
pub(super) fn debug(it: &Declaration, name: &syn::Ident, body: &TokenStream) -> TokenStream {
    let text = name.to_string();
    let secretly = quote!(__f.debug_tuple(#text).field(&__private::Redacted).finish());
    let body = if it.options.secret { &secretly } else { body };
    let debug = quote! {
        impl ::core::fmt::Debug for #name {
            fn fmt(&self, __f: &mut ::core::fmt::Formatter<'_>) -> ::core::fmt::Result {
                #body
            }
        }
    };
    if it.options.generates("Debug") { debug } else { quote!() }
}

/// Shows named fields, which are in their bindings.
pub(super) fn debug_fields<'a>(
    name: &syn::Ident,
    fields: impl IntoIterator<Item = &'a Field>,
) -> TokenStream {
    let shown = fields.into_iter().map(|field| {
        let (name, value) = (&field.name, field.binding());
        if field.secret { quote!(#name, &__private::Redacted) } else { quote!(#name, #value) }
    });
    let name = name.to_string();
    quote!(__f.debug_struct(#name) #(.field(#shown))* .finish())
}

/// `Display` and `FromStr`, each of which reads what the other prints.
pub(super) fn text(it: &Declaration) -> TokenStream {
    let name = it.name();
    let as_json = quote!(__private::display_json(self, __f));
    let (display, parse) = match &it.body {
        Body::Single(field) => {
            let is_cast = field.input.cast.is_some() || field.output.cast.is_some();
            let is_text = field.ty.is("String") && !is_cast;
            let is_plain = field.takes_literals() || field.ty.is("Decimal");
            let display = quote!(::core::fmt::Display::fmt(&self.0.get().0, __f));
            let parse = if is_text {
                quote!(__private::build((__text.to_owned(),)))
            } else {
                quote!(__private::parse_printed(__text))
            };
            (if is_plain && !is_cast && !it.options.secret { display } else { as_json }, parse)
        }
        Body::Names(_) if it.options.secret => (as_json, quote!(__private::parse_text(__text))),
        Body::Names(_) => (quote!(__f.pad(self.name())), quote!(__private::parse_text(__text))),
        Body::Record(_) | Body::Tagged(_) => (as_json, quote!(__private::parse_json(__text))),
    };
    let display = it.options.generates("Display").then_some(quote! {
        impl ::core::fmt::Display for #name {
            fn fmt(&self, __f: &mut ::core::fmt::Formatter<'_>) -> ::core::fmt::Result {
                #display
            }
        }
    });
    let from_str = it.options.generates("FromStr").then_some(quote! {
        impl ::core::str::FromStr for #name {
            type Err = __model::Violations;

            fn from_str(__text: &str) -> __Result<Self, __model::Violations> {
                #parse
            }
        }
    });
    let has_text = it.role == Role::Value || matches!(it.body, Body::Names(_));
    if has_text { quote!(#display #from_str) } else { quote!() }
}

/// Hashes fields, which are in their bindings.
pub(super) fn hash_fields(fields: &[Field]) -> TokenStream {
    let hash = |field: &Field| {
        let value = field.binding();
        if field.ty.has_float() {
            quote!(__private::FloatHash::float_hash(#value, __state);)
        } else {
            quote!(::core::hash::Hash::hash(#value, __state);)
        }
    };
    fields.iter().map(hash).collect()
}

/// `Eq` and `Hash` for a value. `body` feeds `self` to `__state`.
pub(super) fn hash(it: &Declaration, body: &TokenStream) -> TokenStream {
    let name = it.name();
    let hash = quote! {
        impl ::core::cmp::Eq for #name {}

        impl ::core::hash::Hash for #name {
            fn hash<__H: ::core::hash::Hasher>(&self, __state: &mut __H) {
                #body
            }
        }
    };
    if it.role == Role::Value { hash } else { quote!() }
}

/// Equality of a struct and, on request, its order: field by field.
pub(super) fn comparisons(it: &Declaration) -> TokenStream {
    let name = it.name();
    let indices: Vec<_> = it.fields().iter().map(|field| &field.index).collect();
    let steps = it.fields().iter().map(|Field { index, ty, .. }| {
        let (this, other) = (quote!(&self.0.get().#index), quote!(&__other.0.get().#index));
        if ty.has_float() {
            // NaN is refused on the way in.
            quote!(::core::cmp::PartialOrd::partial_cmp(#this, #other).unwrap_or(::core::cmp::Ordering::Equal))
        } else {
            quote!(::core::cmp::Ord::cmp(#this, #other))
        }
    });
    let order = it.options.ordered.then_some(quote! {
        impl ::core::cmp::Ord for #name {
            fn cmp(&self, __other: &Self) -> ::core::cmp::Ordering {
                ::core::cmp::Ordering::Equal #(.then_with(|| #steps))*
            }
        }

        impl ::core::cmp::PartialOrd for #name {
            fn partial_cmp(&self, __other: &Self) -> Option<::core::cmp::Ordering> {
                Some(::core::cmp::Ord::cmp(self, __other))
            }
        }
    });
    quote! {
        impl ::core::cmp::PartialEq for #name {
            fn eq(&self, __other: &Self) -> bool {
                true #(&& self.0.get().#indices == __other.0.get().#indices)*
            }
        }

        #order
    }
}

pub(super) fn default(it: &Declaration) -> TokenStream {
    let (name, text) = (it.name(), it.name().to_string());
    let body = match (&it.body, &it.options.default) {
        _ if it.is_unit() => quote!(Self),
        (_, None) => return quote!(),
        (Body::Single(field), _) => {
            let default = super::reading::default(field);
            quote!(__private::default_of(#text, #default.and_then(|__value| __private::build((__value,)))))
        }
        (_, Some(FieldDefault::Code(variant))) => quote!(#variant),
        _ if it.is_fallible() => quote!(__private::default_of(#text, Self::builder().build())),
        _ => quote!(Self::builder().build()),
    };
    quote! {
        impl ::core::default::Default for #name {
            fn default() -> Self {
                #body
            }
        }
    }
}
