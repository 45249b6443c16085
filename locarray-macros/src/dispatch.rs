//! The code that calls the user's function with any row of value indices.
//!
//! It stands beside that function, so paths in values mean what they mean there, and it is what
//! lets `--confirm` run new rows without a rebuild. Only the row's own values are evaluated.

use crate::factors::Factor;
use crate::function::Function;
use crate::syntax::{self, peel};
use locarray_runtime::constraints::Solver;
use locarray_runtime::manifest::{ROW_VARIABLE, parse_extra_row};
use locarray_runtime::model::{Choice, Model, Row, Value};
use proc_macro2::{Group, Literal, Span, TokenStream, TokenTree};
use quote::{ToTokens, format_ident, quote};
use std::collections::BTreeSet;
use syn::{Expr, Generics, Ident, Type};

/// Up to this many combinations of values of generic types are all compiled.
const MAX_INSTANCES: usize = 128;

pub(crate) struct Dispatch {
    /// The factors whose values may differ in type. No `match` can choose among such values, so
    /// each combination of them needs a call of its own.
    generic: Vec<usize>,
    instances: BTreeSet<Vec<Value>>,
    /// Whether there are valid combinations beyond `instances`.
    pub(crate) rebuilds: bool,
}

impl Dispatch {
    pub(crate) fn new(
        function: &Function,
        factors: &[Factor],
        model: &Model,
        rows: &[Row],
        fingerprint: &str,
    ) -> Self {
        let generics = &function.item.sig.generics;
        let generic: Vec<usize> =
            (0..factors.len()).filter(|&f| is_generic(&factors[f].ty, generics)).collect();
        let project = |row: &Row| generic.iter().map(|&factor| row[factor]).collect();
        let mut instances: BTreeSet<Vec<Value>> = rows.iter().map(project).collect();
        let all = combinations(&generic, model, MAX_INSTANCES.max(instances.len()));
        let rebuilds = all.is_none();
        instances.extend(all.unwrap_or_else(|| {
            let asked = std::env::var(ROW_VARIABLE).unwrap_or_default();
            parse_extra_row(&asked, fingerprint, model).iter().map(project).collect()
        }));
        Self { generic, instances, rebuilds }
    }

