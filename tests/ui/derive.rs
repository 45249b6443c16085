use locarray::Factors;

#[derive(Factors)]
#[factors(constraints = [fast])]
struct Fields {
    size: usize,
    limit: Option<u32>,
    names: Vec<String>,
    #[factors()]
    empty: u8,
}

#[derive(Factors)]
struct Node {
    next: Option<Box<Node>>,
}

#[derive(Factors)]
enum Mode {
    #[factors(default)]
    Old,
}

#[derive(Factors)]
#[factors(constraints = [fats])]
struct Misspelled {
    fast: bool,
}

fn main() {}
