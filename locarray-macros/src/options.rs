//! The attribute's arguments, as written.

use crate::errors::{CFG_IN_MODEL, Errors, fail};
use crate::syntax::{self, comma_separated};
use crate::tokens;
use locarray_runtime::model::limits::MAX_DEPTH;
use locarray_runtime::text;
use proc_macro2::{TokenStream, TokenTree};
use syn::ext::IdentExt;
use syn::parse::{ParseStream, Parser};
use syn::{Expr, ExprArray, ExprAssign, Generics, Ident, Lit, LitStr, Meta, Path, Token, token};

const OPTION_NAMES: [&str; 12] = [
    "factors",
    "explore",
    "strength",
    "array",
    "groups",
    "seed",
    "constraints",
    "known",
    "include",
    "each",
    "test",
    "crate",
];

const FACTORS_FORM: &str = "`factors = { name: [value, ...], ... }`";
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
    pub(crate) each: Vec<Meta>,
    pub(crate) test: Option<Meta>,
    pub(crate) crate_path: Option<Path>,
}

/// `name: expression`, in `factors` or in an included row.
pub(crate) struct Entry {
    pub(crate) name: Ident,
    pub(crate) is_exhaustive: bool,
    pub(crate) expr: Expr,
}

/// All that the `include` options ask for.
#[derive(Default)]
pub(crate) struct Include {
    pub(crate) file: Option<LitStr>,
    pub(crate) rows: Vec<WrittenRow>,
}

/// `{ name: value, ... }` in `include`.
pub(crate) struct WrittenRow {
    /// The whole row, for errors to point at.
    pub(crate) tokens: TokenTree,
    pub(crate) entries: Vec<Entry>,
}

impl Options {
    /// `None` if the arguments are too broken for further errors about them to be of use.
    pub(crate) fn parse(
        arguments: TokenStream,
        generics: &Generics,
        errors: &mut Errors,
    ) -> Option<Self> {
        if let Some(span) = tokens::deeper_than(arguments.clone(), MAX_DEPTH) {
            let message = format!("this is nested more than {MAX_DEPTH} deep; flatten it");
            errors.push(syn::Error::new(span, message));
            return None;
        }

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
            return skip_to_comma(input);
        }

        // A report's `keep` line is an `include`, to be pasted beside any other.
        if self.seen.contains(&name) && name != "include" {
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
                options.factors =
                    parse_entries(input, FACTORS_FORM, &self.type_names, parse_types)?;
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
            "constraints" => {
                options.constraints = parse_list(input, "constraints = [a != 1 || b, ...]")?
            }
            "known" => options.known = parse_list(input, "known = [a == 1 && b, ...]")?,
            "include" => self.read_include(input)?,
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

        let row = WrittenRow {
            tokens: input.fork().parse()?,
            entries: parse_entries(
                input,
                INCLUDE_FORM,
                &self.type_names,
                syntax::parse_type_as_value,
            )?,
        };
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

fn skip_to_comma(input: ParseStream) -> syn::Result<()> {
    while !input.is_empty() && !input.peek(Token![,]) {
        input.parse::<TokenTree>()?;
    }
    Ok(())
}

/// Reads a list, and returns what is between its brackets. `form` shows the syntax, for an error.
fn parse_list(input: ParseStream, form: &str) -> syn::Result<TokenStream> {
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

/// Reads what follows the colon in the entry of a type parameter.
type TypeParser = fn(ParseStream) -> syn::Result<Expr>;

/// Reads entries in braces. `form` shows the option's syntax, for an error.
fn parse_entries(
    input: ParseStream,
    form: &str,
    type_names: &[String],
    parse_type: TypeParser,
) -> syn::Result<Vec<Entry>> {
    if !input.peek(token::Brace) {
        return Err(input.error(format!("expected {form}")));
    }

    let content;
    syn::braced!(content in input);
    comma_separated(&content, |entry| parse_entry(entry, type_names, parse_type))
}

fn parse_entry(
    input: ParseStream,
    type_names: &[String],
    parse_type: TypeParser,
) -> syn::Result<Entry> {
    let name = input.call(Ident::parse_any)?;
    if !input.peek(Token![:]) {
        return Err(input.error(format!("expected `:`, as in `{{ {name}: value }}`")));
    }
    input.parse::<Token![:]>()?;

    // `exhaustive` is a keyword only before a list. Elsewhere it may be a value's name.
    let first_word = input.fork().parse::<Ident>();
    let is_exhaustive =
        first_word.is_ok_and(|word| word == "exhaustive") && input.peek2(token::Bracket);
    if is_exhaustive {
        input.parse::<Ident>()?;
    }

    let is_type = type_names.contains(&syntax::name(&name));
    if is_type && is_exhaustive {
        return fail(
            name,
            "`exhaustive` is for the variants of an enum, and these are types",
        );
    }
    let expr = if is_type {
        parse_type(input)?
    } else {
        input.parse()?
    };
    Ok(Entry {
        name,
        is_exhaustive,
        expr,
    })
}

/// Reads `[u8, text = String]` as the list of values that it stands for.
fn parse_types(input: ParseStream) -> syn::Result<Expr> {
    let span = input.span();
    let list = parse_list(input, "T: [u8, String]")?;
    let parser = |list: ParseStream| comma_separated(list, parse_listed_type);

    Ok(Expr::Array(ExprArray {
        attrs: Vec::new(),
        bracket_token: token::Bracket(span),
        elems: parser.parse2(list)?.into_iter().collect(),
    }))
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
