//! `Debug`, `Display`, `FromStr`, equality, hashing and order.

use proc_macro2::TokenStream;
use quote::quote;

use crate::parse::{Body, Declaration, Field, FieldDefault, Role, Ty};

/// `body` writes `self` to `__f`.
pub(super) fn debug(it: &Declaration, name: &syn::Ident, body: &TokenStream) -> TokenStream {
    let (generics, this) = it.split_for(name);
    let text = name.to_string();
    let secretly = quote!(__f.debug_tuple(#text).field(&__private::Redacted).finish());
    let body = if it.options.secret { &secretly } else { body };
    let debug = quote! {
        impl #generics ::core::fmt::Debug for #this {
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
    let (generics, this) = it.split();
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
        impl #generics ::core::fmt::Display for #this {
            fn fmt(&self, __f: &mut ::core::fmt::Formatter<'_>) -> ::core::fmt::Result {
                #display
            }
        }
    });
    let from_str = it.options.generates("FromStr").then_some(quote! {
        impl #generics ::core::str::FromStr for #this {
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
        let (value, hash) = (field.binding(), hash_of(&field.ty));
        quote!({ let __value = #value; #hash })
    };
    fields.iter().map(hash).collect()
}

/// Hashes `__value`. Floats and the hashed collections have no `Hash`, so this walks down to them.
fn hash_of(ty: &Ty) -> TokenStream {
    let plain = quote!(::core::hash::Hash::hash(__value, __state););
    if !ty.mentions(&|name| ["f32", "f64", "HashMap", "HashSet"].iter().any(|it| name == it)) {
        return plain;
    }
    let size = quote!(::core::hash::Hasher::write_usize(__state, __value.len()););
    let inner = |wrapper, index| ty.argument(wrapper, index).as_ref().map(hash_of);
    if ty.is("f32") || ty.is("f64") {
        quote!(__private::hash_float(*__value, __state);)
    } else if ty.is("HashMap") || ty.is("HashSet") {
        // Equal ones differ in their order.
        size
    } else if let Some(item) = inner("Vec", 0) {
        quote!(#size for __value in __value { #item })
    } else if let Some(item) = inner("BTreeMap", 1) {
        quote!(#size for (__key, __value) in __value { ::core::hash::Hash::hash(__key, __state); #item })
    } else if let Some(item) = inner("Option", 0) {
        quote!(if let Some(__value) = __value { #item })
    } else if let Some(item) = inner("Patch", 0) {
        quote!(if let Some(__value) = __value.value() { #item })
    } else if let Some(item) = inner("Box", 0) {
        quote!(let __value = &**__value; #item)
    } else {
        plain
    }
}

/// `Eq` and `Hash` for a value. `body` feeds `self` to `__state`.
pub(super) fn hash(it: &Declaration, body: &TokenStream) -> TokenStream {
    let (generics, this) = it.split();
    let hash = quote! {
        impl #generics ::core::cmp::Eq for #this {}

        impl #generics ::core::hash::Hash for #this {
            fn hash<__H: ::core::hash::Hasher>(&self, __state: &mut __H) {
                #body
            }
        }
    };
    if it.role == Role::Value { hash } else { quote!() }
}

/// Equality of a struct and, on request, its order: field by field.
pub(super) fn comparisons(it: &Declaration) -> TokenStream {
    let (generics, this) = it.split();
    let indices: Vec<_> = it.fields().iter().map(|field| &field.index).collect();
    let steps = it.fields().iter().map(|Field { index, ty, .. }| {
        let (this, other) = (quote!(&self.0.get().#index), quote!(&__other.0.get().#index));
        if ty.mentions(&|name| name == "f32" || name == "f64") {
            // NaN is refused on the way in.
            quote!(::core::cmp::PartialOrd::partial_cmp(#this, #other).unwrap_or(::core::cmp::Ordering::Equal))
        } else {
            quote!(::core::cmp::Ord::cmp(#this, #other))
        }
    });
    let order = it.options.ordered.then_some(quote! {
        impl #generics ::core::cmp::Ord for #this {
            fn cmp(&self, __other: &Self) -> ::core::cmp::Ordering {
                ::core::cmp::Ordering::Equal #(.then_with(|| #steps))*
            }
        }

        impl #generics ::core::cmp::PartialOrd for #this {
            fn partial_cmp(&self, __other: &Self) -> Option<::core::cmp::Ordering> {
                Some(::core::cmp::Ord::cmp(self, __other))
            }
        }
    });
    quote! {
        impl #generics ::core::cmp::PartialEq for #this {
            fn eq(&self, __other: &Self) -> bool {
                true #(&& self.0.get().#indices == __other.0.get().#indices)*
            }
        }

        #order
    }
}

pub(super) fn default(it: &Declaration) -> TokenStream {
    let (generics, this) = it.split();
    let text = it.name().to_string();
    let builder = super::builder::empty(it);
    let body = match (&it.body, &it.options.default) {
        _ if it.is_unit() => quote!(Self),
        (_, None) => return quote!(),
        (Body::Single(field), _) => {
            let default = super::reading::default(field);
            quote!(__private::default_of(#text, #default.and_then(|__value| __private::build((__value,)))))
        }
        (_, Some(FieldDefault::Code(variant))) => quote!(#variant),
        _ if it.is_fallible() => quote!(__private::default_of(#text, #builder.build())),
        _ => quote!(#builder.build()),
    };
    quote! {
        impl #generics ::core::default::Default for #this {
            fn default() -> Self {
                #body
            }
        }
    }
}
