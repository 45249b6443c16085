//! Reads JSON.

use super::Json;

/// Deeper text is refused before it can overflow the stack. The deepest constraint that a model
/// file may have takes about half of this.
const MAX_DEPTH: usize = 512;

/// `None` unless all of `text` is one value.
pub(super) fn parse(text: &str) -> Option<Json> {
    let mut reader = Reader { text, position: 0 };
    let value = reader.value(0)?;
    reader.next_mark().is_none().then_some(value)
}

struct Reader<'a> {
    text: &'a str,
    position: usize,
}

impl Reader<'_> {
    fn value(&mut self, depth: usize) -> Option<Json> {
        if depth > MAX_DEPTH {
            return None;
        }
        match self.next_mark()? {
            b'0'..=b'9' => self.number(),
            b'"' => self.string().map(Json::Text),
            b'[' => self.list(depth),
            b'{' => self.object(depth),
            _ if self.take("null") => Some(Json::Null),
            _ if self.take("true") => Some(Json::Bool(true)),
            _ if self.take("false") => Some(Json::Bool(false)),
            _ => None,
        }
    }

    fn list(&mut self, depth: usize) -> Option<Json> {
        let mut items = Vec::new();
        self.expect(b'[')?;
        while self.expect(b']').is_none() {
            if !items.is_empty() {
                self.expect(b',')?;
            }
            items.push(self.value(depth + 1)?);
        }
        Some(Json::List(items))
    }

    fn object(&mut self, depth: usize) -> Option<Json> {
        let mut fields = Vec::new();
        self.expect(b'{')?;
        while self.expect(b'}').is_none() {
            if !fields.is_empty() {
                self.expect(b',')?;
            }
            let name = self.string()?;
            self.expect(b':')?;
            fields.push((name, self.value(depth + 1)?));
        }
        Some(Json::Object(fields))
    }

    fn number(&mut self) -> Option<Json> {
        let mut number: u64 = 0;
        while let Some(digit @ b'0'..=b'9') = self.peek() {
            number = number.checked_mul(10)?.checked_add((digit - b'0') as u64)?;
            self.position += 1;
        }
        Some(Json::Number(number))
    }

    fn string(&mut self) -> Option<String> {
        self.expect(b'"')?;
        let mut string = String::new();
        loop {
            let start = self.position;
            while !matches!(self.peek()?, b'"' | b'\\') {
                self.position += 1;
            }
            string.push_str(&self.text[start..self.position]);
            if self.take("\"") {
                return Some(string);
            }
            string.push(self.escape()?);
        }
    }

    fn escape(&mut self) -> Option<char> {
        let character = match *self.text.as_bytes().get(self.position + 1)? {
            b'u' => return self.code_point(),
            b'n' => '\n',
            b'r' => '\r',
            b't' => '\t',
            b'b' => '\u{8}',
            b'f' => '\u{c}',
            itself @ (b'"' | b'\\' | b'/') => itself as char,
            _ => return None,
        };
        self.position += 2;
        Some(character)
    }

    /// One `\uXXXX`, or the two that UTF-16 takes for a character beyond U+FFFF.
    fn code_point(&mut self) -> Option<char> {
        let first = self.utf16_unit()?;
        char::from_u32(first.into())
            .or_else(|| char::decode_utf16([first, self.utf16_unit()?]).next()?.ok())
    }

    fn utf16_unit(&mut self) -> Option<u16> {
        let escape = self.text.get(self.position..self.position + 6)?;
        // `from_str_radix` would take a sign.
        let digits = escape.strip_prefix("\\u").filter(|it| !it.contains('+'))?;
        self.position += escape.len();
        u16::from_str_radix(digits, 16).ok()
    }

    fn peek(&self) -> Option<u8> {
        let bytes = self.text.as_bytes();
        if self.position < bytes.len() {
            Some(bytes[self.position])
        } else {
            None
        }
    }

    /// Passes over white space, and shows the byte after it.
    fn next_mark(&mut self) -> Option<u8> {
        while matches!(self.peek()?, b' ' | b'\t' | b'\n' | b'\r') {
            self.position += 1;
        }
        self.peek()
    }

    fn expect(&mut self, mark: u8) -> Option<()> {
        (self.next_mark()? == mark).then(|| self.position += 1)
    }

    /// Passes over `word`, if it is next.
    fn take(&mut self, word: &str) -> bool {
        let is_next = self.text[self.position..].starts_with(word);
        if is_next {
            self.position += word.len();
        }
        is_next
    }
}
