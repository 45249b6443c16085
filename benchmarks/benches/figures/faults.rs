//! How often the diagnosis is right, and how many runs it takes.

use crate::simulation::{Subject, outcome};
use anyhow::Result;
use locarray_runtime::diagnosis::{Diagnosis, Status, Verdict};
use locarray_runtime::model::{Choice, Interaction, Value};
use locarray_runtime::outcome::{Failure, Outcome};
use rand::{RngExt, SeedableRng};
use rand_pcg::Pcg64;
use std::time::Instant;

/// The trials of each class share this many random models.
const MODELS: usize = 200;

/// A name, the number of causes, their fixed size if any, and whether they fail alike.
const CLASSES: [(&str, usize, Option<usize>, bool); 7] = [
    ("one value", 1, Some(1), true),
    ("one pair", 1, Some(2), true),
    ("one triple", 1, Some(3), true),
    ("two causes, alike", 2, None, true),
    ("two causes, differently", 2, None, false),
    ("three causes, alike", 3, None, true),
    ("three causes, differently", 3, None, false),
];

/// A name, the levels, the causes (factors from 1) and the mean runs that MixTgTe needs to find
/// them all. Figures from fmselab/mixtgte (BSD-3-Clause).
type RealBug = (&'static str, &'static [usize], &'static [&'static [(usize, Value)]], usize);
const REAL_BUGS: [RealBug; 4] = [
    (
        "tomcat",
        &[2, 2, 2, 4, 2, 2, 2, 2, 2, 3],
        &[&[(1, 1), (4, 2)], &[(1, 1), (4, 0)], &[(9, 0)]],
        66,
    ),
    (
        "hsqldb",
        &[3, 2, 2, 2, 2, 2, 2, 2, 4, 3, 2, 2],
        &[&[(6, 0), (9, 2), (10, 2)], &[(6, 0), (9, 2), (10, 1)], &[(3, 1)]],
        170,
    ),
    (
        "gcc",
        &[6, 2, 2, 2, 2, 2, 2, 2, 2, 2],
        &[
            &[(1, 1), (4, 1), (10, 0)],
            &[(1, 1), (6, 1), (10, 0)],
            &[(1, 2), (4, 1), (10, 0)],
            &[(1, 2), (6, 1), (10, 0)],
        ],
        89,
    ),
    ("jflex", &[3, 4, 3, 2, 2, 2, 2, 2, 2, 2, 2, 3, 2], &[&[(2, 0), (3, 1)]], 23),
];

pub fn run(trials: usize) -> Result<()> {
    let mut rng = Pcg64::seed_from_u64(1);
    let subjects =
        (0..MODELS.min(trials)).map(|_| Subject::random(&mut rng)).collect::<Result<Vec<_>>>()?;
    planted(&subjects, trials, &mut rng);
    real_bugs()?;
    flaky(&subjects, trials, &mut rng);
    large(&mut rng)
}

fn confirmed(diagnosis: &Diagnosis) -> impl Iterator<Item = &Interaction> {
    let causes = diagnosis.causes.iter().filter(|cause| cause.status == Status::Confirmed);
    causes.map(|cause| &cause.interaction)
}

#[derive(Default)]
struct Share(usize, usize);

impl Share {
    fn count(&mut self, hit: bool) {
        *self = Self(self.0 + usize::from(hit), self.1 + 1);
    }
}

impl std::fmt::Display for Share {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        write!(f, "{:.1}%", 100.0 * self.0 as f64 / self.1.max(1) as f64)
    }
}

