//! Fails on purpose with some features: `cargo locarray features -p locarray-example-features` says
//! with which.

#![no_std]

#[cfg(feature = "alloc")]
extern crate alloc;
#[cfg(feature = "std")]
extern crate std;

/// The hexadecimal digit for the low four bits of `byte`.
#[cfg(feature = "hex")]
pub fn digit(byte: u8) -> char {
    let digits = if cfg!(feature = "upper") {
        b"0123456789ABCDEF"
    } else {
        b"0123456789abcdef"
    };
    char::from(digits[usize::from(byte & 15)])
}

/// The XOR of `bytes`.
#[cfg(feature = "checksum")]
pub fn checksum(bytes: &[u8]) -> u8 {
    bytes.iter().fold(0, |sum, byte| sum ^ byte)
}

/// Describes `bytes`. The bug: this needs `alloc`, which `report` does not enable.
#[cfg(feature = "report")]
pub fn report(bytes: &[u8]) -> alloc::string::String {
    alloc::format!("{} bytes", bytes.len())
}
