//! Attributes that cannot stand above `#[locating_test]`.

use locarray::locating_test;

#[googletest::gtest]
#[locating_test]
fn matchers(_flag: bool) {}

#[rstest::rstest]
#[locating_test]
fn fixtures(_flag: bool) {}

#[sqlx::test]
#[locating_test]
async fn database(#[injected] _pool: sqlx::SqlitePool, _flag: bool) {}

#[ntest::timeout(1000)]
#[locating_test]
fn timed(_flag: bool) {}

#[actix_rt::test]
#[locating_test]
async fn actor(_flag: bool) {}
