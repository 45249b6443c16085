//! PICT's constraint language. `NOT` binds tightest, then `AND`, then `OR`.

use super::parameters::Parameters;
use super::source::Source;
use super::terms::{self, Operand, Relation};
use anyhow::Result;
use locarray_runtime::constraints::Formula;
use locarray_runtime::limits::MAX_DEPTH;
use locarray_runtime::model::Constraint;
use std::cmp::Ordering;

/// The most pairs of values that comparisons between parameters may have, all told.
const MAX_COMPARED: usize = 5_000_000;

pub fn parse(text: &str, parameters: &Parameters, source: &mut Source) -> Result<Vec<Constraint>> {
    let operands = parameters.list.iter().map(Operand::values_of).collect();
    let mut parser = Parser { rest: text, last: text, parameters, operands, source, compared: 0 };
    let mut constraints = Vec::new();
    while !parser.peek().is_empty() {
        let start = parser.rest;
        let formula = parser.constraint()?;
        let words: Vec<&str> = parser.since(start).split_whitespace().collect();
        let text = format!("line {}: {}", parser.source.line(start), words.join(" "));
        constraints.push(Constraint { text, formula });
    }
    Ok(constraints)
}

struct Parser<'a, 'b> {
    rest: &'a str,
    /// What follows the last thing read, before any space was skipped.
    last: &'a str,
    parameters: &'a Parameters<'a>,
    operands: Vec<Vec<Operand>>,
    source: &'a mut Source<'b>,
    compared: usize,
}

