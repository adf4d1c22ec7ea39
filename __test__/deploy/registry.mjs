// Starts a registry on loopback that knows no other, publishes the release and its dependencies there, and installs it once.
import { exec } from "node:child_process";
import { createHash } from "node:crypto";
import { existsSync, mkdirSync, mkdtempSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { promisify } from "node:util";
import { runServer } from "verdaccio";
import { root } from "../../scripts/entries.mjs";
import { pack } from "../../scripts/pack.mjs";

const shell = async (command, options) => (await promisify(exec)(command, { maxBuffer: 1 << 26, ...options })).stdout;

/** Not with `npm publish`, which would obey another package's own `publishConfig`. */
async function mirrorDependencies(registry, folder) {
  const installed = (await shell("npm ls --omit=dev --all --parseable", { cwd: root })).trim().split("\n").slice(1);
  for (const source of installed) {
    const manifest = JSON.parse(readFileSync(join(source, "package.json"), "utf8"));
    const file = `${manifest.name.split("/").at(-1)}-${manifest.version}.tgz`;
    await shell(`tar czf "${join(folder, file)}" --exclude node_modules --transform s,^.,package, .`, { cwd: source });
    const bytes = readFileSync(join(folder, file));
    const dist = {
      tarball: `${registry}/${manifest.name}/-/${file}`,
      shasum: createHash("sha1").update(bytes).digest("hex"),
    };
    const body = JSON.stringify({
      name: manifest.name,
      "dist-tags": { latest: manifest.version },
      versions: { [manifest.version]: { ...manifest, dist } },
      _attachments: { [file]: { data: bytes.toString("base64"), length: bytes.length } },
    });
    const url = `${registry}/${manifest.name.replace("/", "%2f")}`;
    const answer = await fetch(url, { method: "PUT", headers: { "content-type": "application/json" }, body });
    if (!answer.ok) throw new Error(`${manifest.name} was not published: ${await answer.text()}`);
  }
}

export default async function setUp({ provide }) {
  const folder = mkdtempSync(join(tmpdir(), "flintframe-release-"));
  const server = await runServer({
    configPath: join(folder, "config.yaml"),
    storage: join(folder, "storage"),
    max_body_size: "200mb",
    web: { enable: false },
    uplinks: {},
    packages: { "**": { access: "$all", publish: "$all" } },
    log: { type: "stdout", level: "error" },
  });
  await new Promise((resolve) => server.listen(0, "127.0.0.1", resolve));
  const registry = `http://127.0.0.1:${server.address().port}`;

  // A user's machine: Node and the system's own commands, but no Cargo, and no registry but this one.
  const bin = join(folder, "bin");
  mkdirSync(bin);
  await shell(`for tool in node npm npx sh env zip dirname sed uname; do ln -s "$(command -v $tool)" "${bin}"; done`);
  writeFileSync(
    join(folder, ".npmrc"),
    `registry=${registry}\n${registry.slice(5)}/:_authToken=dummy\nupdate-notifier=false\n`,
  );
  const env = { PATH: bin, HOME: folder, npm_config_registry: registry };

  await mirrorDependencies(registry, folder);
  const released = (platform) => join(root, "npm", platform);
  const isReleased = existsSync(join(released("linux-x64-gnu"), "flintframe.linux-x64-gnu.node"));
  for (const tarball of pack({
    binaries: isReleased ? released : () => join(root, "native"),
    into: join(folder, "release"),
  })) {
    await shell(`npm publish "${tarball}"`, { cwd: folder, env });
  }
  const project = join(folder, "project");
  mkdirSync(project);
  writeFileSync(join(project, "package.json"), "{}");
  await shell("npm install --no-audit --no-fund flintframe", { cwd: project, env });

  provide("release", { env, project });
  return () => {
    server.closeAllConnections();
    server.close();
    rmSync(folder, { recursive: true, force: true });
  };
}
