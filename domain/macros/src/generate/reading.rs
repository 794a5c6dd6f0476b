//! Reading fields.

use proc_macro2::TokenStream;
use quote::{quote, quote_spanned};
use syn::ext::IdentExt;

use super::{at, rules};
use crate::parse::{Declaration, Field, FieldDefault};

/// A cast as it applies to the whole of the field's type.
pub(super) fn lifted(field: &Field, cast: &syn::Expr) -> TokenStream {
    if field.ty.nullable().is_some() { quote!(__private::Lifted(#cast)) } else { quote!(#cast) }
}

/// Reads `field` from `__from`. With `or_null`, it reads an `Option` of the field's type.
pub(super) fn read(field: &Field, or_null: bool) -> TokenStream {
    let ty = &field.ty;
    let ty = if or_null { quote!(Option<#ty>) } else { quote!(#ty) };
    let read = if let Some(cast) = &field.input.cast {
        let cast = if or_null { quote!(__private::Lifted(#cast)) } else { lifted(field, cast) };
        quote!(__private::cast_input::<#ty, _, _>(&#cast, __from, __reading))
    } else {
        quote_spanned!(at(&field.ty)=> <#ty as __model::Input>::read(__from, __reading))
    };
    if field.secret { quote!(__reading.secret(__from, |__from, __reading| #read)) } else { read }
}

/// The field's default, as a `Result`, if it has one that is for code as well as for input.
pub(super) fn default(field: &Field) -> Option<TokenStream> {
    let ty = &field.ty;
    let value = match field.input.default.as_ref()? {
        FieldDefault::Now | FieldDefault::Blank => return None,
        FieldDefault::Literal(_, json) if !field.takes_literals() => {
            return Some(quote!(__private::literal::<#ty>(#json)));
        }
        FieldDefault::Literal(text, _) if ty.is("String") => quote!(<#ty>::from(#text)),
        FieldDefault::Literal(code, _) | FieldDefault::Code(code) => quote!(#code),
        FieldDefault::Trait => quote!(<#ty as ::core::default::Default>::default()),
    };
    Some(quote!(Ok::<#ty, __model::Violations>(#value)))
}

fn when_left_out(field: &Field) -> TokenStream {
    let ty = &field.ty;
    match (default(field), &field.input.default, ty.inside("Option")) {
        (Some(default), ..) => quote!(|_| Some(#default)),
        (None, Some(FieldDefault::Blank), _) => quote!(|_| Some(Ok(::std::string::String::new()))),
        (None, Some(_), None) => quote!(__private::now::<#ty>),
        (None, Some(_), Some(inner)) => {
            quote!(|__at| __private::now::<#inner>(__at).map(|__now| __now.map(Some)))
        }
        (None, None, _) => quote!(|_| <#ty as __model::Input>::absent().map(Ok)),
    }
}

fn fill(field: &Field) -> TokenStream {
    let rules = rules::function_of(field);
    if field.input.default.is_none() || field.ty.nullable().is_some() {
        let read = read(field, false);
        return quote!(__private::Slot::checked(#read?, #rules, __reading));
    }
    let read = read(field, true);
    quote! {
        match #read? {
            Some(None) => __private::Slot::Empty,
            __value => __private::Slot::checked(__value.flatten(), #rules, __reading),
        }
    }
}

/// `impl Record for #target`, where `target` is the struct or stands for a variant.
pub(super) fn record(it: &Declaration, target: &syn::Ident, fields: &[Field]) -> TokenStream {
    let types: Vec<_> = fields.iter().map(|field| &field.ty).collect();
    let indices: Vec<_> = fields.iter().map(|field| &field.index).collect();
    let bindings: Vec<_> = fields.iter().map(Field::binding).collect();
    let own_names = fields.iter().map(|field| &field.name);
    let pointers = fields.iter().map(|field| format!("/{}", field.name));
    let (fills, defaults) = (fields.iter().map(fill), fields.iter().map(when_left_out));
    let (rules, names) = (fields.iter().map(rules::function_of), names(it, fields));
    let (generics, this) = it.split_for(target);
    quote! {
        impl #generics __private::Record for #this {
            type Slots = (#(__private::Slot<#types>,)*);
            type Values = (#(#types,)*);

            fn names() -> &'static __private::Names {
                static NAMES: ::std::sync::OnceLock<__private::Names> = ::std::sync::OnceLock::new();
                NAMES.get_or_init(|| #names)
            }

            #[inline]
            fn index_of(__key: &str) -> Option<usize> {
                match __key {
                    #(#own_names => Some(#indices),)*
                    _ => None,
                }
            }

            #[inline]
            fn slots() -> Self::Slots {
                (#(__private::Slot::<#types>::Empty,)*)
            }

            #[inline]
            fn read_field<'de, __D: __model::Deserializer<'de>>(
                __slots: &mut Self::Slots,
                __index: usize,
                __from: __D,
                __reading: &mut __model::Reading<'_>,
            ) -> __Result<(), __D::Error> {
                match __index {
                    #(#indices => __slots.#indices = #fills,)*
                    _ => {}
                }
                Ok(())
            }

            #[inline]
            fn finish(__slots: Self::Slots, __reading: &mut __model::Reading<'_>) -> Option<Self::Values> {
                #(let #bindings = __slots.#indices.finish(#pointers, #defaults, #rules, __reading);)*
                Some((#(#bindings?,)*))
            }
        }
    }
}

fn names(it: &Declaration, fields: &[Field]) -> TokenStream {
    let (options, model) = (&it.options, quote!(__model));
    let shown = |name: &str, own: Option<_>| match own.or(options.output.rename.as_ref()) {
        Some(rename) => rename.apply(name, &model),
        None => quote!(::std::string::String::from(#name)),
    };
    let read = fields.iter().map(|field| {
        let (name, aliases) = (&field.name, &field.input.aliases);
        let renames = field.input.renames.iter().chain(&options.input.renames);
        let renames = renames.map(|rename| rename.apply(name, &model));
        let quoted = field.input.renames.iter().filter_map(|rename| rename.quoted());
        let shown = shown(name, field.output.rename.as_ref());
        quote!(__private::FieldNames::new(#name, &[#(#renames,)* #(#aliases.into(),)*], #shown).formerly(&[#(#quoted,)* #(#aliases,)*]))
    });
    let computed = options.output.computed.iter().map(|computed| {
        let name = computed.method.unraw().to_string();
        let shown = shown(&name, None);
        quote!(__private::FieldNames::new(#name, &[], #shown))
    });
    let (name, readable, allow_unknown) =
        (it.name().to_string(), fields.len(), options.input.allow_unknown);
    quote!(__private::Names::new(#name, ::std::vec![#(#read,)* #(#computed,)*], #readable, #allow_unknown))
}
