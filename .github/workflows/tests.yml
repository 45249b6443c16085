name: Tests

on:
  push:
    branches: [main]
  pull_request:

permissions:
  contents: read

jobs:
  test:
    strategy:
      fail-fast: false
      matrix:
        system: [ubuntu-latest, macos-latest, windows-latest]
    runs-on: ${{ matrix.system }}
    timeout-minutes: 60
    steps:
      - uses: actions/checkout@v4
      # The tests of compile errors hold the wording of this release.
      - run: rustup toolchain install 1.95.0 --profile minimal --component clippy --no-self-update
      - run: rustup default 1.95.0
      - run: cargo test --workspace --no-fail-fast
