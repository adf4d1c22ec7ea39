// The steps that the npm scripts are made of. This file runs before anything is installed, so it imports only from Node.
import { spawnSync } from "node:child_process";
import { existsSync, readFileSync } from "node:fs";
import { homedir } from "node:os";
import { delimiter, join } from "node:path";
import { root } from "./entries.mjs";

const read = (path) => readFileSync(join(root, path), "utf8");

// A shell that was open while rustup installed does not have Cargo on its path yet.
process.env.PATH += delimiter + join(process.env.CARGO_HOME ?? join(homedir(), ".cargo"), "bin");

function announce(text) {
  console.error(`\n> ${text}`);
}

/** Runs a command in the repository with its output shown, and ends this process if it fails. */
export function run(command, args, options = {}) {
  const { status, error } = spawnSync(command, args, { cwd: root, stdio: "inherit", ...options });
  if (error) console.error(`${command} could not be run: ${error.message}`);
  if (status !== 0) process.exit(status ?? 1);
}

export function node(...args) {
  run(process.execPath, args);
}

/** Builds write to standard error only, so that `npm pack --json` and the like stay readable. */
const TO_STANDARD_ERROR = { stdio: ["inherit", 2, 2] };

function versionOf(tool) {
  const { status, stdout } = spawnSync(tool, ["--version"], { cwd: root, encoding: "utf8" });
  return status === 0 ? (/\d+\.\d+/.exec(stdout)?.[0] ?? "0") : undefined;
}

export function checkTools() {
  const older = (version, least) => version.localeCompare(least, "en", { numeric: true }) < 0;
  const leastRust = /^rust-version = "(.+)"/m.exec(read("Cargo.toml"))[1];
  const rust = versionOf("cargo") && versionOf("rustc");
  const problems = [
    older(process.versions.node, "20.19") &&
      `Node 20.19 or later is needed to build; this is ${process.versions.node}.`,
    !rust && `Rust (cargo and rustc, ${leastRust} or later) is missing. Install it from https://rustup.rs.`,
    rust && older(rust, leastRust) && `Rust ${leastRust} or later is needed; this is ${rust}. Run \`rustup update\`.`,
    process.platform !== "win32" &&
      !process.env.CC &&
      !versionOf("cc") &&
      "A C compiler (cc) is missing. Install build-essential, or on macOS run `xcode-select --install`.",
  ].filter(Boolean);
  if (problems.length === 0) return;
  console.error(`flintframe cannot be built on this machine yet:\n${problems.map((text) => `- ${text}`).join("\n")}`);
  process.exit(1);
}

export function installPackages() {
  const { packages } = JSON.parse(read("package-lock.json"));
  const current = (name) => {
    const manifest = `node_modules/${name}/package.json`;
    return (
      existsSync(join(root, manifest)) &&
      JSON.parse(read(manifest)).version === packages[`node_modules/${name}`].version
    );
  };
  if (Object.keys({ ...packages[""].dependencies, ...packages[""].devDependencies }).every(current)) return;
  announce("Installing npm packages");
  // npm is a batch file on Windows, which only a shell can run.
  const shell = process.platform === "win32";
  run("npm", ["ci", "--include=dev", "--ignore-scripts", "--no-audit", "--no-fund"], { ...TO_STANDARD_ERROR, shell });
}

function buildEngine() {
  announce("Building the engine (the first build compiles Arrow too, and takes many minutes)");
  const napi = ["node_modules/@napi-rs/cli/dist/cli.js", "build", "--platform", "--release"];
  // src/native has a loader and declarations of its own, and napi's would overwrite our index files.
  const places = [
    "--manifest-path",
    "crates/engine/Cargo.toml",
    "--output-dir",
    "native",
    "--no-js",
    "--dts",
    "binding.d.ts",
  ];
  run(process.execPath, [...napi, ...places, "--", "--locked"], TO_STANDARD_ERROR);
}

export function buildTypeScript({ declarations }) {
  announce("Building the TypeScript");
  node("scripts/build-ts.mjs");
  if (declarations) node("scripts/build-types.mjs");
}

/** Makes a fresh clone, or a changed one, ready to run. */
export function build({ declarations }) {
  checkTools();
  installPackages();
  buildEngine();
  buildTypeScript({ declarations });
}

/**
 * Only crates/plan has Rust tests, and it has few dependencies. Testing the whole workspace
 * would turn on other features of shared macros, and so compile every dependency a second time.
 */
export function testRust(env = {}) {
  announce("Running the Rust tests");
  run("cargo", ["test", "--package", "flintframe-plan", "--locked"], { env: { ...process.env, ...env } });
}
