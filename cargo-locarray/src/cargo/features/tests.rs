//! Random feature graphs, against a plain reading of what each build switches on.

use super::{FeatureGraph, FeatureModel, FeatureSettings, LeadingRows};
use locarray_runtime::array::{Effort, Request, generate};
use locarray_runtime::model::{Row, choices};
use rand::{Rng, RngExt, SeedableRng};
use rand_pcg::Pcg32;
use serde_json::json;
use std::collections::{BTreeMap, BTreeSet};

type Features = BTreeMap<String, Vec<String>>;

/// Cycles are allowed, as they are in cargo.
fn random_features(rng: &mut impl Rng) -> Features {
    let names: Vec<String> = (0..rng.random_range(3..10))
        .map(|number| format!("f{number}"))
        .collect();
    let mut features = Features::new();
    for name in &names {
        let enabled = names.iter().filter(|_| rng.random_bool(0.12));
        features.insert(name.clone(), enabled.cloned().collect());
    }
    if rng.random_bool(0.7) {
        let enabled = names.iter().filter(|_| rng.random_bool(0.3));
        features.insert("default".into(), enabled.cloned().collect());
    }
    features
}

fn closure(features: &Features, asked: &[&str]) -> BTreeSet<String> {
    let mut on: BTreeSet<String> = asked.iter().map(|name| name.to_string()).collect();
    for _ in features {
        for name in on.clone() {
            on.extend(features[&name].iter().cloned());
        }
    }
    on
}

/// What cargo switches on, given `flags`.
fn switched_on(features: &Features, flags: &[String]) -> BTreeSet<String> {
    let lists = flags.iter().filter(|word| !word.starts_with("--"));
    let mut asked: Vec<&str> = lists.flat_map(|list| list.split(',')).collect();
    if features.contains_key("default") && !flags.contains(&"--no-default-features".into()) {
        asked.push("default");
    }
    closure(features, &asked)
}

/// What cargo-hack's `--each-feature` asks for: nothing, everything, and each feature alone.
fn each_feature(features: &Features) -> Vec<Vec<&str>> {
    let all: Vec<&str> = features.keys().map(String::as_str).collect();
    let mut asked: Vec<Vec<&str>> = all.iter().map(|&name| vec![name]).collect();
    asked.extend([Vec::new(), all]);
    asked
}

/// The features that are on in each build. Checks that the rows show them so.
fn builds(features: &Features, settings: serde_json::Value) -> Vec<BTreeSet<String>> {
    let settings: FeatureSettings = serde_json::from_value(settings).unwrap();
    let graph = FeatureGraph {
        enables: features.clone(),
        forced: BTreeSet::new(),
    };
    let switches = FeatureModel::new(graph, &settings).unwrap();

    let mut builds = Vec::new();
    for row in array(&switches, &settings) {
        let on = switched_on(features, &switches.flags(&row));
        for choice in choices(&row) {
            let (name, state) = switches.model.labels(choice);
            assert_eq!(on.contains(name), state == "on", "{name} in {features:?}");
        }
        builds.push(on);
    }
    builds
}

fn array(switches: &FeatureModel, settings: &FeatureSettings) -> Vec<Row> {
    let model = &switches.model;
    let leading = LeadingRows::each_feature(switches, settings).unwrap();
    if model.factors.is_empty() {
        return leading.rows;
    }
    let included: Vec<_> = leading.rows.iter().map(|row| choices(row)).collect();
    let request = Request {
        included: &included,
        ..Request::new(model, model.default_strength())
    };
    generate(&request, &Effort::default()).unwrap()
}

#[test]
fn every_build_of_each_feature_is_made() {
    let mut rng = Pcg32::seed_from_u64(1);
    for _ in 0..40 {
        let features = random_features(&mut rng);
        let builds = builds(&features, json!({}));
        for asked in each_feature(&features) {
            let on = closure(&features, &asked);
            assert!(builds.contains(&on), "{asked:?} of {features:?}");
        }
    }
}

#[test]
fn settings_leave_out_only_the_builds_that_they_forbid() {
    let settings = json!({
        "features": ["f0"],
        "mutually-exclusive-features": [["f1", "f2"]],
        "requires": { "f1": "f3|f4" },
    });
    let is_allowed = |on: &BTreeSet<String>| {
        !on.contains("f1") || (!on.contains("f2") && (on.contains("f3") || on.contains("f4")))
    };

    let mut rng = Pcg32::seed_from_u64(2);
    let mut tried = 0;
    while tried < 40 {
        let features = random_features(&mut rng);
        if !is_allowed(&closure(&features, &["f0"])) {
            continue;
        }
        tried += 1;

        let builds = builds(&features, settings.clone());
        assert!(builds.iter().all(|on| on.contains("f0") && is_allowed(on)));
        for mut asked in each_feature(&features) {
            asked.push("f0");
            let on = closure(&features, &asked);
            assert_eq!(builds.contains(&on), is_allowed(&on), "{features:?}");
        }
    }
}
