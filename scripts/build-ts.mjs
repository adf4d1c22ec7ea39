// Bundles all entry points into one CommonJS file. The files that `import` and `require` reach
// only pass its exports on, so both see the same classes.
import { chmodSync } from "node:fs";
import { join } from "node:path";
import { build } from "esbuild";
import { entries, publish, root } from "./entries.mjs";

const common = { absWorkingDir: root, bundle: true, platform: "node", target: "node20", packages: "external" };
const sources = Object.entries(entries);

const [core, separate, command] = await Promise.all([
  build({
    ...common,
    stdin: {
      contents: [
        ...sources.map(([name, source]) => `export * as ${name} from "./${source}.ts";`),
        'export { useArrowLoader } from "./src/values/arrow/library.ts";',
      ].join("\n"),
      resolveDir: root,
    },
    format: "cjs",
    banner: { js: '"use strict";' },
    supported: { "dynamic-import": false },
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
    plugins: [
      {
        name: "package",
        setup: ({ onResolve }) => onResolve({ filter: /^flintframe$/ }, () => ({ path: "./index.js", external: true })),
      },
    ],
    write: false,
  }),
]).catch(() => process.exit(1));

publish("dist/core.js", core.outputFiles[0].text);
publish("dist/cli.js", command.outputFiles[0].text);
chmodSync(join(root, "dist/cli.js"), 0o755);
// Node scans a CommonJS file for its exports before importing it. Going through this one spares it the whole bundle.
publish("dist/bridge.js", 'const core = require("./core.js");\nmodule.exports = core;\n');
for (const [name] of sources) {
  const { exports } = separate.metafile.outputs[`dist/${name}.js`];
  publish(`dist/${name}.js`, `module.exports = require("./core.js").${name};\n`);
  publish(
    `dist/${name}.mjs`,
    `import core from "./bridge.js";
core.useArrowLoader(() => import("apache-arrow"));
const { ${exports.map((each) => `${each}: $${each}`).join(", ")} } = core.${name};
export { ${exports.map((each) => `$${each} as ${each}`).join(", ")} };
`,
  );
}
