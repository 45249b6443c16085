//! Generating and verifying arrays from a program.

use locarray_runtime::array::{Effort, Request, generate};
use locarray_runtime::model::{ArrayKind, Choice, Group, Model, limits, shape};
use std::fmt;
use std::str::FromStr;
use std::time::Duration;

/// Why a shape or an array was refused. Its text gives the reason and the remedy.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Error(locarray_runtime::Error);

impl fmt::Display for Error {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.0.fmt(f)
    }
}

impl std::error::Error for Error {}

/// The number of values of each factor. It parses from text such as `2^13 4^5`: thirteen factors of
/// two values, then five of four.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Shape(Vec<usize>);

impl Shape {
    /// A shape with these numbers of values.
    ///
    /// # Errors
    /// If there are no factors, a factor has no values, or there are too many of either.
    pub fn new(levels: &[usize]) -> Result<Self, Error> {
        limits::check_levels(levels).map_err(Error)?;
        Ok(Self(levels.to_vec()))
    }

    /// The number of values of each factor.
    pub fn levels(&self) -> &[usize] {
        &self.0
    }
}

impl FromStr for Shape {
    type Err = Error;

    fn from_str(text: &str) -> Result<Self, Error> {
        shape::parse(text).map(Self).map_err(Error)
    }
}

/// Searches for a small locating array, or a [covering](Self::covering) one.
///
/// Without [`time`](Self::time) or [`rows`](Self::rows) it does a fixed amount of work, and gives
/// the very array that the attribute gets.
///
/// ```rust
/// let shape = "2^4 3^3 4".parse()?;
/// let array = locarray::Generator::new(&shape).generate()?;
/// assert_eq!(array.rows().len(), 20);
/// assert!(locarray::verify(&shape, 2, array.rows())?.is_locating());
/// # Ok::<(), locarray::Error>(())
/// ```
#[derive(Clone, Debug)]
#[must_use]
pub struct Generator {
    model: Model,
    kind: ArrayKind,
    strength: usize,
    /// The strength and the factors of each group, which are checked when the search starts.
    groups: Vec<(usize, Vec<usize>)>,
    seed: u64,
    time: Option<Duration>,
    rows: Option<usize>,
    threads: Option<usize>,
}

impl Generator {
    /// A search at strength 2, or 1 for a single factor.
    pub fn new(shape: &Shape) -> Self {
        let model = Model::from_levels(shape.levels());
        let strength = model.default_strength();
        Self {
            model,
            kind: ArrayKind::Locating,
            strength,
            groups: Vec::new(),
            seed: 0,
            time: None,
            rows: None,
            threads: None,
        }
    }

    /// Locates interactions of this many values.
    pub fn strength(self, strength: usize) -> Self {
        Self { strength, ..self }
    }

    /// Only covers the interactions, in about half the rows that locating them takes.
    ///
    /// ```rust
    /// let shape = "7^8".parse()?;
    /// let array = locarray::Generator::new(&shape).covering().generate()?;
    /// assert_eq!(array.rows().len(), 49);
    /// assert!(locarray::verify(&shape, 2, array.rows())?.is_covering());
    /// # Ok::<(), locarray::Error>(())
    /// ```
    pub fn covering(self) -> Self {
        Self {
            kind: ArrayKind::Covering,
            ..self
        }
    }

    /// Makes the columns of these `factors`, taken alone, meet a higher `strength` as well. Factors
    /// are counted from 0. Each call adds a group.
    pub fn group(mut self, strength: usize, factors: &[usize]) -> Self {
        self.groups.push((strength, factors.to_vec()));
        self
    }

    /// Chooses another array for the same shape.
    pub fn seed(self, seed: u64) -> Self {
        Self { seed, ..self }
    }

    /// Keeps improving for this long, on all cores, or until the lower bound is met.
    pub fn time(self, time: Duration) -> Self {
        Self {
            time: Some(time),
            ..self
        }
    }

