//! Whole-file compression, as the text formats have it.

use std::io::{self, BufReader, Read, Write};
use std::path::Path;

use flintframe_plan::{Error, Result};

/// Hadoop's readers have buffers of 256 KiB, which a block and its overhead must fit.
const BLOCK_BYTES: usize = 128 << 10;
const MAX_BLOCK_BYTES: usize = 256 << 20;
/// The default level takes 94 MB for each open file, and this one 32 MB.
const XZ_LEVEL: u32 = 3;

/// How many of a file's first bytes tell its compression.
pub const MAGIC_BYTES: usize = 10;

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Codec {
    None,
    Gzip,
    Bzip2,
    Deflate,
    Zstd,
    Snappy,
    Lz4,
    Xz,
}

/// Each codec's names, and the extensions of its files. The first extension is the one that is written.
const CODECS: [(Codec, &[&str], &[&str]); 8] = [
    (Codec::None, &["none", "uncompressed"], &[]),
    (Codec::Gzip, &["gzip"], &[".gz", ".gzip"]),
    (Codec::Bzip2, &["bzip2"], &[".bz2"]),
    (Codec::Deflate, &["deflate", "default"], &[".deflate"]),
    (Codec::Zstd, &["zstd", "zstandard"], &[".zst", ".zstd"]),
    (Codec::Snappy, &["snappy"], &[".snappy"]),
    (Codec::Lz4, &["lz4"], &[".lz4"]),
    (Codec::Xz, &["xz"], &[".xz"]),
];

/// A stream of bytes that has an ending to write.
pub trait Output: Write + Send {
    fn finish(self: Box<Self>) -> io::Result<()>;
}

pub fn unknown_codec(name: &str, available: &str) -> Error {
    let message = format!("There is no compression named '{name}' for this format. Use one of {available}.");
    Error::illegal_argument("CODEC_NOT_AVAILABLE.WITH_AVAILABLE_CODECS_SUGGESTION", message)
}

impl Codec {
    /// Takes a short name, or the name of Hadoop's class.
    pub fn named(name: &str) -> Result<Self> {
        let lower = name.to_lowercase();
        let short = lower
            .strip_prefix("org.apache.hadoop.io.compress.")
            .and_then(|class| class.strip_suffix("codec"))
            .unwrap_or(&lower);
        let found = CODECS.iter().find(|(_, names, _)| names.contains(&short));
        found
            .map(|(codec, ..)| *codec)
            .ok_or_else(|| unknown_codec(name, &CODECS.map(|(_, names, _)| names[0]).join(", ")))
    }

    pub fn of_file(path: &Path) -> Self {
        let name = path.to_string_lossy().to_lowercase();
        let found = CODECS.iter().find(|(.., extensions)| extensions.iter().any(|extension| name.ends_with(extension)));
        found.map_or(Self::None, |(codec, ..)| *codec)
    }

    /// The codecs that mark their files, with marks that no text starts with.
    pub fn of_content(head: &[u8]) -> Self {
        match head {
            [0x1f, 0x8b, 8, ..] => Self::Gzip,
            [0x28, 0xb5, 0x2f, 0xfd, ..] => Self::Zstd,
            [0xfd, b'7', b'z', b'X', b'Z', 0, ..] => Self::Xz,
            [b'B', b'Z', b'h', b'1'..=b'9', block @ ..]
                if block.starts_with(b"1AY&SY") || block.starts_with(b"\x17rE8P\x90") =>
            {
                Self::Bzip2
            }
            _ => Self::None,
        }
    }

