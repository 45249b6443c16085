//! Tells cargo's failures apart: by the first failing test, or else by the compiler's first error.

use crate::results::pattern;
use locarray_runtime::outcome::Failure;

pub fn refine(ending: Failure, output: &str) -> Failure {
    let test = pattern(
        r"(?m)^test (.+?) \.\.\. FAILED|^(\S+) --- FAILED|^\s+FAIL \[[^\]]*\] (?:\([^)]*\) )?(.+)",
    );
    // Tests run in any order, so the first by name is taken.
    let names =
        test.captures_iter(output).filter_map(|found| found.iter().skip(1).flatten().next());
    if let Some(name) = names.map(|name| name.as_str().trim()).min() {
        return Failure::plain(format!("test {name} failed"));
    }
    let Some(error) =
        pattern(r"(?m)^(error(?:\[\w+\])?: .*?)\r?$(?:\n\s*--> (.+):\d+)?").captures(output)
    else {
        return ending;
    };
    match error.get(2).map(|place| place.as_str()) {
        Some(place) => Failure { kind: place.into(), message: format!("{place}: {}", &error[1]) },
        None => Failure::plain(&error[1]),
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn failures_are_named_by_their_error_or_their_test() {
        let message = |output| refine(Failure::plain("exit code 101"), output).message;
        let error = "warning: x\n --> src/a.rs:1:1\nerror[E0433]: no `std`\n  --> src/lib.rs:7:5\nerror: could not compile";
        assert_eq!(message(error), "src/lib.rs:7: error[E0433]: no `std`");
        assert_eq!(
            message("test b ... FAILED\ntest a ... FAILED\nerror: test failed"),
            "test a failed"
        );
        assert_eq!(message("nothing to go by"), "exit code 101");
    }
}
