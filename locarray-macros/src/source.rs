//! Where a factor's values come from, as written in `factors`, in `vary!` or on a field.

use crate::errors::fail;
use crate::syntax::{self, comma_separated};
use crate::{compilation, tokens};
use proc_macro2::{Span, TokenStream, TokenTree};
use quote::ToTokens;
use syn::parse::{ParseStream, Parser};
use syn::{Expr, ExprArray, ExprAssign, Ident, LitStr, Type, token};

pub(crate) enum Source {
    Bool,
    /// A list, a range or one literal.
    Listed {
        expr: Expr,
        is_exhaustive: bool,
    },
    Files(LitStr),
    /// A type with the derive, or a function with the attribute, which is written as a type is.
    From(Type),
}

impl Source {
    pub(crate) fn listed(expr: Expr) -> Self {
        Self::Listed {
            expr,
            is_exhaustive: false,
        }
    }

    /// Reads what follows the colon of an entry in `factors`.
    pub(crate) fn parse_entry(input: ParseStream) -> syn::Result<Self> {
        match Self::parse_keyword(input)? {
            Some(source) => Ok(source),
            None => parse_value(input).map(Self::listed),
        }
    }

    /// Reads the arguments of `vary!` or of `#[factors]`, where a list needs no brackets. One
    /// expression that `is_whole` stands for all the values, as it would in `factors`.
    pub(crate) fn parse_arguments(
        arguments: TokenStream,
        span: Span,
        is_whole: fn(&Expr) -> bool,
    ) -> syn::Result<Self> {
        let mut words = arguments.clone().into_iter();
        match (words.next(), words.next()) {
            (None, _) => return Ok(Self::Bool),
            (Some(only), None) if tokens::is_word(&only, "bool") => return Ok(Self::Bool),
            _ => {}
        }

        let parser = |input: ParseStream| {
            if let Some(source) = Self::parse_keyword(input)? {
                input.parse::<Option<syn::Token![,]>>()?;
                return Ok(source);
            }
            let mut values: Vec<Expr> = comma_separated(input, parse_value)?;
            if let [Expr::Assign(only)] = &values[..] {
                if matches!(*only.right, Expr::Array(_) | Expr::Range(_)) {
                    let message = "this would be one value; a factor's name takes a colon, as in `level: [1, 9]`";
                    return fail(only.eq_token, message);
                }
            }
            if matches!(&values[..], [only] if is_whole(syntax::peel(only))) {
                return Ok(Self::listed(values.remove(0)));
            }
            Ok(Self::listed(list(values, span)))
        };
        parser.parse2(arguments)
    }

    /// Each of these words is a keyword only where no value could be meant.
    fn parse_keyword(input: ParseStream) -> syn::Result<Option<Self>> {
        let Some((word, rest)) = input.cursor().ident() else {
            return Ok(None);
        };
        let is_keyword = match word.to_string().as_str() {
            "exhaustive" => input.peek2(token::Bracket),
            "files" => input.peek2(LitStr),
            "from" => rest.ident().is_some_and(|(next, _)| next != "as"),
            _ => false,
        };
        if !is_keyword {
            return Ok(None);
        }

        input.parse::<Ident>()?;
        Ok(Some(if word == "files" {
            Self::Files(input.parse()?)
        } else if word == "from" {
            let ty = input.parse()?;
            if input.peek(token::Paren) {
                return Err(input.error("`from` takes a name alone; remove these parentheses"));
            }
            Self::From(ty)
        } else {
            Self::Listed {
                expr: syn::parse2(input.parse::<TokenTree>()?.into())?,
                is_exhaustive: true,
            }
        }))
    }
}

/// Reads an expression. An editor completes `Mode::` only if the expansion has the same shape as it
/// will once the value is whole. So there, what is half typed counts as a value.
fn parse_value(input: ParseStream) -> syn::Result<Expr> {
    if !compilation::is_in_editor() || !syntax::is_at_other_than_expr(input) {
        return input.parse();
    }
    if input.peek(Ident) && input.peek2(syn::Token![=]) {
        return Ok(Expr::Assign(ExprAssign {
            attrs: Vec::new(),
            left: Box::new(Expr::Path(input.parse()?)),
            eq_token: input.parse()?,
            right: Box::new(Expr::Verbatim(syntax::until_comma(input)?)),
        }));
    }
    if !input.peek(token::Bracket) {
        return syntax::until_comma(input).map(Expr::Verbatim);
    }
    let values;
    let brackets = syn::bracketed!(values in input);
    Ok(list(
        comma_separated(&values, parse_value)?,
        brackets.span.join(),
    ))
}

/// The expression `[values]`.
pub(crate) fn list(values: Vec<Expr>, span: Span) -> Expr {
    Expr::Array(ExprArray {
        attrs: Vec::new(),
        bracket_token: token::Bracket(span),
        elems: values.into_iter().collect(),
    })
}

impl ToTokens for Source {
    fn to_tokens(&self, tokens: &mut TokenStream) {
        match self {
            Self::Bool => {}
            Self::Listed { expr, .. } => expr.to_tokens(tokens),
            Self::Files(pattern) => pattern.to_tokens(tokens),
            Self::From(ty) => ty.to_tokens(tokens),
        }
    }
}
