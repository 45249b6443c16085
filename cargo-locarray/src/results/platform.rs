//! The platform of a run that was made elsewhere, as far as its traces show it.

use crate::stored::Run;
use locarray_runtime::descriptor::TestDescriptor;
use std::fmt;

/// Every target tuple that can run tests has one of these in it.
const SYSTEM_MARKS: [&str; 6] = ["-linux", "-windows", "-apple-", "bsd", "wasm", "-illumos"];

#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Platform {
    /// A target tuple, such as `x86_64-pc-windows-gnu`.
    Tuple(String),
    Windows,
    MacOs,
}

impl Platform {
    /// By the path of a test binary, which is `TARGET-DIR/[TUPLE/]PROFILE/deps/NAME`.
    pub fn of_binary(path: &str) -> Option<Self> {
        let folders: Vec<&str> = path.split(['/', '\\']).collect();
        let deps = folders.iter().rposition(|&name| name == "deps");
        let tuple = deps.and_then(|deps| folders.get(deps.checked_sub(2)?));
        match tuple {
            Some(name) if name.contains('-') && SYSTEM_MARKS.iter().any(|m| name.contains(m)) => {
                Some(Self::Tuple(name.to_string()))
            }
            _ => path.contains(".exe").then_some(Self::Windows),
        }
    }

    pub fn of_record(test: &TestDescriptor, run: &Run) -> Option<Self> {
        let facts = test.plan.build.as_ref();
        let is_mac = run.environment.contains_key("DYLD_FALLBACK_LIBRARY_PATH");
        facts
            .and_then(|facts| facts.platform.clone())
            .map(Self::Tuple)
            .or_else(|| Self::of_binary(&run.binary.to_string_lossy()))
            .or(is_mac.then_some(Self::MacOs))
    }

    /// Whether it may be the platform with this target tuple.
    pub fn may_be(&self, tuple: &str) -> bool {
        match self {
            Self::Tuple(own) => own == tuple,
            Self::Windows => tuple.contains("-windows"),
            Self::MacOs => tuple.contains("-apple-"),
        }
    }
}

impl fmt::Display for Platform {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(match self {
            Self::Tuple(tuple) => tuple,
            Self::Windows => "Windows",
            Self::MacOs => "macOS",
        })
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_path_shows_a_tuple_or_windows_or_nothing() {
        let wasi = Platform::of_binary("target/wasm32-wasip1/debug/deps/t-1.wasm").unwrap();
        assert!(wasi.may_be("wasm32-wasip1") && !wasi.may_be("x86_64-unknown-linux-gnu"));
        let windows = Platform::of_binary(r"target\debug\deps\t-1.exe").unwrap();
        assert!(windows.may_be("x86_64-pc-windows-msvc") && !windows.may_be("wasm32-wasip1"));
        assert_eq!(Platform::of_binary("my-own-target/debug/deps/t-1"), None);
    }
}
