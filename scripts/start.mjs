// Builds, then runs examples/flights.ts, or the example that is named: `npm start readme`.
import { existsSync } from "node:fs";
import { join } from "node:path";
import { root } from "./entries.mjs";
import { build, node } from "./steps.mjs";

const name = process.argv[2] ?? "flights";
const source = [`${name}.ts`, `${name}/index.ts`].map((file) => join(root, "examples", file)).find(existsSync);
if (!source) {
  console.error(`There is no example ${name} to run. See the folder examples.`);
  process.exit(2);
}

build({ declarations: false });

// Node 20 cannot run TypeScript. Inside the repository, `flintframe` resolves to the built package.
const outfile = join(root, "target", "examples", `${name}.mjs`);
const settings = { bundle: true, packages: "external", external: ["flintframe"], platform: "node", format: "esm" };
await (await import("esbuild")).build({
  ...settings,
  entryPoints: [source],
  outfile,
  target: "node20",
  sourcemap: "inline",
});
console.log();
node("--enable-source-maps", outfile);
