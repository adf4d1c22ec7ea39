//! Checksums, digests and `hmac`.

use flintframe_expr::Expr;
use flintframe_expr::kernel::{Bytes, Text};
use flintframe_expr::text::write_hex;
use flintframe_plan::{DataType, Error, Result};
use sha2::Digest;

use crate::{Call, Definition, define};

pub(super) const FUNCTIONS: &[Definition] = &[
    define("md5", "value", |call| fixed(call, Algorithm::Md5)),
    define("sha sha1", "value", |call| fixed(call, Algorithm::Sha1)),
    define("sha2", "value bits", sha2),
    define("crc32", "value", |call| {
        call.coerce(0, &DataType::Binary)?;
        Ok(call.kernel(DataType::Long, |args| {
            args.map::<(Bytes,), i64>(|(bytes,)| Ok(Some(crc32fast::hash(bytes).into())))
        }))
    }),
    define("hmac", "key message algorithm?", hmac),
];

#[derive(Clone, Copy)]
enum Algorithm {
    Md5,
    Sha1,
    Sha224,
    Sha256,
    Sha384,
    Sha512,
}

impl Algorithm {
    fn named(name: &str) -> Option<Self> {
        let is = |spellings: &[&str]| spellings.iter().any(|spelling| spelling.eq_ignore_ascii_case(name));
        let known: [(&[&str], Self); 6] = [
            (&["SHA-256", "SHA256"], Self::Sha256),
            (&["SHA-512", "SHA512"], Self::Sha512),
            (&["SHA-384", "SHA384"], Self::Sha384),
            (&["SHA-224", "SHA224"], Self::Sha224),
            (&["SHA-1", "SHA1"], Self::Sha1),
            (&["MD5"], Self::Md5),
        ];
        known.into_iter().find_map(|(spellings, algorithm)| is(spellings).then_some(algorithm))
    }

    /// Lends the digest of two byte strings, one after the other.
    fn digest(self, first: &[u8], second: &[u8], take: &mut dyn FnMut(&[u8])) {
        fn run<D: Digest>(first: &[u8], second: &[u8], take: &mut dyn FnMut(&[u8])) {
            take(&D::new().chain_update(first).chain_update(second).finalize());
        }
        let run = match self {
            Self::Md5 => run::<md5::Md5>,
            Self::Sha1 => run::<sha1::Sha1>,
            Self::Sha224 => run::<sha2::Sha224>,
            Self::Sha256 => run::<sha2::Sha256>,
            Self::Sha384 => run::<sha2::Sha384>,
            Self::Sha512 => run::<sha2::Sha512>,
        };
        run(first, second, take);
    }

    fn write_digest(self, bytes: &[u8], out: &mut String) {
        self.digest(bytes, &[], &mut |digest| write_hex(out, digest));
        out.make_ascii_lowercase();
    }

    /// RFC 2104.
    fn authenticate(self, key: &[u8], message: &[u8], out: &mut Vec<u8>) {
        let size = if matches!(self, Self::Sha384 | Self::Sha512) { 128 } else { 64 };
        let mut block = [0; 128];
        let mut fill = |key: &[u8]| block[..key.len()].copy_from_slice(key);
        if key.len() > size {
            self.digest(key, &[], &mut fill)
        } else {
            fill(key)
        }
        let (inner, outer) = (block.map(|byte| byte ^ 0x36), block.map(|byte| byte ^ 0x5c));
        self.digest(&inner[..size], message, &mut |digest| {
            self.digest(&outer[..size], digest, &mut |code| out.extend_from_slice(code))
        });
    }
}

fn fixed(call: &mut Call<'_>, algorithm: Algorithm) -> Result<Expr> {
    call.coerce(0, &DataType::Binary)?;
    Ok(call.kernel(DataType::String, move |args| {
        args.map_text::<(Bytes,)>(|(bytes,), out| {
            algorithm.write_digest(bytes, out);
            Ok(true)
        })
    }))
}

fn sha2(call: &mut Call<'_>) -> Result<Expr> {
    call.coerce_all(&[DataType::Binary, DataType::Int])?;
    Ok(call.nullable_kernel(DataType::String, |args| {
        args.map_text::<(Bytes, i32)>(|(bytes, bits), out| {
            let algorithm = match bits {
                224 => Algorithm::Sha224,
                0 | 256 => Algorithm::Sha256,
                384 => Algorithm::Sha384,
                512 => Algorithm::Sha512,
                _ => return Ok(false),
            };
            algorithm.write_digest(bytes, out);
            Ok(true)
        })
    }))
}

fn hmac(call: &mut Call<'_>) -> Result<Expr> {
    call.default(2, Expr::string("SHA-256"), "SHA-256");
    call.coerce_all(&[DataType::Binary, DataType::Binary, DataType::String])?;
    Ok(call.nullable_kernel(DataType::Binary, |args| {
        args.map_bytes::<(Bytes, Bytes, Text)>(|(key, message, name), out| {
            let Some(algorithm) = Algorithm::named(name) else {
                let message =
                    format!("`hmac` has no algorithm '{name}'. Use SHA-224, SHA-256, SHA-384, SHA-512, SHA-1 or MD5.");
                return Err(Error::runtime("INVALID_PARAMETER_VALUE.HMAC_ALGORITHM", message));
            };
            if key.is_empty() {
                return Err(Error::runtime(
                    "INVALID_PARAMETER_VALUE.HMAC_CRYPTO_ERROR",
                    "The key of `hmac` must not be empty.",
                ));
            }
            algorithm.authenticate(key, message, out);
            Ok(true)
        })
    }))
}
