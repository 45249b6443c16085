//! `#[derive(Factors)]`: the factors of a struct's fields, or of an enum's variants.

use super::{Request, SharedOptions, publish};
use crate::declared::{self, Declared, Made};
use crate::errors::{Errors, fail};
use crate::expand::arguments::{self, Temporaries};
use crate::factors::{Factor, Kind};
use crate::name::Name;
use crate::source::Source;
use crate::values::Value;
use crate::{label, syntax, tokens};
use locarray_runtime::model::Term;
use proc_macro2::{Literal, TokenStream};
use quote::{ToTokens, quote};
use syn::{
    Attribute, Data, DataEnum, DeriveInput, Expr, Field, Fields, GenericArgument, Lit,
    PathArguments, Type, parse_quote,
};

/// Types of the standard library that are often fields. For any other that lacks the derive, only
/// the compiler can tell, and its error is longer.
const STANDARD_TYPES: [&str; 5] = ["String", "PathBuf", "OsString", "Duration", "NonZeroUsize"];

pub(crate) fn expand(request: &Request, item: &DeriveInput) -> TokenStream {
    let mut errors = Errors::default();
    let mut options = SharedOptions::default();
    for attribute in helpers(&item.attrs) {
        let arguments = attribute
            .meta
            .require_list()
            .map(|list| list.tokens.clone());
        errors.keep(arguments.and_then(|arguments| options.read(arguments)));
    }

    let mut declared = options.declared(request.lookup());
    let mut deriver = Deriver {
        item,
        declared: &mut declared,
        errors: &mut errors,
    };
    let value = deriver.whole();
    if let Some(fetch) = declared.lookup.fetch(request, &declared.harness) {
        return fetch;
    }

    let (name, row, harness) = (&item.ident, declared::row(), declared.harness.clone());
    let value = value.unwrap_or_else(|| quote!(::core::unreachable!()));
    let published = publish(name, &item.vis, false, &options, declared, &mut errors);
    let (parameters, arguments, bounds) = item.generics.split_for_impl();
    let errors = errors.into_tokens();
    quote! {
        #errors
        #[automatically_derived]
        impl #parameters #harness::FromRow for #name #arguments #bounds {
            fn from_row(#row: &[::core::primitive::u16]) -> Self { #value }
        }
        #published
    }
}

fn helpers(attributes: &[Attribute]) -> impl Iterator<Item = &Attribute> {
    attributes
        .iter()
        .filter(|attribute| attribute.path().is_ident("factors"))
}

/// Each method declares factors, and returns the expression that makes their value from the row.
struct Deriver<'a> {
    item: &'a DeriveInput,
    declared: &'a mut Declared,
    errors: &'a mut Errors,
}

