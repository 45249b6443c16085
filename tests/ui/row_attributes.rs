use locarray::locating_test;

#[locating_test(each = tokio::test)]
fn no_list(_a: bool) {}

#[locating_test(each = [#[tokio::test]])]
fn with_brackets(_a: bool) {}

#[locating_test(each = [cfg(unix), test_case(1)])]
fn not_for_rows(_a: bool) {}

#[locating_test]
#[tokio::test]
async fn no_supplier(#[injected] _pool: u8, _a: bool) {}

#[locating_test(factors = { _pool: [1], T: [u8] }, each = [supplier])]
fn misused<T>(#[injected] _pool: u8, #[injected(1)] _b: u8, #[injected] _c: T) {}

#[locating_test]
#[rstest]
#[case(1)]
fn half_converted(#[case] _a: bool, #[values(true)] _b: bool) {}

#[serial_test::serial]
#[locating_test(factors = { size: [1, 2] })]
fn serial_above(size: u8) {
    assert!(size > 0);
}

fn main() {}
