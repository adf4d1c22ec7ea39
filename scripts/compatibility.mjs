// Writes docs/compatibility.md from the source and the built package. With --check, fails if the page is stale instead.
import { readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { SparkSession } from "flintframe";
import { functionStatuses } from "./compatibility/functions.mjs";
import { missingMembers, publicMembers } from "./compatibility/members.mjs";
import { polarsSection } from "./compatibility/polars.mjs";
import { root } from "./entries.mjs";

const CLASSES = [
  "SparkSession",
  "Builder",
  "RuntimeConfig",
  "Catalog",
  "TableValuedFunction",
  "DataFrameReader",
  "DataFrameWriter",
  "DataFrame",
  "GroupedData",
  "DataFrameNaFunctions",
  "DataFrameStatFunctions",
  "Column",
  "WindowSpec",
  "Observation",
  "RDD",
  "DataType",
  "StructType",
  "StructField",
];

const code = (names) => names.map((name) => `\`${name}\``).join(" ");
const having = (statuses, works) => [...statuses.keys()].filter((name) => (statuses.get(name) === "works") === works);

const spark = SparkSession.builder.create();
const { facade, sqlOnly } = await functionStatuses(spark);
const [present, missing] = [publicMembers(), missingMembers()];

const page = `# Compatibility

What flintframe has of PySpark and Spark SQL ${spark.version}. Whatever is missing throws an error of the class
\`NOT_IMPLEMENTED\`. [From PySpark](from-pyspark.md) gives the spelling rules.

\`npm run docs:compatibility\` generates this page from the code and from \`scripts/compatibility/differences.md\`.

${readFileSync(join(root, "scripts", "compatibility", "differences.md"), "utf8")}
## Classes

| Class | Works | Missing |
|---|---|---|
${CLASSES.map((name) => `| \`${name}\` | ${code(present(name))} | ${code(missing(name))} |`).join("\n")}

## Functions

Of the ${facade.size} functions in \`flintframe/functions\`, ${having(facade, true).length} work.

### Missing

${code([...having(facade, false), ...having(sqlOnly, false)].sort())}

### In \`flintframe/functions\`

${code(having(facade, true))}

### In SQL only

Call these with \`F.expr\` or \`F.call_function\`.

${code(having(sqlOnly, true))}

${polarsSection(code)}
`;

const file = join(root, "docs", "compatibility.md");
if (!process.argv.includes("--check")) writeFileSync(file, page);
else if (readFileSync(file, "utf8").replaceAll("\r\n", "\n") !== page.replaceAll("\r\n", "\n")) {
  console.error("docs/compatibility.md is stale. Run `npm run docs:compatibility`.");
  process.exitCode = 1;
}
