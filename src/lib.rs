//! Combinatorial tests that name the values behind a failure.
//!
//! [`#[locating_test]`](locating_test) turns a parameterized test into one `#[test]` for each row
//! of a *locating array*: a few rows in which every pair of values is tested, each in its own
//! distinct set of rows. When some rows fail, that set says which values are to blame.
//!
//! ```rust
//! use locarray::locating_test;
//!
//! #[locating_test(factors = {
//!     number: [0, 7, -255, i64::MAX],
//!     width: [0, 8, 40],
//! })]
//! fn padded_numbers_parse_back(number: i64, width: usize, zeros: bool, sign: bool) {
//!     let text = match (zeros, sign) {
//!         (true, true) => format!("{number:+0width$}"),
//!         (true, false) => format!("{number:0width$}"),
//!         (false, true) => format!("{number:+width$}"),
//!         (false, false) => format!("{number:width$}"),
//!     };
//!     assert_eq!(text.trim().parse(), Ok(number));
//! }
//! ```
//!
//! With many options, write [`vary!`] in place of each value, or [derive](Factors) them from a type.
//!
//! Real bugs often need three or more values. Where rows are quick, add `explore = 1000` beside
//! `factors`: one more test then runs that many other rows, and says what the failing ones share.
//!
//! Run `cargo test` as usual. After a failure, the `cargo-locarray` command explains it:
//!
//! - `cargo locarray diagnose` names the *suspected* cause from the rows that ran;
//! - `cargo locarray diagnose --confirm` runs a few more rows to prove it, and to find causes of
//!   three or more values, crashes, hangs and flaky rows;
//! - `cargo locarray test` does all of that in one step.
//!
//! To make or check an array outside a test, see [`Generator`] and [`verify`].

mod arrays;

pub use arrays::{Array, Error, Generator, Interaction, Shape, Verification, verify};

/// Expands a parameterized test to a module of the same name, with one `#[test]` for each row of a
/// locating array: `row_01`, `row_02` and so on.
///
/// | Option | Meaning |
/// |---|---|
/// | `factors = { name: [expr, ...], name: 1..=4 }` | The values of each parameter. A `bool` needs no entry, and one value makes a constant |
/// | `T: [u8, String]`, `N: [1, 16]` | The same for a type or const parameter |
/// | `text: [empty = "", long = &"x".repeat(99)]` | Named values. Reports, constraints and `include` use the names |
/// | `name: exhaustive [E::A, E::B]` | The same, and a compile error once the enum has a variant that is not listed |
/// | `config: from Config`, `sample: files "tests/*.md"` | Shared factors and files, as in [`vary!`], which declares a factor in the body |
/// | `explore = 1000` | One more test, `explore`, runs up to this many valid rows outside the array: the same on every run. The variable `LOCARRAY_EXPLORE` gives another number |
/// | `strength = 3` | How many values a cause can have and still be located by the array alone; 2 by default |
/// | `array = covering` | A covering array: about half the rows, and locating is left to confirming |
/// | `groups = [{ strength: 3, factors: [a, b, c, d] }]` | These factors, taken alone, also meet this higher strength |
/// | `seed = 7` | Another array for the same model |
/// | `constraints = [if !tls { port != 443 }]` | Only rows that satisfy them all are generated |
/// | `known = [port = 80 and retries >= 1]` | Known failures, as a report prints them or as constraints are written. The array avoids them, and each gets a test, `known_01` and so on, that fails once it is fixed |
/// | `include = [{ port: 80 }]`, `include = "tests/rows.csv"` | Whole or partial rows that come first. One list may have both |
/// | `keep = [{ port: 80 }]` | Rows that come after the array, and leave it as it is. A report prints this line |
/// | `each = [retry(3)]` | Further attributes for every row |
/// | `test = path::to::attribute` | The test attribute for each row, where it is not recognised among the function's own |
/// | `crate = path` | Where this crate is renamed or re-exported |
///
/// ```rust
/// # use locarray::locating_test;
/// #[locating_test(
///     factors = { port: [80, 443, 8080], retries: 0..=2 },
///     constraints = [if !tls { port != 443 }],
///     include = [{ port: 443, retries: 0 }],
/// )]
/// fn connects(port: u16, retries: u32, tls: bool) -> Result<(), String> {
///     if tls || port != 443 { Ok(()) } else { Err(format!("refused after {retries} retries")) }
/// }
/// ```
///
/// Write other attributes below this one. `#[ignore]`, `#[should_panic]`, any whose path ends in
/// `test`, and those of rstest, googletest, ntest, serial_test, test-context and test-with go on
/// every row. A failure that one of them raises is recorded as the row's. Other attributes stay on
/// the function, unless `each` lists them.
///
/// A parameter marked `#[injected]` is no factor: a row's attribute supplies it, as `#[rstest]`
/// does a fixture and `#[sqlx::test]` a database.
pub use locarray_macros::locating_test;

