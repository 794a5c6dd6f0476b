//! A field and its attributes.

use proc_macro2::TokenStream;
use quote::format_ident;
use syn::ext::IdentExt;
use syn::parse::ParseStream;
use syn::punctuated::Punctuated;
use syn::{Attribute, Error, Expr, Fields, Ident, Result, Token};

use super::form::{InputForm, OutputForm};
use super::literal::json_of;
use super::{Rules, Ty, doc_attributes};

#[derive(Clone)]
pub(crate) struct Field {
    pub(crate) ident: Ident,
    /// The identifier without any `r#`.
    pub(crate) name: String,
    pub(crate) index: syn::Index,
    pub(crate) ty: Ty,
    pub(crate) docs: Vec<Attribute>,
    pub(crate) rules: Vec<Rules>,
    pub(crate) input: InputForm,
    pub(crate) output: OutputForm,
    pub(crate) secret: bool,
    pub(crate) personal: Option<Personal>,
    pub(crate) copy: bool,
    pub(crate) has_getter: bool,
    /// In a view, the chain of getters that it is taken from, if not the one of its name.
    pub(crate) from: Vec<Ident>,
    /// Of a state: the status and the data, which stand for it among its owner's parts.
    pub(crate) flattened: Vec<Field>,
}

/// The mark `personal`, with the stand-in that it names.
#[derive(Clone)]
pub(crate) struct Personal(pub(crate) Option<Expr>);

#[derive(Clone)]
pub(crate) enum FieldDefault {
    /// `default`
    Trait,
    /// `default = now`
    Now,
    /// `default = blank`: input may leave the text out, and code must still give it.
    Blank,
    /// `default = 50`, and the same as JSON.
    Literal(Box<Expr>, String),
    /// `default = some_function()`
    Code(Box<Expr>),
}

impl FieldDefault {
    pub(super) fn new(given: Option<Expr>) -> Self {
        match given {
            None => Self::Trait,
            Some(Expr::Path(path)) if path.path.is_ident("now") => Self::Now,
            Some(Expr::Path(path)) if path.path.is_ident("blank") => Self::Blank,
            Some(expr) => match json_of(&expr) {
                Some(json) => Self::Literal(Box::new(expr), json),
                None => Self::Code(Box::new(expr)),
            },
        }
    }
}

impl Field {
    pub(super) fn parse_all(owner: &TokenStream, fields: &Fields) -> Result<Vec<Self>> {
        fields.iter().enumerate().map(|(index, field)| Self::parse(owner, index, field)).collect()
    }

    pub(crate) fn parse(owner: &TokenStream, index: usize, source: &syn::Field) -> Result<Self> {
        let ident = source.ident.clone().unwrap_or_else(|| format_ident!("value"));
        let mut field = Self {
            name: ident.unraw().to_string(),
            ident,
            index: index.into(),
            ty: Ty::new(&source.ty, owner)?,
            docs: doc_attributes(&source.attrs),
            rules: Vec::new(),
            input: InputForm::default(),
            output: OutputForm::default(),
            secret: false,
            personal: None,
            copy: false,
            has_getter: true,
            from: Vec::new(),
            flattened: Vec::new(),
        };
        source.attrs.iter().try_for_each(|attribute| field.add(owner, attribute))?;
        Ok(field)
    }

    fn add(&mut self, owner: &TokenStream, attribute: &Attribute) -> Result<()> {
        match attribute.path().get_ident().map(Ident::to_string).unwrap_or_default().as_str() {
            "rule" => {
                let mut rules = Rules::default();
                attribute.parse_nested_meta(|meta| rules.add(&meta))?;
                if rules.is_empty() {
                    let advice =
                        "name a rule here; a `message` or a `code` is for the rules beside it";
                    return Err(Error::new_spanned(attribute, advice));
                }
                self.rules.push(rules);
            }
            "input" => {
                attribute.parse_nested_meta(|it| self.input.add(&it, InputForm::ON_FIELD))?;
            }
            "output" => {
                attribute.parse_nested_meta(|it| self.output.add(&it, OutputForm::ON_FIELD))?;
            }
            "cast" => {
                self.input.cast = Some(attribute.parse_args()?);
                self.output.cast.clone_from(&self.input.cast);
            }
            "from" => {
                let getters = Punctuated::<Ident, Token![.]>::parse_separated_nonempty;
                self.from = attribute.parse_args_with(getters)?.into_iter().collect();
            }
            "flatten" if self.ty.inside("State").is_none() => {
                return Err(Error::new_spanned(attribute, "only a `State<..>` can be flattened"));
            }
            "flatten" => {
                let parts = attribute.parse_args_with(|input: ParseStream<'_>| {
                    input.parse_terminated(syn::Field::parse_named, Token![,])
                })?;
                let parts = parts.iter().enumerate().map(|(at, it)| Self::parse(owner, at, it));
                self.flattened = parts.collect::<Result<_>>()?;
            }
            "secret" => self.secret = true,
            "personal" => {
                let is_bare = matches!(attribute.meta, syn::Meta::Path(_));
                let stand_in = (!is_bare).then(|| attribute.parse_args()).transpose()?;
                self.personal = Some(Personal(stand_in));
            }
            "copy" => self.copy = true,
            "no_getter" => self.has_getter = false,
            _ => {}
        }
        Ok(())
    }

    /// The local variable that generated code holds it in.
    pub(crate) fn binding(&self) -> Ident {
        format_ident!("__field_{}", self.index.index)
    }

    /// Whether a literal is already of the field's type, and so needs no reading.
    pub(crate) fn takes_literals(&self) -> bool {
        let is_data = ["Decimal", "NaiveDate", "NaiveTime", "DateTime", "Uuid"];
        self.ty.is("String") || (self.ty.is_scalar() && !is_data.iter().any(|it| self.ty.is(it)))
    }

    /// Whether a value of the field's type can still be wrong for it.
    pub(super) fn can_be_refused(&self) -> bool {
        let reads_default =
            matches!(self.input.default, Some(FieldDefault::Literal(..))) && !self.takes_literals();
        !self.rules.is_empty() || self.ty.has_float() || reads_default
    }
}
