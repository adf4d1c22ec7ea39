//! Files with a record of text for each row.

use std::io::{self, Write};
use std::sync::Arc;

use arrow::array::RecordBatch;
use flintframe_plan::Result;
use tokio::runtime::Handle;

use super::{FileWriter, OpenFile, Pipeline, sharing_threads};
use crate::files::{Charset, Codec, Output};
use crate::options::OptionReader;
use crate::records::Framing;

pub trait LineFormat: Send + Sync {
    fn write_header(&self, _separator: &str, _out: &mut String) {}

    /// Ends each record with the separator.
    fn write_rows(&self, batch: &RecordBatch, separator: &str, out: &mut String) -> Result<()>;

    /// What each row starts with, and the file's first must lose, since it belongs between rows.
    fn joiner(&self) -> &str {
        ""
    }

    fn write_footer(&self, _separator: &str, _out: &mut String) {}
}

#[derive(Clone)]
pub struct LineWriter {
    format: Arc<dyn LineFormat>,
    extension: String,
    separator: Arc<str>,
    charset: Charset,
    codec: Codec,
    threads: Option<Handle>,
}

impl LineWriter {
    /// `codec` applies unless the options name one.
    pub fn new(
        format: impl LineFormat + 'static,
        extension: &str,
        codec: Codec,
        options: OptionReader<'_>,
    ) -> Result<Self> {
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
            threads: sharing_threads(options)?,
        })
    }
}

impl FileWriter for LineWriter {
    fn extension(&self) -> String {
        format!(".{}{}", self.extension, self.codec.extension())
    }

    fn create(&self, output: Box<dyn Output>) -> io::Result<Box<dyn OpenFile>> {
        let renderers = self.threads.clone().map(Pipeline::new);
        let mut file = LineFile {
            writer: self.clone(),
            renderers,
            output: self.codec.compress(output)?,
            text: String::new(),
            awaits_row: false,
        };
        file.output.write_all(self.charset.mark())?;
        self.format.write_header(&self.separator, &mut file.text);
        file.flush()?;
        file.awaits_row = true;
        Ok(Box::new(file))
    }
}

struct LineFile {
    writer: LineWriter,
    renderers: Option<Pipeline<String>>,
    output: Box<dyn Output>,
    text: String,
    awaits_row: bool,
}

impl LineFile {
    fn write_rendered(&mut self, next: fn(&mut Pipeline<String>) -> io::Result<Option<String>>) -> io::Result<()> {
        while let Some(text) = self.renderers.as_mut().map_or(Ok(None), next)? {
            self.text = text;
            self.flush()?;
        }
        Ok(())
    }

    fn flush(&mut self) -> io::Result<()> {
        let is_first = !self.text.is_empty() && std::mem::take(&mut self.awaits_row);
        let text = self.text.strip_prefix(self.writer.format.joiner()).filter(|_| is_first).unwrap_or(&self.text);
        self.output.write_all(&self.writer.charset.encode(text))?;
        self.text.clear();
        Ok(())
    }
}

impl OpenFile for LineFile {
    fn write(&mut self, batch: &RecordBatch) -> io::Result<()> {
        let Some(renderers) = &mut self.renderers else {
            self.writer.format.write_rows(batch, &self.writer.separator, &mut self.text).map_err(io::Error::other)?;
            return self.flush();
        };
        let (format, separator, batch, mut text) =
            (self.writer.format.clone(), self.writer.separator.clone(), batch.clone(), std::mem::take(&mut self.text));
        renderers.start(async move {
            format.write_rows(&batch, &separator, &mut text).map(|()| text).map_err(io::Error::other)
        });
        self.write_rendered(Pipeline::next_due)
    }

    fn finish(mut self: Box<Self>) -> io::Result<()> {
        self.write_rendered(Pipeline::oldest)?;
        self.writer.format.write_footer(&self.writer.separator, &mut self.text);
        self.flush()?;
        self.output.finish()
    }
}
