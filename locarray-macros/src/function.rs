//! The user's function, checked for what a test cannot be.

use crate::attributes::RowAttributes;
use crate::errors::{CFG_IN_MODEL, Errors};
use crate::injected::Injected;
use crate::options::Options;
use crate::{generics, syntax, tokens};
use proc_macro2::{TokenStream, TokenTree};
use quote::ToTokens;
use syn::{Attribute, Expr, FnArg, ItemFn, PatType, ReturnType, Safety, Stmt, Type};

pub(crate) struct Function {
    /// The function as written, without the attributes that moved to the rows.
    pub(crate) item: ItemFn,
    pub(crate) parameters: Vec<PatType>,
    pub(crate) injected: Vec<Injected>,
    pub(crate) row_attributes: RowAttributes,
}

/// Reads a function, even if its body is half typed. An editor mends that for an attribute, but
/// not for the second reading that `from` takes.
pub(crate) fn parse(item: TokenStream) -> syn::Result<ItemFn> {
    syn::parse2(item.clone()).or_else(|error| {
        let mut head: Vec<TokenTree> = item.into_iter().collect();
        let Some(TokenTree::Group(body)) = head.pop() else {
            return Err(error);
        };
        head.push(tokens::refilled(&body, TokenStream::new()));
        let mut function: ItemFn = syn::parse2(tokens::stream(&head))?;
        function.block.stmts = vec![Stmt::Expr(Expr::Verbatim(body.stream()), None)];
        Ok(function)
    })
}

impl Function {
    /// `options` is `None` if they could not be read.
    pub(crate) fn new(mut item: ItemFn, options: Option<&Options>, errors: &mut Errors) -> Self {
        let row_attributes = RowAttributes::take(&mut item.attrs, options, errors);

        let mut parameters = Vec::new();
        let mut injected = Vec::new();
        for input in &mut item.sig.inputs {
            let FnArg::Typed(parameter) = input else {
                errors.add(input, "a test cannot take `self`; make it a free function");
                continue;
            };
            parameter
                .attrs
                .retain(|attribute| is_allowed_on_parameter(attribute, errors));

            let awaits_all = row_attributes.awaits_fixtures();
            injected.extend(Injected::take(
                parameters.len(),
                parameter,
                awaits_all,
                errors,
            ));
            parameters.push(parameter.clone());
        }

        let function = Self {
            item,
            parameters,
            injected,
            row_attributes,
        };
        function.check_signature(errors);
        // Options that could not be read may well name the attributes that are missing.
        if let Some(options) = options {
            function.check_attributes(errors);
            function.check_name(options, errors);
        }
        function
    }

    /// Whether `item` has one more parameter than was written: the row, for its `vary!`s.
    pub(crate) fn takes_row(&self) -> bool {
        self.item.sig.inputs.len() > self.parameters.len()
    }

    /// The parameters that are not injected.
    pub(crate) fn varied_parameters(&self) -> impl Iterator<Item = &PatType> {
        let positioned = self.parameters.iter().enumerate();
        positioned.filter_map(|(position, parameter)| {
            self.injected_at(position).is_none().then_some(parameter)
        })
    }

    pub(crate) fn injected_at(&self, position: usize) -> Option<&Injected> {
        self.injected
            .iter()
            .find(|injected| injected.position == position)
    }

    /// Whether the function can fail only by panicking.
    pub(crate) fn returns_nothing(&self) -> bool {
        match self.return_type() {
            Some(Type::Tuple(tuple)) => tuple.elems.is_empty(),
            Some(Type::Never(_)) | None => true,
            Some(_) => false,
        }
    }

    pub(crate) fn never_returns(&self) -> bool {
        matches!(self.return_type(), Some(Type::Never(_)))
    }

    fn return_type(&self) -> Option<&Type> {
        match &self.item.sig.output {
            ReturnType::Type(_, ty) => Some(syntax::peel_type(ty)),
            ReturnType::Default => None,
        }
    }

    fn check_signature(&self, errors: &mut Errors) {
        let signature = &self.item.sig;
        if let Safety::Unsafe(keyword) = signature.safety {
            let message = "a test cannot be unsafe; put an `unsafe` block in its body";
            errors.add(keyword, message);
        }

        for injected in &self.injected {
            if generics::names_a_parameter(&injected.written_type, &signature.generics) {
                let message = "an #[injected] parameter has one type for all rows, so it cannot be \
                     generic; make this value in the body";
                errors.add(&injected.written_type, message);
            }
        }
    }

    fn check_attributes(&self, errors: &mut Errors) {
        let attributes = &self.row_attributes;
        if let (Some(keyword), false) = (self.item.sig.asyncness, attributes.may_run_async()) {
            let message = "an async test needs a runtime; add `#[tokio::test]` below \
                 #[locating_test], or the option `test = path::to::attribute`";
            errors.add(keyword, message);
        }

        let Some(first) = self.injected.first() else {
            return;
        };
        let place = &self.parameters[first.position].pat;
        if attributes.test_is_outermost() {
            let message =
                "#[injected] needs the standard test harness; make this value in the body";
            errors.add(place, message);
        } else if !attributes.may_inject() {
            let message = "no attribute supplies this parameter; add one below #[locating_test], \
                 such as #[rstest] or #[sqlx::test], or name yours in `each = [...]`";
            errors.add(place, message);
        }
    }

    /// The rows' module has the function's name, and hides a crate or an imported module of that
    /// name. The compiler would only say that it lacks what the test looks for.
    fn check_name(&self, options: &Options, errors: &mut Errors) {
        let ident = &self.item.sig.ident;
        let name = ident.to_string();
        let mut code = self.item.to_token_stream();
        code.extend(
            options
                .factors
                .iter()
                .map(|entry| entry.source.to_token_stream()),
        );
        let pieces = tokens::pieces(code);

        // The body may bring in a module of that name itself.
        let has_imports = pieces.iter().any(|piece| piece == "use" || piece == "mod");
        if has_imports || syntax::is_primitive(&name) {
            return;
        }
        if pieces.windows(6).any(|window| starts_a_path(window, &name)) {
            let message = format!(
                "the rows of this test go in a module called `{name}`, which hides the `{name}::` \
                 that the test uses; rename the test, or write that path in full"
            );
            errors.add(ident, message);
        }
    }
}

/// Whether the third of six pieces is `name`, as the first segment of a path to a module's item.
fn starts_a_path(window: &[String], name: &str) -> bool {
    let colons = [":", ":"];
    // These would make it a call, as in `name::<u8>()`, or a field, as in `name: ::std::fs::File`.
    let has_next_segment = window[5] != "<" && window[5] != ":";
    window[..2] != colons && window[2] == name && window[3..5] == colons && has_next_segment
}

fn is_allowed_on_parameter(attribute: &Attribute, errors: &mut Errors) -> bool {
    let path = attribute.path();
    let message = if path.is_ident("cfg") {
        CFG_IN_MODEL
    } else if ["case", "files", "values"]
        .iter()
        .any(|name| path.is_ident(name))
    {
        "#[locating_test] makes the rows; remove this, and list the values in `factors`"
    } else {
        return true;
    };
    errors.add(attribute, message);
    false
}
