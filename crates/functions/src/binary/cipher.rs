//! AES encryption. A ciphertext starts with its initialization vector, if its mode has one.

use aes::cipher::block_padding::{Padding, Pkcs7};
use aes::cipher::consts::U12;
use aes::cipher::{BlockCipherDecrypt, BlockCipherEncrypt, BlockModeDecrypt, BlockModeEncrypt, KeyInit, KeyIvInit};
use aes_gcm::AesGcm;
use aes_gcm::aead::{Aead, Payload};
use flintframe_expr::Expr;
use flintframe_expr::kernel::{Bytes, Text};
use flintframe_plan::{DataType, Error, Result};

use crate::operator::or_null;
use crate::{Call, Definition, define};

pub(super) const FUNCTIONS: &[Definition] = &[
    define("aes_encrypt", "input key mode? padding? iv? aad?", encrypt),
    define("aes_decrypt", "input key mode? padding? aad?", decrypt),
    define("try_aes_decrypt", "input key mode? padding? aad?", |call| decrypt(call).map(or_null)),
];

const BLOCK_BYTES: usize = 16;

#[derive(Clone, Copy, PartialEq, Eq)]
enum Mode {
    Ecb,
    Cbc,
    Gcm,
}

/// Expands `$body` with `$cipher` naming the AES of the key's length.
macro_rules! with_cipher {
    ($key:expr, $cipher:ident => $body:expr) => {
        match $key.len() {
            16 => {
                type $cipher = aes::Aes128;
                $body
            }
            24 => {
                type $cipher = aes::Aes192;
                $body
            }
            _ => {
                type $cipher = aes::Aes256;
                $body
            }
        }
    };
}

impl Mode {
    fn checked(key: &[u8], name: &str, padding: &str, aad: &[u8]) -> Result<Self> {
        if ![16, 24, 32].contains(&key.len()) {
            return Err(Error::runtime(
                "INVALID_PARAMETER_VALUE.AES_KEY_LENGTH",
                format!("An AES key has 16, 24 or 32 bytes, but this one has {}.", key.len()),
            ));
        }
        let known = [("ECB", "PKCS", Self::Ecb), ("CBC", "PKCS", Self::Cbc), ("GCM", "NONE", Self::Gcm)];
        let pads = |own: &str| padding.eq_ignore_ascii_case(own) || padding.eq_ignore_ascii_case("DEFAULT");
        match known.into_iter().find(|(mode, own, _)| name.eq_ignore_ascii_case(mode) && pads(own)) {
            Some((name, _, mode)) if mode != Self::Gcm && !aad.is_empty() => Err(Error::runtime(
                "UNSUPPORTED_FEATURE.AES_MODE_AAD",
                format!("The AES mode {name} takes no additional authenticated data. Use GCM."),
            )),
            Some((.., mode)) => Ok(mode),
            None => Err(Error::runtime(
                "UNSUPPORTED_FEATURE.AES_MODE",
                "The AES mode must be ECB or CBC with the padding PKCS, or GCM with NONE.",
            )),
        }
    }

    fn vector_length(self) -> usize {
        [0, 16, 12][self as usize]
    }

    fn encrypt(self, key: &[u8], vector: &[u8], msg: &[u8], aad: &[u8]) -> Option<Vec<u8>> {
        with_cipher!(key, Aes => match self {
            Self::Ecb => {
                let padding = BLOCK_BYTES - msg.len() % BLOCK_BYTES;
                let mut bytes = [msg, &[padding as u8; BLOCK_BYTES][..padding]].concat();
                Aes::new_from_slice(key).ok()?.encrypt_blocks(aes::Block::slice_as_chunks_mut(&mut bytes).0);
                Some(bytes)
            }
            Self::Cbc => Some(cbc::Encryptor::<Aes>::new_from_slices(key, vector).ok()?.encrypt_padded_vec::<Pkcs7>(msg)),
            Self::Gcm => AesGcm::<Aes, U12>::new_from_slice(key).ok()?.encrypt(vector.try_into().ok()?, Payload { msg, aad }).ok(),
        })
    }

