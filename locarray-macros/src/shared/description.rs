//! What a test must know of a function's or a type's factors.

use crate::constraints::Condition;
use crate::declared::Declared;
use crate::files::Files;
use crate::values::Value;
use locarray_runtime::model::Model;
use locarray_runtime::stored::model::{model_as_json, model_from_json};
use proc_macro2::TokenStream;
use quote::{ToTokens, quote};
use syn::parse::{Parse, ParseStream};
use syn::{LitBool, LitStr};

#[derive(Clone)]
pub(crate) struct Description {
    pub(crate) is_function: bool,
    /// Its labels are [described values](Value::description), and it has no constraints for guards.
    pub(crate) model: Model,
    pub(crate) files: Vec<Files>,
}

impl Description {
    pub(super) fn of(declared: &Declared, is_function: bool) -> Self {
        let mut model = declared.model(Value::description);
        model.constraints = declared
            .constraints
            .iter()
            .map(Condition::as_constraint)
            .collect();
        Self {
            is_function,
            model,
            files: declared.files.clone(),
        }
    }
}

impl ToTokens for Description {
    fn to_tokens(&self, tokens: &mut TokenStream) {
        let (is_function, files) = (self.is_function, &self.files);
        let model = model_as_json(&self.model);
        tokens.extend(quote!({ #is_function #model #(#files)* }));
    }
}

impl Parse for Description {
    fn parse(input: ParseStream) -> syn::Result<Self> {
        let fields;
        syn::braced!(fields in input);
        let is_function = fields.parse::<LitBool>()?.value;
        let Some(model) = model_from_json(&fields.parse::<LitStr>()?.value()) else {
            return Err(input.error("these factors are from another version of locarray; use one"));
        };
        let mut files = Vec::new();
        while !fields.is_empty() {
            files.push(fields.parse()?);
        }
        Ok(Self {
            is_function,
            model,
            files,
        })
    }
}
