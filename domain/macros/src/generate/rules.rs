//! Rules as code that checks, and as data that describes.

use proc_macro2::TokenStream;
use quote::{ToTokens, format_ident, quote, quote_spanned};
use syn::{Expr, LitStr, Path};

use super::at;
use crate::parse::{Bounds, Check, Declaration, Field, Normalizer, Rules, number_of};

/// The path of the function that normalises and checks `field`.
pub(super) fn function_of(field: &Field) -> TokenStream {
    let function = format_ident!("__rules_of_{}", field.name);
    if field.rules.is_empty() { quote!(__private::no_rules) } else { quote!(Self::#function) }
}

/// Those functions, for an inherent `impl`.
pub(super) fn functions(it: &Declaration) -> TokenStream {
    let function = |field: &Field| {
        let (function, ty) = (format_ident!("__rules_of_{}", field.name), &field.ty);
        let present = if ty.is("Option") {
            quote!(let Some(__value) = __value else { return Ok(()) };)
        } else if ty.is("Patch") {
            quote!(let Some(__value) = __value.value_mut() else { return Ok(()) };)
        } else {
            quote!()
        };
        let blank =
            field.rules.iter().flat_map(|it| &it.normalizers).filter_map(|step| match step {
                Normalizer::BlankIsNone(name) => Some(quote_spanned! {at(name)=>
                    if __private::Blank::clear_if_blank(__field) { return Ok(()); }
                    let __value = &mut *__field;
                    #present
                }),
                _ => None,
            });
        let normalize = normalize(&field.rules);
        let check = check(&field.rules, field.secret || it.options.secret);
        quote! {
            #[inline]
            #[allow(unused_mut)]
            fn #function(__field: &mut #ty) -> __Result<(), __model::Violations> {
                let __value = &mut *__field;
                #present
                #normalize
                #(#blank)*
                #check
            }
        }
    };
    it.fields().iter().filter(|field| !field.rules.is_empty()).map(function).collect()
}

/// Runs the rules about the whole of `__whole`, and gathers what all of them find.
pub(super) fn whole(it: &Declaration) -> TokenStream {
    let sees_secret = it.options.secret || it.fields().iter().any(|field| field.secret);
    let wording = wording(&it.options.rules, sees_secret);
    let checks = it.options.checks.iter().map(|check| quote_spanned!(at(check)=> #check(__whole)));
    quote! {
        let mut __found = __model::Violations::new();
        #(if let Err(__more) = __private::violations(#checks) { __found.extend(__more); })*
        __found.into_result() #wording
    }
}

/// Items are normalised before their list, or sorting a second time could give another order.
fn normalize(groups: &[Rules]) -> TokenStream {
    let of_items = groups.iter().flat_map(|group| &group.checks).filter_map(|check| match check {
        Check::Each(rules) => Some(normalize(std::slice::from_ref(rules))),
        _ => None,
    });
    let of_items = of_items.filter(|steps| !steps.is_empty());
    let steps = groups.iter().flat_map(|group| &group.normalizers).map(|step| match step {
        Normalizer::BuiltIn(name) => quote_spanned!(at(name)=> __model::rules::#name(__value);),
        Normalizer::Custom(path) => quote_spanned!(at(path)=> let () = #path(__value);),
        Normalizer::BlankIsNone(_) => quote!(),
    });
    quote!(#(for __value in __value.iter_mut() { #of_items })* #(#steps)*)
}

/// A value is refused for the first rule that it breaks. The rules of a list are about different
/// places, so all of them are reported; its own `check` runs only once they hold.
fn check(groups: &[Rules], secret: bool) -> TokenStream {
    let checks = groups.iter().flat_map(|group| {
        let wording = wording(group, secret);
        let calls =
            group.checks.iter().flat_map(|it| calls(it).into_iter().map(move |call| (it, call)));
        calls.map(move |(check, call)| {
            let checked = quote!(__private::violations(#call) #wording);
            match check {
                Check::Items(_) | Check::Unique | Check::Each(_) => {
                    quote!(if let Err(__more) = #checked { __found.extend(__more); })
                }
                _ => quote!(if __found.is_empty() { #checked?; }),
            }
        })
    });
    quote!(let mut __found = __model::Violations::new(); #(#checks)* __found.into_result())
}

fn wording(rules: &Rules, secret: bool) -> TokenStream {
    let option = |text: &Option<LitStr>| text.as_ref().map_or(quote!(None), |it| quote!(Some(#it)));
    let (code, message) = (option(&rules.code), option(&rules.message));
    let reworded = (rules.code.is_some() || rules.message.is_some())
        .then(|| quote!(.map_err(|__found| __found.reworded(#code, #message))));
    let concealed = secret.then(|| quote!(.map_err(__model::Violations::concealed)));
    quote!(#reworded #concealed)
}

fn calls(check: &Check) -> Vec<TokenStream> {
    let call = match check {
        Check::Range(_) | Check::Above(_) | Check::Below(_) => {
            let call = |(function, _, limit): (&str, &str, &Expr)| {
                let (function, span, limit) =
                    (format_ident!("{function}"), at(limit), limit_of(limit));
                quote_spanned!(span=> __model::rules::#function(&*__value, #limit))
            };
            return limits(check).into_iter().map(call).collect();
        }
        Check::Chars(bounds) => {
            let (min, max) = sizes(bounds);
            quote_spanned!(at(&bounds.span)=> __model::rules::chars(__private::Text::text(&*__value), #min, #max))
        }
        Check::Items(bounds) => {
            let (min, max) = sizes(bounds);
            quote_spanned!(at(&bounds.span)=> __model::rules::items(&*__value, #min, #max))
        }
        Check::Pattern(pattern) => quote_spanned! {at(pattern)=> {
            static PATTERN: __model::rules::Pattern = __model::rules::Pattern::new(#pattern);
            PATTERN.check(__private::Text::text(&*__value))
        }},
        Check::OneOf(choices) => quote!(__model::rules::one_of(&*__value, &[#(#choices),*])),
        Check::Unique => quote!(__model::rules::unique(&*__value)),
        Check::Each(rules) => {
            let body = self::check(std::slice::from_ref(rules), false);
            quote!(__model::rules::each(__value, |__value| { #body }))
        }
        Check::Custom(path) => quote_spanned!(at(path)=> #path(&*__value)),
    };
    vec![call]
}

/// Each end of a range: the function that checks it, the rule that describes it, and its value.
fn limits(check: &Check) -> Vec<(&'static str, &'static str, &Expr)> {
    match check {
        Check::Above(limit) => vec![("above", "Above", limit)],
        Check::Below(limit) => vec![("below", "Below", limit)],
        Check::Range(Bounds { start, end, includes_end, .. }) => {
            let (function, rule) =
                if *includes_end { ("at_most", "AtMost") } else { ("below", "Below") };
            let start = start.as_deref().map(|limit| ("at_least", "AtLeast", limit));
            start.into_iter().chain(end.as_deref().map(|limit| (function, rule, limit))).collect()
        }
        _ => Vec::new(),
    }
}

/// A literal keeps its digits, so a limit on a decimal never passes through a float.
fn limit_of(expr: &Expr) -> TokenStream {
    match digits(expr) {
        Some((units, scale)) => quote!(const { __model::shape::Limit::new(#units, #scale) }),
        None => quote!(__model::shape::Limit::from(#expr)),
    }
}

fn digits(expr: &Expr) -> Option<(i128, u32)> {
    let text = number_of(expr)?;
    let (whole, decimals) = text.split_once('.').unwrap_or((&text, ""));
    Some((format!("{whole}{decimals}").parse().ok()?, decimals.len().try_into().ok()?))
}

fn sizes(Bounds { start, end, includes_end, .. }: &Bounds) -> (TokenStream, TokenStream) {
    let min = start.as_ref().map_or(quote!(0), ToTokens::to_token_stream);
    let max = match end {
        None => quote!(usize::MAX),
        Some(end) if *includes_end => quote!(#end),
        Some(end) => quote!((#end) - 1),
    };
    (min, max)
}

pub(super) fn name_of(path: &Path) -> String {
    path.segments.last().map(|segment| segment.ident.to_string()).unwrap_or_default()
}

/// The calls that add `rules` to a shape.
pub(super) fn describe(rules: &Rules) -> TokenStream {
    let normalizers = rules.normalizers.iter().map(|step| {
        let (Normalizer::BuiltIn(path) | Normalizer::BlankIsNone(path) | Normalizer::Custom(path)) =
            step;
        let name = name_of(path);
        quote!(.rule(__model::shape::Rule::Normalized(#name)))
    });
    let checks = rules.checks.iter().map(|check| {
        if let Check::Each(rules) = check {
            let rules = describe(rules);
            return quote!(.each(|__item| __item #rules));
        }
        let rules = as_data(check);
        quote!(#(.rule(__model::shape::Rule::#rules))*)
    });
    normalizers.chain(checks).collect()
}

fn as_data(check: &Check) -> Vec<TokenStream> {
    let sized = |bounds: &Bounds, least: TokenStream, most: TokenStream| {
        let (min, max) = sizes(bounds);
        let least = bounds.start.as_ref().map(|_| quote!(#least(#min)));
        least.into_iter().chain(bounds.end.as_ref().map(|_| quote!(#most(#max)))).collect()
    };
    match check {
        Check::Chars(bounds) => sized(bounds, quote!(MinChars), quote!(MaxChars)),
        Check::Items(bounds) => sized(bounds, quote!(MinItems), quote!(MaxItems)),
        Check::Pattern(pattern) => vec![quote!(Pattern(#pattern))],
        Check::OneOf(choices) => {
            vec![quote!(OneOf(::std::vec![#(__model::Json::from(#choices)),*]))]
        }
        Check::Unique => vec![quote!(Unique)],
        Check::Custom(path) => {
            let name = name_of(path);
            vec![quote!(Custom(#name))]
        }
        Check::Range(_) | Check::Above(_) | Check::Below(_) | Check::Each(_) => {
            let rule = |(_, rule, limit)| {
                let (rule, limit) = (format_ident!("{rule}"), limit_of(limit));
                quote!(#rule(#limit))
            };
            limits(check).into_iter().map(rule).collect()
        }
    }
}
