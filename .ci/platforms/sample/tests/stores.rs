use sample::{Codec, is_supported};

#[locarray::locating_test(factors = {
    codec: [Codec::Plain, Codec::Packed, Codec::Delta],
    size: [0, 1, 4096],
})]
fn stores(codec: Codec, size: usize, sync: bool) {
    assert!(
        is_supported(codec, sync),
        "cannot sync a packed block of {size}"
    );
}
