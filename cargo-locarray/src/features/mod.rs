//! A package's Cargo features as a model, and a build as a row.

mod failure;
mod graph;
mod settings;

pub use failure::refine;
pub use graph::Graph;
pub use settings::Settings;

use anyhow::Result;
use locarray_runtime::constraints::Formula;
use locarray_runtime::model::{Constraint, Factor, Model, Value};
use std::collections::BTreeSet;

const ON: Value = 1;

/// The factors: each is a feature, or a group of features that are switched together.
pub struct Switches {
    graph: Graph,
    members: Vec<Vec<String>>,
    /// Everything that is on when each factor is.
    reach: Vec<BTreeSet<String>>,
}

impl Switches {
    pub fn new(graph: Graph, settings: &Settings) -> Result<Self> {
        let mut members = settings.groups()?;
        let is_single = |name: &&String| {
            !settings.is_excluded(name) && !members.iter().flatten().any(|m| m == *name)
        };
        let singles: Vec<Vec<String>> =
            graph.features().filter(is_single).map(|name| vec![name.clone()]).collect();
        members.extend(singles);
        members.sort();
        let reach = members.iter().map(|own| graph.closure(own)).collect();
        Ok(Self { graph, members, reach })
    }

    pub fn model(&self, settings: &Settings) -> Model {
        let factor =
            |own: &Vec<String>| Factor::new(own.join(","), vec!["off".into(), "on".into()]);
        let factors: Vec<Factor> = self.members.iter().map(factor).collect();
        let on = |factor: usize| Formula::In(factor, vec![ON]);
        let mut constraints = Vec::new();
        for (a, b) in (0..factors.len()).flat_map(|a| (0..factors.len()).map(move |b| (a, b))) {
            if a != b && self.members[b].iter().all(|name| self.reach[a].contains(name)) {
                let text = format!("`{}` enables `{}`", factors[a].name, factors[b].name);
                constraints.push(Constraint { text, formula: on(a).implies(on(b), None) });
            }
        }
        // A feature that is no factor of its own is on whenever something that enables it is.
        let enabled = |name: &String| {
            let own = self.members.iter().position(|members| *members == [name.clone()]);
            let enablers = (0..factors.len()).filter(|&factor| self.reach[factor].contains(name));
            own.map_or_else(|| Formula::Any(enablers.map(on).collect()), on)
        };
        for (is_exclusive, set) in settings.rules() {
            let (parts, names) = (set.iter().map(enabled).collect(), set.join(","));
            constraints.push(match is_exclusive {
                true => Constraint {
                    text: format!("mutually exclusive: {names}"),
                    formula: Formula::AtMostOne(parts),
                },
                false => Constraint {
                    text: format!("at least one of: {names}"),
                    formula: Formula::Any(parts),
                },
            });
        }
        Model { factors, constraints }
    }

    /// The shortest flags that give cargo this row.
    pub fn flags(&self, row: &[Value]) -> Vec<String> {
        let on = self.reach.iter().zip(row).filter(|&(_, &value)| value == ON);
        self.graph.flags(&on.flat_map(|(reach, _)| reach.iter().cloned()).collect())
    }
}
