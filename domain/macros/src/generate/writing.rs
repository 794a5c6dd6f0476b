//! Writing fields.

use proc_macro2::TokenStream;
use quote::quote;

use super::reading::lifted;
use crate::parse::{Declaration, Field};

/// Hands `field` to `write`, in the spelling that the form calls for.
pub(super) fn spelled(field: &Field, write: impl Fn(TokenStream) -> TokenStream) -> TokenStream {
    let (value, ty) = (field.binding(), &field.ty);
    match &field.output.cast {
        _ if field.secret => write(quote!(&__private::Secret(#value))),
        None => write(quote!(#value)),
        Some(cast) => {
            let cast = lifted(field, cast);
            let stored = write(quote!(#value));
            let shown = write(quote!(&__model::cast::OutputCast::<#ty>::write(&#cast, #value)));
            quote!(if __writing.is_stored() { #stored } else { #shown })
        }
    }
}

/// Writes the fields, which are in their bindings, as an object. `tag` names a variant.
pub(super) fn record(
    it: &Declaration,
    record: &syn::Ident,
    fields: &[Field],
    tag: Option<&TokenStream>,
) -> TokenStream {
    let is_written = |field: &Field| {
        if field.output.hide { quote!(__writing.is_stored()) } else { quote!(true) }
    };
    let conditions: Vec<_> = fields.iter().map(is_written).collect();
    let bindings = fields.iter().map(Field::binding);
    let writes = fields.iter().map(|field| {
        let index = &field.index;
        spelled(field, |value| quote!(__record.field(#index, #value)?))
    });
    let computed = &it.options.output.computed;
    let (tags, extra) = (usize::from(tag.is_some()), computed.len());
    let computed = computed.iter().zip(fields.len()..).map(|(computed, index)| {
        let (method, ty) = (&computed.method, &computed.ty);
        quote!(if !__writing.is_stored() { __record.field::<#ty>(#index, &self.#method())?; })
    });
    let (tag, record) = (tag.into_iter(), it.applied(record));
    quote! {
        let __len = #tags + #extra * usize::from(!__writing.is_stored())
            #(+ usize::from(#conditions && __private::is_sent(#bindings)))*;
        let __names = <#record as __private::Record>::names();
        let mut __record = __private::RecordWriter::start(__to, __writing, __names, __len)?;
        #(__record.tag(#tag)?;)*
        #(if #conditions { #writes; })*
        #(#computed)*
        __record.end()
    }
}