    /// Stops at this many rows or fewer. If [`time`](Self::time), by default ten seconds, runs out
    /// first, the result is the smallest array found.
    pub fn rows(self, rows: usize) -> Self {
        Self {
            rows: Some(rows),
            ..self
        }
    }

    /// Uses this many threads, up to 1,024, for [`time`](Self::time) or [`rows`](Self::rows).
    pub fn threads(self, threads: usize) -> Self {
        Self {
            threads: Some(threads),
            ..self
        }
    }

    /// Runs the search. The array has been verified, its groups too.
    ///
    /// # Errors
    /// If a strength or a group's factor is out of range, or the shape is too large at that
    /// strength.
    pub fn generate(&self) -> Result<Array, Error> {
        let groups = self.checked_groups().map_err(Error)?;
        let request = Request {
            kind: self.kind,
            groups: &groups,
            seed: self.seed,
            ..Request::new(&self.model, self.strength)
        };
        let effort = Effort {
            time: self.time,
            rows: self.rows,
            threads: self.threads,
            ..Effort::default()
        };

        let rows = generate(&request, &effort).map_err(Error)?;
        let lower_bound = request
            .lower_bound()
            .expect("a shape has no constraints, so its lower bound is known");
        Ok(Array { rows, lower_bound })
    }

    fn checked_groups(&self) -> Result<Vec<Group>, locarray_runtime::Error> {
        let factor_count = self.model.factors.len();
        let mut groups = Vec::new();
        for (strength, factors) in &self.groups {
            if let Some(factor) = factors.iter().find(|&&factor| factor >= factor_count) {
                return Err(locarray_runtime::Error::Invalid(format!(
                    "a group has the factor {factor}, which the shape lacks: use 0 to {}",
                    factor_count - 1
                )));
            }
            groups.push(Group::new(*strength, factors.iter().copied())?);
        }
        Ok(groups)
    }
}

/// A locating or a covering array.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Array {
    rows: Vec<Vec<u16>>,
    lower_bound: usize,
}

impl Array {
    /// The rows. Each has one value for each factor, counted from 0.
    pub fn rows(&self) -> &[Vec<u16>] {
        &self.rows
    }

    /// No array of this kind, shape and strength, with these groups, has fewer rows than this.
    pub fn lower_bound(&self) -> usize {
        self.lower_bound
    }
}

/// Values of distinct factors, as pairs of a factor's position and its value.
pub type Interaction = Vec<(usize, u16)>;

/// What [`verify`] found.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Verification {
    /// Interactions that no row holds: the first twenty.
    pub uncovered: Vec<Interaction>,
    /// Pairs of interactions that the same rows hold: the first twenty.
    pub confused: Vec<[Interaction; 2]>,
}

impl Verification {
    /// Whether the array is covering.
    pub fn is_covering(&self) -> bool {
        self.uncovered.is_empty()
    }

    /// Whether the array is locating.
    pub fn is_locating(&self) -> bool {
        self.uncovered.is_empty() && self.confused.is_empty()
    }
}

/// Checks that every interaction of `strength` values is in a non-empty set of `rows` that no other
/// shares. Factors of a single value take no part.
///
/// # Errors
/// If a row does not fit the shape, the strength is out of range, or the shape is too large.
pub fn verify(shape: &Shape, strength: usize, rows: &[Vec<u16>]) -> Result<Verification, Error> {
    let model = Model::from_levels(shape.levels());
    let found = locarray_runtime::array::verify(&model, rows, strength).map_err(Error)?;

    let uncovered = found.uncovered_examples.into_iter().map(to_pairs);
    let confused = found.confused_examples.into_iter();
    Ok(Verification {
        uncovered: uncovered.collect(),
        confused: confused.map(|both| both.map(to_pairs)).collect(),
    })
}

/// Keeps the runtime's types, which may change in any release, out of this crate's interface.
fn to_pairs(choices: Vec<Choice>) -> Interaction {
    choices
        .iter()
        .map(|choice| (choice.factor, choice.value))
        .collect()
}
