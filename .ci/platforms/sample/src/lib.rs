#[derive(Clone, Copy, PartialEq)]
pub enum Codec {
    Plain,
    Packed,
    Delta,
}

pub fn is_supported(codec: Codec, sync: bool) -> bool {
    !(codec == Codec::Packed && sync)
}
