//! The `#[locating_test]` attribute. Use it through [locarray](https://docs.rs/locarray).
//!
//! The arguments (`options`) and the function (`function`) are parsed, checked against each other
//! (`factors`, `constraints`, `include`), given an array (`plan`) and expanded (`dispatch`,
//! `expand`).

mod constraints;
mod dispatch;
mod errors;
mod expand;
mod factors;
mod function;
mod include;
mod options;
mod plan;
mod syntax;

use errors::Errors;
use function::Function;
use options::Options;
use proc_macro::TokenStream;

#[expect(missing_docs, reason = "documented where `locarray` re-exports it")]
#[proc_macro_attribute]
pub fn locating_test(arguments: TokenStream, item: TokenStream) -> TokenStream {
    let Ok(parsed) = syn::parse(item.clone()) else {
        let message = "#[locating_test] goes on a function";
        let error = syn::Error::new(proc_macro2::Span::call_site(), message).into_compile_error();
        return TokenStream::from_iter([error.into(), item]);
    };
    let mut errors = Errors::default();
    let options = Options::parse(arguments.into(), &mut errors);
    let function = Function::new(parsed, options.as_ref(), &mut errors);
    let planned = options.as_ref().and_then(|options| plan::make(options, &function, &mut errors));
    match options.zip(planned) {
        Some((options, planned)) => expand::rows(&options, &function, &planned),
        None => expand::fallback(&function, errors),
    }
    .into()
}
