//! The attribute's arguments, as written.

use crate::errors::{CFG_IN_MODEL, Errors, fail};
use crate::name::Name;
use crate::source::{self, Source};
use crate::syntax::{self, comma_separated};
use crate::tokens;
use locarray_runtime::model::limits::MAX_DEPTH;
use locarray_runtime::text;
use proc_macro2::{TokenStream, TokenTree};
use quote::quote;
use std::fmt::Display;
use syn::ext::IdentExt;
use syn::parse::{ParseStream, Parser};
use syn::{Expr, ExprAssign, Generics, Ident, Lit, LitStr, Meta, Path, Token, token};

const OPTION_NAMES: [&str; 13] = [
    "factors",
    "explore",
    "strength",
    "array",
    "groups",
    "seed",
    "constraints",
    "known",
    "include",
    "keep",
    "each",
    "test",
    "crate",
];

const FACTORS_FORM: &str = "`factors = { name: [value, ...], ... }`";
pub(crate) const CONSTRAINTS_FORM: &str = "constraints = [a != 1 || b, ...]";
const KEEP_FORM: &str = "`keep = [{ name: value, ... }, ...]`";
const INCLUDE_FORM: &str = "`include = [{ name: value, ... }, ...]`, `include = \"rows.csv\"`, \
     or both in one list";

#[derive(Default)]
pub(crate) struct Options {
    /// The word `factors`, where errors about the whole model go.
    pub(crate) factors_key: Option<Ident>,
    pub(crate) factors: Vec<Entry>,
    pub(crate) explore: Option<Expr>,
    pub(crate) strength: Option<Expr>,
    pub(crate) array: Option<Expr>,
    /// Like `constraints`.
    pub(crate) groups: TokenStream,
    pub(crate) seed: Option<Expr>,
    /// What is between the brackets. It cannot be read until the factors are known.
    pub(crate) constraints: TokenStream,
    /// Like `constraints`.
    pub(crate) known: TokenStream,
    pub(crate) include: Include,
    pub(crate) keep: Vec<WrittenRow>,
    pub(crate) each: Vec<Meta>,
    pub(crate) test: Option<Meta>,
    pub(crate) crate_path: Option<Path>,
}

/// `name: values` in `factors`.
pub(crate) struct Entry {
    pub(crate) name: Ident,
    pub(crate) source: Source,
}

/// All that the `include` options ask for.
#[derive(Default)]
pub(crate) struct Include {
    pub(crate) file: Option<LitStr>,
    pub(crate) rows: Vec<WrittenRow>,
}

/// `{ name: value, ... }` in `include` or `keep`.
pub(crate) struct WrittenRow {
    /// The whole row, for errors to point at.
    pub(crate) tokens: TokenTree,
    pub(crate) cells: Vec<(Name, Expr)>,
}

impl Options {
    /// `None` if the arguments are too broken for further errors about them to be of use.
    pub(crate) fn parse(
        arguments: TokenStream,
        generics: &Generics,
        errors: &mut Errors,
    ) -> Option<Self> {
        errors.keep(check_depth(&arguments))?;

        let mut reader = OptionReader {
            type_names: generics
                .type_params()
                .map(|ty| syntax::name(&ty.ident))
                .collect(),
            ..OptionReader::default()
        };
        let parser = |input: ParseStream| comma_separated(input, |one| reader.read(one, errors));
        let parsed = parser.parse2(arguments);
        errors.keep(parsed)?;

        // Otherwise each parameter would add an error that it has no values.
        if reader.may_have_skipped_factors && reader.options.factors_key.is_none() {
            return None;
        }
        Some(reader.options)
    }
}