impl Deriver<'_> {
    fn whole(&mut self) -> Option<TokenStream> {
        let name = Name::new("", &self.item.ident);
        match &self.item.data {
            Data::Struct(data) => self.fields(quote!(Self), &data.fields, &name, &[]),
            Data::Enum(data) if !data.variants.is_empty() => self.variants(data, &name),
            _ => {
                self.errors.add(
                    name,
                    "factors are derived for a struct, or for an enum with variants",
                );
                None
            }
        }
    }

    fn variants(&mut self, data: &DataEnum, name: &Name) -> Option<TokenStream> {
        let values = data
            .variants
            .iter()
            .map(|variant| Value::of_variant(&variant.ident));
        let factor = self
            .declared
            .push(Factor::new(name, Kind::Derived, values.collect(), &[]));

        let mut arms = Vec::new();
        for (index, variant) in (0..).zip(&data.variants) {
            for attribute in helpers(&variant.attrs) {
                let message = "this goes on a field; to leave the variant out of a test, give that \
                     a constraint, as in `mode != Legacy`";
                self.errors.add(attribute, message);
            }
            let ident = &variant.ident;
            let guards = self.declared.narrowed(&[], factor, vec![index]);
            arms.push(self.fields(
                quote!(Self::#ident),
                &variant.fields,
                &Name::of(ident),
                &guards,
            ));
        }
        let arms: Vec<TokenStream> = arms.into_iter().collect::<Option<_>>()?;
        Some(arguments::choose_by_match(&arms, factor))
    }

    fn fields(
        &mut self,
        constructor: TokenStream,
        fields: &Fields,
        name: &Name,
        guards: &[Term],
    ) -> Option<TokenStream> {
        let mut values = Vec::new();
        for (position, field) in fields.iter().enumerate() {
            let (member, part) = match &field.ident {
                Some(ident) => (ident.to_token_stream(), syntax::name(ident)),
                // A lone field needs no number: `codec.Zstd = 9`.
                None if fields.len() == 1 => (quote!(0), String::new()),
                None => (
                    Literal::usize_unsuffixed(position).into_token_stream(),
                    position.to_string(),
                ),
            };
            let name = Name::new(name.with(&part).text, &field.ty);
            let value = self.field(field, &name, guards);
            let value = self.errors.keep(value).flatten();
            values.push(value.map(|value| quote!(#member: #value)));
        }
        let values: Vec<TokenStream> = values.into_iter().collect::<Option<_>>()?;
        Some(quote!(#constructor { #(#values),* }))
    }

    fn field(
        &mut self,
        field: &Field,
        name: &Name,
        guards: &[Term],
    ) -> syn::Result<Option<TokenStream>> {
        let mut attributes = helpers(&field.attrs);
        let Some(attribute) = attributes.next() else {
            return self.of_type(&field.ty, name, guards);
        };
        if let Some(second) = attributes.next() {
            return fail(second, "a field has one #[factors]; merge the lists");
        }

        let list = attribute.meta.require_list()?;
        if tokens::spelling(&list.tokens) == "default" {
            let ty = &field.ty;
            return Ok(Some(quote!(<#ty as ::core::default::Default>::default())));
        }
        if list.tokens.is_empty() {
            return fail(list, "list the field's values, as in `#[factors(0, 9)]`");
        }
        let is_whole = |only: &Expr| matches!(only, Expr::Range(_) | Expr::Array(_));
        let source = Source::parse_arguments(list.tokens.clone(), name.span(), is_whole)?;
        if let Source::From(ty) = &source {
            self.refuse_itself(ty)?;
        }
        Ok(self.of_source(&source, name, guards))
    }

    fn of_source(&mut self, source: &Source, name: &Name, guards: &[Term]) -> Option<TokenStream> {
        let factor = match self
            .declared
            .add(name, source, Kind::InPlace, guards, self.errors)?
        {
            Made::Listed(factor) => factor,
            Made::By(value, _) => return Some(value),
        };
        let Declared {
            factors, harness, ..
        } = &mut *self.declared;
        // A `String` can then be listed as `"a"`.
        for value in &mut factors[factor].values {
            if let Some(Lit::Str(text)) = syntax::literal(&value.expr) {
                value.expr = parse_quote!(::core::convert::From::from(#text));
            }
        }
        Some(arguments::choose_in_place(
            &factors[factor],
            factor,
            Temporaries::Extended,
            harness,
        ))
    }

    fn of_type(
        &mut self,
        ty: &Type,
        name: &Name,
        guards: &[Term],
    ) -> syn::Result<Option<TokenStream>> {
        if syntax::is_bool(ty) {
            return Ok(self.of_source(&Source::Bool, name, guards));
        }
        self.refuse_itself(ty)?;
        let Type::Path(path) = syntax::peel_type(ty) else {
            return needs_values(ty);
        };
        let last = path.path.segments.last().expect("a path has a segment");
        let word = last.ident.to_string();
        let argument = match &last.arguments {
            PathArguments::AngleBracketed(list) => {
                list.args.iter().find_map(|argument| match argument {
                    GenericArgument::Type(inner) => Some(inner),
                    _ => None,
                })
            }
            _ => None,
        };

        let is_parameter = self
            .item
            .generics
            .type_params()
            .any(|parameter| path.path.is_ident(&parameter.ident));
        match (word.as_str(), argument) {
            // The error is about the field's type, whose values would have to be listed.
            ("Option", Some(inner)) => self
                .option(inner, name, guards)
                .or_else(|_| needs_values(ty)),
            ("Box", Some(inner)) => {
                let value = self.of_type(inner, name, guards)?;
                Ok(value.map(|value| quote!(<#ty>::new(#value))))
            }
            (_, Some(_)) => needs_values(ty),
            _ if is_parameter
                || syntax::is_primitive(&word)
                || STANDARD_TYPES.contains(&word.as_str()) =>
            {
                needs_values(ty)
            }
            _ => Ok(self.of_source(&Source::From(ty.clone()), name, guards)),
        }
    }

    /// An `Option` of one factor is that factor with one more value. Any other gets a factor of its
    /// own, which says whether the rest apply.
    fn option(
        &mut self,
        inner: &Type,
        name: &Name,
        guards: &[Term],
    ) -> syn::Result<Option<TokenStream>> {
        let start = self.declared.factors.len();
        let first_constraint = self.declared.constraints.len();
        let first_list = self.declared.files.len();
        let (row, index) = (declared::row(), declared::index(start));
        let Some(value) = self.of_type(inner, name, guards)? else {
            return Ok(None);
        };

        let value =
            if self.declared.is_named_at(start, name) && !self.declared.factors[start].has_files {
                self.add_none(start, first_constraint)?;
                quote!({ let mut #row = #row.to_vec(); #index -= 1; #value })
            } else {
                // The new factor must come before those that it guards.
                let is_taken = self.declared.factors[start..]
                    .iter()
                    .any(|factor| factor.name == name.text);
                self.declared.factors.truncate(start);
                self.declared.constraints.truncate(first_constraint);
                self.declared.files.truncate(first_list);
                let values = vec![Value::described("None")?, Value::described("Some(..)")?];
                self.declared
                    .push(Factor::new(name, Kind::Derived, values, guards));
                let guards = self.declared.narrowed(guards, start, vec![1]);
                let name = name.with(if is_taken { "Some" } else { "" });
                self.of_type(inner, &name, &guards)?
                    .expect("it was read before")
            };
        Ok(Some(quote! {
            if #index == 0 { ::core::option::Option::None } else { ::core::option::Option::Some(#value) }
        }))
    }

    /// Puts `None` before the values of the factor at `start`. The later factors, and the constraints
    /// from `first_constraint` on, then apply only to the other values.
    fn add_none(&mut self, start: usize, first_constraint: usize) -> syn::Result<()> {
        let Declared {
            factors,
            constraints,
            ..
        } = &mut *self.declared;
        let mut values = vec![Value::described("None")?];
        for value in &factors[start].values {
            values.push(Value::described(&format!("Some({})", value.label))?);
        }
        let is_some = Term {
            factor: start,
            values: (1..values.len() as u16).collect(),
        };
        factors[start].values = values;

        let shift = |factor: &mut usize, values: &mut [u16]| {
            if *factor == start {
                values.iter_mut().for_each(|value| *value += 1);
            }
        };
        for factor in &mut factors[start + 1..] {
            for guard in &mut factor.guards {
                shift(&mut guard.factor, &mut guard.values);
            }
            if factor.guards.iter().all(|guard| guard.factor < start) {
                factor.guards = vec![is_some.clone()];
            }
        }
        for constraint in &mut constraints[first_constraint..] {
            constraint.formula.change_tests(&shift);
            constraint.confine_to(std::slice::from_ref(&is_some));
        }
        Ok(())
    }

    fn refuse_itself(&self, ty: &Type) -> syn::Result<()> {
        let pieces = tokens::pieces(ty);
        let name = self.item.ident.to_string();
        // `other::Config` is another type.
        let is_itself = |position: usize| {
            let is_in_path = pieces[..position].last().is_some_and(|last| last == ":")
                || pieces.get(position + 1).is_some_and(|next| next == ":");
            (pieces[position] == name || pieces[position] == "Self") && !is_in_path
        };
        if !(0..pieces.len()).any(is_itself) {
            return Ok(());
        }
        let message = format!(
            "`{name}` holds itself here, so its factors would have no end; list this field's values \
             with `#[factors(a, b)]`, or mark it `#[factors(default)]`"
        );
        fail(ty, message)
    }
}

fn needs_values<T>(ty: &Type) -> syn::Result<T> {
    let message = format!(
        "the derive cannot choose values of `{}`; list some with `#[factors(a, b)]`, or mark the \
         field `#[factors(default)]`",
        label::text(ty)
    );
    fail(ty, message)
}
