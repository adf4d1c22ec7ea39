//! Variants on their way to and from JavaScript, which sees them as JSON.

use flintframe_expr::datetime::Zone;
use flintframe_expr::variant::{Variant, VariantBuilder, write_json};
use napi::bindgen_prelude::Uint8Array;
use napi_derive::napi;

use crate::failure::guard;

#[napi]
pub fn variant_to_json(metadata: Uint8Array, value: Uint8Array) -> napi::Result<String> {
    guard(|| {
        let mut text = String::new();
        write_json(&mut text, Variant { metadata: &metadata, value: &value }, Zone::UTC)?;
        Ok(text)
    })
}

/// The metadata and the value.
#[napi]
pub fn variant_from_json(text: String) -> napi::Result<Vec<Uint8Array>> {
    guard(|| {
        let mut builder = VariantBuilder::default();
        flintframe_formats::json::variant::parse(&text, &mut builder)?;
        let Variant { metadata, value } = builder.finish()?;
        Ok(vec![metadata.to_vec().into(), value.to_vec().into()])
    })
}
