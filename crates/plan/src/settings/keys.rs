//! The known keys: their defaults, and the values that each takes.

use crate::{Error, Result};

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Rule {
    /// Honoured, or only tunes a cluster.
    Open,
    /// Can be set only while a session is built.
    Static,
    /// Would change answers in a way that flintframe does not follow, so only the default is taken.
    DefaultOnly,
}

#[derive(Clone, Copy)]
enum Kind {
    Boolean,
    Integer,
    Positive,
    Size,
    Text,
    OneOf(&'static [&'static str]),
}

pub struct Key {
    name: &'static str,
    kind: Kind,
    pub default: Option<&'static str>,
    pub rule: Rule,
}

const fn open(name: &'static str, kind: Kind, default: &'static str) -> Key {
    Key { name, kind, default: Some(default), rule: Rule::Open }
}

const fn pinned(name: &'static str, kind: Kind, default: &'static str) -> Key {
    Key { name, kind, default: Some(default), rule: Rule::DefaultOnly }
}

const fn bare(name: &'static str, kind: Kind, rule: Rule) -> Key {
    Key { name, kind, default: None, rule }
}

use Kind::{Boolean, Integer, OneOf, Positive, Size, Text};

const POLICIES: Kind = OneOf(&["EXCEPTION", "CORRECTED", "LEGACY"]);

static KEYS: &[Key] = &[
    bare("flintframe.memoryLimit", Size, Rule::Open),
    open("flintframe.values.decimal", OneOf(&["string", "number"]), "string"),
    open("flintframe.values.long", OneOf(&["number", "bigint"]), "number"),
    open("flintframe.values.timestamp", OneOf(&["date", "string"]), "date"),
    Key { rule: Rule::Static, ..open("spark.sql.catalogImplementation", Text, "in-memory") },
    Key { rule: Rule::Static, ..open("spark.sql.globalTempDatabase", Text, "global_temp") },
    Key { rule: Rule::Static, ..open("spark.sql.warehouse.dir", Text, "spark-warehouse") },
    bare("spark.sql.extensions", Text, Rule::Static),
    bare("spark.sql.session.timeZone", Text, Rule::Open),
    open("spark.sql.adaptive.coalescePartitions.enabled", Boolean, "true"),
    open("spark.sql.adaptive.enabled", Boolean, "true"),
    open("spark.sql.adaptive.skewJoin.enabled", Boolean, "true"),
    open("spark.sql.ansi.doubleQuotedIdentifiers", Boolean, "false"),
    open("spark.sql.ansi.enabled", Boolean, "true"),
    open("spark.sql.autoBroadcastJoinThreshold", Size, "10485760b"),
    open("spark.sql.broadcastTimeout", Text, "300"),
    open("spark.sql.caseSensitive", Boolean, "false"),
    open("spark.sql.cbo.enabled", Boolean, "false"),
    open("spark.sql.chunkBase64String.enabled", Boolean, "true"),
    open("spark.sql.codegen.wholeStage", Boolean, "true"),
    open("spark.sql.columnNameOfCorruptRecord", Text, "_corrupt_record"),
    open("spark.sql.cteRecursionLevelLimit", Integer, "100"),
    open("spark.sql.cteRecursionRowLimit", Integer, "1000000"),
    open("spark.sql.decimalOperations.allowPrecisionLoss", Boolean, "true"),
    open("spark.sql.execution.arrow.maxRecordsPerBatch", Integer, "10000"),
    open("spark.sql.execution.arrow.pyspark.enabled", Boolean, "true"),
    open("spark.sql.files.ignoreCorruptFiles", Boolean, "false"),
    open("spark.sql.files.ignoreMissingFiles", Boolean, "false"),
    open("spark.sql.files.maxPartitionBytes", Size, "134217728b"),
    open("spark.sql.files.maxRecordsPerFile", Integer, "0"),
    open("spark.sql.jsonGenerator.ignoreNullFields", Boolean, "true"),
    open("spark.sql.legacy.javaCharsets", Boolean, "false"),
    open("spark.sql.legacy.literal.pickMinimumPrecision", Boolean, "true"),
    open("spark.sql.legacy.allowHashOnMapType", Boolean, "false"),
    open("spark.sql.legacy.sizeOfNull", Boolean, "true"),
    open("spark.sql.legacy.timeParserPolicy", POLICIES, "CORRECTED"),
    open("spark.sql.mapKeyDedupPolicy", OneOf(&["EXCEPTION", "LAST_WIN"]), "EXCEPTION"),
    open("spark.sql.parquet.binaryAsString", Boolean, "false"),
    open("spark.sql.parquet.compression.codec", Text, "snappy"),
    open("spark.sql.parquet.filterPushdown", Boolean, "true"),
    open("spark.sql.parquet.inferTimestampNTZ.enabled", Boolean, "true"),
    open("spark.sql.parquet.mergeSchema", Boolean, "false"),
    open("spark.sql.parser.escapedStringLiterals", Boolean, "false"),
    open("spark.sql.pivotMaxValues", Integer, "10000"),
    open("spark.sql.shuffle.partitions", Positive, "200"),
    open("spark.sql.sources.default", Text, "parquet"),
    open("spark.sql.sources.partitionColumnTypeInference.enabled", Boolean, "true"),
    open("spark.sql.sources.partitionOverwriteMode", OneOf(&["STATIC", "DYNAMIC"]), "STATIC"),
    open("spark.sql.storeAssignmentPolicy", OneOf(&["ANSI", "LEGACY", "STRICT"]), "ANSI"),
    open("spark.sql.timeType.enabled", Boolean, "false"),
    open("spark.sql.timestampNanosTypes.enabled", Boolean, "false"),
    open("spark.sql.timestampType", OneOf(&["TIMESTAMP_LTZ", "TIMESTAMP_NTZ"]), "TIMESTAMP_LTZ"),
    open("spark.sql.transposeMaxValues", Integer, "500"),
    open("spark.sql.variable.substitute", Boolean, "true"),
    pinned("spark.sql.ansi.enforceReservedKeywords", Boolean, "false"),
    pinned("spark.sql.ansi.relationPrecedence", Boolean, "false"),
    pinned("spark.sql.charAsVarchar", Boolean, "false"),
    pinned("spark.sql.crossJoin.enabled", Boolean, "true"),
    pinned("spark.sql.function.concatBinaryAsString", Boolean, "false"),
    pinned("spark.sql.function.eltOutputAsString", Boolean, "false"),
    open("spark.sql.groupByAliases", Boolean, "true"),
    open("spark.sql.groupByOrdinal", Boolean, "true"),
    open("spark.sql.lateralColumnAlias.enableImplicitResolution", Boolean, "true"),
    pinned("spark.sql.legacy.allowNegativeScaleOfDecimal", Boolean, "false"),
    pinned("spark.sql.legacy.allowParameterlessCount", Boolean, "false"),
    pinned("spark.sql.legacy.castComplexTypesToString.enabled", Boolean, "false"),
    pinned("spark.sql.legacy.charVarcharAsString", Boolean, "false"),
    pinned("spark.sql.legacy.codingErrorAction", Boolean, "false"),
    pinned("spark.sql.legacy.createEmptyCollectionUsingStringType", Boolean, "false"),
    pinned("spark.sql.legacy.ctePrecedencePolicy", POLICIES, "CORRECTED"),
    pinned("spark.sql.legacy.exponentLiteralAsDecimal.enabled", Boolean, "false"),
    pinned("spark.sql.legacy.followThreeValuedLogicInArrayExists", Boolean, "true"),
    pinned("spark.sql.legacy.integerGroupingId", Boolean, "false"),
    pinned("spark.sql.legacy.interval.enabled", Boolean, "false"),
    pinned("spark.sql.legacy.negativeIndexInArrayInsert", Boolean, "false"),
    pinned("spark.sql.legacy.parquet.nanosAsLong", Boolean, "false"),
    pinned("spark.sql.legacy.parser.havingWithoutGroupByAsWhere", Boolean, "false"),
    pinned("spark.sql.legacy.setopsPrecedence.enabled", Boolean, "false"),
    pinned("spark.sql.legacy.statisticalAggregate", Boolean, "false"),
    pinned("spark.sql.legacy.typeCoercion.datetimeToString.enabled", Boolean, "false"),
    open("spark.sql.orderByOrdinal", Boolean, "true"),
    open("spark.sql.parser.quotedRegexColumnNames", Boolean, "false"),
    pinned("spark.sql.preserveCharVarcharTypeInfo", Boolean, "false"),
    open("spark.sql.retainGroupColumns", Boolean, "true"),
    pinned("spark.sql.scripting.enabled", Boolean, "true"),
];