/// The path of the runtime's harness, given the option `crate`.
pub(crate) fn harness_path(crate_path: Option<&Path>) -> TokenStream {
    match crate_path {
        Some(path) => quote!(#path::__private),
        None => quote!(::locarray::__private),
    }
}

pub(crate) fn check_depth(arguments: &TokenStream) -> syn::Result<()> {
    let Some(span) = tokens::deeper_than(arguments.clone(), MAX_DEPTH) else {
        return Ok(());
    };
    let message = format!("this is nested more than {MAX_DEPTH} deep; flatten it");
    Err(syn::Error::new(span, message))
}

#[derive(Default)]
struct OptionReader {
    options: Options,
    /// The function's type parameters, whose values are types.
    type_names: Vec<String>,
    seen: Vec<String>,
    /// Whether an unknown option may have been meant as `factors`.
    may_have_skipped_factors: bool,
}

impl OptionReader {
    /// Reads one `name = value`.
    fn read(&mut self, input: ParseStream, errors: &mut Errors) -> syn::Result<()> {
        let key = input.call(Ident::parse_any)?;
        let name = key.to_string();

        if !OPTION_NAMES.contains(&name.as_str()) {
            let hint = text::hint(&name, "options", OPTION_NAMES);
            errors.add(&key, format!("unknown option `{name}`; {hint}"));

            let meant = text::near(&name, OPTION_NAMES);
            self.may_have_skipped_factors |= matches!(meant, None | Some("factors"));
            return syntax::until_comma(input).map(drop);
        }

        // A report's line can be pasted beside any other.
        if self.seen.contains(&name) && name != "include" && name != "keep" {
            errors.add(&key, format!("`{name}` is given twice; keep one"));
        }
        self.seen.push(name);

        input.parse::<Token![=]>()?;
        self.read_value(key, input)
    }

    fn read_value(&mut self, key: Ident, input: ParseStream) -> syn::Result<()> {
        let name = key.to_string();
        let options = &mut self.options;
        match name.as_str() {
            "factors" => {
                options.factors = parse_braces(input, FACTORS_FORM, |entry| {
                    parse_entry(entry, &self.type_names)
                })?;
                options.factors_key = Some(key);
            }
            "explore" => options.explore = Some(input.parse()?),
            "strength" => options.strength = Some(input.parse()?),
            "array" => options.array = Some(input.parse()?),
            "groups" => {
                options.groups =
                    parse_list(input, "groups = [{ strength: 3, factors: [a, b, c] }]")?
            }
            "seed" => options.seed = Some(input.parse()?),
            "constraints" => options.constraints = parse_list(input, CONSTRAINTS_FORM)?,
            "known" => options.known = parse_list(input, "known = [a == 1 && b, ...]")?,
            "include" => self.read_include(input)?,
            "keep" => {
                let list = parse_list(input, KEEP_FORM.trim_matches('`'))?;
                let row = |row: ParseStream| parse_row(row, KEEP_FORM, &self.type_names);
                let parser = |list: ParseStream| comma_separated(list, row);
                options.keep.extend(parser.parse2(list)?);
            }
            "each" => options.each = parse_each(input)?,
            "test" => options.test = Some(input.parse()?),
            "crate" => options.crate_path = Some(input.call(Path::parse_mod_style)?),
            other => unreachable!("`{other}` is in OPTION_NAMES, but is not read"),
        }
        Ok(())
    }

    fn read_include(&mut self, input: ParseStream) -> syn::Result<()> {
        if !input.peek(token::Bracket) {
            return self.read_included_file(input);
        }

        let list;
        syn::bracketed!(list in input);
        comma_separated(&list, |item| self.read_included_item(item))?;
        Ok(())
    }

    fn read_included_item(&mut self, input: ParseStream) -> syn::Result<()> {
        if !input.peek(token::Brace) {
            return self.read_included_file(input);
        }

        let row = parse_row(input, INCLUDE_FORM, &self.type_names)?;
        self.options.include.rows.push(row);
        Ok(())
    }

    fn read_included_file(&mut self, input: ParseStream) -> syn::Result<()> {
        let expr: Expr = input.parse()?;
        let Some(Lit::Str(path)) = syntax::literal(&expr) else {
            return fail(expr, format!("expected {INCLUDE_FORM}"));
        };
        if self.options.include.file.replace(path.clone()).is_some() {
            return fail(
                path,
                "a test can include only one file; move these rows to the other",
            );
        }
        Ok(())
    }
}

/// Reads a list, and returns what is between its brackets. `form` shows the syntax, for an error.
pub(crate) fn parse_list(input: ParseStream, form: &str) -> syn::Result<TokenStream> {
    let token: TokenTree = input.parse()?;
    match tokens::list_contents(token.clone()) {
        Some(contents) => Ok(contents),
        None => fail(token, format!("expected a list: `{form}`")),
    }
}

fn parse_each(input: ParseStream) -> syn::Result<Vec<Meta>> {
    let list = parse_list(input, "each = [gtest, ntest::timeout(300)]")?;
    let parser = |list: ParseStream| comma_separated(list, parse_bare_attribute);
    parser.parse2(list)
}

fn parse_bare_attribute(input: ParseStream) -> syn::Result<Meta> {
    if input.peek(Token![#]) {
        return Err(input.error("write the attribute without `#[` and `]`, as in `each = [gtest]`"));
    }
    input.parse()
}

/// Reads items in braces. `form` shows the option's syntax, for an error.
fn parse_braces<T>(
    input: ParseStream,
    form: &str,
    parse_item: impl FnMut(ParseStream) -> syn::Result<T>,
) -> syn::Result<Vec<T>> {
    if !input.peek(token::Brace) {
        return Err(input.error(format!("expected {form}")));
    }

    let content;
    syn::braced!(content in input);
    comma_separated(&content, parse_item)
}

fn parse_colon(input: ParseStream, name: impl Display) -> syn::Result<()> {
    if !input.peek(Token![:]) {
        return Err(input.error(format!("expected `:`, as in `{{ {name}: value }}`")));
    }
    input.parse::<Token![:]>().map(drop)
}

fn parse_entry(input: ParseStream, type_names: &[String]) -> syn::Result<Entry> {
    let name = input.call(Ident::parse_any)?;
    parse_colon(input, &name)?;
    if !type_names.contains(&syntax::name(&name)) {
        let source = Source::parse_entry(input)?;
        return Ok(Entry { name, source });
    }

    if input
        .cursor()
        .ident()
        .is_some_and(|(word, _)| word == "exhaustive")
    {
        return fail(
            name,
            "`exhaustive` is for the variants of an enum, and these are types",
        );
    }
    let source = Source::listed(parse_types(input)?);
    Ok(Entry { name, source })
}

fn parse_row(input: ParseStream, form: &str, type_names: &[String]) -> syn::Result<WrittenRow> {
    let start = input.fork();
    let cells = parse_braces(input, form, |cell| parse_cell(cell, type_names))?;
    Ok(WrittenRow {
        tokens: start.parse()?,
        cells,
    })
}

fn parse_cell(input: ParseStream, type_names: &[String]) -> syn::Result<(Name, Expr)> {
    let name: Name = input.parse()?;
    parse_colon(input, &name)?;
    if type_names.contains(&name.text) {
        return Ok((name, syntax::parse_type_as_value(input)?));
    }
    if !syntax::is_at_other_than_expr(input) {
        return Ok((name, input.parse()?));
    }
    // A file's label need not be an expression: `type.md`.
    Ok((name, Expr::Verbatim(syntax::until_comma(input)?)))
}

/// Reads `[u8, text = String]` as the list of values that it stands for.
fn parse_types(input: ParseStream) -> syn::Result<Expr> {
    let span = input.span();
    let list = parse_list(input, "T: [u8, String]")?;
    let parser = |list: ParseStream| comma_separated(list, parse_listed_type);

    Ok(source::list(parser.parse2(list)?, span))
}

fn parse_listed_type(input: ParseStream) -> syn::Result<Expr> {
    if input.peek(Token![#]) {
        return Err(input.error(CFG_IN_MODEL));
    }
    if input.peek(Lit) {
        return Err(input.error("expected a type, since this entry is for a type parameter"));
    }
    if !(input.peek(Ident) && input.peek2(Token![=])) {
        return syntax::parse_type_as_value(input);
    }

    Ok(Expr::Assign(ExprAssign {
        attrs: Vec::new(),
        left: Box::new(Expr::Path(input.parse()?)),
        eq_token: input.parse()?,
        right: Box::new(syntax::parse_type_as_value(input)?),
    }))
}
