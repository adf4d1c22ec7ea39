// Builds, then runs examples/flights.ts, or the example that is named: `npm start readme`.
import { readFileSync } from "node:fs";
import { join } from "node:path";
import { publish, root } from "./entries.mjs";
import { build, node } from "./steps.mjs";

const name = process.argv[2] ?? "flights";
const sourcefile = join(root, "examples", `${name}.ts`);
const source = readFileSync(sourcefile, "utf8");

build({ declarations: false });

// Node 20 cannot run TypeScript. Inside the repository, `flintframe` resolves to the built package.
const { transform } = await import("esbuild");
const { code } = await transform(source, { loader: "ts", target: "node20", sourcefile, sourcemap: "inline" });
publish(`target/examples/${name}.mjs`, code);
console.log();
node("--enable-source-maps", `target/examples/${name}.mjs`);
