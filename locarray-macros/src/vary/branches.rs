//! Reads an `if` or a `match` on a factor, so that a `vary!` in a branch applies only in the rows
//! that take it.
//!
//! A row must never reach a factor that does not apply in it. So whatever is not certain from the
//! tokens guards nothing, and the factor then applies in more rows than need it.

use super::call::Call;
use super::{Context, Walker, naming};
use crate::tokens::{self, is_punct, is_word, stream};
use crate::variants;
use locarray_runtime::model::Value;
use proc_macro2::{Delimiter, Group, TokenStream, TokenTree};
use syn::parse::Parser;
use syn::{Expr, Pat};

/// A test of one factor.
struct Test {
    factor: usize,
    /// For each of its values, the test's result where that is certain.
    results: Vec<Option<bool>>,
}

impl Test {
    fn negated(mut self) -> Self {
        for result in self.results.iter_mut().flatten() {
            *result = !*result;
        }
        self
    }
}

impl Walker<'_> {
    /// Rewrites the `if` that `code` starts with, `else` and all. Also returns its number of tokens.
    pub(super) fn conditional(
        &mut self,
        code: &[TokenTree],
        context: &Context,
    ) -> Option<(TokenStream, usize)> {
        let (end, block) = block_after_condition(code)?;
        let mut rewritten = stream(&code[..1]);
        let mut taken = context.clone();
        let mut not_taken = context.clone();

        let mut start = 1;
        while start < end {
            let stop = (start..end).find(|&stop| tokens::starts_with(&code[stop..], "&&"));
            let conjunct = &code[start..stop.unwrap_or(end)];
            rewritten.extend(self.walk(conjunct, Delimiter::None, &taken.as_operand()));
            if let Some(test) = self.test_of(conjunct) {
                taken = self.within(&taken, &test, true);
                if conjunct.len() == end - 1 {
                    not_taken = self.within(context, &test, false);
                }
            }
            rewritten.extend(stop.map(|stop| stream(&code[stop..stop + 2])));
            start = stop.map_or(end, |stop| stop + 2);
        }
        rewritten.extend([self.group(block, &taken)]);

        let length = end + 1;
        let otherwise = match &code[length..] {
            [word, TokenTree::Group(block), ..] if is_word(word, "else") => {
                Some((self.group(block, &not_taken).into(), 1))
            }
            [word, next, ..] if is_word(word, "else") && is_word(next, "if") => {
                self.conditional(&code[length + 1..], &not_taken)
            }
            _ => None,
        };
        let Some((otherwise, further)) = otherwise else {
            return Some((rewritten, length));
        };
        rewritten.extend([code[length].clone()]);
        rewritten.extend(otherwise);
        Some((rewritten, length + 1 + further))
    }

    /// The same for a `match`.
    pub(super) fn choice(
        &mut self,
        code: &[TokenTree],
        context: &Context,
    ) -> Option<(TokenStream, usize)> {
        let (end, block) = block_after_condition(code)?;
        let subject = &code[1..end];
        let written: Vec<TokenTree> = block.stream().into_iter().collect();
        let arms = split_arms(&written)?;

        let mut rewritten = stream(&code[..1]);
        rewritten.extend(self.walk(subject, Delimiter::None, &context.as_operand()));
        let factor = self.factor_of(subject);

        let mut rewritten_arms = TokenStream::new();
        let mut left = context.clone();
        for arm in arms {
            let end = (0..arm.len())
                .find(|&end| is_word(&arm[end], "if") || tokens::starts_with(&arm[end..], "=>"))
                .expect("an arm has an arrow");
            let test = factor.and_then(|factor| self.matching(factor, &arm[..end]));
            let taken = test.as_ref().map(|test| self.within(&left, test, true));
            rewritten_arms.extend(self.walk(arm, Delimiter::None, taken.as_ref().unwrap_or(&left)));
            if let (Some(test), false) = (test, is_word(&arm[end], "if")) {
                left = self.within(&left, &test, false);
            }
        }
        rewritten.extend([tokens::refilled(block, rewritten_arms)]);
        Some((rewritten, end + 1))
    }

    /// `context` for the closure of `SUBJECT.then(...)`, if `before` ends with that method's name.
    pub(super) fn within_then(&self, before: &[TokenTree], context: &Context) -> Option<Context> {
        let [receiver @ .., dot, method] = before else {
            return None;
        };
        if !is_punct(dot, '.') || !is_word(method, "then") {
            return None;
        }
        let length = if matches!(receiver.last()?, TokenTree::Group(_)) {
            3
        } else {
            1
        };
        let (earlier, subject) = receiver.split_at(receiver.len().checked_sub(length)?);
        if earlier.last().is_some_and(|last| is_punct(last, '.')) {
            return None;
        }
        Some(self.within(context, &self.test_of(subject)?, true))
    }

    /// `context`, in the rows where `test` may have this `result`.
    fn within(&self, context: &Context, test: &Test, result: bool) -> Context {
        let values = (0..)
            .zip(&test.results)
            .filter(|(_, certain)| **certain != Some(!result));
        let values: Vec<Value> = values.map(|(value, _)| value).collect();
        Context {
            guards: self.declared.narrowed(&context.guards, test.factor, values),
            ..context.clone()
        }
    }

    /// What `condition` tests, if it is a test of one factor. It must have just been walked.
    fn test_of(&self, condition: &[TokenTree]) -> Option<Test> {
        if let Some(factor) = self.factor_of(condition) {
            let values = self.declared.factors[factor].values.iter();
            let results = values.map(|value| value.as_bool()).collect();
            return Some(Test { factor, results });
        }
        match condition {
            [not, rest @ ..] if is_punct(not, '!') && self.factor_of(rest).is_some() => {
                self.test_of(rest).map(Test::negated)
            }
            [word, rest @ ..] if is_word(word, "let") => {
                let sign =
                    (0..rest.len()).find(|&sign| naming::assigned_at(rest, sign).is_some())?;
                self.matching(self.factor_of(&rest[sign + 1..])?, &rest[..sign])
            }
            [word, _, TokenTree::Group(arguments)] if is_word(word, "matches") => {
                let written: Vec<TokenTree> = arguments.stream().into_iter().collect();
                let comma = written.iter().position(|token| is_punct(token, ','))?;
                self.matching(self.factor_of(&written[..comma])?, &written[comma + 1..])
            }
            _ => self.comparison(condition),
        }
    }

    /// `SUBJECT == value` or `SUBJECT != value`.
    fn comparison(&self, condition: &[TokenTree]) -> Option<Test> {
        let is_at = |position: usize, sign| tokens::starts_with(&condition[position..], sign);
        let sign = (0..condition.len()).find(|&sign| is_at(sign, "==") || is_at(sign, "!="))?;
        let factor = self.factor_of(&condition[..sign])?;
        let other: Expr = syn::parse2(stream(&condition[sign + 2..])).ok()?;
        // A type's `==` may well hold between variants with fields, as `Cow`'s does.
        let has_no_fields = matches!(other, Expr::Path(_) | Expr::Lit(_));
        let wanted = variants::head(&other).filter(|_| has_no_fields)?;
        let results = self.heads(factor).map(|head| Some(head? == wanted));
        let test = Test {
            factor,
            results: results.collect(),
        };
        Some(if is_at(sign, "==") {
            test
        } else {
            test.negated()
        })
    }

    fn matching(&self, factor: usize, pattern: &[TokenTree]) -> Option<Test> {
        let pattern = Pat::parse_multi_with_leading_vert
            .parse2(stream(pattern))
            .ok()?;
        let results = self
            .heads(factor)
            .map(|head| variants::matches(head.as_deref(), &pattern));
        Some(Test {
            factor,
            results: results.collect(),
        })
    }

    fn heads(&self, factor: usize) -> impl Iterator<Item = Option<String>> + '_ {
        let values = self.declared.factors[factor].values.iter();
        values.map(|value| value.head.clone())
    }

    /// The factor whose value `code` is: the `vary!` that was last walked, or a variable.
    fn factor_of(&self, code: &[TokenTree]) -> Option<usize> {
        match code {
            [TokenTree::Ident(variable)] => {
                let variable = variable.to_string();
                let factor = self.variables.get(&variable).copied();
                factor.filter(|_| self.bindings.is_bound_once(&variable))
            }
            [borrow, rest @ ..] if is_punct(borrow, '&') => self.factor_of(rest),
            _ => {
                let call = Call::at_start(code)?;
                self.latest.filter(|_| call.tokens.len() == code.len())
            }
        }
    }
}

