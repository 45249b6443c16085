#[locarray::locating_test(factors = { size: 0..3 })]
fn hangs(size: u8, sync: bool) {
    while std::hint::black_box(size == 1 && sync) {}
}
