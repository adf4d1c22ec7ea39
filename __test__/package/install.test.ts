import { cpSync, existsSync, readdirSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { transform } from "esbuild";
import { expect, test } from "vitest";
import { repository, run, temporaryFolder } from "../support.js";

const README_OUTPUT = `+----+-------+-----+
|city|product|total|
+----+-------+-----+
|Lima|    tea|   25|
|Oslo| coffee|   30|
+----+-------+-----+

[ { city: 'Oslo' } ]
`;

const example = readFileSync(join(repository, "examples", "readme.ts"), "utf8");
const tool = (name: string) => join(repository, "node_modules", ".bin", name);

test("the README shows the example and its output", () => {
  const readme = readFileSync(join(repository, "README.md"), "utf8");
  expect(readme).toContain(example);
  expect(readme).toContain(README_OUTPUT);
});

test("the flights example runs, and its DataFrame and SQL forms agree", async () => {
  const { code } = await transform(readFileSync(join(repository, "examples", "flights.ts"), "utf8"), { loader: "ts" });
  const output = await run(process.execPath, ["--input-type=module", "-e", code]);
  expect(output).toContain("3000000 rows");
  expect(output).toContain("the same rows: true");
});

test("the tarball works in an empty folder", { timeout: 600_000 }, async () => {
  const cwd = temporaryFolder();
  const node = (...args: string[]) => run(process.execPath, args, { cwd });
  await run("npm", ["pack", "--ignore-scripts", "--pack-destination", cwd], { quiet: false });
  const tarball = join(cwd, readdirSync(cwd)[0]);
  writeFileSync(join(cwd, "package.json"), "{}");
  await run("npm", ["install", "--prefer-offline", "--no-audit", "--no-fund", tarball], { cwd, quiet: false });
  const installed = join(cwd, "node_modules", "flintframe");
  expect(existsSync(join(installed, "src"))).toBe(false);

  // The example compiles under strict settings, and runs with `import` and with `require`.
  for (const name of ["example.mts", "example.cts"]) cpSync(join(repository, "examples", "readme.ts"), join(cwd, name));
  await run(tool("tsc"), ["--strict", "--module", "nodenext", "--target", "es2022", "example.mts", "example.cts"], {
    cwd,
  });
  expect(await node("example.mjs")).toBe(README_OUTPUT);
  expect(await node("example.cjs")).toBe(README_OUTPUT);

  const compare = `Promise.all(["", "/functions", "/types"].map(async (entry) => {
      const [imported, required] = [await import("flintframe" + entry), require("flintframe" + entry)];
      return Object.keys({ ...imported, ...required }).every((name) => imported[name] === required[name]);
    })).then((same) => console.log(same.join(), require("flintframe/functions").col("a") instanceof require("flintframe").Column))`;
  expect(await node("-e", compare)).toBe("true,true,true true\n");
  await expect(node("-e", 'require("flintframe/dist/core.js")')).rejects.toThrow("ERR_PACKAGE_PATH_NOT_EXPORTED");

  await run(tool("publint"), ["run", "--strict", tarball], { cwd });
  await run(tool("attw"), [tarball], { cwd });

  rmSync(join(installed, "native"), { recursive: true });
  await expect(node("example.mjs")).rejects.toThrow(/engine for \S+ is not installed.*Rust/);
});
