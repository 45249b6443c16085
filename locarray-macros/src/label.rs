//! Writes tokens as the text that reports show.
//!
//! The spacing is worked out from the tokens alone, much as rustfmt would set it. An editor does
//! not tell a macro where tokens stand, and a label must be the same there as in a build.

use crate::tokens;
use proc_macro2::{Delimiter, Group, Spacing, TokenStream, TokenTree};
use quote::ToTokens;

/// The operators of several characters. `>>` is left out, since it may close two lists of generics.
const LONG_OPERATORS: [&str; 19] = [
    "::", "->", "=>", "==", "!=", "<=", ">=", "&&", "||", "..", "..=", "<<", "+=", "-=", "*=",
    "/=", "%=", "^=", "|=",
];
/// The words that an operand follows.
const KEYWORDS: [&str; 18] = [
    "and", "as", "async", "const", "dyn", "else", "for", "if", "impl", "in", "let", "match",
    "move", "mut", "or", "return", "unsafe", "while",
];

pub(crate) fn text(tokens: impl ToTokens) -> String {
    let mut atoms = Vec::new();
    push_atoms(tokens.into_token_stream(), &mut atoms);

    let mut writer = Writer::default();
    for (position, atom) in atoms.iter().enumerate() {
        writer.write(atom, &atoms[position + 1..]);
    }
    writer.text
}

/// Text that has no choice of spacing within it.
enum Atom {
    /// A name, a keyword or a literal.
    Word(String),
    Operator(String),
    /// A group in round or square brackets.
    Brackets(String),
    Braces(String),
}

fn push_atoms(stream: TokenStream, atoms: &mut Vec<Atom>) {
    let mut follows_joint = false;
    for token in stream {
        let is_attached = std::mem::take(&mut follows_joint);
        match token {
            TokenTree::Group(group) => push_group(&group, atoms),
            TokenTree::Punct(punct) => {
                follows_joint = punct.spacing() == Spacing::Joint;
                push_operator(punct.as_char(), is_attached, atoms);
            }
            word => atoms.push(Atom::Word(word.to_string())),
        }
    }
}

fn push_group(group: &Group, atoms: &mut Vec<Atom>) {
    let Some((open, close)) = tokens::brackets(group.delimiter()) else {
        return push_atoms(group.stream(), atoms);
    };
    let inside = text(group.stream());
    atoms.push(match group.delimiter() {
        Delimiter::Brace if inside.is_empty() => Atom::Braces("{}".into()),
        Delimiter::Brace => Atom::Braces(format!("{{ {inside} }}")),
        _ => Atom::Brackets(format!("{open}{inside}{close}")),
    });
}

fn push_operator(character: char, is_attached: bool, atoms: &mut Vec<Atom>) {
    if let (true, Some(Atom::Operator(start))) = (is_attached, atoms.last_mut()) {
        let longer = format!("{start}{character}");
        if LONG_OPERATORS.contains(&longer.as_str()) {
            *start = longer;
            return;
        }
    }
    atoms.push(Atom::Operator(character.into()));
}

/// What the text so far ends with.
#[derive(Clone, Copy, Default, PartialEq)]
enum End {
    /// Something that takes no space after it, such as `::`, or nothing.
    #[default]
    Prefix,
    /// Something that a space and then an operand follow, such as `+`, `,` or `mut`.
    Infix,
    Operand,
}

#[derive(Default)]
struct Writer {
    text: String,
    end: End,
    open_generics: usize,
    is_in_closure_parameters: bool,
}

impl Writer {
    fn write(&mut self, atom: &Atom, rest: &[Atom]) {
        let (text, (allows_space, end)) = match atom {
            Atom::Word(word) => (word, (true, self.end_after_word(word))),
            Atom::Operator(operator) => (operator, self.place_operator(operator, rest)),
            Atom::Brackets(group) => (group, (self.end != End::Operand, End::Operand)),
            Atom::Braces(group) => {
                // A macro's `!` is the one prefix that keeps its distance from a brace.
                if self.end == End::Prefix && self.text.ends_with('!') {
                    self.end = End::Infix;
                }
                (group, (true, End::Operand))
            }
        };

        // Without a space, `1. ..2.` would read as other tokens.
        let dots_meet = self.text.ends_with('.') && text.starts_with('.');
        if dots_meet || (allows_space && self.end != End::Prefix) {
            self.text.push(' ');
        }
        self.text.push_str(text);
        self.end = end;
    }

