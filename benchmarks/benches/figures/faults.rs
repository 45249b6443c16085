//! How often the diagnosis is right, and how many runs it takes.

use crate::figures::Figures;
use crate::simulation::{Subject, confirmed, outcome};
use anyhow::Result;
use locarray_diagnosis::{Cause, Condition, Diagnosis, Status, Verdict};
use locarray_runtime::model::{ArrayKind, Choice, Interaction, Model, Value, holds};
use locarray_runtime::outcome::{Failure, Outcome};
use rand::{RngExt, SeedableRng};
use rand_pcg::Pcg64;
use std::time::Instant;

/// The trials of each class share this many random models, because making an array takes far
/// longer than a trial does.
const MODELS: usize = 200;

/// How many arrays each real bug is tried with.
const SEEDS: u64 = 30;

/// A kind of planted fault.
struct Class {
    name: &'static str,
    causes: usize,
    /// How many values each cause has. `None` is one to three, at random.
    size: Option<usize>,
    /// Whether all the causes fail in the same way.
    alike: bool,
}

const fn class(name: &'static str, causes: usize, size: Option<usize>, alike: bool) -> Class {
    Class {
        name,
        causes,
        size,
        alike,
    }
}

const CLASSES: [Class; 7] = [
    class("one value", 1, Some(1), true),
    class("one pair", 1, Some(2), true),
    class("one triple", 1, Some(3), true),
    class("two causes, alike", 2, None, true),
    class("two causes, differently", 2, None, false),
    class("three causes, alike", 3, None, true),
    class("three causes, differently", 3, None, false),
];

/// A bug from fmselab/mixtgte (BSD-3-Clause).
struct RealBug {
    name: &'static str,
    levels: &'static [usize],
    /// Each is a list of `(factor, value)`, with factors counted from 1 as in the source.
    causes: &'static [&'static [(usize, Value)]],
    /// The mean runs that MixTgTe needs to find them all.
    mixtgte_runs: usize,
}

const REAL_BUGS: [RealBug; 4] = [
    RealBug {
        name: "tomcat",
        levels: &[2, 2, 2, 4, 2, 2, 2, 2, 2, 3],
        causes: &[&[(1, 1), (4, 2)], &[(1, 1), (4, 0)], &[(9, 0)]],
        mixtgte_runs: 66,
    },
    RealBug {
        name: "hsqldb",
        levels: &[3, 2, 2, 2, 2, 2, 2, 2, 4, 3, 2, 2],
        causes: &[
            &[(6, 0), (9, 2), (10, 2)],
            &[(6, 0), (9, 2), (10, 1)],
            &[(3, 1)],
        ],
        mixtgte_runs: 170,
    },
    RealBug {
        name: "gcc",
        levels: &[6, 2, 2, 2, 2, 2, 2, 2, 2, 2],
        causes: &[
            &[(1, 1), (4, 1), (10, 0)],
            &[(1, 1), (6, 1), (10, 0)],
            &[(1, 2), (4, 1), (10, 0)],
            &[(1, 2), (6, 1), (10, 0)],
        ],
        mixtgte_runs: 89,
    },
    RealBug {
        name: "jflex",
        levels: &[3, 4, 3, 2, 2, 2, 2, 2, 2, 2, 2, 3, 2],
        causes: &[&[(2, 0), (3, 1)]],
        mixtgte_runs: 23,
    },
];

pub fn run(trials: usize) -> Result<()> {
    let mut rng = Pcg64::seed_from_u64(1);
    let mut subjects = Vec::new();
    for _ in 0..MODELS.min(trials) {
        subjects.push(Subject::random(&mut rng)?);
    }

    planted(&subjects, trials, &mut rng);
    real_bugs()?;
    flaky(&subjects, trials, &mut rng);
    intermittent(&subjects, trials, &mut rng);
    large(&mut rng)
}

#[derive(Default)]
struct Share {
    hits: usize,
    total: usize,
}

impl Share {
    fn count(&mut self, is_hit: bool) {
        self.hits += usize::from(is_hit);
        self.total += 1;
    }
}

impl std::fmt::Display for Share {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        write!(
            f,
            "{:.1}%",
            100.0 * self.hits as f64 / self.total.max(1) as f64
        )
    }
}