    pub fn extension(self) -> &'static str {
        CODECS[self as usize].2.first().unwrap_or(&"")
    }

    pub fn decompress(self, input: Box<dyn Read + Send>) -> io::Result<Box<dyn Read + Send>> {
        let buffered = |input| BufReader::with_capacity(BLOCK_BYTES, input);
        Ok(match self {
            Self::None => input,
            Self::Gzip => Box::new(flate2::bufread::MultiGzDecoder::new(buffered(input))),
            Self::Bzip2 => Box::new(bzip2::bufread::MultiBzDecoder::new(buffered(input))),
            Self::Deflate => Box::new(flate2::bufread::ZlibDecoder::new(buffered(input))),
            Self::Zstd => Box::new(zstd::Decoder::with_buffer(buffered(input))?),
            Self::Xz => Box::new(liblzma::bufread::XzDecoder::new_multi_decoder(buffered(input))),
            Self::Snappy | Self::Lz4 => {
                Box::new(BlockReader { codec: self, input: buffered(input), block: io::Cursor::default() })
            }
        })
    }

    pub fn compress(self, output: Box<dyn Output>) -> io::Result<Box<dyn Output>> {
        Ok(match self {
            Self::None => output,
            Self::Gzip => Box::new(flate2::write::GzEncoder::new(output, flate2::Compression::default())),
            Self::Bzip2 => Box::new(bzip2::write::BzEncoder::new(output, bzip2::Compression::best())),
            Self::Deflate => Box::new(flate2::write::ZlibEncoder::new(output, flate2::Compression::default())),
            Self::Zstd => Box::new(zstd::Encoder::new(output, 0)?),
            Self::Xz => Box::new(liblzma::write::XzEncoder::new(output, XZ_LEVEL)),
            Self::Snappy | Self::Lz4 => Box::new(BlockWriter { codec: self, output }),
        })
    }
}

impl Output for std::fs::File {
    fn finish(self: Box<Self>) -> io::Result<()> {
        Ok(())
    }
}

macro_rules! encoder_outputs {
    ($($encoder:ty),*) => {$(
        impl Output for $encoder {
            fn finish(self: Box<Self>) -> io::Result<()> {
                (*self).finish()?.finish()
            }
        }
    )*};
}

encoder_outputs!(
    flate2::write::GzEncoder<Box<dyn Output>>,
    flate2::write::ZlibEncoder<Box<dyn Output>>,
    bzip2::write::BzEncoder<Box<dyn Output>>,
    liblzma::write::XzEncoder<Box<dyn Output>>,
    zstd::Encoder<'static, Box<dyn Output>>
);

/// Hadoop's framing: each block has its plain length, and then compressed chunks, each after its own length.
struct BlockReader {
    codec: Codec,
    input: BufReader<Box<dyn Read + Send>>,
    block: io::Cursor<Vec<u8>>,
}

impl BlockReader {
    fn length(&mut self) -> io::Result<usize> {
        let mut bytes = [0; 4];
        self.input.read_exact(&mut bytes)?;
        Some(u32::from_be_bytes(bytes) as usize)
            .filter(|length| *length <= MAX_BLOCK_BYTES)
            .ok_or_else(|| io::Error::other("it is not in Hadoop's block format, which this extension stands for"))
    }

    fn next_block(&mut self) -> io::Result<Vec<u8>> {
        let mut block = vec![0; self.length()?];
        let mut filled = 0;
        while filled < block.len() {
            let mut chunk = vec![0; self.length()?];
            self.input.read_exact(&mut chunk)?;
            filled += match self.codec {
                Codec::Snappy => snap::raw::Decoder::new().decompress(&chunk, &mut block[filled..])?,
                _ => lz4_flex::block::decompress_into(&chunk, &mut block[filled..])
                    .map_err(|error| io::Error::other(error.to_string()))?,
            };
        }
        Ok(block)
    }
}

impl Read for BlockReader {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        while self.block.position() == self.block.get_ref().len() as u64
            && !io::BufRead::fill_buf(&mut self.input)?.is_empty()
        {
            self.block = io::Cursor::new(self.next_block()?);
        }
        self.block.read(buffer)
    }
}

struct BlockWriter {
    codec: Codec,
    output: Box<dyn Output>,
}

impl Write for BlockWriter {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        let block = &bytes[..bytes.len().min(BLOCK_BYTES)];
        let chunk = if self.codec == Codec::Snappy {
            snap::raw::Encoder::new().compress_vec(block)?
        } else {
            lz4_flex::block::compress(block)
        };
        self.output.write_all([block.len(), chunk.len()].map(|length| (length as u32).to_be_bytes()).as_flattened())?;
        self.output.write_all(&chunk)?;
        Ok(block.len())
    }

    fn flush(&mut self) -> io::Result<()> {
        self.output.flush()
    }
}

impl Output for BlockWriter {
    fn finish(self: Box<Self>) -> io::Result<()> {
        self.output.finish()
    }
}
