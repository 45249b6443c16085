//! Decodes text as editors and spreadsheets save it.

const NOT_TEXT: &str = "this is not UTF-8, UTF-16 or Windows-1252 text; save it as UTF-8";

const BYTE_ORDER_MARK: char = '\u{feff}';
/// Ctrl-Z, with which some DOS and Windows programs end a file.
const END_OF_FILE_MARK: char = '\x1a';

/// The characters of the bytes 0x80 to 0x9f in Windows-1252. Every other byte is the Unicode
/// character of the same number. The unassigned bytes are NUL here, and so are refused.
const WINDOWS_1252_SPECIALS: &str = "€\0‚ƒ„…†‡ˆ‰Š‹Œ\0Ž\0\0‘’“”•–—˜™š›œ\0žŸ";

/// Decodes UTF-8 with or without a byte-order mark, UTF-16 or Windows-1252. Lines end in `\n`.
pub fn decode(bytes: &[u8]) -> Result<String, String> {
    let text = match bytes {
        // The starts of a zip archive, such as `.xlsx`, and of an old Office file, such as `.xls`.
        [b'P', b'K', 3, 4, ..] | [0xd0, 0xcf, 0x11, 0xe0, ..] => {
            return Err("this is a workbook or an archive, not text; save it as CSV".into());
        }
        [0xff, 0xfe, rest @ ..] => from_utf16(rest, u16::from_le_bytes)?,
        [0xfe, 0xff, rest @ ..] => from_utf16(rest, u16::from_be_bytes)?,
        _ if looks_like_utf16(bytes, 1) => from_utf16(bytes, u16::from_le_bytes)?,
        _ if looks_like_utf16(bytes, 0) => from_utf16(bytes, u16::from_be_bytes)?,
        _ => match std::str::from_utf8(bytes) {
            Ok(text) => text.to_owned(),
            Err(error) => from_windows_1252(bytes, error.valid_up_to())?,
        },
    };
    if text.contains('\0') {
        return Err(NOT_TEXT.into());
    }

    // Files joined end to end have a byte-order mark at each join.
    let text = text
        .trim_end_matches(END_OF_FILE_MARK)
        .replace(BYTE_ORDER_MARK, "");
    // `\r\r\n` is what `\r\n` becomes when a program on Windows writes it in text mode.
    Ok(text
        .replace("\r\r\n", "\n")
        .replace("\r\n", "\n")
        .replace('\r', "\n"))
}

/// Whether [`decode`] takes `bytes` for Windows-1252, as they are in no encoding of Unicode.
pub fn is_legacy(bytes: &[u8]) -> bool {
    let has_utf16_mark = matches!(bytes, [0xff, 0xfe, ..] | [0xfe, 0xff, ..]);
    let is_utf16 = has_utf16_mark || looks_like_utf16(bytes, 0) || looks_like_utf16(bytes, 1);
    !is_utf16 && std::str::from_utf8(bytes).is_err()
}

/// Whether over a quarter of the pairs of bytes have a zero at `high_byte`, as ASCII has in UTF-16.
/// Separators and line ends are ASCII in any language, and the other encodings have no zeros.
fn looks_like_utf16(bytes: &[u8], high_byte: usize) -> bool {
    let high_bytes = bytes.iter().skip(high_byte).step_by(2);
    let zeros = high_bytes.filter(|&&byte| byte == 0).count();
    let pairs = bytes.len() / 2;
    zeros > pairs / 4
}

fn from_utf16(bytes: &[u8], to_unit: fn([u8; 2]) -> u16) -> Result<String, String> {
    let pairs = bytes.chunks_exact(2);
    if !pairs.remainder().is_empty() {
        return Err(NOT_TEXT.into());
    }
    let units: Vec<u16> = pairs.map(|pair| to_unit([pair[0], pair[1]])).collect();
    String::from_utf16(&units).map_err(|_| NOT_TEXT.into())
}

/// `utf8_end` is where the bytes stop being UTF-8.
fn from_windows_1252(bytes: &[u8], utf8_end: usize) -> Result<String, String> {
    // Windows-1252 hardly ever forms valid UTF-8 by chance, though the code pages of East
    // Asia often do.
    let has_utf8_part = bytes.utf8_chunks().any(|chunk| !chunk.valid().is_ascii());
    if has_utf8_part {
        let line = bytes[..utf8_end].split(|&byte| byte == b'\n').count();
        return Err(format!(
            "line {line} is not UTF-8: the file is in a code page such as GBK or Shift JIS, or mixes \
             two encodings; save the whole file as UTF-8"
        ));
    }
    Ok(bytes.iter().copied().map(windows_1252_character).collect())
}

fn windows_1252_character(byte: u8) -> char {
    match byte {
        0x80..=0x9f => WINDOWS_1252_SPECIALS
            .chars()
            .nth(usize::from(byte - 0x80))
            .expect("there is a character for each of the 32 bytes"),
        _ => char::from(byte),
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn every_encoding_gives_the_same_text() {
        let text = "größe,€\r\nA4,ÿ\r\n";
        let little_endian: Vec<u8> = text.encode_utf16().flat_map(u16::to_le_bytes).collect();
        let big_endian: Vec<u8> = text.encode_utf16().flat_map(u16::to_be_bytes).collect();
        for bytes in [
            text.as_bytes().to_vec(),
            format!("\u{feff}{text}").into_bytes(),
            [&[0xff, 0xfe], &little_endian[..]].concat(),
            [&[0xfe, 0xff], &big_endian[..]].concat(),
            little_endian,
            big_endian,
            b"gr\xf6\xdfe,\x80\rA4,\xff\r".to_vec(),
        ] {
            assert_eq!(decode(&bytes).unwrap(), "größe,€\nA4,ÿ\n");
        }
    }

    #[test]
    fn what_is_not_text_is_refused() {
        let workbook = b"PK\x03\x04....";
        let utf32 = b"\xff\xfe\0\0a\0\0\0";
        let mixed = b"\xc3\xa9\n\xe9";
        assert!(decode(workbook).unwrap_err().contains("workbook"));
        assert!(decode(utf32).unwrap_err().contains("save it as UTF-8"));
        assert!(decode(mixed).unwrap_err().contains("line 2"));
    }
}