impl<'a> Parser<'a, '_> {
    /// Skips space and comment lines.
    fn peek(&mut self) -> &'a str {
        loop {
            let next = self.rest.trim_start_matches(|c: char| c.is_whitespace() || c.is_control());
            let starts_line = self.rest[..self.rest.len() - next.len()].contains('\n');
            if !(starts_line && next.starts_with('#')) {
                self.rest = next;
                return next;
            }
            self.rest = &next[next.find('\n').unwrap_or(next.len())..];
        }
    }

    fn advance(&mut self, bytes: usize) {
        self.rest = &self.rest[bytes..];
        self.last = self.rest;
    }

    fn since(&self, start: &'a str) -> &'a str {
        &start[..start.len().saturating_sub(self.last.len())]
    }

    fn eat(&mut self, token: &str) -> bool {
        let found =
            self.peek().get(..token.len()).is_some_and(|next| next.eq_ignore_ascii_case(token));
        if found {
            self.advance(token.len());
        }
        found
    }

    fn expected(&mut self, what: &str) -> anyhow::Error {
        let next = self.peek();
        // Something left off the end of a line is shown there.
        let is_below = next.is_empty() || self.source.line(next) > self.source.line(self.last);
        let place = if is_below && !next.starts_with(['{', '#']) { self.last } else { next };
        self.source.error(&place[..0], format!("expected {what}"))
    }

    fn require(&mut self, token: &str, what: &str) -> Result<()> {
        if self.eat(token) { Ok(()) } else { Err(self.expected(what)) }
    }

    fn constraint(&mut self) -> Result<Formula> {
        let formula = if self.eat("IF") {
            let condition = self.any(0)?;
            self.require("THEN", "`THEN`, `AND` or `OR`")?;
            let then = self.any(0)?;
            let otherwise = self.eat("ELSE").then(|| self.any(0)).transpose()?;
            condition.implies(then, otherwise)
        } else {
            self.last = self.peek();
            self.any(0)?
        };
        self.require(";", "`;` to end the constraint, `AND` or `OR`").map(|()| formula)
    }

    fn any(&mut self, depth: usize) -> Result<Formula> {
        let mut alternatives = Vec::new();
        while alternatives.is_empty() || self.eat("OR") {
            let mut parts = vec![self.condition(depth)?];
            while self.eat("AND") {
                parts.push(self.condition(depth)?);
            }
            alternatives.push(if parts.len() == 1 { parts.remove(0) } else { Formula::All(parts) });
        }
        Ok(if alternatives.len() == 1 {
            alternatives.remove(0)
        } else {
            Formula::Any(alternatives)
        })
    }

    fn condition(&mut self, depth: usize) -> Result<Formula> {
        let start = self.peek();
        if depth > MAX_DEPTH {
            let message = format!("this is nested more than {MAX_DEPTH} deep; flatten it");
            Err(self.source.error(&start[..0], message))
        } else if self.eat("(") {
            let inner = self.any(depth + 1)?;
            self.require(")", "`)`, `AND` or `OR`").map(|()| inner)
        } else if self.eat("NOT") {
            Ok(!self.condition(depth + 1)?)
        } else if self.eat("ISNEGATIVE") {
            self.is_negative()
        } else if self.eat("ISPOSITIVE") {
            Ok(!self.is_negative()?)
        } else {
            self.term(start)
        }
    }

    /// `(Name)`, or `()` for any parameter.
    fn is_negative(&mut self) -> Result<Formula> {
        self.require("(", "`(`")?;
        let asked = if self.eat(")") {
            0..self.operands.len()
        } else {
            self.parameter(')').map(|index| index..index + 1)?
        };
        Ok(Formula::Any(asked.filter_map(|index| self.parameters.negative(index)).collect()))
    }

    fn term(&mut self, start: &'a str) -> Result<Formula> {
        self.require(
            "[",
            "a parameter in brackets, such as `[Size]`; parameters and \
             sub-models go before all constraints",
        )?;
        let left = self.parameter(']')?;
        let is_negated = self.eat("NOT");
        let (relation, constants) = if self.eat("IN") {
            self.require("{", "`{` to start the set of values")?;
            let mut set = vec![self.constant(left)?];
            while self.eat(",") {
                set.push(self.constant(left)?);
            }
            self.require("}", "`,` or `}`")?;
            (Relation::Order(Ordering::is_eq), set)
        } else {
            let relation = self.relation(left, is_negated)?;
            if self.eat("[") {
                return self
                    .between(left, relation, start)
                    .map(|f| if is_negated { !f } else { f });
            }
            (relation, vec![self.constant(left)?])
        };
        let values = &self.operands[left];
        let passes = |value: usize| {
            constants.iter().any(|c| relation.holds(&values[value], c)) != is_negated
        };
        let passing = (0..values.len()).filter(|&value| passes(value)).count();
        if passing == 0 || (passing == values.len() && passing > 1) {
            let (term, which) = (self.since(start), if passing == 0 { "no" } else { "every" });
            self.source.warn(start, format!("`{term}` is true of {which} value"));
        }
        Ok(Formula::matching(left, values.len(), passes))
    }

    fn relation(&mut self, left: usize, is_negated: bool) -> Result<Relation> {
        type Test = fn(Ordering) -> bool;
        const ORDERS: [(&str, Test); 6] = [
            ("=", Ordering::is_eq),
            ("<>", Ordering::is_ne),
            ("<=", Ordering::is_le),
            (">=", Ordering::is_ge),
            ("<", Ordering::is_lt),
            (">", Ordering::is_gt),
        ];
        let start = self.peek();
        if self.eat("LIKE") {
            if self.operands[left][0].is_number() {
                return Err(self.source.error(
                    self.since(start),
                    "`LIKE` is for text, and this parameter is numeric; use `=` or `IN`",
                ));
            }
            return Ok(Relation::Like);
        } else if is_negated {
            return Err(self.expected("`IN` or `LIKE`"));
        }
        let found = ORDERS.into_iter().find(|(token, _)| self.eat(token));
        let relation = found.map(|(_, test)| Relation::Order(test));
        relation.ok_or_else(|| self.expected("`=`, `<>`, `<`, `<=`, `>`, `>=`, `IN` or `LIKE`"))
    }

    fn between(&mut self, left: usize, relation: Relation, start: &'a str) -> Result<Formula> {
        let right = self.parameter(']')?;
        let (a, b) = (&self.operands[left], &self.operands[right]);
        self.compared += a.len() * b.len();
        let problem = if left == right {
            "a parameter is compared with itself; name another".into()
        } else if a[0].is_number() != b[0].is_number() {
            "one parameter is numeric and the other is text, so they cannot be compared".into()
        } else if self.compared > MAX_COMPARED {
            format!(
                "comparisons between parameters cover over {MAX_COMPARED} pairs of values; use \
                 fewer values"
            )
        } else {
            return Ok(Formula::relating((left, a.len()), (right, b.len()), |i, j| {
                relation.holds(&a[i], &b[j])
            }));
        };
        Err(self.source.error(self.since(start), problem))
    }

    /// A parameter's name, up to and including `end`.
    fn parameter(&mut self, end: char) -> Result<usize> {
        let start = self.rest;
        let name = self.string(end)?;
        let found = self.parameters.find(&name).or_else(|| self.parameters.find(name.trim()));
        found.ok_or_else(|| {
            self.source
                .error(self.since(start).trim_end_matches(end), self.parameters.unknown(&name))
        })
    }

    /// A number or a quoted text, of the type of the parameter at `index`.
    fn constant(&mut self, index: usize) -> Result<Operand> {
        let start = self.peek();
        let constant = if self.eat("\"") {
            Operand::Text(terms::fold(&self.string('"')?))
        } else {
            let length = start
                .bytes()
                .take(64)
                .take_while(|&b| b.is_ascii_alphanumeric() || b"+-.".contains(&b))
                .count();
            let longest =
                (1..=length).rev().find_map(|end| Some((end, terms::number(&start[..end])?)));
            let (end, number) = longest
                .ok_or_else(|| self.expected("a number, or a text in straight double quotes"))?;
            self.advance(end);
            Operand::Number(number)
        };
        let name = self.parameters.list[index].name;
        let problem = match (self.operands[index][0].is_number(), constant.is_number()) {
            (true, false) => {
                format!("every value of `{name}` is a number; write this one without quotes")
            }
            (false, true) => {
                format!("`{name}` has values that are not numbers; put this one in quotes")
            }
            _ => return Ok(constant),
        };
        Err(self.source.error(self.since(start), problem))
    }

    /// Text with `\\`, `\"` and `\]` escapes, up to and including `end`.
    fn string(&mut self, end: char) -> Result<String> {
        let (start, mut text) = (self.rest, String::new());
        let mut characters = start.char_indices();
        while let Some((at, character)) = characters.next() {
            match character {
                _ if character == end => {
                    self.advance(at + 1);
                    return Ok(text);
                }
                '\\' => match characters.next() {
                    Some((_, escaped @ ('\\' | '"' | ']'))) => text.push(escaped),
                    _ => {
                        return Err(self.source.error(
                            &start[at..=at],
                            r#"only `\\`, `\"` and `\]` are escapes; double this backslash"#,
                        ));
                    }
                },
                '\n' if end != ')' => break,
                _ => text.push(character),
            }
        }
        Err(self
            .source
            .error(&start[..0], format!("this is never closed; add `{end}` on the same line")))
    }
}
