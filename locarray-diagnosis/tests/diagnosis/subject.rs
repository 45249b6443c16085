//! A model with its array, and the faults that tests plant in it.

use crate::brute_force::{interactions, valid_rows};
use locarray_diagnosis::{
    Condition, ConfirmOptions, Confirmer, Diagnosis, Evidence, Purpose, Status, Term, Trial,
};
use locarray_runtime::array::{Effort, Request, generate};
use locarray_runtime::model::{ArrayKind, Choice, Interaction, Model, Row, Value, holds};
use locarray_runtime::outcome::{Failure, Outcome};

pub struct Subject {
    pub model: Model,
    pub strength: usize,
    pub rows: Vec<Row>,
}

impl Subject {
    /// `None` if the model has no array, as when its constraints allow no row.
    pub fn new(model: Model, strength: usize) -> Option<Self> {
        let rows = generate(&Request::new(&model, strength), &Effort::default()).ok()?;
        Some(Self {
            model,
            strength,
            rows,
        })
    }

    /// The same model and strength, with a covering array.
    pub fn with_covering_array(self) -> Self {
        let request = Request {
            kind: ArrayKind::Covering,
            ..Request::new(&self.model, self.strength)
        };
        let rows = generate(&request, &Effort::default()).unwrap();
        Self { rows, ..self }
    }

    /// An unconstrained model, at strength 2.
    pub fn of(levels: &[usize]) -> Self {
        Self::new(Model::from_levels(levels), 2).unwrap()
    }

    /// Whether confirming can tell `test`'s failures from those of a snapshot test: some row
    /// outside the array passes, or there is no such row.
    pub fn can_confirm(&self, test: impl Fn(&[Value]) -> Outcome) -> bool {
        let mut new_rows = valid_rows(&self.model);
        new_rows.retain(|row| !self.rows.contains(row));
        new_rows.is_empty() || new_rows.iter().any(|row| test(row) == Outcome::Passed)
    }

    /// Every interaction of at most `strength` values.
    pub fn interactions_within_strength(&self) -> Vec<Interaction> {
        (1..=self.strength)
            .flat_map(|size| interactions(&self.model, size))
            .collect()
    }

    pub fn evidence(&self, mut test: impl FnMut(&[Value]) -> Outcome) -> Evidence<'_> {
        let outcomes: Vec<Outcome> = self.rows.iter().map(|row| test(row)).collect();
        Evidence::new(&self.model, self.strength, &self.rows, &outcomes)
    }

    pub fn diagnose(&self, test: impl FnMut(&[Value]) -> Outcome) -> Diagnosis {
        self.evidence(test).diagnose()
    }

    pub fn confirm(&self, test: impl FnMut(&[Value]) -> Outcome) -> Diagnosis {
        self.confirm_with(&ConfirmOptions::default(), test).0
    }

    /// The diagnosis, and the further runs that led to it.
    pub fn confirm_with(
        &self,
        options: &ConfirmOptions,
        mut test: impl FnMut(&[Value]) -> Outcome,
    ) -> (Diagnosis, Vec<Run>) {
        let mut evidence = self.evidence(&mut test);
        evidence.apply(options);
        let mut confirmer = Confirmer::new(evidence, options);
        let mut runs = Vec::new();
        loop {
            match confirmer.next_trial() {
                Ok(Some(Trial { row, purpose })) => {
                    let outcome = test(&row);
                    confirmer.add_run(&row, &outcome);
                    runs.push(Run {
                        row,
                        purpose,
                        outcome,
                    });
                }
                end => return (confirmer.finish(end.err()), runs),
            }
        }
    }
}

/// One further run.
#[derive(Debug)]
pub struct Run {
    pub row: Row,
    pub purpose: Purpose,
    pub outcome: Outcome,
}

pub fn failed(kind: impl ToString) -> Outcome {
    Outcome::Failed(Failure::plain(kind.to_string()))
}

pub fn fails_if(condition: bool) -> Outcome {
    if condition {
        failed("the bug")
    } else {
        Outcome::Passed
    }
}

/// A test that fails in one way, in the rows that hold any of `causes`.
pub fn failing_alike(causes: &[Interaction]) -> impl Fn(&[Value]) -> Outcome + Copy {
    move |row| fails_if(causes.iter().any(|cause| holds(row, cause)))
}

/// A test in which each cause fails in its own way, and masks the later causes.
pub fn failing_differently(causes: &[Interaction]) -> impl Fn(&[Value]) -> Outcome + Copy {
    move |row| match causes.iter().position(|cause| holds(row, cause)) {
        Some(index) => failed(index),
        None => Outcome::Passed,
    }
}

/// An interaction, from `(factor, value)` pairs.
pub fn interaction(values: &[(usize, Value)]) -> Interaction {
    values
        .iter()
        .map(|&(factor, value)| Choice { factor, value })
        .collect()
}

/// A condition, from each factor and its values.
pub fn condition(terms: &[(usize, &[Value])]) -> Condition {
    let term = |&(factor, values): &(usize, &[Value])| Term {
        factor,
        values: values.to_vec(),
    };
    terms.iter().map(term).collect()
}

pub fn suspected(diagnosis: &Diagnosis) -> Vec<Interaction> {
    causes_with(diagnosis, Status::Suspected)
}

pub fn confirmed(diagnosis: &Diagnosis) -> Vec<Interaction> {
    causes_with(diagnosis, Status::Confirmed)
}

/// The interactions that the causes of this `status` are made of.
fn causes_with(diagnosis: &Diagnosis, status: Status) -> Vec<Interaction> {
    let causes = diagnosis.causes.iter();
    let causes = causes.filter(|cause| cause.status == status);
    Condition::minimal_members(causes.map(|cause| &cause.condition))
}
