//! What cargo's configuration files say about running tests.

use anyhow::Result;
use cargo_config2::Config;
use std::ffi::OsString;

/// The variables of `[env]` that cargo would set for a test.
pub fn configured_variables() -> Result<Vec<(String, OsString)>> {
    let mut variables = Vec::new();
    for (name, setting) in Config::load()?.env {
        if setting.force || std::env::var_os(&name).is_none() {
            variables.push((name, setting.value));
        }
    }
    Ok(variables)
}

/// The program and arguments that go in front of a binary for `platform`, or for this machine.
pub fn configured_runner(platform: Option<&str>) -> Result<Vec<OsString>> {
    let config = Config::load()?;
    let platform = match platform {
        Some(platform) => platform,
        None => config.host_triple()?,
    };
    let Some(runner) = config.runner(platform)? else {
        return Ok(Vec::new());
    };
    let mut words = vec![runner.path.into()];
    words.extend(runner.args);
    Ok(words)
}

/// The platform that cargo builds for where no flag names one.
pub fn host_platform() -> Result<String> {
    Ok(Config::load()?.host_triple()?.to_owned())
}
