//! Arrays of variants.

use std::sync::Arc;

use arrow::array::{Array, ArrayRef, AsArray, BinaryViewArray, BinaryViewBuilder, NullBufferBuilder, StructArray};
use flintframe_plan::{DataType, Field, Result};

use super::{Variant, VariantBuilder};
use crate::kernel::Input;
use crate::layout::arrow_fields;

/// Reads a variant as `Variant`.
pub struct Variants;

impl Input for Variants {
    type Item<'a> = Variant<'a>;
    type Store<'a> = (&'a BinaryViewArray, &'a BinaryViewArray);

    fn store(array: &dyn Array) -> Option<Self::Store<'_>> {
        let [metadata, values] = array.as_struct_opt()?.columns() else { return None };
        Some((metadata.as_binary_view_opt()?, values.as_binary_view_opt()?))
    }

    #[inline]
    fn read<'a>(store: &Self::Store<'a>, index: usize) -> Self::Item<'a> {
        let (metadata, values) = *store;
        Variant { metadata: metadata.value(index), value: values.value(index) }
    }
}

/// Builds an array of variants.
pub struct VariantColumn {
    pub builder: VariantBuilder,
    metadata: BinaryViewBuilder,
    values: BinaryViewBuilder,
    nulls: NullBufferBuilder,
}

impl VariantColumn {
    pub fn new(rows: usize) -> Self {
        Self {
            builder: VariantBuilder::default(),
            metadata: BinaryViewBuilder::with_capacity(rows),
            values: BinaryViewBuilder::with_capacity(rows),
            nulls: NullBufferBuilder::new(rows),
        }
    }

    /// Adds the one value that `write` appends. If it fails, nothing is added.
    #[inline]
    pub fn push(&mut self, write: impl FnOnce(&mut VariantBuilder) -> Result<()>) -> Result<()> {
        self.builder.clear();
        write(&mut self.builder)?;
        let variant = self.builder.finish()?;
        self.metadata.append_value(variant.metadata);
        self.values.append_value(variant.value);
        self.nulls.append_non_null();
        Ok(())
    }

    pub fn push_null(&mut self) {
        self.metadata.append_value(b"");
        self.values.append_value(b"");
        self.nulls.append_null();
    }

    /// Adds a copy, which keeps only the names that it uses.
    pub fn push_copy(&mut self, variant: Option<Variant<'_>>) -> Result<()> {
        match variant {
            Some(variant) => self.push(|builder| builder.copy(variant))?,
            None => self.push_null(),
        }
        Ok(())
    }

    pub fn finish(mut self) -> Result<ArrayRef> {
        let fields = arrow_fields(&["metadata", "value"].map(|name| Field::new(name, DataType::Binary, true)));
        let columns: Vec<ArrayRef> = vec![Arc::new(self.metadata.finish()), Arc::new(self.values.finish())];
        Ok(Arc::new(StructArray::try_new(fields, columns, self.nulls.finish())?))
    }
}
