//! Measures the figures in `docs/benchmarks.md`. Each command prints its tables as Markdown.

mod faults;
mod simulation;

fn main() {
    faults::run(std::env::args().nth(1).unwrap().parse().unwrap()).unwrap();
}
