//! A package's Cargo features as a model.

mod cargo_command;
mod dev_dependencies;
mod feature_set;
mod graph;
mod leading_rows;
mod mirror;
mod model;
mod packages;
mod resolved;
mod settings;
mod stripped_workspace;
#[cfg(test)]
mod tests;

pub use cargo_command::CargoCommand;
pub use dev_dependencies::{leak_warning, shares_dev_features, test_leak_warning};
pub use graph::FeatureGraph;
pub use leading_rows::LeadingRows;
pub use model::FeatureModel;
pub use packages::select_packages;
pub use resolved::FeatureQuery;
pub use settings::FeatureSettings;
pub use stripped_workspace::strip_dev_dependencies;
