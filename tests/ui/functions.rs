use locarray::locating_test;

#[locating_test]
async fn no_runtime(_a: bool) {}

#[locating_test]
#[tokio::test]
#[async_std::test]
async fn two_runtimes(_a: bool) {}

#[locating_test]
fn no_parameters() {}

#[locating_test]
struct NotAFunction;

#[locating_test]
fn gzip(fast: bool) {
    gzip::pack(fast);
}

fn main() {}
