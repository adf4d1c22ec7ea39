//! Files with a record of text for each row.

use std::io::{self, Write};
use std::sync::Arc;

use arrow::array::RecordBatch;
use flintframe_plan::Result;

use super::{FileWriter, OpenFile};
use crate::files::{Charset, Codec, Output};
use crate::options::OptionReader;
use crate::records::Framing;

pub trait LineFormat: Send + Sync {
    fn write_header(&self, _separator: &str, _out: &mut String) {}

    /// Ends each record with the separator.
    fn write_rows(&self, batch: &RecordBatch, separator: &str, out: &mut String) -> Result<()>;
}

#[derive(Clone)]
pub struct LineWriter {
    format: Arc<dyn LineFormat>,
    extension: String,
    separator: Arc<str>,
    charset: Charset,
    codec: Codec,
}

impl LineWriter {
    /// `codec` applies unless the options name one.
    pub fn new(format: impl LineFormat + 'static, extension: &str, codec: Codec, options: OptionReader<'_>) -> Result<Self> {
        let extension = options.text("extension").filter(|_| extension == "csv").unwrap_or(extension);
        if extension.is_empty() || !extension.chars().all(char::is_alphanumeric) {
            return Err(crate::options::invalid_option("extension", extension, "letters and digits"));
        }
        Ok(Self {
            format: Arc::new(format),
            extension: extension.to_owned(),
            separator: Framing::line_separator(options)?.unwrap_or_else(|| "\n".into()),
            charset: Charset::of(options)?,
            codec: options.text("compression").or_else(|| options.text("codec")).map_or(Ok(codec), Codec::named)?,
        })
    }
}

impl FileWriter for LineWriter {
    fn extension(&self) -> String {
        format!(".{}{}", self.extension, self.codec.extension())
    }

    fn create(&self, output: Box<dyn Output>) -> io::Result<Box<dyn OpenFile>> {
        let mut file = LineFile { writer: self.clone(), output: self.codec.compress(output)?, text: String::new() };
        file.output.write_all(self.charset.mark())?;
        self.format.write_header(&self.separator, &mut file.text);
        file.flush()?;
        Ok(Box::new(file))
    }
}

struct LineFile {
    writer: LineWriter,
    output: Box<dyn Output>,
    text: String,
}

impl LineFile {
    fn flush(&mut self) -> io::Result<()> {
        self.output.write_all(&self.writer.charset.encode(&self.text))?;
        self.text.clear();
        Ok(())
    }
}

impl OpenFile for LineFile {
    fn write(&mut self, batch: &RecordBatch) -> io::Result<()> {
        self.writer.format.write_rows(batch, &self.writer.separator, &mut self.text).map_err(io::Error::other)?;
        self.flush()
    }

    fn finish(self: Box<Self>) -> io::Result<()> {
        self.output.finish()
    }
}
