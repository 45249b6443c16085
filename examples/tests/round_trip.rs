//! A round trip through `miniz_oxide`, the compressor behind `flate2`, across its options.

use locarray::locating_test;
use miniz_oxide::deflate::core::{
    CompressionStrategy, CompressorOxide, create_comp_flags_from_zip_params,
};
use miniz_oxide::deflate::stream::deflate;
use miniz_oxide::inflate::{decompress_to_vec, decompress_to_vec_zlib};
use miniz_oxide::{MZFlush, MZStatus};

#[derive(Clone, Copy)]
enum Content {
    Zeros,
    Text,
    Noise,
}

impl Content {
    fn byte(self, index: usize) -> u8 {
        match self {
            Self::Zeros => 0,
            Self::Text => b"every pair, each in its own rows. "[index % 34],
            Self::Noise => ((index as u64).pow(2).wrapping_mul(0x9e37_79b9_7f4a_7c15) >> 56) as u8,
        }
    }
}

#[locating_test(
    factors = {
        level: [0, 1, 6, 9],
        strategy: [CompressionStrategy::Default, CompressionStrategy::HuffmanOnly, CompressionStrategy::RLE],
        content: exhaustive [Content::Zeros, Content::Text, Content::Noise],
        length: [0, 300, 70_000],
        chunk: [97, 40_000],
        flush: [MZFlush::None, MZFlush::Sync, MZFlush::Full],
    },
    // Level 0 stores the input, so no strategy applies.
    constraints = [if level == 0 { strategy == CompressionStrategy::Default }],
)]
fn what_is_compressed_comes_back(
    level: i32,
    strategy: CompressionStrategy,
    zlib: bool,
    content: Content,
    length: usize,
    chunk: usize,
    flush: MZFlush,
) {
    let input: Vec<u8> = (0..length).map(|index| content.byte(index)).collect();
    let flags =
        create_comp_flags_from_zip_params(level, if zlib { 15 } else { -15 }, strategy as i32);
    let mut compressor = CompressorOxide::new(flags);
    let mut packed = Vec::new();
    let mut buffer = vec![0; 200_000];
    for (piece, flush) in input
        .chunks(chunk)
        .map(|piece| (piece, flush))
        .chain([(&[][..], MZFlush::Finish)])
    {
        let step = deflate(&mut compressor, piece, &mut buffer, flush);
        assert!(matches!(
            step.status,
            Ok(MZStatus::Ok | MZStatus::StreamEnd)
        ));
        assert_eq!(step.bytes_consumed, piece.len());
        packed.extend(&buffer[..step.bytes_written]);
    }
    let unpacked = if zlib {
        decompress_to_vec_zlib(&packed)
    } else {
        decompress_to_vec(&packed)
    };
    assert!(unpacked.is_ok_and(|output| output == input));
}