    fn end_after_word(&self, word: &str) -> End {
        let is_member = self.text.ends_with('.') || self.text.ends_with("::");
        let is_lifetime = self.end == End::Prefix && self.text.ends_with('\'');
        if is_lifetime || (KEYWORDS.contains(&word) && !is_member) {
            End::Infix
        } else {
            End::Operand
        }
    }

    /// Whether a space may go before `operator`, and what the text ends with after it.
    fn place_operator(&mut self, operator: &str, rest: &[Atom]) -> (bool, End) {
        let follows_operand = self.end == End::Operand;
        match operator {
            "," | ";" | ":" => (false, End::Infix),
            "?" if follows_operand => (false, End::Operand),
            "." | "::" | ".." | "..=" | "!" => (!follows_operand, End::Prefix),
            "<" | "<<" if !follows_operand || (operator == "<" && closes_as_generics(rest)) => {
                self.open_generics += operator.len();
                (!follows_operand, End::Prefix)
            }
            ">" if self.open_generics > 0 => {
                self.open_generics -= 1;
                (false, End::Operand)
            }
            // The second half of a shift.
            ">" if self.end == End::Infix && self.text.ends_with('>') => (false, End::Infix),
            "|" if self.is_in_closure_parameters => {
                self.is_in_closure_parameters = false;
                (false, End::Infix)
            }
            "|" if !follows_operand => {
                self.is_in_closure_parameters = true;
                (true, End::Prefix)
            }
            "&" | "&&" | "*" | "-" | "?" | "'" | "#" if !follows_operand => (true, End::Prefix),
            _ => (true, End::Infix),
        }
    }
}

/// Whether the `<` before `rest` opens generics, and is no comparison.
fn closes_as_generics(rest: &[Atom]) -> bool {
    for atom in rest {
        match atom {
            Atom::Operator(operator) if operator == ">" => return true,
            Atom::Operator(operator) if operator == "&&" || operator == "||" => return false,
            Atom::Word(word) if word == "and" || word == "or" => return false,
            _ => {}
        }
    }
    false
}

#[cfg(test)]
mod tests {
    use super::*;

    /// Outside the compiler, tokens have no line or column, just as in an editor.
    fn label(source: &str) -> String {
        text(source.parse::<TokenStream>().unwrap())
    }

    #[test]
    fn code_in_rustfmts_style_is_its_own_label() {
        let sources = [
            r#"("a", 1)"#,
            r#"&"x".repeat(99)"#,
            "&mut [1, -2]",
            "Shape::Box { side: 2, ..BASE }",
            "vec![0; 4 * 1024]",
            "Vec::<Option<u8>>::new()",
            "HashMap<&'static [u8], Box<dyn Fn(u8) -> u8 + Send>>",
            "<u8 as Default>::default()",
            "|x: u8, y| x - y | 1",
            "move || -1",
            "1 << 20 >> 2",
            "-3..=-1",
            "pool().await?.get(0)",
            "a.or(b) as u8",
            "if !tls { port != 443 } else { a < 2 && b > 1 }",
            "size = 2 and T in [u8, Vec<u8>] or !(a <= 6)",
        ];
        for source in sources {
            assert_eq!(label(source), source);
        }
    }

    #[test]
    fn the_sources_spacing_does_not_matter() {
        assert_eq!(label("( \"a b\",-1+2 )"), "(\"a b\", -1 + 2)");
        assert_eq!(
            label("Feed :: Top{x:&-1}\n    .z ( )"),
            "Feed::Top { x: &-1 }.z()"
        );
    }
}