pub fn find(name: &str) -> Option<&'static Key> {
    KEYS.iter().find(|key| key.name == name)
}

/// A whole number of bytes, with an optional unit from `b` to `pb`.
pub fn parse_size(text: &str) -> Option<i64> {
    let text = text.trim().to_ascii_lowercase();
    let digits = text.trim_end_matches(|last: char| last.is_ascii_alphabetic());
    let unit = &text[digits.len()..];
    let power =
        ["", "k", "m", "g", "t", "p"].iter().position(|prefix| *prefix == unit.strip_suffix('b').unwrap_or(unit))?;
    digits.parse::<i64>().ok()?.checked_mul(1 << (10 * power))
}

impl Key {
    pub fn check(&self, value: &str) -> Result<()> {
        let (name, text) = (self.name, value.trim());
        let one_of = |choices: &[&str]| choices.iter().any(|choice| choice.eq_ignore_ascii_case(text));
        let refuse = |class, expected: &str| {
            Err(Error::illegal_argument(class, format!("The setting \"{name}\" takes {expected}, not \"{value}\".")))
        };
        let mismatch = "INVALID_CONF_VALUE.TYPE_MISMATCH";
        match self.kind {
            Boolean if !one_of(&["true", "false"]) => refuse(mismatch, "true or false"),
            Integer if text.parse::<i64>().is_err() => refuse(mismatch, "a whole number"),
            Positive if text.parse::<i32>().is_err() => refuse(mismatch, "a whole number"),
            Positive if text.parse::<i32>().is_ok_and(|number| number <= 0) => {
                refuse("INVALID_CONF_VALUE.REQUIREMENT", "a number above zero")
            }
            Size if parse_size(text).is_none() => refuse(mismatch, "a size such as 512m or 2g"),
            OneOf(choices) if !one_of(choices) => {
                refuse("INVALID_CONF_VALUE.OUT_OF_RANGE_OF_OPTIONS", &format!("one of {}", choices.join(", ")))
            }
            _ if self.rule == Rule::DefaultOnly && !one_of(self.default.as_slice()) => {
                Err(Error::not_implemented(format_args!("The value \"{value}\" of the setting \"{name}\"")))
            }
            _ => Ok(()),
        }
    }
}
