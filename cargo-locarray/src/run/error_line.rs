//! Finds the line of a command's output that says what went wrong.

use crate::pattern::Pattern;

/// An error further from the end than this many lines is taken for one that the command got over.
const MAX_LINES_FROM_END: usize = 30;

/// `error: ...`, `a.c:3: fatal error: ...`, `error[E0308]: ...`, `KeyError: ...`
static MARKED_AS_ERROR: Pattern =
    Pattern::new(r"(?i:\b(?:error|fatal|panic))(?: ?\[?\w*\d\]?)?:|\w(?:Error|Exception):");

/// What tools print after an error: where to find help, and remarks.
static ADVICE: Pattern = Pattern::new(concat!(
    r"(?i)^(?:try|see|use|run|type|please|did you mean|for (?:more|further))\b|--help\b",
    r"|(?:^|: )(?:usage|note|hint|help|tip|warning):|^stack backtrace:",
));

/// Lines that only say that there was an error further up.
static SUMMARY: Pattern = Pattern::new(concat!(
    r"(?i)previous errors?\b|\berrors? generated|^compilation terminated|is not recoverable",
    r"|returned \d+ exit status|linker command failed|^g?make\S*: (?:\*\*\* \[|leaving)",
    r"|could not compile|treated as errors|==aborting",
));

/// `None` if nothing was printed.
pub fn find(output: &str) -> Option<String> {
    let from_end: Vec<String> = output
        .lines()
        .rev()
        .filter(|line| !line.trim().is_empty())
        .take(MAX_LINES_FROM_END)
        .map(|line| anstream::adapter::strip_str(line).to_string())
        .collect();
    let statements = || from_end.iter().filter(|line| !SUMMARY.is_match(line));

    let marked = statements().find(|line| !is_indented(line) && MARKED_AS_ERROR.is_match(line));
    let last_statement = statements().find(|line| !is_indented(line) && !ADVICE.is_match(line));
    // An indented line belongs to the line above it, which is often advice.
    marked.or(last_statement).or(from_end.first()).cloned()
}

fn is_indented(line: &str) -> bool {
    line.starts_with([' ', '\t'])
}

#[cfg(test)]
mod tests {
    use super::*;

    /// In each output, `>` marks the line to be found.
    const OUTPUTS: [&str; 11] = [
        "starting\n>no tray\n\n",
        ">tar: Cannot verify compressed archives\nTry 'tar --help' for more information.",
        ">tar: a: Cannot stat\ntar: Exiting with failure status due to previous errors",
        ">ld: cannot find -lz\ncollect2: error: ld returned 1 exit status",
        ">a.c:1:9: fatal error: z.h: No such file\n  1 | #include <z.h>\ncompilation terminated.",
        ">a.c:2:1: error: no `x`\na.c:1:1: note: here\nmake: *** [Makefile:2: a] Error 1",
        ">error: unexpected argument\n\nUsage: x [OPTIONS]\n\nOptions:\n  -v  Say more",
        "usage: x [-h]\n>x: error: unrecognized arguments: --help-me",
        "Traceback (most recent call last):\n  File \"x.py\", line 1\n>KeyError: 'a'",
        "thread 'main' panicked at a.rs:1:1:\n>no tray\nnote: run with `RUST_BACKTRACE=1`",
        ">Try again later",
    ];

    #[test]
    fn the_error_is_found_among_advice_and_summaries() {
        for output in OUTPUTS {
            let expected = output.lines().find_map(|line| line.strip_prefix('>'));
            let plain = output.replacen('>', "", 1);
            assert_eq!(find(&plain).as_deref(), expected, "{plain}");
        }
        assert_eq!(find("\x1b[31mno tray\x1b[0m").unwrap(), "no tray");
        assert_eq!(find(" \n"), None);
    }
}