/// Declares a factor where its value is used, in the body of a [`#[locating_test]`](locating_test)
/// or of a [`#[factors]`](macro@factors) function. It needs no import.
///
/// | Write | Meaning |
/// |---|---|
/// | `vary!()` | A `bool` |
/// | `vary![a, b]`, `vary![empty = "", long = ...]`, `vary!(0..=3)` | The values, as in `factors` |
/// | `vary!(level: [0, 9])`, `vary!(tables: bool)` | The same with a name. Without one it is named after its method, field, `let` or the place it is assigned to |
/// | `vary!(files "tests/md/*.md")` | Each matching file, as a `PathBuf`, from the package's folder |
/// | `vary!(from options)` | The factors of a function marked [`#[locarray::factors]`](macro@factors); gives what it returns |
/// | `vary!(from Config)` | The factors of a type with [`#[derive(locarray::Factors)]`](Factors); gives a value |
///
/// ```rust
/// #[locarray::locating_test]
/// fn reads_back() {
///     let number: i64 = vary![0, -7, i64::MAX];
///     let text = if vary!(padded: bool) {
///         // This factor applies only in the rows that reach it.
///         format!("{number:width$}", width = vary![0, 40])
///     } else {
///         number.to_string()
///     };
///     assert_eq!(text.trim().parse(), Ok(number));
/// }
/// ```
pub use locarray_macros::vary;

/// Shares the [`vary!`]s in a function's body. A test takes them all with `vary!(from name)`, or
/// with `parameter: from name` in `factors`, and gets what the function returns.
///
/// It takes `constraints = [...]` on its factors, and `crate = path`, as the test's attribute does.
///
/// ```rust
/// use std::fs::OpenOptions;
///
/// #[locarray::factors(constraints = [write || append, !(append && truncate)])]
/// fn for_writing() -> OpenOptions {
///     let mut options = OpenOptions::new();
///     options.write(vary!()).append(vary!()).truncate(vary!());
///     options
/// }
///
/// #[locarray::locating_test]
/// fn a_folder_is_refused() {
///     // Its factors are `options.write` and so on.
///     let options = vary!(from for_writing);
///     assert!(options.open(std::env::temp_dir()).is_err());
/// }
/// ```
pub use locarray_macros::factors;

/// Makes a type's fields or variants factors, which a test takes with `vary!(from Type)`.
///
/// | Where | Write |
/// |---|---|
/// | A `bool`, a type with this derive, or an `Option` or a `Box` of one | Nothing |
/// | Any other field | `#[factors(0, 9)]`, or whatever else [`vary!`] takes |
/// | A field that is no factor | `#[factors(default)]` |
/// | The type | `#[factors(constraints = [...])]`, `#[factors(crate = path)]` |
///
/// An enum is one factor, and so is an `Option` of one. The factors in a variant or under an `Option`
/// apply only in the rows that have it. Outside test code, write `#[cfg_attr(test, derive(...))]` and
/// `#[cfg_attr(test, factors(...))]`, so that locarray can be a dev-dependency.
///
/// ```rust
/// #[derive(locarray::Factors)]
/// enum Codec {
///     Plain,
///     Packed { #[factors(1, 9)] level: u8 },
/// }
///
/// #[derive(locarray::Factors)]
/// #[factors(constraints = [if codec == Plain { !checksum }])]
/// struct Config {
///     codec: Codec,
///     checksum: bool,
/// }
///
/// #[locarray::locating_test]
/// fn only_packed_data_has_a_checksum() {
///     let config = vary!(from Config);
///     assert!(!config.checksum || matches!(config.codec, Codec::Packed { level: 1.. }));
/// }
/// ```
pub use locarray_macros::Factors;

/// The name of the row that this thread is running, such as `row_04`: for naming files and
/// snapshots.
///
/// A row outside the array, run by `explore` or by the command, is named `extra_` and eight
/// hexadecimal digits. Outside a row, and on a thread or task that the row spawned, there is no
/// name.
///
/// ```rust
/// #[locarray::locating_test]
/// fn saves(compressed: bool, signed: bool) {
///     let file = format!("saves-{}.bin", locarray::row_name().unwrap());
///     assert!(file.starts_with("saves-"), "{compressed} {signed}");
/// }
/// ```
pub fn row_name() -> Option<String> {
    locarray_runtime::harness::row_name()
}

#[doc(hidden)]
pub mod __private {
    pub use locarray_macros::{not_a_test, resume, vary};
    pub use locarray_runtime::harness::*;
}
