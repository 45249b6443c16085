//! Notices text that was read as Windows-1252, and was probably saved in another code page.
//!
//! A file does not say which code page it is in. But other alphabets then come out as strings of
//! accented letters, and other Latin code pages as symbols or capitals in the middle of words.

use locarray_runtime::table::{decode, is_legacy};

/// Western words have two accented letters in a row at most, as in `größe` and `ação`.
const MAX_ACCENTED_IN_A_ROW: usize = 2;
/// The marks beyond ASCII that Western text has right before a letter.
const MARKS_BEFORE_LETTERS: &str = "’‘“„«»‹´·–—…°®™©¿¡€£§•×²\u{ad}";
/// Those of them that it also has between two letters.
const MARKS_WITHIN_WORDS: &str = "’´·–—…°®™×²\u{ad}";
/// So much of a word is enough to know it by.
const SHOWN_CHARACTERS: usize = 30;

/// A warning, if `bytes` decode as Windows-1252 to a word that no Western language would have.
pub fn code_page_doubt(bytes: &[u8]) -> Option<String> {
    if !is_legacy(bytes) {
        return None;
    }
    let is_between_words = |c: char| c.is_whitespace() || c.is_ascii_punctuation();
    for (index, line) in decode(bytes).ok()?.lines().enumerate() {
        if let Some(word) = line.split(is_between_words).find(|word| looks_wrong(word)) {
            let shown: String = word.chars().take(SHOWN_CHARACTERS).collect();
            return Some(format!(
                "line {}: this is not UTF-8, and as Windows-1252 it reads `{shown}`; \
                 if that is wrong, save the file as UTF-8",
                index + 1
            ));
        }
    }
    None
}

fn looks_wrong(word: &str) -> bool {
    let word: Vec<char> = word.chars().collect();
    let is_foreign = |c: &char| !c.is_ascii() && !MARKS_BEFORE_LETTERS.contains(*c);
    let is_all_foreign = |run: &[char]| run.iter().all(is_foreign);

    let is_whole_word_foreign =
        word.len() > 1 && word.iter().all(|c| !c.is_ascii()) && word.iter().any(is_foreign);
    is_whole_word_foreign
        || word.windows(MAX_ACCENTED_IN_A_ROW + 1).any(is_all_foreign)
        || word.windows(2).any(|pair| is_odd_pair(pair[0], pair[1]))
        || word
            .windows(3)
            .any(|three| is_mark_within_word(three[0], three[1], three[2]))
}

fn is_symbol(character: char) -> bool {
    !character.is_ascii() && !character.is_alphabetic()
}

fn is_odd_pair(first: char, second: char) -> bool {
    let is_late_capital = first.is_lowercase() && !second.is_ascii() && second.is_uppercase();
    let is_odd_symbol = is_symbol(first) && !MARKS_BEFORE_LETTERS.contains(first);
    // Windows-1252 counts the florin sign as a letter, and Shift JIS starts all katakana with it.
    is_late_capital || ((is_odd_symbol || first == 'ƒ') && second.is_alphabetic())
}

fn is_mark_within_word(before: char, mark: char, after: char) -> bool {
    let is_between_letters = before.is_alphabetic() && after.is_alphabetic();
    is_between_letters && is_symbol(mark) && !MARKS_WITHIN_WORDS.contains(mark)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn other_code_pages_are_doubted() {
        for (name, bytes) in [
            ("Windows-1251", &b"a: 1\n\xd0\xe0\xe7\xec\xe5\xf0: 1, 2"[..]),
            ("Windows-1251, two letters", b"a: 1\nb: \xe4\xe0, no"),
            ("Windows-1250", b"a: 1\nb: ma\xb3y, du\xbfy"),
            ("GBK", b"a: 1\nb: \xb4\xf3, x"),
            ("Shift JIS", b"a: 1\n\x83T\x83C\x83Y: 1"),
            ("code page 850", b"a: 1\nGr\x94\xe1e: 1"),
            ("Mac Roman", b"a: 1\nb: caf\x8e"),
        ] {
            let doubt = code_page_doubt(bytes).expect(name);
            assert!(doubt.starts_with("line 2: "), "{name}: {doubt}");
        }
    }

    #[test]
    fn western_text_and_unicode_are_not() {
        let western = b"Gr\xf6\xdfe: a\xe7\xe3o, \xe0, 5\x80, l\x92\xe9t\xe9, 20\xb0C, \xb5m, \
            \xab\xc9t\xe9\xbb, m\xb2, \xbfqu\xe9?, \x93ok\x94";
        assert_eq!(code_page_doubt(western), None);
        assert_eq!(code_page_doubt("Размер: 大, 小".as_bytes()), None);

        let utf16: Vec<u8> = "\u{feff}Размер: 1"
            .encode_utf16()
            .flat_map(u16::to_le_bytes)
            .collect();
        assert_eq!(code_page_doubt(&utf16), None);
    }
}
