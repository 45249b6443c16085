use locarray::locating_test;

#[locating_test(
    factors = { os: ["mac", "linux"], port: [80, 443] },
    constraints = [prot == 80, os == "max", os < 3, port, port + 1 == 81, matches!(port, 80 | 81)],
)]
fn misread(_os: &str, _port: u16) {}

#[locating_test(factors = { port: [80, 443] }, constraints = [tls, a || b, if tls { port == 443 }, port < 443])]
fn contradictory(_port: u16, tls: bool, a: bool, b: bool) {
    let _ = (tls, a, b);
}

fn main() {}
