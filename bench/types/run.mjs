// Measures what a long, typed chain on a wide frame adds to `tsc`. Needs `npm run build:types` first.
// Usage: npm run bench:types [-- STEPS COLUMNS]
import { fileURLToPath } from "node:url";
import ts from "typescript";

const BUDGET_SECONDS = 2;
const [steps = 50, width = 200] = process.argv.slice(2).map(Number);

const STEPS = [
  (n) => `.withColumn("w${n}", F.col("c0").plus(${n}).multiply(F.col("c2")))`,
  (n) => `.withColumnRenamed("w${n - 1}", "r${n}")`,
  (n) => `.join(spark.createDataFrame([{ c0: 1, j${n}: "x" }]), "c0", "left")`,
  (n) => `.select("*", F.coalesce("r${n - 2}", F.lit(0)).alias("s${n}"))`,
  (n) => `.drop("j${n - 2}")`,
];

const header = `import { SparkSession } from "flintframe";
import * as F from "flintframe/functions";
const spark = SparkSession.builder.getOrCreate();
`;
const columns = Array.from({ length: width }, (_, n) => `c${n} ${n % 2 ? "string" : "bigint"}`);
const chain = Array.from({ length: steps }, (_, n) => STEPS[n % STEPS.length](n));

const baseline = `${header}export const rows = spark.range(1).select(F.col("id")).collect();`;
// The last two lines fail to compile if the chain has lost its types on the way.
const typed = `${header}const df = spark.createDataFrame([], "${columns.join(", ")}")\n${chain.join("\n")};
export const rows: Promise<{ c1: string | null; s3: number }[]> = df.collect();
// @ts-expect-error
df.select("absent");`;

/** The processor time that checking the text takes, which other work on the machine does not lengthen. */
function secondsToCheck(text) {
  const file = fileURLToPath(new URL("chain.ts", import.meta.url)).replaceAll("\\", "/");
  const options = { strict: true, skipLibCheck: true, target: ts.ScriptTarget.ES2022, module: ts.ModuleKind.Node16 };
  const host = ts.createCompilerHost(options);
  const { readFile } = host;
  host.readFile = (name) => (name === file ? text : readFile(name));
  const program = ts.createProgram([file], options, host);
  program.getTypeChecker();
  const start = process.cpuUsage();
  const problems = program.getSemanticDiagnostics(program.getSourceFile(file));
  const { user, system } = process.cpuUsage(start);
  if (problems.length > 0) throw new Error(ts.formatDiagnostics(problems, host));
  return (user + system) / 1e6;
}

const before = secondsToCheck(baseline);
const added = secondsToCheck(typed) - before;
console.log(
  `${steps} steps on ${width} columns add ${added.toFixed(2)} s to tsc ${ts.version} (budget: ${BUDGET_SECONDS} s).`,
);
process.exitCode = added < BUDGET_SECONDS ? 0 : 1;
