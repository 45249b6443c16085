use locarray::Factors;

struct Plain;

#[derive(Factors)]
struct Holder {
    plain: Plain,
}

#[derive(Factors)]
struct Hen {
    egg: Option<Box<Egg>>,
}

#[derive(Factors)]
struct Egg {
    hen: Hen,
}

#[locarray::factors]
fn no_derive() -> Plain {
    vary!(from Plain)
}

fn unmarked() -> bool {
    true
}

#[locarray::factors]
fn no_attribute() -> bool {
    vary!(from unmarked)
}

fn main() {}
