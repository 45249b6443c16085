//! The user's function, and which of its attributes belong on the rows.

use crate::errors::Errors;
use crate::options::Options;
use crate::syntax;
use syn::{
    Attribute, Expr, FnArg, ItemFn, Meta, MetaNameValue, PatType, Path, ReturnType, Safety, Type,
};

pub(crate) struct Function {
    /// Whole, but for the attributes that only a test can have.
    pub(crate) item: ItemFn,
    pub(crate) parameters: Vec<PatType>,
    /// What makes each row a test, unless it is the built-in `#[test]`.
    pub(crate) runtime: Option<Meta>,
    /// `#[ignore]`, `#[should_panic]` and the like.
    pub(crate) row_attributes: Vec<Attribute>,
}

impl Function {
    pub(crate) fn new(mut item: ItemFn, options: Option<&Options>, errors: &mut Errors) -> Self {
        let chosen = options.and_then(|options| options.test.as_ref());
        let (mut runtime, mut row_attributes) = (chosen.cloned(), Vec::new());
        for attribute in std::mem::take(&mut item.attrs) {
            let path = segments(attribute.path());
            let is_chosen = chosen.is_some_and(|chosen| segments(chosen.path()) == path);
            match path.iter().map(String::as_str).collect::<Vec<_>>()[..] {
                ["ignore" | "should_panic"] => row_attributes.push(attribute),
                // serial_test's attributes drop a function's parameters.
                [.., "serial" | "parallel" | "file_serial" | "file_parallel"] => {
                    row_attributes.push(attribute)
                }
                ["test"] | ["core" | "std", "prelude", _, "test"] => {}
                _ if is_chosen => {}
                [.., "test" | "wasm_bindgen_test"] if runtime.is_none() => {
                    runtime = Some(attribute.meta)
                }
                [.., "test" | "wasm_bindgen_test" | "locating_test" | "rstest" | "test_case"] => {
                    errors.add(
                        attribute,
                        "a second test attribute would run each row twice; keep one",
                    );
                }
                _ => item.attrs.push(attribute),
            }
        }
        runtime = runtime.filter(|meta| !matches!(meta, Meta::Path(path) if path.is_ident("test")));

        let signature = &item.sig;
        if let (Some(token), None, Some(_)) = (signature.asyncness, &runtime, options) {
            errors.add(
                token,
                "an async test needs a runtime; add `#[tokio::test]` below #[locating_test], \
                 or the option `test = path::to::attribute`",
            );
        }
        if let Safety::Unsafe(token) = signature.safety {
            errors.add(token, "a test cannot be unsafe; put an `unsafe` block in its body");
        }
        if signature.inputs.is_empty() {
            errors.add(
                &signature.ident,
                "this test has no parameters to vary; add some, or use #[test]",
            );
        }
        let mut parameters = Vec::new();
        for input in &signature.inputs {
            match input {
                FnArg::Typed(parameter) => parameters.push(parameter.clone()),
                FnArg::Receiver(_) => {
                    errors.add(input, "a test cannot take `self`; make it a free function")
                }
            }
        }
        for cfg in parameters.iter().flat_map(|p| &p.attrs).filter(|a| a.path().is_ident("cfg")) {
            errors.add(cfg, crate::factors::NO_CFG);
        }
        Self { item, parameters, runtime, row_attributes }
    }

    pub(crate) fn row_attribute(&self, name: &str) -> Option<&Attribute> {
        self.row_attributes.iter().find(|attribute| attribute.path().is_ident(name))
    }

    /// The text that `#[should_panic]` asks for. The compiler reports a malformed attribute.
    pub(crate) fn expected_panic(&self) -> Option<Expr> {
        match &self.row_attribute("should_panic")?.meta {
            Meta::Path(_) => None,
            Meta::NameValue(pair) => Some(pair.value.clone()),
            Meta::List(list) => list.parse_args::<MetaNameValue>().ok().map(|pair| pair.value),
        }
    }

    /// Whether the function can fail only by panicking.
    pub(crate) fn returns_nothing(&self) -> bool {
        match &self.item.sig.output {
            ReturnType::Default => true,
            ReturnType::Type(_, ty) => match syntax::peel_type(ty) {
                Type::Tuple(tuple) => tuple.elems.is_empty(),
                ty => matches!(ty, Type::Never(_)),
            },
        }
    }
}

fn segments(path: &Path) -> Vec<String> {
    path.segments.iter().map(|segment| segment.ident.to_string()).collect()
}
