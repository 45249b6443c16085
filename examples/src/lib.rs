//! The printer of Konishi et al. (2020), with a planted bug for `tests/printer.rs` to find.

/// Which way up a page is.
#[derive(Clone, Copy, Debug)]
pub enum Layout {
    /// Taller than wide.
    Portrait,
    /// Wider than tall.
    Landscape,
}

/// Which sides of a sheet are printed, and the edge that it turns on.
#[derive(Clone, Copy, Debug)]
pub enum Duplex {
    /// The front only.
    OneSide,
    /// Both, turning on the short edge.
    ShortEdge,
    /// Both, turning on the long edge.
    LongEdge,
}

/// Prints a job, and returns its ticket.
pub fn print(layout: Layout, size: &str, color: bool, duplex: Duplex) -> String {
    let tray = match (size, color) {
        ("A4", _) => 1,
        ("A5", true) => 2,
        _ => panic!("no paper tray for this job"),
    };
    format!("{size} {layout:?} {duplex:?} from tray {tray}")
}
