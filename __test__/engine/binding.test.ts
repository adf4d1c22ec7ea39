import { readdirSync, readFileSync } from "node:fs";
import { createRequire } from "node:module";
import { join } from "node:path";
import { expect, test } from "vitest";
import { repository } from "../support.js";

const folder = join(repository, "native");
const binary = readdirSync(folder).find((name) => name.endsWith(".node")) ?? "";
const addon: Record<string, { prototype: object }> = createRequire(import.meta.url)(join(folder, binary));
const source = readFileSync(join(repository, "src", "native", "binding.ts"), "utf8");

function declaredMembers(name: string): string[] {
  const body = new RegExp(`interface ${name} {(.*?)\\n}`, "s").exec(source)?.[1] ?? "";
  return Array.from(body.matchAll(/^ {2}(?:readonly )?(\w+)/gm), (match) => match[1]).sort();
}

test("binding.ts declares exactly the addon's functions", () => {
  expect(declaredMembers("Binding")).toEqual(
    Object.keys(addon)
      .filter((name) => /^[a-z]/.test(name))
      .sort(),
  );
});

test.each(Object.keys(addon).filter((name) => /^[A-Z]/.test(name)))(
  "binding.ts declares exactly the members of %s",
  (name) => {
    const members = Object.getOwnPropertyNames(addon[name].prototype).filter((member) => member !== "constructor");
    expect(declaredMembers(`${name}Handle`)).toEqual(members.sort());
  },
);
