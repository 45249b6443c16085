//! Gets the descriptions that an item's `from`s need.
//!
//! A macro first reads its item to learn which those are. It then expands to a call of the first
//! one's macro, which adds its description and calls the next. The last calls `resume`, and the
//! item is read again:
//!
//! ```text
//! Config! { [Mode] [resume] test (arguments) (item) }
//! Mode! { [resume] test (arguments) (item) {description} }
//! resume! { test (arguments) (item) {description} {description} }
//! ```

use super::Description;
use crate::errors::fail;
use crate::{syntax, tokens};
use proc_macro2::{Group, Ident, Span, TokenStream};
use quote::{quote, quote_spanned};
use syn::parse::{Parse, ParseStream};
use syn::spanned::Spanned;
use syn::{Path, PathArguments, Type};

/// Each description takes a step of the compiler's recursion, of which it allows 128.
const MAX_LOOKUPS: usize = 100;

/// Which of the macros was called.
#[derive(Clone, Copy, PartialEq)]
pub(crate) enum Task {
    Test,
    Function,
    Derive,
}

const TASKS: [(Task, &str); 3] = [
    (Task::Test, "test"),
    (Task::Function, "function"),
    (Task::Derive, "derive"),
];

/// A macro's input.
pub(crate) struct Request {
    pub(crate) task: Task,
    pub(crate) arguments: TokenStream,
    pub(crate) item: TokenStream,
    /// Empty at first.
    pub(crate) descriptions: Vec<Description>,
}

impl Request {
    pub(crate) fn lookup(&self) -> Lookup {
        Lookup {
            paths: Vec::new(),
            plain_paths: Vec::new(),
            descriptions: self.descriptions.clone(),
        }
    }
}

/// Reads what `resume` is given.
impl Parse for Request {
    fn parse(input: ParseStream) -> syn::Result<Self> {
        let word: Ident = input.parse()?;
        let Some(&(task, _)) = TASKS.iter().find(|(_, name)| word == name) else {
            return fail(word, "this macro is for locarray's own use");
        };
        let mut request = Self {
            task,
            arguments: input.parse::<Group>()?.stream(),
            item: input.parse::<Group>()?.stream(),
            descriptions: Vec::new(),
        };
        while !input.is_empty() {
            request.descriptions.push(input.parse()?);
        }
        Ok(request)
    }
}

pub(crate) struct Lookup {
    /// Those that were asked for, each once, in order. Both readings of an item ask alike.
    paths: Vec<Path>,
    /// Those of them that were written without generic arguments.
    plain_paths: Vec<Path>,
    descriptions: Vec<Description>,
}

impl Lookup {
    /// `None` in the first reading.
    pub(crate) fn description_of(&mut self, ty: &Type) -> syn::Result<Option<Description>> {
        let path = macro_path(ty)?;
        let spelling = tokens::spelling(&path);
        let known = self
            .paths
            .iter()
            .position(|known| tokens::spelling(known) == spelling);
        let position = known.unwrap_or(self.paths.len());
        if position == MAX_LOOKUPS {
            let message = format!(
                "one item can take factors from {MAX_LOOKUPS} others; gather some of them in a struct"
            );
            return fail(ty, message);
        }
        if known.is_none() {
            self.plain_paths
                .extend((spelling == tokens::spelling(ty)).then(|| path.clone()));
            self.paths.push(path);
        }
        Ok(self.descriptions.get(position).cloned())
    }

    /// The whole expansion of `request`, if descriptions have yet to be fetched.
    pub(crate) fn fetch(&self, request: &Request, harness: &TokenStream) -> Option<TokenStream> {
        let (first, others) = self
            .paths
            .split_first()
            .filter(|_| self.descriptions.is_empty())?;
        let (_, task) = TASKS.iter().find(|(task, _)| *task == request.task)?;
        let task = Ident::new(task, Span::call_site());
        let Request {
            arguments, item, ..
        } = request;

        // Outside a test build, a test's types need not have their derive.
        let cfg = (request.task == Task::Test).then(|| quote!(#[cfg(test)]));
        let checks = self
            .plain_paths
            .iter()
            .map(|path| check_has_factors(path, harness));
        Some(quote! {
            #(#cfg #checks)*
            #cfg
            #first! { #([#others])* [#harness::resume] #task (#arguments) (#item) }
        })
    }
}

/// The inside of the macro that holds `description`.
pub(super) fn rules(description: &Description) -> TokenStream {
    quote! {
        ([$($next:tt)*] $($rest:tt)*) => { $($next)*! { $($rest)* #description } };
    }
}

/// The path of the macro beside the function or the type `ty`.
fn macro_path(ty: &Type) -> syn::Result<Path> {
    match syntax::peel_type(ty) {
        Type::Path(path) if syntax::ends_in(&path.path, "Option") => fail(
            ty,
            "for an `Option`, write `vary!(is_set: bool).then(|| vary!(from Type))`",
        ),
        Type::Path(ty) if ty.qself.is_none() => {
            let mut path = ty.path.clone();
            for segment in &mut path.segments {
                segment.arguments = PathArguments::None;
            }
            Ok(path)
        }
        _ => fail(ty, "expected the path of a type or a function"),
    }
}

/// Where `path` has no factors, the compiler only says that it cannot find a macro. This adds an error
/// with the remedy. A name tells a type from a function as a rule, and nothing else can.
fn check_has_factors(path: &Path, harness: &TokenStream) -> TokenStream {
    let name = syntax::name(&path.segments.last().expect("a path has a segment").ident);
    let span = Span::call_site().located_at(path.span());
    if name.starts_with(char::is_uppercase) {
        quote!(const _: fn() = || #harness::derives_factors::<#path>();)
    } else {
        quote_spanned! {span=>
            const _: fn() = || {
                use #harness::{MarkedFunction as _, OtherFunction as _};
                #harness::has_factors((&#path).marking());
            };
        }
    }
}
