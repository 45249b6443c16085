//! Reads lines in bounded memory.

use std::io::{self, BufRead, Read};

/// The rest of a longer line is dropped, so that memory does not grow with a test's output.
const MAX_LINE_BYTES: usize = 64 << 10;

/// The lines of a stream, without their ends, and cut to a bounded length.
pub struct Lines<R>(R);

impl<R: BufRead> Lines<R> {
    pub fn new(reader: R) -> Self {
        Self(reader)
    }

    fn read_line(&mut self) -> io::Result<Option<Vec<u8>>> {
        let mut line = Vec::new();
        let mut bounded = self.0.by_ref().take(MAX_LINE_BYTES as u64);
        if bounded.read_until(b'\n', &mut line)? == 0 {
            return Ok(None);
        }
        if line.pop_if(|byte| *byte == b'\n').is_none() {
            self.0.skip_until(b'\n')?;
        }
        Ok(Some(line))
    }
}

impl<R: BufRead> Iterator for Lines<R> {
    type Item = io::Result<Vec<u8>>;

    fn next(&mut self) -> Option<Self::Item> {
        self.read_line().transpose()
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_long_line_is_cut_and_the_next_is_whole() {
        let text = format!("{}\nnext\nlast", "x".repeat(3 * MAX_LINE_BYTES));
        let lengths: Vec<usize> = Lines::new(text.as_bytes())
            .map(|line| line.unwrap().len())
            .collect();
        assert_eq!(lengths, [MAX_LINE_BYTES, 4, 4]);
    }
}