/// The block after the `if` or the `match` that `code` starts with, and its position. `None` for the
/// guard of an arm, and where `||` makes no part of the condition necessary.
fn block_after_condition(code: &[TokenTree]) -> Option<(usize, &Group)> {
    let mut is_in_pattern = false;
    for (position, token) in code.iter().enumerate().skip(1) {
        let stops = ["=>", ";", ",", "||"];
        let has_own_block = ["if", "match", "unsafe", "async", "const", "loop"];
        if stops
            .iter()
            .any(|sign| tokens::starts_with(&code[position..], sign))
            || has_own_block.iter().any(|word| is_word(token, word))
        {
            return None;
        }
        is_in_pattern |= is_word(token, "let");
        is_in_pattern &= naming::assigned_at(code, position).is_none();

        // Braces where an operand is due are an expression, or a macro's arguments.
        let follows_operand = position > 1
            && (!matches!(&code[position - 1], TokenTree::Punct(_))
                || is_punct(&code[position - 1], '?'));
        match token {
            TokenTree::Group(block)
                if block.delimiter() == Delimiter::Brace && follows_operand && !is_in_pattern =>
            {
                return Some((position, block));
            }
            _ => {}
        }
    }
    None
}

/// The tokens of each arm of a `match`. `None` if they are not valid.
fn split_arms(written: &[TokenTree]) -> Option<Vec<&[TokenTree]>> {
    let count_arms = |input: syn::parse::ParseStream| {
        let mut lengths = Vec::new();
        while !input.is_empty() {
            let mut cursor = input.cursor();
            input.parse::<syn::Arm>()?;
            let mut length = 0;
            while let (true, Some((_, next))) = (cursor < input.cursor(), cursor.token_tree()) {
                (cursor, length) = (next, length + 1);
            }
            lengths.push(length);
        }
        Ok(lengths)
    };
    let mut rest = written;
    let mut arms = Vec::new();
    for length in count_arms.parse2(stream(written)).ok()? {
        let (arm, later) = rest.split_at_checked(length)?;
        arms.push(arm);
        rest = later;
    }
    rest.is_empty().then_some(arms)
}
