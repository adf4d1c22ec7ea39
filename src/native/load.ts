import { existsSync } from "node:fs";
import { join } from "node:path";
import type { Binding } from "./binding.js";
import { UnsupportedOperationException } from "./errors.js";

const PREBUILT = /^((linux|darwin)-(x64|arm64)|win32-x64)\b/;

let loaded: Binding | undefined;

/** The addon, which is loaded on first use: building a plan does not need it. */
export function addon(): Binding {
  loaded ??= load();
  return loaded;
}

/** The names under which `napi build --platform` may have built for this machine, the likeliest first. */
function platforms(): string[] {
  const base = `${process.platform}-${process.arch}`;
  if (process.platform === "win32") return [`${base}-msvc`];
  if (process.platform !== "linux") return [base];
  return existsSync("/etc/alpine-release") ? [`${base}-musl`, `${base}-gnu`] : [`${base}-gnu`, `${base}-musl`];
}

/**
 * The binary that was built in this package, or else the prebuilt one. Each name is spelt out, for file
 * tracers to follow, and stands in a `try`, so that bundlers accept the absent ones. Paths are from dist/.
 */
function attempt(platform: string, builtHere: boolean): Binding | Error | undefined {
  try {
    switch (platform) {
      case "linux-x64-gnu":
        return builtHere ? require("../native/flintframe.linux-x64-gnu.node") : require("flintframe-linux-x64-gnu");
      case "linux-arm64-gnu":
        return builtHere ? require("../native/flintframe.linux-arm64-gnu.node") : require("flintframe-linux-arm64-gnu");
      case "linux-x64-musl":
        return builtHere ? require("../native/flintframe.linux-x64-musl.node") : require("flintframe-linux-x64-musl");
      case "linux-arm64-musl":
        return builtHere
          ? require("../native/flintframe.linux-arm64-musl.node")
          : require("flintframe-linux-arm64-musl");
      case "darwin-x64":
        return builtHere ? require("../native/flintframe.darwin-x64.node") : require("flintframe-darwin-x64");
      case "darwin-arm64":
        return builtHere ? require("../native/flintframe.darwin-arm64.node") : require("flintframe-darwin-arm64");
      case "win32-x64-msvc":
        return builtHere ? require("../native/flintframe.win32-x64-msvc.node") : require("flintframe-win32-x64-msvc");
      default:
        return builtHere
          ? require(join(__dirname, "..", "native", ["flintframe", platform, "node"].join(".")))
          : undefined;
    }
  } catch (error) {
    return (error as { code?: string }).code === "MODULE_NOT_FOUND" ? undefined : (error as Error);
  }
}

function load(): Binding {
  const names = platforms();
  let cause: Error | undefined;
  for (const name of names) {
    for (const builtHere of [true, false]) {
      const found = attempt(name, builtHere);
      if (found && "message" in found) cause ??= found;
      else if (found) return found;
    }
  }
  const problem = cause ? `could not be loaded (${cause.message})` : "is not installed";
  const prebuilt = PREBUILT.test(names[0])
    ? `Install the package flintframe-${names[0]}, which npm leaves out with --omit=optional or when it installs on another platform. In a bundle, keep flintframe external. `
    : "There is no prebuilt one for this platform. ";
  throw new UnsupportedOperationException(
    "ENGINE_NOT_AVAILABLE",
    `flintframe's engine for ${names[0]} ${problem}. ${prebuilt}To build it, install flintframe from its repository, which needs Rust (https://rustup.rs).`,
    { cause },
  );
}
