// Writes the declarations. They are CommonJS, like the bundle; those for `import` pass them on.
import { rmSync } from "node:fs";
import { join, relative } from "node:path";
import ts from "typescript";
import { entries, publish, root } from "./entries.mjs";

const { config } = ts.readConfigFile(join(root, "tsconfig.json"), ts.sys.readFile);
const { options } = ts.parseJsonConfigFileContent(config, ts.sys, root);
const program = ts.createProgram(
  Object.values(entries).map((source) => join(root, `${source}.ts`)),
  {
    ...options,
    noEmit: false,
    declaration: true,
    emitDeclarationOnly: true,
    newLine: ts.NewLineKind.LineFeed,
    rootDir: root,
    outDir: join(root, "dist"),
  },
);

const files = new Map();
const { diagnostics } = program.emit(undefined, (path, text) => files.set(relative(root, path), text));
if (diagnostics.length > 0) {
  console.error(ts.formatDiagnostics(diagnostics, ts.createCompilerHost(options)));
  process.exit(1);
}

rmSync(join(root, "dist", "src"), { recursive: true, force: true });
for (const [path, text] of files) publish(path, text);

// `await using` needs this library, whatever the user's own target.
const LIBRARY = '/// <reference lib="esnext.disposable" />\n';
for (const [name, source] of Object.entries(entries)) {
  const own = name === source ? files.get(join("dist", `${name}.d.ts`)) : `export * from "./${source}.js";\n`;
  publish(`dist/${name}.d.ts`, LIBRARY + own);
  publish(`dist/${name}.d.mts`, `export * from "./${name}.js";\n`);
}

const main = files.get(join("dist", "index.d.ts")).replaceAll('"./src/', '"./dist/src/');
publish("index.d.ts", `// Generated from index.ts by \`npm run generate\`. Do not edit.\n${LIBRARY}${main}`);
