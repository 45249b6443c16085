//! Splits text into records and cells, at separators that are outside quotation marks.

/// What may stand between cells. Of two that fit a file equally well, the first is used.
pub const SEPARATORS: [char; 3] = [',', ';', '\t'];

/// The cells of one line, or of several if a quoted cell has a line break.
pub(super) struct Record {
    /// The line it starts on, from 1.
    pub(super) line: usize,
    pub(super) cells: Vec<String>,
    /// Whether a quotation is never closed, or only in the middle of a cell on a later line.
    pub(super) has_unclosed_quote: bool,
    separator: char,
}

impl Record {
    /// The lines after the first that its quoted cells take in, each split as if it stood alone.
    pub(super) fn quoted_lines(&self) -> impl Iterator<Item = Vec<&str>> {
        let lines = self.cells.iter().flat_map(|cell| cell.lines().skip(1));
        lines.map(|line| line.split(self.separator).map(str::trim).collect())
    }
}

/// What a quotation mark at the start of a cell does.
#[derive(Clone, Copy, PartialEq)]
pub(super) enum Quotes {
    /// As in a spreadsheet's files.
    Enclose,
    /// As in PICT's.
    AreText,
}

/// The records of `text`, without its blank lines. Space around a cell is dropped.
pub(super) fn split(text: &str, separator: char, quotes: Quotes) -> Vec<Record> {
    let mut reader = Reader {
        rest: text,
        line: 1,
        separator,
        quotes,
    };
    let mut records = Vec::new();
    while !reader.rest.is_empty() {
        reader.skip_padding();
        if !reader.rest.starts_with('\n') {
            records.push(reader.record());
        }
        reader.skip('\n');
        reader.line += 1;
    }
    records
}

struct Reader<'a> {
    rest: &'a str,
    /// The line that `rest` starts on.
    line: usize,
    separator: char,
    quotes: Quotes,
}

impl Reader<'_> {
    /// Reads up to the end of the record's last line.
    fn record(&mut self) -> Record {
        let mut record = Record {
            line: self.line,
            cells: Vec::new(),
            has_unclosed_quote: false,
            separator: self.separator,
        };
        loop {
            self.read_cell_into(&mut record);
            if !self.skip(self.separator) {
                return record;
            }
        }
    }

    /// Reads up to the next separator or line end that is outside the cell's quotation.
    fn read_cell_into(&mut self, record: &mut Record) {
        self.skip_padding();
        let start = self.rest;

        let mut quotation = None;
        if let Some(inside) = start
            .strip_prefix('"')
            .filter(|_| self.quotes == Quotes::Enclose)
        {
            match unquote(inside) {
                Some((text, after)) => {
                    quotation = Some(text);
                    self.rest = after;
                }
                None => record.has_unclosed_quote = true,
            }
        }

        let end = self.rest.find([self.separator, '\n']);
        let (unquoted, rest) = self.rest.split_at(end.unwrap_or(self.rest.len()));
        let as_written = &start[..start.len() - rest.len()];
        self.rest = rest;
        self.line += as_written.matches('\n').count();

        record.has_unclosed_quote |= as_written.contains('\n') && !unquoted.trim().is_empty();
        record.cells.push(match quotation {
            Some(text) if unquoted.trim().is_empty() => text,
            // Source text such as `"a".into()` only starts with a quotation, and is kept whole.
            _ => as_written.trim_end().to_owned(),
        });
    }

    /// Skips space, but for line ends and a tab that is the separator.
    fn skip_padding(&mut self) {
        let is_padding = |c: char| c.is_whitespace() && c != self.separator && c != '\n';
        self.rest = self.rest.trim_start_matches(is_padding);
    }

    /// Skips `character` if it comes next, and returns whether it did.
    fn skip(&mut self, character: char) -> bool {
        let Some(rest) = self.rest.strip_prefix(character) else {
            return false;
        };
        self.rest = rest;
        true
    }
}

/// The text up to the closing quotation mark, and what follows that mark. `""` stands for `"`.
fn unquote(mut rest: &str) -> Option<(String, &str)> {
    let mut text = String::new();
    loop {
        let (part, after_mark) = rest.split_once('"')?;
        text.push_str(part);

        let Some(after_second_mark) = after_mark.strip_prefix('"') else {
            return Some((text, after_mark));
        };
        text.push('"');
        rest = after_second_mark;
    }
}
