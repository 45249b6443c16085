//! Cuts the two sides of a long `assert_eq!` down to where they first differ.

/// How many characters are kept before the first difference, to show where it is.
const BEFORE: usize = 20;
/// How many characters of each side are kept in all. Both then fit in a message with their heading.
const KEPT: usize = 60;

/// Shortens the `left:` and `right:` lines among the `lines` of a message, if it has them.
pub(super) fn cut_sides(lines: &mut [String]) {
    for index in 1..lines.len() {
        let left = lines[index - 1].trim_start().strip_prefix("left: ");
        let right = lines[index].trim_start().strip_prefix("right: ");
        let Some((left, right)) = left.zip(right) else {
            continue;
        };

        let pairs = left.chars().zip(right.chars());
        let common = pairs.take_while(|(left, right)| left == right).count();
        let longest = left.chars().count().max(right.chars().count());
        // The sides of a failed `assert_ne!` do not differ, and are shown from their start.
        let start = if left == right {
            0
        } else {
            common
                .saturating_sub(BEFORE)
                .min(longest.saturating_sub(KEPT))
        };

        let cut = [left, right].map(|side| (side.len(), part_from(side, start)));
        for (line, (length, part)) in lines[index - 1..].iter_mut().zip(cut) {
            line.replace_range(line.len() - length.., &part);
        }
    }
}

/// [`KEPT`] characters from `start` on, with `...` where any are left out.
fn part_from(side: &str, start: usize) -> String {
    let mut rest = side.chars().skip(start);
    let part: String = rest.by_ref().take(KEPT).collect();
    let before = if start > 0 { "..." } else { "" };
    let after = if rest.next().is_some() { "..." } else { "" };
    format!("{before}{part}{after}")
}

#[cfg(test)]
mod tests {
    use crate::outcome::Failure;

    fn message(left: &str, right: &str) -> String {
        let text = format!("assertion failed\n  left: {left}\n right: {right}");
        Failure::panic_at("a.rs:1:1", &text).message
    }

    #[test]
    fn short_sides_are_shown_whole() {
        let side = "x".repeat(40);
        assert_eq!(
            message(&format!("{side}1"), &format!("{side}2")),
            format!("a.rs:1: assertion failed; left: {side}1; right: {side}2")
        );
    }

    #[test]
    fn long_sides_are_cut_around_their_first_difference() {
        let side = |middle| format!("{}{middle}{}", "é".repeat(500), "z".repeat(500));
        let part = |middle| format!("...{}{middle}{}...", "é".repeat(20), "z".repeat(39));
        assert_eq!(
            message(&side('1'), &side('2')),
            format!(
                "a.rs:1: assertion failed; left: {}; right: {}",
                part('1'),
                part('2')
            )
        );
    }
}
