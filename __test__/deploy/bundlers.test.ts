import { cpSync, rmSync } from "node:fs";
import { createRequire } from "node:module";
import { join } from "node:path";
import { build } from "esbuild";
import { expect, test } from "vitest";
import { temporaryFolder } from "../support.js";
import { ANSWER, projectWithProgram, runAsUser, tool } from "./support.js";

const bundle = (cwd: string, outfile: string, settings: Parameters<typeof build>[0]) =>
  build({
    absWorkingDir: cwd,
    entryPoints: ["program.mjs"],
    bundle: true,
    minify: true,
    platform: "node",
    outfile,
    ...settings,
  });

test.each([
  ["esm", "bundle.mjs"],
  ["cjs", "bundle.cjs"],
] as const)("a minified %s bundle runs with flintframe external", async (format, file) => {
  const cwd = projectWithProgram();
  await bundle(cwd, file, { format, external: ["flintframe"] });
  expect(await runAsUser(cwd, "node", file)).toBe(ANSWER);
});

test("a minified CommonJS bundle runs with no node_modules when the binary is copied beside it", async () => {
  const cwd = projectWithProgram();
  await bundle(cwd, "out/bundle.cjs", { format: "cjs", loader: { ".node": "copy" }, logLevel: "error" });
  rmSync(join(cwd, "node_modules"), { recursive: true });
  expect(await runAsUser(cwd, "node", "out/bundle.cjs")).toBe(ANSWER);
});

test.each(["program.mjs", "program.cjs"])("the files that are traced from %s are enough", async (file) => {
  const [cwd, deployed] = [projectWithProgram(), temporaryFolder()];
  await bundle(cwd, "program.cjs", { format: "cjs", external: ["flintframe"] });
  const { fileList } = await createRequire(import.meta.url)(tool("@vercel/nft")).nodeFileTrace([join(cwd, file)], {
    base: cwd,
  });
  for (const traced of fileList) cpSync(join(cwd, traced), join(deployed, traced));
  expect(await runAsUser(deployed, "node", file)).toBe(ANSWER);
});
