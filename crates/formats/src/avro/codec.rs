//! The compression of an Avro file's blocks.

use std::io::{self, Read};

/// The most bytes in a block, once it is decompressed.
pub(super) const MAX_BLOCK_BYTES: usize = 1 << 30;

#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Codec {
    None,
    Deflate,
    Snappy,
    Bzip2,
    Xz,
    Zstandard,
}

/// As a file's header has them.
pub(super) const NAMES: [(&str, Codec); 6] = [
    ("null", Codec::None),
    ("deflate", Codec::Deflate),
    ("snappy", Codec::Snappy),
    ("bzip2", Codec::Bzip2),
    ("xz", Codec::Xz),
    ("zstandard", Codec::Zstandard),
];

fn checksum(bytes: &[u8]) -> [u8; 4] {
    let mut crc = flate2::Crc::new();
    crc.update(bytes);
    crc.sum().to_be_bytes()
}

fn drain(reader: &mut dyn Read) -> io::Result<Vec<u8>> {
    let mut bytes = Vec::new();
    if reader.take(MAX_BLOCK_BYTES as u64 + 1).read_to_end(&mut bytes)? > MAX_BLOCK_BYTES {
        return Err(too_large());
    }
    Ok(bytes)
}

pub(super) fn too_large() -> io::Error {
    io::Error::other("a block is larger than 1 GiB")
}

impl Codec {
    pub fn named(name: &str) -> Option<Self> {
        NAMES.iter().find(|(known, _)| *known == name).map(|(_, codec)| *codec)
    }

    pub fn name(self) -> &'static str {
        NAMES[self as usize].0
    }

    pub fn decompress(self, block: Vec<u8>) -> io::Result<Vec<u8>> {
        match self {
            Self::None => Ok(block),
            Self::Deflate => drain(&mut flate2::bufread::DeflateDecoder::new(&block[..])),
            Self::Bzip2 => drain(&mut bzip2::bufread::BzDecoder::new(&block[..])),
            Self::Xz => drain(&mut liblzma::bufread::XzDecoder::new(&block[..])),
            Self::Zstandard => drain(&mut zstd::Decoder::with_buffer(&block[..])?),
            Self::Snappy => {
                let (body, sum) = block.split_last_chunk().ok_or(io::ErrorKind::UnexpectedEof)?;
                if snap::raw::decompress_len(body)? > MAX_BLOCK_BYTES {
                    return Err(too_large());
                }
                Some(snap::raw::Decoder::new().decompress_vec(body)?)
                    .filter(|plain| checksum(plain) == *sum)
                    .ok_or_else(|| io::Error::other("a block fails its checksum"))
            }
        }
    }

    pub fn compress(self, block: &[u8]) -> io::Result<Vec<u8>> {
        match self {
            Self::None => Ok(block.to_vec()),
            Self::Deflate => drain(&mut flate2::bufread::DeflateEncoder::new(block, flate2::Compression::default())),
            Self::Bzip2 => drain(&mut bzip2::bufread::BzEncoder::new(block, bzip2::Compression::default())),
            // This preset's dictionary is as large as a block.
            Self::Xz => drain(&mut liblzma::bufread::XzEncoder::new(block, 1)),
            Self::Zstandard => zstd::bulk::compress(block, 0),
            Self::Snappy => Ok([&snap::raw::Encoder::new().compress_vec(block)?[..], &checksum(block)].concat()),
        }
    }
}
