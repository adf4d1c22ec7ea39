// The tarballs that are published: a package for each platform, and the main one, which has no binary and no script.
import { execSync } from "node:child_process";
import { cpSync, existsSync, mkdirSync, mkdtempSync, readdirSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { basename, join } from "node:path";
import { root } from "./entries.mjs";

const manifestOf = (folder) => JSON.parse(readFileSync(join(folder, "package.json"), "utf8"));

function tarball(manifest, files, into) {
  const stage = mkdtempSync(join(tmpdir(), "flintframe-pack-"));
  try {
    for (const file of [...files, join(root, "LICENSE")])
      cpSync(file, join(stage, basename(file)), { recursive: true });
    writeFileSync(join(stage, "package.json"), `${JSON.stringify(manifest, null, 2)}\n`);
    const name = execSync("npm pack --silent", { cwd: stage, encoding: "utf8" }).trim();
    cpSync(join(stage, name), join(into, name));
    return join(into, name);
  } finally {
    rmSync(stage, { recursive: true, force: true });
  }
}

/** `binaries` gives the folder in which a platform's binary is, if there is one. The main package's tarball comes last. */
export function pack({ binaries, into }) {
  const { scripts: _scripts, devDependencies: _tools, napi: _napi, ...main } = manifestOf(root);
  // Provenance is accepted only from a package that names the repository it was built in.
  const { GITHUB_SERVER_URL: server, GITHUB_REPOSITORY: name } = process.env;
  const shared = {
    version: main.version,
    ...(name && { repository: { type: "git", url: `git+${server}/${name}.git` } }),
  };
  rmSync(into, { recursive: true, force: true });
  mkdirSync(into, { recursive: true });
  const [tarballs, optionalDependencies] = [[], {}];
  for (const platform of readdirSync(join(root, "npm"))) {
    const folder = join(root, "npm", platform);
    const manifest = { ...manifestOf(folder), ...shared };
    const binary = join(binaries(platform), manifest.main);
    optionalDependencies[manifest.name] = main.version;
    if (existsSync(binary)) tarballs.push(tarball(manifest, [binary, join(folder, "README.md")], into));
  }
  const files = ["dist", "index.d.ts"];
  const contents = [...files, "README.md"].map((file) => join(root, file));
  return [...tarballs, tarball({ ...main, ...shared, files, optionalDependencies }, contents, into)];
}
