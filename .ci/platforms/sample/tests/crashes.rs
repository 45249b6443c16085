use sample::{Codec, is_supported};

#[locarray::locating_test(factors = {
    codec: [Codec::Plain, Codec::Packed, Codec::Delta],
    size: [0, 1, 4096],
})]
fn crashes(codec: Codec, size: usize, sync: bool) {
    if !is_supported(codec, sync) {
        eprintln!("giving up on a block of {size}");
        std::process::abort();
    }
}
