//! A field and its attributes.

use quote::format_ident;
use syn::ext::IdentExt;
use syn::{Attribute, Error, Expr, Fields, Ident, Result};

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
    pub(crate) copy: bool,
    pub(crate) has_getter: bool,
}

#[derive(Clone)]
pub(crate) enum FieldDefault {
    /// `default`
    Trait,
    /// `default = now`
    Now,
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
            Some(expr) => match json_of(&expr) {
                Some(json) => Self::Literal(Box::new(expr), json),
                None => Self::Code(Box::new(expr)),
            },
        }
    }
}

impl Field {
    pub(super) fn parse_all(owner: &Ident, fields: &Fields) -> Result<Vec<Self>> {
        fields.iter().enumerate().map(|(index, field)| Self::parse(owner, index, field)).collect()
    }

    fn parse(owner: &Ident, index: usize, source: &syn::Field) -> Result<Self> {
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
            copy: false,
            has_getter: true,
        };
        source.attrs.iter().try_for_each(|attribute| field.add(attribute))?;
        Ok(field)
    }

    fn add(&mut self, attribute: &Attribute) -> Result<()> {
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
            "secret" => self.secret = true,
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
