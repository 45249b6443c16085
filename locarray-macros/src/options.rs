//! The attribute's arguments, as written.

use crate::errors::{Errors, fail};
use crate::syntax;
use locarray_runtime::{limits, text};
use proc_macro2::{TokenStream, TokenTree};
use syn::ext::IdentExt;
use syn::parse::{ParseStream, Parser};
use syn::{Expr, Ident, Lit, LitStr, Meta, Path, Token, token};

const NAMES: [&str; 7] = ["factors", "strength", "seed", "constraints", "include", "test", "crate"];

/// `name: expression`, in `factors` or in an included row.
pub(crate) struct Entry {
    pub(crate) name: Ident,
    pub(crate) is_exhaustive: bool,
    pub(crate) expr: Expr,
}

pub(crate) enum Include {
    File(LitStr),
    /// Each row's tokens and entries.
    Rows(Vec<(TokenTree, Vec<Entry>)>),
}

#[derive(Default)]
pub(crate) struct Options {
    /// The word `factors`, where errors about the whole model go.
    pub(crate) factors_key: Option<Ident>,
    pub(crate) factors: Vec<Entry>,
    pub(crate) strength: Option<Expr>,
    pub(crate) seed: Option<Expr>,
    pub(crate) constraints: Vec<Expr>,
    pub(crate) include: Option<Include>,
    pub(crate) test: Option<Meta>,
    pub(crate) krate: Option<Path>,
}

impl Options {
    /// `None` if the arguments are too broken for further errors about them to be of use.
    pub(crate) fn parse(tokens: TokenStream, errors: &mut Errors) -> Option<Self> {
        if let Some(span) = syntax::deeper_than(tokens.clone(), limits::MAX_DEPTH) {
            let message =
                format!("this is nested more than {} deep; flatten it", limits::MAX_DEPTH);
            return errors.keep(Err(syn::Error::new(span, message)));
        }
        let (mut options, mut seen) = (Self::default(), Vec::new());
        let mut lost_factors = false;
        let parser = |input: ParseStream| {
            separated(input, |input| {
                let key = input.call(Ident::parse_any)?;
                let name = key.to_string();
                if !NAMES.contains(&name.as_str()) {
                    let hint = text::hint(&name, "options", NAMES);
                    errors.add(&key, format!("unknown option `{name}`; {hint}"));
                    lost_factors |= text::near(&name, NAMES).is_none_or(|near| near == "factors");
                    while !input.is_empty() && !input.peek(Token![,]) {
                        input.parse::<TokenTree>()?;
                    }
                    return Ok(());
                }
                if seen.contains(&name) {
                    errors.add(&key, format!("`{name}` is given twice; keep one"));
                }
                seen.push(name);
                input.parse::<Token![=]>()?;
                options.parse_value(key, input)
            })
        };
        let parsed = parser.parse2(tokens);
        errors.keep(parsed)?;
        (options.factors_key.is_some() || !lost_factors).then_some(options)
    }

    fn parse_value(&mut self, key: Ident, input: ParseStream) -> syn::Result<()> {
        match key.to_string().as_str() {
            "factors" => {
                self.factors = entries(input, "`factors = { name: [value, ...], ... }`")?;
                self.factors_key = Some(key);
            }
            "strength" => self.strength = Some(input.parse()?),
            "seed" => self.seed = Some(input.parse()?),
            "constraints" => {
                let list: Expr = input.parse()?;
                let Expr::Array(array) = syntax::peel(&list) else {
                    return fail(list, "expected a list: `constraints = [a != 1 || b, ...]`");
                };
                self.constraints = array.elems.iter().cloned().collect();
            }
            "include" => self.include = Some(include(input)?),
            "test" => self.test = Some(input.parse()?),
            _ => self.krate = Some(input.call(Path::parse_mod_style)?),
        }
        Ok(())
    }
}

fn include(input: ParseStream) -> syn::Result<Include> {
    const FORM: &str = "`include = [{ name: value, ... }, ...]` or `include = \"rows.csv\"`";
    if !input.peek(token::Bracket) {
        let expr: Expr = input.parse()?;
        return match syntax::literal(&expr) {
            Some(Lit::Str(path)) => Ok(Include::File(path.clone())),
            _ => fail(expr, format!("expected {FORM}")),
        };
    }
    let list;
    syn::bracketed!(list in input);
    separated(&list, |row| Ok((row.fork().parse()?, entries(row, FORM)?))).map(Include::Rows)
}

fn entries(input: ParseStream, form: &str) -> syn::Result<Vec<Entry>> {
    if !input.peek(token::Brace) {
        return Err(input.error(format!("expected {form}")));
    }
    let content;
    syn::braced!(content in input);
    separated(&content, |input| {
        let name = input.call(Ident::parse_any)?;
        input.parse::<Token![:]>()?;
        let is_exhaustive = input.peek2(token::Bracket)
            && input.fork().parse::<Ident>().is_ok_and(|word| word == "exhaustive");
        if is_exhaustive {
            input.parse::<Ident>()?;
        }
        Ok(Entry { name, is_exhaustive, expr: input.parse()? })
    })
}

/// All of `input`, as items between commas.
fn separated<T>(
    input: ParseStream,
    mut item: impl FnMut(ParseStream) -> syn::Result<T>,
) -> syn::Result<Vec<T>> {
    let mut items = Vec::new();
    while !input.is_empty() {
        items.push(item(input)?);
        if !input.is_empty() {
            input.parse::<Token![,]>()?;
        }
    }
    Ok(items)
}
