import { readFileSync, rmSync, statSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { transform } from "esbuild";
import { expect, test } from "vitest";
import { repository, run, temporaryFolder } from "../support.js";
import { project, projectWithProgram, runAsUser, tool } from "./support.js";

const MEGABYTE = 1e6;

test.each([
  ["npm", ["npm", "install", "--no-audit", "--no-fund"]],
  ["pnpm", ["node", tool("pnpm/bin/pnpm.cjs"), "add"]],
])("%s installs the release where there is no Rust", async (_, install) => {
  const cwd = temporaryFolder();
  writeFileSync(join(cwd, "package.json"), "{}");
  await expect(runAsUser(cwd, "cargo")).rejects.toThrow("No such file");
  await runAsUser(cwd, ...install, "flintframe");

  const { code } = await transform(readFileSync(join(repository, "examples", "readme.ts"), "utf8"), { loader: "ts" });
  writeFileSync(join(cwd, "example.mjs"), code);
  expect(await runAsUser(cwd, "node", "example.mjs")).toContain("|Oslo| coffee|   30|");
  writeFileSync(join(cwd, "in.csv"), "zip;price\n00501;1,5\n");
  expect(await runAsUser(cwd, "npx", "flintframe", "convert", "in.csv", "-", "--to", "jsonl")).toBe(
    '{"zip":"00501","price":1.5}\n',
  );
});

test("no package of the release has a script", () => {
  for (const name of ["flintframe", "flintframe-linux-x64-gnu"]) {
    expect(JSON.parse(readFileSync(join(project, "node_modules", name, "package.json"), "utf8"))).not.toHaveProperty(
      "scripts",
    );
  }
});

test("an install is within 120 MB, and 45 MB zipped", async () => {
  const zip = join(temporaryFolder(), "all.zip");
  await run("zip", ["--quiet", "--recurse-paths", "--symlinks", zip, "node_modules"], { cwd: project });
  const [installed, zipped] = [
    Number.parseInt(await run("du", ["-sb", "node_modules"], { cwd: project }), 10),
    statSync(zip).size,
  ];
  console.log(`Installed: ${(installed / MEGABYTE).toFixed(1)} MB. Zipped: ${(zipped / MEGABYTE).toFixed(1)} MB.`);
  expect(installed).toBeLessThan(120 * MEGABYTE);
  expect(zipped).toBeLessThan(45 * MEGABYTE);
});

test("with no binary, the message names the package to install", async () => {
  const cwd = projectWithProgram();
  rmSync(join(cwd, "node_modules", "flintframe-linux-x64-gnu"), { recursive: true });
  await expect(runAsUser(cwd, "node", "program.mjs")).rejects.toThrow(
    /engine for linux-x64-gnu is not installed. Install the package flintframe-linux-x64-gnu/,
  );
});
