//! Tests under real attributes. All but `everything` fail where `size` is 2 and `fast` is true.

use googletest::prelude::*;
use locarray::locating_test;
use rstest::{fixture, rstest};
use sqlx::SqlitePool;
use std::time::Duration;
use test_context::{TestContext, test_context};

#[fixture]
fn buffer(#[default(1)] length: usize) -> Vec<u8> {
    vec![0; length]
}

#[fixture]
async fn port() -> u16 {
    80
}

#[locating_test(
    factors = {
        T: [u8, u16, String],
        N: [1, 16],
        text: [empty = "", short = "ab", long = &"x".repeat(99)],
    },
    known = [T = String and N = 16],
)]
#[rstest]
#[gtest]
fn everything<T, const N: usize>(#[injected] mut buffer: Vec<u8>, text: &str, _flag: bool) {
    buffer.extend(text.bytes());
    expect_that!(size_of::<T>() > 2 && N == 16, eq(false));
    expect_that!(size_of::<T>() == 2 && buffer.len() == 100, eq(false));
}

#[forbid(unnameable_test_items, unused_imports)]
mod stacked {
    use super::*;

    #[locating_test(factors = { size: 1..=3 })]
    #[gtest]
    fn matchers(size: u8, fast: bool, _safe: bool) -> Result<()> {
        verify_that!(size == 2 && fast, eq(false))
    }

    #[locating_test(factors = { size: 1..=3 })]
    #[googletest::test]
    #[test_log::test]
    #[tokio::test]
    async fn matchers_logs_and_runtime(size: u8, fast: bool, _safe: bool) {
        tokio::task::yield_now().await;
        expect_that!(size == 2 && fast, eq(false));
    }

    #[locating_test(factors = { size: 1..=3 })]
    #[test_log::test(tokio::test)]
    async fn logs_around_runtime(size: u8, fast: bool, _safe: bool) {
        assert!(log::log_enabled!(log::Level::Error));
        assert!(!(size == 2 && fast));
    }

    #[locating_test(factors = { size: 1..=3 })]
    #[serial_test::serial]
    #[ntest::timeout(60000)]
    #[tokio::test]
    async fn lock_and_time_out(size: u8, fast: bool, _safe: bool) {
        assert!(!(size == 2 && fast));
    }

    #[locating_test(factors = { size: 1..=3 }, each = [gtest, ntest::timeout(60000)])]
    fn listed(size: u8, fast: bool, _safe: bool) {
        expect_that!(size == 2 && fast, eq(false));
    }

    #[locating_test(factors = { size: 1..=3 })]
    #[gtest]
    #[should_panic(expected = "right")]
    fn matchers_that_should_panic(size: u8, fast: bool, _safe: bool) {
        assert!(size == 2 && fast, "right");
    }

    #[locating_test(factors = { size: 1..=3 })]
    #[gtest]
    #[rstest]
    #[timeout(Duration::from_secs(60))]
    fn fixtures(
        size: u8,
        #[injected]
        #[from(buffer)]
        #[with(3)]
        bytes: Vec<u8>,
        fast: bool,
        _safe: bool,
    ) {
        assert_eq!(bytes.len(), 3);
        assert!(!(size == 2 && fast));
    }

    #[locating_test(factors = { size: 1..=3 })]
    #[rstest]
    #[tokio::test]
    async fn async_fixtures(
        #[injected]
        #[future]
        port: u16,
        #[injected]
        #[future(awt)]
        #[from(port)]
        awaited: u16,
        size: u8,
        fast: bool,
        _safe: bool,
    ) {
        assert_eq!(port.await, awaited);
        assert!(!(size == 2 && fast));
    }

    #[locating_test(factors = { size: 1..=3 })]
    #[test_context(super::Folder)]
    fn context(#[injected] folder: &mut super::Folder, size: u8, fast: bool, _safe: bool) {
        folder.has_leftovers = size == 2 && fast;
    }
}

struct Folder {
    has_leftovers: bool,
}

impl TestContext for Folder {
    fn setup() -> Self {
        Self {
            has_leftovers: false,
        }
    }

    fn teardown(self) {
        assert!(!self.has_leftovers);
    }
}

/// Adds a note, and returns how many there are.
async fn add_note(pool: &SqlitePool) -> sqlx::Result<i64> {
    sqlx::query("INSERT INTO notes VALUES ('a')")
        .execute(pool)
        .await?;
    sqlx::query_scalar("SELECT COUNT(*) FROM notes")
        .fetch_one(pool)
        .await
}

#[locating_test(factors = { size: 1..=3 })]
#[sqlx::test]
async fn database(
    #[injected] pool: SqlitePool,
    size: u8,
    fast: bool,
    _a: bool,
    _b: bool,
) -> sqlx::Result<()> {
    assert_eq!(
        add_note(&pool).await?,
        1,
        "each row has a database of its own"
    );
    assert!(!(size == 2 && fast));
    Ok(())
}

#[locating_test(factors = { size: 1..=3 })]
#[gtest]
#[sqlx::test(migrations = "./migrations")]
async fn database_and_matchers(size: u8, fast: bool, _safe: bool, #[injected] pool: SqlitePool) {
    expect_that!(add_note(&pool).await.unwrap(), eq(1));
    expect_that!(size == 2 && fast, eq(false));
}

#[locating_test(factors = { size: 1..=3 })]
#[actix_rt::test]
async fn actor(size: u8, fast: bool, _safe: bool) {
    actix_rt::spawn(async move { assert!(!(size == 2 && fast)) })
        .await
        .unwrap();
}

#[locating_test(factors = { size: 1..=3 })]
#[test_with::env(PATH)]
#[tokio::test]
async fn with_its_variable(size: u8, fast: bool, _safe: bool) {
    assert!(!(size == 2 && fast));
}

#[locating_test]
#[test_with::env(NO_SUCH_VARIABLE)]
fn without_its_variable(_flag: bool) {
    panic!("it needs the variable");
}

mod imported {
    use test_log::test;

    #[locarray::locating_test(factors = { size: 1..=3 })]
    #[test]
    fn bare(size: u8, fast: bool, _safe: bool) {
        log::error!("logged by an imported attribute");
        assert!(!(size == 2 && fast));
    }

    #[locarray::locating_test(factors = { size: 1..=3 })]
    #[test(tokio::test)]
    async fn around_runtime(size: u8, fast: bool, _safe: bool) {
        assert!(!(size == 2 && fast));
    }
}
