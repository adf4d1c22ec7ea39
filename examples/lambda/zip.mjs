// Makes function.zip for Linux x64, on any machine that has `zip`.
// Usage: node examples/lambda/zip.mjs [--out FILE] PACKAGE…, such as release/flintframe-*.tgz
import { execFileSync } from "node:child_process";
import { existsSync, mkdtempSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join, resolve } from "node:path";
import { parseArgs } from "node:util";
import { build } from "esbuild";

const here = import.meta.dirname;
const { values, positionals } = parseArgs({
  allowPositionals: true,
  options: { out: { type: "string", default: join(here, "function.zip") } },
});
if (positionals.length === 0) throw new Error("Name the packages to install, such as release/flintframe-*.tgz.");
const packages = positionals.map((each) => (existsSync(each) ? resolve(each) : each));

const stage = mkdtempSync(join(tmpdir(), "function-"));
try {
  const run = (command, ...args) => execFileSync(command, args, { cwd: stage, stdio: "inherit" });
  await build({
    entryPoints: [join(here, "convert.ts"), join(here, "query.ts")],
    bundle: true,
    platform: "node",
    external: ["flintframe"],
    outdir: stage,
  });
  writeFileSync(join(stage, "package.json"), "{}");
  run("npm", "install", "--os=linux", "--cpu=x64", "--libc=glibc", "--no-audit", "--no-fund", ...packages);
  rmSync(values.out, { force: true });
  run("zip", "--quiet", "--recurse-paths", "--symlinks", resolve(values.out), ".");
} finally {
  rmSync(stage, { recursive: true });
}
