//! Reads the words, symbols, strings and numbers of PICT's constraint language.

use super::comparison::parse_number;
use crate::model_file::source::Source;
use anyhow::Result;

/// The longest number, in bytes. Each shorter start of a word is tried too, so a limit keeps a very
/// long word from taking quadratic time.
const MAX_NUMBER_LEN: usize = 64;

/// A position in the text. Positions are held as the text that follows them.
pub struct Scanner<'a, 's> {
    pub source: &'a mut Source<'s>,
    /// What is still to be read.
    rest: &'a str,
    /// What follows the last token, before any space was skipped.
    after_token: &'a str,
}

impl<'a, 's> Scanner<'a, 's> {
    pub fn new(text: &'a str, source: &'a mut Source<'s>) -> Self {
        Self {
            source,
            rest: text,
            after_token: text,
        }
    }

    /// Skips space and comment lines, and returns the text from the next token on.
    pub fn peek(&mut self) -> &'a str {
        let is_space = |c: char| c.is_whitespace() || c.is_control();
        loop {
            let next = self.rest.trim_start_matches(is_space);
            let skipped = &self.rest[..self.rest.len() - next.len()];
            self.rest = next;

            // `#` starts a comment only at the start of a line.
            if !(next.starts_with('#') && skipped.contains('\n')) {
                return next;
            }
            let comment_len = next.find('\n').unwrap_or(next.len());
            self.rest = &next[comment_len..];
        }
    }

    /// Makes the next token the place of [`Scanner::expected`], even if it is on a later line.
    pub fn forget_last_token(&mut self) {
        self.after_token = self.peek();
    }

    /// What is still to be read. Unlike [`Scanner::peek`], this skips nothing.
    pub fn rest(&self) -> &'a str {
        self.rest
    }

    /// The text from `start` to the end of the last token.
    pub fn since(&self, start: &'a str) -> &'a str {
        &start[..start.len() - self.after_token.len()]
    }

    fn advance(&mut self, bytes: usize) {
        self.rest = &self.rest[bytes..];
        self.after_token = self.rest;
    }

    /// Reads `token`, whatever its case, if it comes next. Returns whether it did.
    pub fn accept(&mut self, token: &str) -> bool {
        let next = self.peek().get(..token.len());
        let is_next = next.is_some_and(|next| next.eq_ignore_ascii_case(token));
        if is_next {
            self.advance(token.len());
        }
        is_next
    }

    /// Reads `token`, or fails with "expected `what`".
    pub fn require(&mut self, token: &str, what: &str) -> Result<()> {
        if !self.accept(token) {
            return Err(self.expected(what));
        }
        Ok(())
    }

    /// The error that `what` should have come next.
    pub fn expected(&mut self, what: &str) -> anyhow::Error {
        let next = self.peek();
        let is_at_line_end = next.is_empty()
            || self.source.line_number(next) > self.source.line_number(self.after_token);
        // Something left off the end of a line, such as `;`, is shown there. But a sub-model or a
        // comment that is out of place is itself the mistake.
        let place = if is_at_line_end && !next.starts_with(['{', '#']) {
            self.after_token
        } else {
            next
        };
        self.source.error_before(place, format!("expected {what}"))
    }

    /// Reads the longest number that comes next. No space need follow it, as in `1OR`.
    pub fn number(&mut self) -> Option<f64> {
        let next = self.peek();
        let word_len = next
            .bytes()
            .take(MAX_NUMBER_LEN)
            .take_while(|byte| byte.is_ascii_alphanumeric() || b"+-.".contains(byte))
            .count();
        for len in (1..=word_len).rev() {
            if let Some(number) = parse_number(&next[..len]) {
                self.advance(len);
                return Some(number);
            }
        }
        None
    }

    /// Reads text with the escapes `\\`, `\"` and `\]`, and then `closer`.
    pub fn string(&mut self, closer: char) -> Result<String> {
        let start = self.rest;
        let mut text = String::new();
        let mut characters = start.char_indices();
        while let Some((offset, character)) = characters.next() {
            if character == closer {
                self.advance(offset + closer.len_utf8());
                return Ok(text);
            }
            match character {
                '\\' => match characters.next() {
                    Some((_, escaped @ ('\\' | '"' | ']'))) => text.push(escaped),
                    _ => {
                        let backslash = &start[offset..=offset];
                        let message =
                            r#"only `\\`, `\"` and `\]` are escapes; double this backslash"#;
                        return Err(self.source.error(backslash, message));
                    }
                },
                // Only the argument of a function may have a line break around it.
                '\n' if closer != ')' => break,
                _ => text.push(character),
            }
        }

        let message = format!("this is never closed; add `{closer}` on the same line");
        Err(self.source.error_before(start, message))
    }
}
