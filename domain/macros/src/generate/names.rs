//! An enum of bare names. A status is one, with a table.

use proc_macro2::TokenStream;
use quote::quote;

use super::{data, scoped, shape, std_traits};
use crate::parse::{Declaration, Variant};

/// `machine` is an `Option<&'static Machine>`.
pub(crate) fn names_enum(
    it: &Declaration,
    variants: &[Variant],
    machine: &TokenStream,
) -> TokenStream {
    let (item, name, vis) = (&it.item, it.name(), &it.item.vis);
    let idents: Vec<_> = variants.iter().map(|variant| &variant.ident).collect();
    let (names, shown) =
        (variants.iter().map(|it| &it.name), idents.iter().map(ToString::to_string));
    let spellings = shape::spellings(variants);
    let shapes = variants.iter().map(|variant| shape::of_variant(variant, &quote!(::std::vec![])));
    let kind = quote!(__model::shape::Kind::Enum { variants: ::std::vec![#(#shapes),*], machine: #machine });
    let read = quote!(Ok(__private::read_variant(#spellings, __from, __reading)?.map(|__index| Self::ALL[__index])));
    let implementations = [
        quote! {
            impl #name {
                /// Every variant, in the order of the declaration.
                #vis const ALL: &'static [Self] = &[#(Self::#idents),*];

                /// Its name in JSON and in a column.
                #vis const fn name(self) -> &'static str {
                    match self {
                        #(Self::#idents => #names,)*
                    }
                }
            }
        },
        data::input(it, &read, &quote!()),
        data::output(it, &quote!(__model::Serializer::serialize_str(__to, self.name()))),
        data::describe(it, &quote!(__model::Shape::new(#kind))),
        data::guarantees(it, std::iter::empty()),
        std_traits::debug(
            it,
            name,
            &quote!(__f.write_str(match self { #(Self::#idents => #shown,)* })),
        ),
        std_traits::text(it),
        std_traits::default(it),
    ];
    let implementations = scoped(it, &implementations.into_iter().collect());
    let order = it.options.ordered.then(|| quote!(, PartialOrd, Ord));
    quote! {
        #[derive(Clone, Copy, PartialEq, Eq, Hash #order)]
        #item
        #implementations
    }
}