/// The columns of one class of planted faults.
#[derive(Default)]
struct Tally {
    first_right: Share,
    first_wrong: Share,
    confirmed_true: Share,
    all_explained: Share,
    small_causes_found: Share,
    extra_runs: Vec<usize>,
}

impl Tally {
    fn count_first_verdict(
        &mut self,
        subject: &Subject,
        planted: &[Interaction],
        first: &Diagnosis,
    ) {
        let is_true = |cause: &Cause| subject.is_true(&cause.interaction, planted);
        let are_suspects_true = first.causes.iter().all(is_true);
        let is_located = first.facts().verdict() == Verdict::Located;
        self.first_right.count(is_located && are_suspects_true);
        self.first_wrong.count(is_located && !are_suspects_true);
    }

    fn count_confirming(&mut self, subject: &Subject, planted: &[Interaction], last: &Diagnosis) {
        let confirmed = confirmed(last);
        for cause in &confirmed {
            self.confirmed_true.count(subject.is_true(cause, planted));
        }

        let is_located = last.facts().verdict() == Verdict::Located;
        let are_all_confirmed = last.causes.iter().all(|c| c.status == Status::Confirmed);
        self.all_explained.count(is_located && are_all_confirmed);

        let mut small = planted
            .iter()
            .filter(|cause| cause.len() <= subject.strength);
        self.small_causes_found
            .count(small.all(|cause| confirmed.contains(cause)));
        self.extra_runs.push(last.extra_runs);
    }

    fn print(mut self, name: &str) {
        self.extra_runs.sort_unstable();
        let trials = self.extra_runs.len();
        let Some(most) = self.extra_runs.last() else {
            println!("| {name} | 0 |");
            return;
        };
        println!(
            "| {name} | {trials} | {} | {} | {} of {} | {} | {} | {} | {most} |",
            self.first_right,
            self.first_wrong,
            self.confirmed_true.hits,
            self.confirmed_true.total,
            self.all_explained,
            self.small_causes_found,
            self.extra_runs[trials / 2],
        );
    }
}

fn planted(subjects: &[Subject], trials: usize, rng: &mut Pcg64) {
    println!(
        "| Class | Trials with a failure | First verdict: right | First verdict: wrong | \
         Confirmed causes true | All rows explained | Causes up to t found | \
         Extra runs: median | Extra runs: most |"
    );
    println!("|---|--:|--:|--:|--:|--:|--:|--:|--:|");
    for class in CLASSES {
        let mut tally = Tally::default();
        for subject in subjects.iter().cycle().take(trials) {
            let sizes: Vec<usize> = (0..class.causes)
                .map(|_| class.size.unwrap_or(rng.random_range(1..=3)))
                .collect();
            let causes = subject.plant(&sizes, rng);
            let test = |row: &[Value]| outcome(row, &causes, class.alike);

            let (first, last) = subject.diagnose(test, rng.random());
            if first.facts().verdict() != Verdict::Passed {
                tally.count_first_verdict(subject, &causes, &first);
                tally.count_confirming(subject, &causes, &last);
            }
        }
        tally.print(class.name);
    }
}

fn real_bugs() -> Result<()> {
    println!(
        "\n| Bug | Array | Strength | False confirmed causes | Causes found | Seeds with all found | \
         Mean runs, array included | MixTgTe |"
    );
    println!("|---|---|--:|--:|--:|--:|--:|--:|");
    for (kind, strength) in [
        (ArrayKind::Locating, 2),
        (ArrayKind::Locating, 3),
        (ArrayKind::Covering, 2),
    ] {
        for bug in &REAL_BUGS {
            real_bug(bug, kind, strength)?;
        }
    }
    Ok(())
}