    /// An expression of type `RowResult`, given a slice of indices named `row`.
    pub(crate) fn body(
        &self,
        function: &Function,
        factors: &[Factor],
        row: &Ident,
        private: &TokenStream,
    ) -> TokenStream {
        let signature = &function.item.sig;
        let (name, asyncness) = (&signature.ident, signature.asyncness);
        let wait = asyncness.map(|_| quote!(.await));
        let local = |factor: usize| format_ident!("value{}", factor, span = Span::mixed_site());
        let borrowing: Vec<usize> = (0..factors.len())
            .filter(|f| {
                !self.generic.contains(f) && factors[*f].values.iter().any(|v| may_borrow(&v.expr))
            })
            .collect();

        let call = |instance: &[Value]| {
            let arguments = factors.iter().enumerate().map(|(index, factor)| {
                if let Some(slot) = self.generic.iter().position(|&generic| generic == index) {
                    factor.values[usize::from(instance[slot])].expr.to_token_stream()
                } else if borrowing.contains(&index) {
                    local(index).into_token_stream()
                } else {
                    choose(row, index, factor, |value| value.to_token_stream())
                }
            });
            let call = quote!(#name(#(#arguments),*) #wait);
            if function.returns_nothing() {
                quote!(#private::returned_nothing(#call))
            } else {
                quote!(#private::Returned(::core::option::Option::Some(#call)).row_result())
            }
        };
        let mut body = if self.generic.is_empty() {
            call(&[])
        } else {
            let indices = self.generic.iter().map(|&factor| Literal::usize_unsuffixed(factor));
            let arms = self.instances.iter().map(|instance| {
                let (values, call) =
                    (instance.iter().map(|&v| Literal::u16_unsuffixed(v)), call(instance));
                quote!([#(#values),*] => #call,)
            });
            quote!(match [#(#row[#indices]),*] { #(#arms)* _ => #private::not_compiled(), })
        };
        // A temporary that a value borrows dies with its `match` arm, so the rest of the work is
        // passed into the arm.
        let rest = Ident::new("rest", Span::mixed_site());
        for &index in borrowing.iter().rev() {
            let (local, factor) = (local(index), &factors[index]);
            let ty = without_lifetimes(&factor.ty, &signature.generics);
            let choice = choose(row, index, factor, |value| quote!(#rest(#value) #wait));
            body = quote!({ let #rest = #asyncness |#local: #ty| #body; #choice });
        }
        body
    }
}

fn choose(
    row: &Ident,
    index: usize,
    factor: &Factor,
    arm: impl Fn(&Expr) -> TokenStream,
) -> TokenStream {
    let arms = factor.values.iter().enumerate().map(|(position, value)| {
        let is_last = position + 1 == factor.values.len();
        let pattern = if is_last {
            quote!(_)
        } else {
            Literal::usize_unsuffixed(position).into_token_stream()
        };
        let arm = arm(&value.expr);
        quote!(#pattern => #arm,)
    });
    let index = Literal::usize_unsuffixed(index);
    quote!(match #row[#index] { #(#arms)* })
}

fn may_borrow(expr: &Expr) -> bool {
    match peel(expr) {
        Expr::Lit(_) | Expr::Path(_) => false,
        Expr::Unary(unary) => may_borrow(&unary.expr),
        _ => true,
    }
}

/// The valid combinations of the values of `factors`, unless there are more than `most`.
fn combinations(factors: &[usize], model: &Model, most: usize) -> Option<Vec<Vec<Value>>> {
    let mut solver = None;
    let mut partial: Vec<Vec<Choice>> = vec![Vec::new()];
    for &factor in factors {
        let solver = solver.get_or_insert_with(|| Solver::new(&model.levels(), model.formulas()));
        let values = 0..model.factors[factor].values.len() as Value;
        let longer = partial.iter().flat_map(|start| {
            values.clone().map(move |value| [start, &[Choice { factor, value }][..]].concat())
        });
        partial = longer.filter(|choices| solver.possible(choices)).take(most + 1).collect();
        if partial.len() > most {
            return None;
        }
    }
    Some(
        partial.iter().map(|choices| choices.iter().map(|choice| choice.value).collect()).collect(),
    )
}

pub(crate) fn is_generic(ty: &Type, generics: &Generics) -> bool {
    let types = generics.type_params().map(|parameter| &parameter.ident);
    let names: Vec<&Ident> = types.chain(generics.const_params().map(|p| &p.ident)).collect();
    let mut found = false;
    syntax::for_each_piece(ty.to_token_stream(), &mut |piece, _, _| {
        found |= piece == "impl" || names.iter().any(|name| *name == piece);
    });
    found
}

/// `ty` with `'_` for each of the function's own lifetimes.
pub(crate) fn without_lifetimes(ty: &Type, generics: &Generics) -> TokenStream {
    fn replace(tokens: TokenStream, generics: &Generics) -> TokenStream {
        let mut follows_tick = false;
        let each = tokens.into_iter().map(|token| {
            let is_tick = matches!(&token, TokenTree::Punct(punct) if punct.as_char() == '\'');
            match (std::mem::replace(&mut follows_tick, is_tick), token) {
                (_, TokenTree::Group(group)) => {
                    Group::new(group.delimiter(), replace(group.stream(), generics)).into()
                }
                (true, TokenTree::Ident(ident))
                    if generics.lifetimes().any(|l| l.lifetime.ident == ident) =>
                {
                    Ident::new("_", Span::call_site()).into()
                }
                (_, token) => token,
            }
        });
        each.collect()
    }
    replace(ty.to_token_stream(), generics)
}
