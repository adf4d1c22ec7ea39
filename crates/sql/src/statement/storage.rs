//! The clauses that say how a table is kept, and lists of properties.

use flintframe_plan::{ColumnDefinition, Error, Options, PartitionSpec, Result, Storage};

use crate::lexer::is_among;
use crate::parser::Parser;

impl Parser<'_> {
    /// The clauses, in any order. A partition column that is given a type is added to `columns`.
    pub(super) fn storage(&mut self, columns: &mut Vec<ColumnDefinition>) -> Result<Storage> {
        let (mut storage, mut seen) = (Storage::default(), Vec::new());
        loop {
            let (start, word) = (self.position, self.peek(0));
            if self.eat("USING") {
                storage.format = Some(self.object_name()?.join("."));
            } else if is_among(self.peek(2), "PARQUET ORC AVRO") && self.eat("STORED AS") {
                storage.format = Some(self.name()?.to_lowercase());
            } else if self.eat("OPTIONS") {
                storage.options = self.properties()?;
            } else if self.eat("LOCATION") {
                storage.location = Some(self.string()?);
            } else if self.eat("COMMENT") {
                storage.comment = Some(self.string()?);
            } else if self.eat("TBLPROPERTIES") || self.eat("WITH DBPROPERTIES") || self.eat("WITH PROPERTIES") {
                storage.properties = self.properties()?;
            } else if self.eat("PARTITIONED BY") {
                for (name, definition) in self.parenthesized_list(Self::partition_column)? {
                    storage.partition_by.push(name);
                    columns.extend(definition);
                }
            } else if self.eat("CLUSTERED BY") {
                storage.bucket_by = self.names()?;
                self.after("SORTED BY", |parser| parser.parenthesized_list(Self::sort_key))?;
                self.expect("INTO")?;
                self.integer()?;
                self.expect("BUCKETS")?;
            } else if self.eat("CLUSTER BY") {
                storage.cluster_by = self.names()?;
            } else if self.at_any("STORED ROW SKEWED DEFAULT") {
                return Err(self.not_implemented(&format!("The clause {word} {}", self.peek(1))));
            } else {
                return self.with_path_as_location(storage);
            }
            if seen.contains(&word) {
                return Err(self.error(start, "DUPLICATE_CLAUSES", format!("The clause {word} stands twice.")));
            }
            seen.push(word);
        }
    }

    fn with_path_as_location(&self, mut storage: Storage) -> Result<Storage> {
        let key = storage.options.keys().find(|key| key.eq_ignore_ascii_case("path")).cloned();
        if let Some(path) = key.and_then(|key| storage.options.remove(&key))
            && storage.location.replace(path).is_some()
        {
            let message = "LOCATION and the option `path` say the same thing. Keep one.";
            return Err(self.error(self.position, "DUPLICATE_CLAUSES", message));
        }
        Ok(storage)
    }

    fn partition_column(&mut self) -> Result<(String, Option<ColumnDefinition>)> {
        if self.peek(1) == "(" {
            return Err(self.not_implemented("Partitioning by a function of a column"));
        }
        if self.ends_item(1) {
            return Ok((self.name()?, None));
        }
        let column = self.column_definition()?;
        Ok((column.field.name.clone(), Some(column)))
    }

    /// `(key = value, key value)`.
    pub fn properties(&mut self) -> Result<Options> {
        let mut properties = Options::new();
        for (key, value) in self.parenthesized_list(Self::property)? {
            if properties.insert(key.clone(), value).is_some() {
                // With no place, since the line may hold a secret.
                return Err(Error::parse("DUPLICATE_KEY", format!("The key `{key}` stands twice in one list.")));
            }
        }
        Ok(properties)
    }

    pub(super) fn property_key(&mut self) -> Result<String> {
        if self.at_marker() || self.is_string(0) { self.string_piece() } else { Ok(self.object_name()?.join(".")) }
    }

    fn property(&mut self) -> Result<(String, String)> {
        let key = self.property_key()?;
        self.eat("=");
        let sign = self.eat_any("-").unwrap_or_default();
        let value = if self.is_number(0) || self.at_any("TRUE FALSE") {
            format!("{sign}{}", self.advance().text.to_lowercase())
        } else {
            self.string()?
        };
        Ok((key, value))
    }

    /// `PARTITION (a = 1, b)`, or nothing.
    pub(super) fn partition_spec(&mut self) -> Result<PartitionSpec> {
        let column = |parser: &mut Self| Ok((parser.name()?, parser.after("=", Self::expression)?));
        if self.eat("PARTITION") { self.parenthesized_list(column) } else { Ok(Vec::new()) }
    }
}
