//! Model files of NIST's ACTS, as text or as XML.
//!
//! A *parameter* is ACTS's word for a factor, and a *relation* for a group. Both formats are read
//! into one [`system::System`].

mod arithmetic;
mod constraint;
mod parameters;
mod system;
mod terms;
#[cfg(test)]
mod tests;
mod text;
mod tokens;
mod xml;

use super::contents::Contents;
use anyhow::Result;

/// Whether `text` starts as an ACTS file does, and as no PICT model can.
pub fn is_acts(text: &str) -> bool {
    xml::is_xml(text) || text::starts_with_section(text)
}

/// The model in `text`, from the file `name`.
pub fn parse(name: &str, text: &str) -> Result<Contents> {
    if xml::is_xml(text) {
        xml::parse(name, text)
    } else {
        text::parse(name, text)
    }
}
