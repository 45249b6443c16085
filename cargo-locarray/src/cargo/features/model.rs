//! Features as factors, and what they enable as constraints.

use super::feature_set::Requirement;
use super::graph::{DEFAULT, FeatureGraph};
use super::settings::FeatureSettings;
use crate::cargo::selection::Selection;
use anyhow::{Result, bail};
use locarray_runtime::model::{Constraint, Factor, Formula, Model, Row, Value};
use std::collections::BTreeSet;

pub(super) const OFF: Value = 0;
pub(super) const ON: Value = 1;

/// One factor: a feature, or a group of features that are switched together.
struct Switch {
    features: Vec<String>,
    /// Everything that is on when the switch is.
    enables: BTreeSet<String>,
}

pub struct FeatureModel {
    graph: FeatureGraph,
    switches: Vec<Switch>,
    /// The features that every build asks for, and all that they enable.
    kept_on: BTreeSet<String>,
    /// The features of dependencies that every build asks for, such as `serde/std`.
    kept_on_in_dependencies: Vec<String>,
    pub model: Model,
}

impl FeatureModel {
    pub fn new(graph: FeatureGraph, settings: &FeatureSettings) -> Result<Self> {
        let (kept_on_in_dependencies, own): (Vec<String>, Vec<String>) = settings
            .kept_on()
            .into_iter()
            .partition(|name| name.contains('/'));
        let kept_on = graph.closure(&own);
        let always_on = &kept_on | &graph.forced;

        let switches = switches(&graph, settings, &always_on)?;
        let factors: Vec<Factor> = switches
            .iter()
            .map(|switch| Factor::new(switch.features.join(","), vec!["off".into(), "on".into()]))
            .collect();
        let mut constraints = implications(&switches, &factors);
        constraints.extend(declared_constraints(settings, &switches, &always_on));

        Ok(Self {
            graph,
            switches,
            kept_on,
            kept_on_in_dependencies,
            model: Model {
                factors,
                constraints,
            },
        })
    }

    /// The factor that stands for the default features, unless they are never or always on.
    pub(super) fn default_factor(&self) -> Option<usize> {
        self.switches
            .iter()
            .position(|switch| switch.features.iter().any(|name| name == DEFAULT))
    }

    /// The row that `--no-default-features --features NAMES` gives.
    pub(super) fn row_of(&self, names: &[String]) -> Result<Row> {
        let wanted = &self.graph.closure(names) | &self.kept_on;
        let is_wanted = |name: &String| wanted.contains(name) || self.graph.forced.contains(name);
        let row: Row = self
            .switches
            .iter()
            .map(|switch| Value::from(switch.features.iter().all(is_wanted)))
            .collect();

        let enabled = &self.enabled(&row) | &self.graph.forced;
        if let Some(name) = wanted.difference(&enabled).next() {
            bail!("`{name}` is left out, or is in a group with a feature that this set lacks");
        }
        if let Some(constraint) = self.model.broken_by(&row) {
            bail!("it breaks the rule \"{}\"", constraint.text);
        }
        Ok(row)
    }

    /// The row with no feature on, which the constraints may forbid.
    pub fn all_off(&self) -> Row {
        vec![OFF; self.switches.len()]
    }

    /// The shortest flags that give cargo this row.
    pub fn flags(&self, row: &[Value]) -> Vec<String> {
        let mut features = self.graph.flags(&self.enabled(row));
        features
            .features
            .extend_from_slice(&self.kept_on_in_dependencies);
        Selection {
            features,
            ..Selection::default()
        }
        .words()
    }

    fn enabled(&self, row: &[Value]) -> BTreeSet<String> {
        let mut enabled = self.kept_on.clone();
        for (switch, &value) in self.switches.iter().zip(row) {
            if value == ON {
                enabled.extend(switch.enables.iter().cloned());
            }
        }
        enabled
    }
}

/// A feature that is always on cannot be switched, and so is no factor.
fn switches(
    graph: &FeatureGraph,
    settings: &FeatureSettings,
    always_on: &BTreeSet<String>,
) -> Result<Vec<Switch>> {
    let mut sets = settings.groups()?;
    for name in graph.features() {
        if !sets.iter().any(|set| set.contains(name)) {
            sets.push(vec![name.clone()]);
        }
    }
    for set in &mut sets {
        set.retain(|name| !always_on.contains(name));
    }
    sets.retain(|set| set.iter().any(|name| settings.admits(name)));
    sets.sort();

    let switches = sets.into_iter().map(|features| Switch {
        enables: graph.closure(&features),
        features,
    });
    Ok(switches.collect())
}

fn declared_constraints(
    settings: &FeatureSettings,
    switches: &[Switch],
    always_on: &BTreeSet<String>,
) -> Vec<Constraint> {
    let mut constraints = Vec::new();
    for set in settings.mutually_exclusive_sets() {
        constraints.push(Constraint {
            text: format!("mutually exclusive: {}", set.join(",")),
            formula: Formula::AtMostOne(each_is_enabled(&set, switches, always_on)),
        });
    }
    for set in settings.at_least_one_sets() {
        constraints.push(Constraint {
            text: format!("at least one of: {}", set.join(",")),
            formula: Formula::Any(each_is_enabled(&set, switches, always_on)),
        });
    }
    for Requirement { feature, needs } in &settings.requires {
        for set in needs {
            let needed = Formula::Any(each_is_enabled(set, switches, always_on));
            constraints.push(Constraint {
                text: format!("{feature} requires {}", set.join(" or ")),
                formula: is_enabled(feature, switches, always_on).implies(needed, None),
            });
        }
    }
    constraints
}

/// A constraint for each switch that another one turns on, so that "on" means on.
fn implications(switches: &[Switch], factors: &[Factor]) -> Vec<Constraint> {
    let mut constraints = Vec::new();
    for (from, enabler) in switches.iter().enumerate() {
        for (to, enabled) in switches.iter().enumerate() {
            if from != to
                && enabled
                    .features
                    .iter()
                    .all(|name| enabler.enables.contains(name))
            {
                constraints.push(Constraint {
                    text: format!("`{}` enables `{}`", factors[from].name, factors[to].name),
                    formula: is_on(from).implies(is_on(to), None),
                });
            }
        }
    }
    constraints
}

fn is_on(factor: usize) -> Formula {
    Formula::In(factor, vec![ON])
}

fn each_is_enabled(
    features: &[String],
    switches: &[Switch],
    always_on: &BTreeSet<String>,
) -> Vec<Formula> {
    features
        .iter()
        .map(|name| is_enabled(name, switches, always_on))
        .collect()
}

/// A feature that is no factor by itself is on whenever something that enables it is.
fn is_enabled(feature: &str, switches: &[Switch], always_on: &BTreeSet<String>) -> Formula {
    if always_on.contains(feature) {
        return Formula::All(Vec::new());
    }
    if let Some(factor) = switches
        .iter()
        .position(|switch| switch.features == [feature])
    {
        return is_on(factor);
    }
    let enablers = (0..switches.len()).filter(|&factor| switches[factor].enables.contains(feature));
    Formula::Any(enablers.map(is_on).collect())
}
