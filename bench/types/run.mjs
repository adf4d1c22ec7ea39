// Measures what a long, typed chain on a wide frame adds to `tsc`. Needs `npm run build:types` first.
// Usage: npm run bench:types [-- STEPS COLUMNS]
import { execFileSync } from "node:child_process";
import { mkdtempSync, rmSync, writeFileSync } from "node:fs";
import { createRequire } from "node:module";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { fileURLToPath } from "node:url";

const BUDGET_SECONDS = 2;
const RUNS = Number(process.env.RUNS ?? 3);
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
// The last lines fail to compile if the chain has lost its types on the way.
const typed = `${header}const df = spark.createDataFrame([], "${columns.join(", ")}")\n${chain.join("\n")};
export const rows: Promise<{ c1: string | null; s3: number }[]> = df.collect();
// @ts-expect-error
df.select("absent");`;

const local = (path) => fileURLToPath(new URL(`../../${path}`, import.meta.url));
const tsc = createRequire(import.meta.url).resolve("typescript/bin/tsc");
const compilerOptions = {
  strict: true,
  skipLibCheck: true,
  noEmit: true,
  target: "es2022",
  module: "node16",
  paths: { flintframe: [local("index.d.ts")], "flintframe/*": [local("dist/*.d.ts")] },
};

/** The best of several runs, as `tsc` itself reports it. Reading the declarations takes the same time for any text. */
function check(text) {
  const folder = mkdtempSync(join(tmpdir(), "flintframe-types-"));
  try {
    writeFileSync(join(folder, "chain.ts"), text);
    writeFileSync(join(folder, "tsconfig.json"), JSON.stringify({ compilerOptions }));
    const run = () => execFileSync(process.execPath, [tsc, "-p", folder, "--diagnostics"], { encoding: "utf8" });
    const reports = Array.from({ length: RUNS }, run);
    const least = (label) => Math.min(...reports.map((report) => report.match(`${label}: +([\\d.]+)`)[1]));
    return { seconds: least("Check time"), instantiations: least("Instantiations") };
  } finally {
    rmSync(folder, { recursive: true });
  }
}

const [before, after] = [check(baseline), check(typed)];
const seconds = after.seconds - before.seconds;
const cost = `${seconds.toFixed(2)} s and ${after.instantiations - before.instantiations} type instantiations`;
console.log(`${steps} steps on ${width} columns add ${cost} to tsc (budget: ${BUDGET_SECONDS} s).`);
process.exitCode = seconds < BUDGET_SECONDS ? 0 : 1;
