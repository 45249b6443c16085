//! Reads the words, symbols and strings of an ACTS constraint. Each token is a slice of its text.

/// A symbol comes before any shorter one that it starts with.
const LONG_SYMBOLS: [&str; 7] = ["=>", "||", "&&", "==", "!=", "<=", ">="];

pub struct Tokens<'a> {
    /// What follows the last token that was read.
    rest: &'a str,
}

impl<'a> Tokens<'a> {
    pub fn new(text: &'a str) -> Self {
        Self { rest: text }
    }

    /// The next token, which is empty at the end. A string that is never closed runs to the end.
    pub fn peek(&self) -> &'a str {
        let next = self.rest.trim_start();
        let len = match next.chars().next() {
            None => 0,
            Some('"') => next[1..].find('"').map_or(next.len(), |inside| inside + 2),
            Some(first) if is_in_word(first) => next.find(|c| !is_in_word(c)).unwrap_or(next.len()),
            Some(first) => {
                let symbol = LONG_SYMBOLS
                    .iter()
                    .find(|symbol| next.starts_with(**symbol));
                symbol.map_or(first.len_utf8(), |symbol| symbol.len())
            }
        };
        &next[..len]
    }

    pub fn take(&mut self) -> &'a str {
        let token = self.peek();
        self.rest = &self.rest.trim_start()[token.len()..];
        token
    }

    /// Reads `symbol`, if it comes next. Returns whether it did.
    pub fn accept(&mut self, symbol: &str) -> bool {
        let is_next = self.peek() == symbol;
        if is_next {
            self.take();
        }
        is_next
    }

    /// The text from the next token on.
    pub fn position(&self) -> &'a str {
        self.rest.trim_start()
    }

    /// The text from the position `start` to the end of the last token.
    pub fn since(&self, start: &'a str) -> &'a str {
        &start[..start.len() - self.rest.len()]
    }
}

/// Whether `character` can be part of a name or a number.
pub fn is_in_word(character: char) -> bool {
    character.is_alphanumeric() || matches!(character, '_' | '.' | '$')
}
