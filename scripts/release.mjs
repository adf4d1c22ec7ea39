// Makes the packages to publish, in release/.
//
//   npm run release                  builds this machine's binary, then packs
//   npm run release build [TARGET]   builds one binary, into npm/
//   npm run release pack             packs the main package and each platform that has its binary
import { execFileSync } from "node:child_process";
import { cpSync, existsSync, readFileSync } from "node:fs";
import { delimiter, join, resolve } from "node:path";
import { root } from "./entries.mjs";
import { pack } from "./pack.mjs";
import { buildTypeScript, checkTools, installPackages, run } from "./steps.mjs";

const OLDEST_GLIBC_MINOR = 28;

const PLATFORMS = {
  "x86_64-unknown-linux-gnu": "linux-x64-gnu",
  "aarch64-unknown-linux-gnu": "linux-arm64-gnu",
  "x86_64-unknown-linux-musl": "linux-x64-musl",
  "aarch64-unknown-linux-musl": "linux-arm64-musl",
  "x86_64-apple-darwin": "darwin-x64",
  "aarch64-apple-darwin": "darwin-arm64",
  "x86_64-pc-windows-msvc": "win32-x64-msvc",
};

const targetFolder = resolve(root, process.env.CARGO_TARGET_DIR ?? "target");

/** Zig links against an older glibc than this machine's, or against musl. */
function installZig() {
  const tools = join(targetFolder, "zig");
  if (!existsSync(join(tools, "bin", "cargo-zigbuild"))) {
    run("python3", ["-m", "venv", tools]);
    run(join(tools, "bin", "pip"), ["install", "--quiet", "cargo-zigbuild", "ziglang"]);
  }
  process.env.PATH = join(tools, "bin") + delimiter + process.env.PATH;
}

function buildBinary(target = /^host: (.+)$/m.exec(execFileSync("rustc", ["-vV"], { encoding: "utf8" }))[1]) {
  const platform = PLATFORMS[target];
  if (!platform)
    refuse(`There is no package for ${target}. There is one for each of: ${Object.keys(PLATFORMS).join(", ")}.`);
  const [system, , library] = platform.split("-");
  if (system === "linux") installZig();
  // An addon is a shared library, so musl is linked dynamically; Windows' runtime is linked in, so that none need be installed.
  const crt = { musl: "-crt-static", msvc: "+crt-static" }[library];
  const env = { ...process.env, ...(crt && { RUSTFLAGS: `-C target-feature=${crt}` }) };
  const aim = library === "gnu" ? `${target}.2.${OLDEST_GLIBC_MINOR}` : target;
  const args = ["--profile", "dist", "--package", "flintframe-engine", "--locked", "--target", aim];
  run("cargo", [system === "linux" ? "zigbuild" : "build", ...args], { env });
  const built = {
    linux: "libflintframe_engine.so",
    darwin: "libflintframe_engine.dylib",
    win32: "flintframe_engine.dll",
  }[system];
  const binary = join(targetFolder, target, "dist", built);
  const needed = [...readFileSync(binary, "latin1").matchAll(/GLIBC_2\.(\d+)/g)].map(([, minor]) => Number(minor));
  if (needed.some((minor) => minor > OLDEST_GLIBC_MINOR))
    refuse(`The binary needs glibc 2.${Math.max(...needed)}, which is too new.`);
  cpSync(binary, join(root, "npm", platform, `flintframe.${platform}.node`));
}

function refuse(message) {
  console.error(message);
  process.exit(2);
}

const [step, target] = process.argv.slice(2);
if (![undefined, "build", "pack"].includes(step)) refuse(`There is no step ${step}. Use build, pack, or neither.`);
if (step !== "pack") {
  checkTools();
  buildBinary(target);
}
if (step !== "build") {
  installPackages();
  buildTypeScript({ declarations: true });
  console.log(pack({ binaries: (platform) => join(root, "npm", platform), into: join(root, "release") }).join("\n"));
}
