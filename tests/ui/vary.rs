use locarray::{locating_test, vary};

fn outside_a_test() -> bool {
    vary!()
}

#[locating_test]
fn names() {
    drop(vary![1, 2]);
    "".repeat(vary![1, 2]).repeat(vary![3, 4]);
}

#[locating_test]
fn values() {
    const LIST: [u8; 2] = [1, 2];
    let _hidden = vary!(LIST);
    let _twice = vary![1, 1];
    let _none = vary!(files "no/such/*.file");
    let _equals = vary!(level = [1, 2]);
    let _called = vary!(from options());
    fn nested() -> bool {
        vary!(deep: bool)
    }
}

#[locarray::factors]
fn with_a_parameter(_size: u8) -> bool {
    vary!()
}

#[locarray::factors(explore = 10)]
fn without_factors() {}

#[locarray::factors]
fn wrong_types() {
    let _number: u8 = vary!();
    let _text: &str = vary!(files "Cargo.toml");
}

fn main() {
    wrong_types();
}

#[locating_test]
fn an_option() {
    let _mode = vary!(from Option<Mode>);
}