    fn decrypt(self, key: &[u8], input: &[u8], aad: &[u8]) -> Option<Vec<u8>> {
        let (vector, msg) = input.split_at_checked(self.vector_length())?;
        with_cipher!(key, Aes => match self {
            Self::Ecb | Self::Cbc if msg.is_empty() => Some(Vec::new()),
            Self::Ecb => {
                let mut bytes = msg.to_vec();
                let (blocks, []) = aes::Block::slice_as_chunks_mut(&mut bytes) else { return None };
                Aes::new_from_slice(key).ok()?.decrypt_blocks(blocks);
                Pkcs7::unpad_blocks(blocks).ok().map(<[u8]>::to_vec)
            }
            Self::Cbc => cbc::Decryptor::<Aes>::new_from_slices(key, vector).ok()?.decrypt_padded_vec::<Pkcs7>(msg).ok(),
            Self::Gcm => AesGcm::<Aes, U12>::new_from_slice(key).ok()?.decrypt(vector.try_into().ok()?, Payload { msg, aad }).ok(),
        })
    }
}

fn settle_arguments(call: &mut Call<'_>, count: usize) -> Result<()> {
    for (index, default) in (2..count).zip(["GCM", "DEFAULT", "", ""]) {
        call.default(index, Expr::string(default), default);
    }
    call.coerce_all(&[
        DataType::Binary,
        DataType::Binary,
        DataType::String,
        DataType::String,
        DataType::Binary,
        DataType::Binary,
    ])
}

/// Bytes from the system's secure source, by way of the parts of version 4 UUIDs that are wholly random.
fn random_vector() -> [u8; 16] {
    let [first, second] = [(); 2].map(|()| uuid::Uuid::new_v4().into_bytes());
    std::array::from_fn(|index| if matches!(index, 6 | 8) { second[index / 2] } else { first[index] })
}

fn encrypt(call: &mut Call<'_>) -> Result<Expr> {
    settle_arguments(call, 6)?;
    Ok(call.nullable_kernel(DataType::Binary, |args| {
        args.map_bytes::<(Bytes, Bytes, Text, Text, Bytes, Bytes)>(|(input, key, mode, padding, vector, aad), out| {
            let mode = Mode::checked(key, mode, padding, aad)?;
            match (vector.len(), mode.vector_length()) {
                (given, needed) if given == needed => out.extend_from_slice(vector),
                (0, needed) => out.extend_from_slice(&random_vector()[..needed]),
                (_, 0) => {
                    return Err(Error::runtime(
                        "UNSUPPORTED_FEATURE.AES_MODE_IV",
                        "The AES mode ECB takes no initialization vector.",
                    ));
                }
                (given, needed) => {
                    let message = format!(
                        "The initialization vector of this AES mode has {needed} bytes, but {given} were given."
                    );
                    return Err(Error::runtime("INVALID_PARAMETER_VALUE.AES_IV_LENGTH", message));
                }
            }
            let ciphertext =
                mode.encrypt(key, out, input, aad).ok_or_else(|| Error::internal("AES refused checked arguments"))?;
            out.extend_from_slice(&ciphertext);
            Ok(true)
        })
    }))
}

fn decrypt(call: &mut Call<'_>) -> Result<Expr> {
    settle_arguments(call, 5)?;
    Ok(call.nullable_kernel(DataType::Binary, |args| {
        args.map_bytes::<(Bytes, Bytes, Text, Text, Bytes)>(|(input, key, mode, padding, aad), out| {
            *out = Mode::checked(key, mode, padding, aad)?.decrypt(key, input, aad).ok_or_else(|| {
                let message = "A value does not decrypt with this key, mode and additional data. Use `try_aes_decrypt` to get null for it.";
                Error::runtime("INVALID_PARAMETER_VALUE.AES_CRYPTO_ERROR", message)
            })?;
            Ok(true)
        })
    }))
}
