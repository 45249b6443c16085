//! Text as people save it, and as it is safe to show.

/// Decodes UTF-8 with or without a byte-order mark, UTF-16 or Windows-1252. Lines end in `\n`.
pub fn decode(bytes: &[u8]) -> Result<String, String> {
    let zeros = |first| bytes.iter().skip(first).step_by(2).filter(|&&byte| byte == 0).count();
    let text = match bytes {
        [b'P', b'K', 3, 4, ..] | [0xd0, 0xcf, 0x11, 0xe0, ..] => {
            return Err("this is a workbook or an archive, not text; save it as CSV".into());
        }
        [0xff, 0xfe, rest @ ..] => utf16(rest, u16::from_le_bytes)?,
        [0xfe, 0xff, rest @ ..] => utf16(rest, u16::from_be_bytes)?,
        _ if zeros(1) > bytes.len() / 8 => utf16(bytes, u16::from_le_bytes)?,
        _ if zeros(0) > bytes.len() / 8 => utf16(bytes, u16::from_be_bytes)?,
        _ => match std::str::from_utf8(bytes) {
            Ok(text) => text.to_owned(),
            Err(error) => windows_1252(bytes, error.valid_up_to())?,
        },
    };
    if text.contains('\0') {
        return Err(NOT_TEXT.into());
    }
    let text = text.trim_end_matches('\x1a').replace('\u{feff}', "");
    Ok(text.replace("\r\r\n", "\n").replace("\r\n", "\n").replace('\r', "\n"))
}

const NOT_TEXT: &str = "this is not UTF-8, UTF-16 or Windows-1252 text; save it as UTF-8";

fn utf16(bytes: &[u8], unit: fn([u8; 2]) -> u16) -> Result<String, String> {
    let (pairs, []) = bytes.as_chunks() else { return Err(NOT_TEXT.into()) };
    let units = pairs.iter().copied().map(unit);
    char::decode_utf16(units).collect::<Result<_, _>>().map_err(|_| NOT_TEXT.into())
}

/// `first_bad` is where the bytes stop being UTF-8.
fn windows_1252(bytes: &[u8], first_bad: usize) -> Result<String, String> {
    // The characters of the bytes 0x80 to 0x9f. The unassigned ones are NUL, and so are refused.
    const HIGH: &str = "€\0‚ƒ„…†‡ˆ‰Š‹Œ\0Ž\0\0‘’“”•–—˜™š›œ\0žŸ";
    if bytes.utf8_chunks().any(|chunk| !chunk.valid().is_ascii()) {
        let line = 1 + bytes[..first_bad].iter().filter(|&&byte| byte == b'\n').count();
        return Err(format!(
            "line {line} is not UTF-8, though other parts are; save the whole file as UTF-8"
        ));
    }
    let character = |&byte: &u8| match byte {
        0x80..=0x9f => HIGH.chars().nth(usize::from(byte - 0x80)).unwrap_or('\0'),
        _ => char::from(byte),
    };
    Ok(bytes.iter().map(character).collect())
}

/// `text` with control and direction-changing characters escaped, so that it stays on one line and
/// cannot command a terminal.
pub fn printable(text: &str) -> String {
    let mut safe = String::with_capacity(text.len());
    for character in text.chars() {
        match character {
            '\u{202a}'..='\u{202e}' | '\u{2066}'..='\u{2069}' => {
                safe.extend(character.escape_unicode());
            }
            _ if character.is_control() => safe.extend(character.escape_default()),
            _ => safe.push(character),
        }
    }
    safe
}

/// The candidate that `word` is most likely a misspelling of.
pub fn near<'a>(word: &str, candidates: impl IntoIterator<Item = &'a str>) -> Option<&'a str> {
    let letters = |text: &str| text.to_lowercase().chars().take(64).collect::<Vec<char>>();
    let word = letters(word);
    let scored = candidates.into_iter().map(|name| (distance(&word, &letters(name)), name));
    let close = scored.filter(|&(edits, _)| edits <= (word.len() + 1) / 3 && edits < word.len());
    close.min_by_key(|&(edits, _)| edits).map(|(_, name)| name)
}

/// "did you mean `size`?", or else "the factors are `a`, `b`" for `what` = "factors".
pub fn hint<'a>(word: &str, what: &str, candidates: impl IntoIterator<Item = &'a str>) -> String {
    const SHOWN: usize = 12;
    let candidates: Vec<&str> = candidates.into_iter().collect();
    if let Some(name) = near(word, candidates.iter().copied()) {
        let is_decomposed = |text: &str| text.contains(|c| ('\u{300}'..'\u{370}').contains(&c));
        let why = " (one has its accents as separate characters; copy the name)";
        let why = if is_decomposed(word) == is_decomposed(name) { "" } else { why };
        return format!("did you mean `{name}`?{why}");
    } else if candidates.is_empty() {
        return format!("there are no {what}");
    }
    let shown: Vec<String> =
        candidates.iter().take(SHOWN).map(|name| format!("`{name}`")).collect();
    let more = if candidates.len() > SHOWN { ", ..." } else { "" };
    format!("the {what} are {}{more}", shown.join(", "))
}

/// Insertions, deletions, replacements and swaps of neighbours.
fn distance(a: &[char], b: &[char]) -> usize {
    let mut table = vec![vec![0; b.len() + 1]; a.len() + 1];
    for i in 0..=a.len() {
        for j in 0..=b.len() {
            table[i][j] = if i == 0 || j == 0 {
                i + j
            } else {
                let replaced = table[i - 1][j - 1] + usize::from(a[i - 1] != b[j - 1]);
                replaced.min(table[i - 1][j] + 1).min(table[i][j - 1] + 1)
            };
            if i > 1 && j > 1 && a[i - 1] == b[j - 2] && a[i - 2] == b[j - 1] {
                table[i][j] = table[i][j].min(table[i - 2][j - 2] + 1);
            }
        }
    }
    table[a.len()][b.len()]
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn every_encoding_gives_the_same_text() {
        let text = "größe,€\r\nA4,ÿ\r\n";
        let wide =
            |unit: fn(u16) -> [u8; 2]| text.encode_utf16().flat_map(unit).collect::<Vec<_>>();
        for bytes in [
            text.as_bytes().to_vec(),
            format!("\u{feff}{text}").into_bytes(),
            [vec![0xff, 0xfe], wide(u16::to_le_bytes)].concat(),
            [vec![0xfe, 0xff], wide(u16::to_be_bytes)].concat(),
            wide(u16::to_le_bytes),
            wide(u16::to_be_bytes),
            b"gr\xf6\xdfe,\x80\rA4,\xff\r".to_vec(),
        ] {
            assert_eq!(decode(&bytes).unwrap(), "größe,€\nA4,ÿ\n");
        }
    }

    #[test]
    fn what_is_not_text_is_refused() {
        assert!(decode(b"PK\x03\x04....").unwrap_err().contains("workbook"));
        assert!(decode(b"\xff\xfe\0\0a\0\0\0").unwrap_err().contains("save it as UTF-8"));
        assert!(decode(b"\xc3\xa9\n\xe9").unwrap_err().contains("line 2"));
    }

    #[test]
    fn near_names_are_suggested_and_far_ones_are_not() {
        assert_eq!(near("szie", ["layout", "size"]), Some("size"));
        assert_eq!(near("colour", ["color", "size"]), Some("color"));
        assert_eq!(near("x", ["y", "size"]), None);
    }

    #[test]
    fn escapes_cannot_reach_a_terminal() {
        assert_eq!(printable("a\x1b[2J\nö"), "a\\u{1b}[2J\\nö");
    }
}
