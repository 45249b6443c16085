//! The options that say what the array must do: `array` and `groups`.

use crate::errors::{Errors, fail};
use crate::factors::{self, Factor};
use crate::name::Name;
use crate::syntax::{self, comma_separated};
use locarray_runtime::model::{ArrayKind, Group};
use locarray_runtime::text;
use proc_macro2::TokenStream;
use syn::ext::IdentExt;
use syn::parse::{ParseStream, Parser};
use syn::{Expr, Ident, Token, token};

const KINDS: [ArrayKind; 2] = [ArrayKind::Locating, ArrayKind::Covering];
const GROUP_FORM: &str = "expected a group: `{ strength: 3, factors: [a, b, c, d] }`";

/// The kind of array that `written` names.
pub(crate) fn read_kind(written: &Expr) -> syn::Result<ArrayKind> {
    let Some(word) = syntax::identifier(written) else {
        return fail(written, "expected `array = locating` or `array = covering`");
    };
    let name = syntax::name(word);
    if let Some(kind) = KINDS.into_iter().find(|kind| kind.name() == name) {
        return Ok(kind);
    }
    let hint = text::hint(&name, "kinds", KINDS.map(ArrayKind::name));
    fail(word, format!("unknown kind of array `{name}`; {hint}"))
}

/// The groups in `list`, none of which may ask for less than the model's `strength`.
pub(crate) fn read_groups(
    list: &TokenStream,
    factors: &[Factor],
    strength: usize,
    errors: &mut Errors,
) -> Vec<Group> {
    let parser = |input: ParseStream| comma_separated(input, WrittenGroup::parse);
    let Some(written) = errors.keep(parser.parse2(list.clone())) else {
        return Vec::new();
    };
    written
        .iter()
        .filter_map(|group| errors.keep(group.resolve(factors, strength)))
        .collect()
}

struct WrittenGroup {
    strength: Expr,
    names: Vec<Name>,
}

impl WrittenGroup {
    fn parse(input: ParseStream) -> syn::Result<Self> {
        if !input.peek(token::Brace) {
            return Err(input.error(GROUP_FORM));
        }
        let content;
        let braces = syn::braced!(content in input);

        let mut strength = None;
        let mut names = None;
        comma_separated(&content, |field| {
            let key = field.call(Ident::parse_any)?;
            field.parse::<Token![:]>()?;
            if key == "strength" && strength.is_none() {
                strength = Some(field.parse()?);
            } else if key == "factors" && names.is_none() {
                names = Some(parse_names(field)?);
            } else {
                return fail(key, GROUP_FORM);
            }
            Ok(())
        })?;

        match (strength, names) {
            (Some(strength), Some(names)) => Ok(Self { strength, names }),
            _ => Err(syn::Error::new(braces.span.join(), GROUP_FORM)),
        }
    }

    fn resolve(&self, factors: &[Factor], model_strength: usize) -> syn::Result<Group> {
        let mut positions = Vec::new();
        for name in &self.names {
            let named = positions_named(factors, name)?;
            if named.iter().any(|position| positions.contains(position)) {
                return fail(name, format!("`{name}` is in this group twice; keep one"));
            }
            positions.extend(named);
        }

        let literal = syntax::integer(&self.strength);
        let Some(strength) = literal.and_then(|literal| usize::try_from(literal.value).ok()) else {
            return fail(
                &self.strength,
                "a group's `strength` must be an integer literal",
            );
        };
        if strength < model_strength {
            let message = format!(
                "all factors meet strength {model_strength} already, and a group can only raise \
                 that; raise or remove this one"
            );
            return fail(&self.strength, message);
        }
        Group::new(strength, positions).or_else(|error| fail(&self.strength, error))
    }
}

/// The factor called `name`, or else those nested in it: `config` stands for `config.level` and so on.
fn positions_named(factors: &[Factor], name: &Name) -> syn::Result<Vec<usize>> {
    let nested: Vec<usize> = (0..factors.len())
        .filter(|&position| factors[position].is_within(name))
        .collect();
    match factors::find(factors, name) {
        Ok(own) => Ok(vec![own]),
        Err(unknown) if nested.is_empty() => Err(unknown),
        Err(_) => Ok(nested),
    }
}

fn parse_names(input: ParseStream) -> syn::Result<Vec<Name>> {
    if !input.peek(token::Bracket) {
        return Err(input.error(GROUP_FORM));
    }
    let list;
    syn::bracketed!(list in input);
    comma_separated(&list, |name| name.parse())
}
