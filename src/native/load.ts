import { existsSync } from "node:fs";
import { join } from "node:path";
import type { Binding } from "./binding.js";
import { UnsupportedOperationException } from "./errors.js";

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

function load(): Binding {
  const names = platforms();
  const places = names.flatMap((name) => [
    join(__dirname, "..", "native", `flintframe.${name}.node`),
    `flintframe-${name}`,
  ]);
  let cause: Error | undefined;
  for (const place of places) {
    try {
      return require(place);
    } catch (error) {
      if ((error as { code?: string }).code !== "MODULE_NOT_FOUND") cause ??= error as Error;
    }
  }
  const problem = cause ? `could not be loaded (${cause.message})` : "is not installed";
  throw new UnsupportedOperationException(
    "ENGINE_NOT_AVAILABLE",
    `flintframe's engine for ${names[0]} ${problem}. Install flintframe from its repository on this machine, ` +
      "or run `npm run build` in a checkout; both compile the engine, and need Rust (https://rustup.rs).",
    { cause },
  );
}