fn real_bug(bug: &RealBug, kind: ArrayKind, strength: usize) -> Result<()> {
    let causes: Vec<Interaction> = bug.causes.iter().map(|c| counted_from_zero(c)).collect();
    let mut false_causes = 0;
    let mut found = Share::default();
    let mut seeds_with_all = 0;
    let mut runs = 0;
    for seed in 0..SEEDS {
        let subject = Subject::of_kind(kind, Model::from_levels(bug.levels), strength, seed)?;
        let (_, last) = subject.diagnose(|row| outcome(row, &causes, true), seed);

        let confirmed = confirmed(&last);
        false_causes += confirmed.iter().filter(|c| !causes.contains(c)).count();
        for cause in &causes {
            found.count(confirmed.contains(cause));
        }
        seeds_with_all += usize::from(causes.iter().all(|cause| confirmed.contains(cause)));
        runs += subject.rows.len() + last.extra_runs;
    }

    let mean_runs = runs as f64 / SEEDS as f64;
    println!(
        "| {} | {} | {strength} | {false_causes} | {found} | {seeds_with_all} of {SEEDS} | \
         {mean_runs:.1} | {} |",
        bug.name,
        kind.name(),
        bug.mixtgte_runs,
    );
    Ok(())
}

fn counted_from_zero(cause: &[(usize, Value)]) -> Interaction {
    cause
        .iter()
        .map(|&(number, value)| Choice {
            factor: number - 1,
            value,
        })
        .collect()
}

fn flaky(subjects: &[Subject], trials: usize, rng: &mut Pcg64) {
    println!(
        "\n| Fails at random | Trials with a failure | With a confirmed cause | Called flaky |"
    );
    println!("|--:|--:|--:|--:|");
    for percent in [5, 20, 50] {
        let mut blamed = Share::default();
        let mut called_flaky = Share::default();
        for subject in subjects.iter().cycle().take(trials) {
            let seed = rng.random();
            let (_, last) = subject.diagnose(|_| fail_by_chance(percent, rng), seed);
            if last.facts().verdict() != Verdict::Passed {
                blamed.count(!confirmed(&last).is_empty());
                called_flaky.count(last.facts().verdict() == Verdict::Flaky);
            }
        }
        println!(
            "| {percent}% | {} | {} | {called_flaky} |",
            blamed.total, blamed.hits
        );
    }
}

fn intermittent(subjects: &[Subject], trials: usize, rng: &mut Pcg64) {
    // These trials make many runs, and so take several times as long as the others.
    let trials = trials.div_ceil(10);
    println!(
        "\n| A pair fails in | Trials with a failure | With another cause confirmed | Pair said to be needed | Extra runs: median, most |"
    );
    println!("|--:|--:|--:|--:|--:|");
    for percent in [67, 90] {
        let mut wrong = Share::default();
        let mut figures = Figures::default();
        for subject in subjects.iter().cycle().take(trials) {
            let pair = subject.plant(&[2], rng).remove(0);
            let seed = rng.random();
            let test = |row: &[Value]| {
                let percent = if holds(row, &pair) { percent } else { 0 };
                fail_by_chance(percent, rng)
            };

            let (_, last) = subject.diagnose(test, seed);
            if last.facts().verdict() != Verdict::Passed {
                wrong.count(confirmed(&last).iter().any(|cause| *cause != pair));
                figures.add_case("needed", last.ways[0].only_when == Condition::of(&pair));
                figures.add_count("runs", last.extra_runs);
            }
        }
        println!(
            "| {percent}% of its runs | {} | {} | {} | {} |",
            wrong.total,
            wrong.hits,
            figures.mean("needed"),
            figures.median_and_most("runs")
        );
    }
}

fn fail_by_chance(percent: u32, rng: &mut Pcg64) -> Outcome {
    if rng.random_ratio(percent, 100) {
        Outcome::Failed(Failure::plain("at random"))
    } else {
        Outcome::Passed
    }
}

fn large(rng: &mut Pcg64) -> Result<()> {
    let subject = Subject::new(&[vec![2; 190], vec![3; 10]].concat(), 2, 0)?;
    let faults = [&[1][..], &[2], &[3], &[2, 2], &[1, 2, 3], &[3, 3, 3]].repeat(5);
    let mut slowest: f64 = 0.0;
    for sizes in &faults {
        let causes = subject.plant(sizes, rng);
        let start = Instant::now();
        subject.diagnose(|row| outcome(row, &causes, true), 0);
        slowest = slowest.max(start.elapsed().as_secs_f64());
    }
    println!(
        "\nThe slowest of {} diagnoses of 200 factors, confirming included, took {slowest:.2} s.",
        faults.len()
    );
    Ok(())
}
