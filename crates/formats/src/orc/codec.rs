//! ORC's compression: each stream is a series of chunks that are compressed apart.

use std::io::{self, Read};

use super::{corrupt, lzo};

/// In the order of their numbers in a file.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Codec {
    None,
    Zlib,
    Snappy,
    Lzo,
    Lz4,
    Zstd,
}

pub const CODECS: [(&str, Codec); 6] = [
    ("none", Codec::None),
    ("zlib", Codec::Zlib),
    ("snappy", Codec::Snappy),
    ("lzo", Codec::Lzo),
    ("lz4", Codec::Lz4),
    ("zstd", Codec::Zstd),
];

/// A chunk's header has 23 bits for its length.
pub const MAX_CHUNK_BYTES: usize = 1 << 23;

#[derive(Clone, Copy)]
pub struct Compression {
    pub codec: Codec,
    /// The most bytes that a chunk decompresses to.
    pub chunk_bytes: usize,
}

impl Compression {
    /// Appends the first chunk's contents, and gives its length in the input.
    pub fn read_chunk(self, input: &[u8], out: &mut Vec<u8>) -> io::Result<usize> {
        let cut_short = || corrupt("a compressed chunk is cut short");
        let ([low, middle, high], rest) = input.split_first_chunk().ok_or_else(cut_short)?;
        let header = u32::from_le_bytes([*low, *middle, *high, 0]) as usize;
        let chunk = rest.get(..header >> 1).ok_or_else(cut_short)?;
        if header & 1 == 1 {
            out.extend_from_slice(chunk);
        } else {
            self.decompress(chunk, out)
                .map_err(|error| corrupt(&format!("a chunk cannot be decompressed ({error})")))?;
        }
        Ok(3 + chunk.len())
    }

    fn decompress(self, chunk: &[u8], out: &mut Vec<u8>) -> io::Result<()> {
        let start = out.len();
        out.resize(start + self.chunk_bytes, 0);
        let room = &mut out[start..];
        let length = match self.codec {
            Codec::Snappy => snap::raw::Decoder::new().decompress(chunk, room)?,
            Codec::Lz4 => lz4_flex::block::decompress_into(chunk, room).map_err(|error| corrupt(&error.to_string()))?,
            Codec::Zstd => zstd::bulk::decompress_to_buffer(chunk, room)?,
            Codec::Lzo => lzo::decompress(chunk, room).ok_or_else(|| corrupt("it is not LZO"))?,
            Codec::Zlib | Codec::None => {
                io::copy(&mut flate2::bufread::DeflateDecoder::new(chunk), &mut &mut *room)? as usize
            }
        };
        out.truncate(start + length);
        Ok(())
    }

    pub fn compress(self, bytes: Vec<u8>) -> io::Result<Vec<u8>> {
        let mut out = Vec::new();
        for chunk in bytes.chunks(self.chunk_bytes) {
            let compressed = match self.codec {
                Codec::None => return Ok(bytes),
                Codec::Snappy => snap::raw::Encoder::new().compress_vec(chunk)?,
                Codec::Lz4 => lz4_flex::block::compress(chunk),
                Codec::Zstd => zstd::bulk::compress(chunk, 0)?,
                Codec::Lzo => lzo::compress(chunk),
                Codec::Zlib => {
                    let mut compressed = Vec::new();
                    flate2::bufread::DeflateEncoder::new(chunk, flate2::Compression::default())
                        .read_to_end(&mut compressed)?;
                    compressed
                }
            };
            let is_original = compressed.len() >= chunk.len();
            let body = if is_original { chunk } else { &compressed };
            out.extend_from_slice(&(body.len() << 1 | usize::from(is_original)).to_le_bytes()[..3]);
            out.extend_from_slice(body);
        }
        Ok(out)
    }
}
