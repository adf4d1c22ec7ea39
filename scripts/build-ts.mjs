// Bundles Spark's entry points into one CommonJS file, and Polars' into another that uses it. The files that
// `import` and `require` reach only pass their exports on, so both see the same classes.
import { chmodSync } from "node:fs";
import { join } from "node:path";
import { build } from "esbuild";
import { entries, publish, root } from "./entries.mjs";

// V8 reads all of a bundle at each start, so less text starts sooner. Names stay, for stacks and classes.
const small = { minifyWhitespace: true, minifySyntax: true, lineLimit: 200 };
const common = {
  ...small,
  absWorkingDir: root,
  bundle: true,
  platform: "node",
  target: "node20",
  packages: "external",
  external: ["*.node"],
};
const sources = Object.entries(entries);

/** Leaves the imports that match out of a bundle, to be required from a file beside it. */
const beside = (filter, path) => ({
  name: path,
  setup: ({ onResolve }) => onResolve({ filter }, () => ({ path, external: true })),
});

const [core, separate, command, polars] = await Promise.all([
  build({
    ...common,
    stdin: {
      contents: [
        ...sources
          .filter(([name]) => name !== "polars")
          .map(([name, source]) => `export * as ${name} from "./${source}.ts";`),
        'export * as shared from "./src/shared.ts";',
        'export { useArrowLoader } from "./src/values/arrow/library.ts";',
      ].join("\n"),
      resolveDir: root,
    },
    format: "cjs",
    banner: { js: '"use strict";' },
    supported: { "dynamic-import": false },
    plugins: [beside(/^flintframe\/polars$/, "./polars.js")],
    write: false,
  }),
  // Only for the names that each entry point exports.
  build({
    ...common,
    entryPoints: sources.map(([name, source]) => ({ in: `${source}.ts`, out: name })),
    format: "esm",
    outdir: "dist",
    metafile: true,
    write: false,
    logLevel: "silent",
  }),
  // The command is a user of the package like any other, so it gets a bundle of its own.
  build({
    ...common,
    entryPoints: ["src/cli/main.ts"],
    format: "cjs",
    banner: { js: '#!/usr/bin/env node\n"use strict";' },
    supported: { "dynamic-import": false },
    plugins: [beside(/^flintframe$/, "./index.js")],
    write: false,
  }),
  build({
    ...common,
    entryPoints: [`${entries.polars}.ts`],
    format: "cjs",
    banner: { js: '"use strict";' },
    plugins: [beside(/^(\.\.\/)+shared\.js$/, "./shared.js")],
    write: false,
  }),
]).catch(() => process.exit(1));

publish("dist/core.js", core.outputFiles[0].text);
publish("dist/cli.js", command.outputFiles[0].text);
chmodSync(join(root, "dist/cli.js"), 0o755);
// Node scans a CommonJS file for its exports before importing it. Going through this one spares it the whole bundle.
publish("dist/bridge.js", 'const core = require("./core.js");\nmodule.exports = core;\n');
publish("dist/shared.js", 'module.exports = require("./core.js").shared;\n');
publish("dist/polars-core.js", polars.outputFiles[0].text);
for (const [name] of sources) {
  const { exports } = separate.metafile.outputs[`dist/${name}.js`];
  const isPolars = name === "polars";
  publish(
    `dist/${name}.js`,
    isPolars
      ? 'const all = require("./polars-core.js");\nmodule.exports = all;\n'
      : `module.exports = require("./core.js").${name};\n`,
  );
  publish(
    `dist/${name}.mjs`,
    `import core from "./bridge.js";${isPolars ? '\nimport polars from "./polars.js";' : ""}
core.useArrowLoader(() => import("apache-arrow"));
core.shared.polarsBridge.locateArrow = () => import.meta.resolve("apache-arrow");
const { ${exports.map((each) => `${each}: $${each}`).join(", ")} } = ${isPolars ? "polars" : `core.${name}`};
export { ${exports.map((each) => `$${each} as ${each}`).join(", ")} };
`,
  );
}