fn planted(subjects: &[Subject], trials: usize, rng: &mut Pcg64) {
    println!(
        "| Class | Trials with a failure | First verdict: right | First verdict: wrong | Best guess: wrong | Confirmed \
         causes true | All rows explained | Causes up to t found | Extra runs: median | Extra runs: most |"
    );
    println!("|---|--:|--:|--:|--:|--:|--:|--:|--:|--:|");
    for (name, count, size, alike) in CLASSES {
        let [mut right, mut wrong, mut rash, mut precise, mut explained, mut complete] =
            <[Share; 6]>::default();
        let mut runs = Vec::new();
        for subject in subjects.iter().cycle().take(trials) {
            let sizes: Vec<usize> =
                (0..count).map(|_| size.unwrap_or(rng.random_range(1..=3))).collect();
            let causes = subject.plant(&sizes, rng);
            let (first, last) = subject.diagnose(|row| outcome(row, &causes, alike), rng.random());
            if first.verdict == Verdict::Passed {
                continue;
            }
            let is_true =
                first.causes.iter().all(|cause| subject.is_true(&cause.interaction, &causes));
            right.count(first.verdict == Verdict::Located && is_true);
            wrong.count(first.verdict == Verdict::Located && !is_true);
            let mut guesses = first.puzzles.iter().filter_map(|p| p.explanations.first()).flatten();
            rash.count(
                !is_true || guesses.any(|cause| !subject.is_true(&cause.interaction, &causes)),
            );
            confirmed(&last).for_each(|cause| precise.count(subject.is_true(cause, &causes)));
            explained.count(
                last.verdict == Verdict::Located && confirmed(&last).count() == last.causes.len(),
            );
            complete.count(
                causes.iter().all(|cause| cause.len() > 2 || confirmed(&last).any(|c| c == cause)),
            );
            runs.push(last.extra_runs);
        }
        runs.sort_unstable();
        let at = |index: usize| runs.get(index).copied().unwrap_or_default();
        println!(
            "| {name} | {} | {right} | {wrong} | {rash} | {} of {} | {explained} | {complete} | \
             {} | {} |",
            runs.len(),
            precise.0,
            precise.1,
            at(runs.len() / 2),
            at(runs.len().saturating_sub(1)),
        );
    }
}

fn real_bugs() -> Result<()> {
    const SEEDS: usize = 30;
    println!(
        "\n| Bug | Strength | False confirmed causes | Causes found | Seeds with all found | \
         Mean runs, array included | MixTgTe |"
    );
    println!("|---|--:|--:|--:|--:|--:|--:|");
    let cases = [2, 3].into_iter().flat_map(|strength| REAL_BUGS.map(|bug| (strength, bug)));
    for (strength, (name, levels, causes, theirs)) in cases {
        let choice = |&(factor, value): &(usize, Value)| Choice { factor: factor - 1, value };
        let causes: Vec<Interaction> =
            causes.iter().map(|c| c.iter().map(choice).collect()).collect();
        let (mut wrong, mut recall, mut whole, mut runs) = (0, Share::default(), 0, 0);
        for seed in 0..SEEDS as u64 {
            let subject = Subject::new(levels, strength, seed)?;
            let (_, last) = subject.diagnose(|row| outcome(row, &causes, true), seed);
            let is_found = |cause: &Interaction| confirmed(&last).any(|found| found == cause);
            wrong += confirmed(&last).filter(|cause| !causes.contains(cause)).count();
            causes.iter().for_each(|cause| recall.count(is_found(cause)));
            whole += usize::from(causes.iter().all(is_found));
            runs += subject.rows.len() + last.extra_runs;
        }
        let mean = runs as f64 / SEEDS as f64;
        println!(
            "| {name} | {strength} | {wrong} | {recall} | {whole} of {SEEDS} | {mean:.1} | \
             {theirs} |"
        );
    }
    Ok(())
}

fn flaky(subjects: &[Subject], trials: usize, rng: &mut Pcg64) {
    println!(
        "\n| Fails at random | Trials with a failure | With a confirmed cause | Called flaky \
         |\n|--:|--:|--:|--:|"
    );
    for percent in [5, 20, 50] {
        let (mut blamed, mut called) = (Share::default(), Share::default());
        for subject in subjects.iter().cycle().take(trials) {
            let seed = rng.random();
            let run = |_: &[Value]| match rng.random_ratio(percent, 100) {
                true => Outcome::Failed(Failure::plain("at random")),
                false => Outcome::Passed,
            };
            let (_, last) = subject.diagnose(run, seed);
            if last.verdict != Verdict::Passed {
                blamed.count(confirmed(&last).next().is_some());
                called.count(last.verdict == Verdict::Flaky);
            }
        }
        println!("| {percent}% | {} | {} | {called} |", blamed.1, blamed.0);
    }
}

fn large(rng: &mut Pcg64) -> Result<()> {
    let subject = Subject::new(&[vec![2; 190], vec![3; 10]].concat(), 2, 0)?;
    let mut slowest: f64 = 0.0;
    for sizes in [&[1][..], &[2], &[3], &[2, 2], &[1, 2, 3], &[3, 3, 3]].repeat(5) {
        let (causes, start) = (subject.plant(sizes, rng), Instant::now());
        subject.diagnose(|row| outcome(row, &causes, true), 0);
        slowest = slowest.max(start.elapsed().as_secs_f64());
    }
    println!(
        "\nThe slowest of 30 diagnoses of 200 factors, confirming included, took {slowest:.2} s."
    );
    Ok(())
}
