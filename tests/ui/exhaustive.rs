use std::io::ErrorKind;

enum Mode {
    A,
    B,
    C,
}

#[locarray::factors]
fn modes() -> Option<Mode> {
    vary!(exhaustive [None, Some(Mode::A), Some(Mode::B)])
}

#[locarray::factors]
fn kinds() -> ErrorKind {
    vary!(exhaustive [ErrorKind::NotFound, ErrorKind::Other])
}

fn main() {}
