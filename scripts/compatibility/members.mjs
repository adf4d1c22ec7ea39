// Lists the members of the public classes, from their source.
import { readdirSync, readFileSync } from "node:fs";
import { join } from "node:path";
import ts from "typescript";
import { root } from "../entries.mjs";

function* statements() {
  const folder = join(root, "src", "spark");
  for (const name of readdirSync(folder, { recursive: true })) {
    if (!name.endsWith(".ts")) continue;
    yield* ts.createSourceFile(name, readFileSync(join(folder, name), "utf8"), ts.ScriptTarget.Latest, true).statements;
  }
}

const isPublic = (member) =>
  member.name &&
  ts.isIdentifier(member.name) &&
  !ts.getJSDocTags(member).some((tag) => tag.tagName.text === "internal");

/** A function from a class's name to its public members' names, inherited ones included. */
export function publicMembers() {
  const declarations = [...statements()].filter(
    (node) => ts.isClassDeclaration(node) || ts.isInterfaceDeclaration(node),
  );
  const membersOf = (name) =>
    declarations
      .filter((node) => node.name?.text === name)
      .flatMap((node) => [
        ...node.members.filter(isPublic).map((member) => member.name.text),
        ...(node.heritageClauses ?? []).flatMap((clause) =>
          clause.types.flatMap((base) => membersOf(base.expression.text)),
        ),
      ]);
  return (name) => [...new Set(membersOf(name))].sort();
}

/** By class, the names that throw `NOT_IMPLEMENTED`. */
export function missingMembers() {
  const source = readFileSync(join(root, "src", "spark", "later.ts"), "utf8");
  const exports = {};
  const { outputText } = ts.transpileModule(source, { compilerOptions: { module: ts.ModuleKind.CommonJS } });
  new Function("exports", "require", outputText)(exports, () => ({}));
  return (name) => exports.NOT_IMPLEMENTED[name]?.replaceAll("()", "").split(" ") ?? [];
}
