// The two forms of `spark.sql`. Values travel beside the text as parameters, so none of them is ever parsed as SQL.

import { newSlot } from "../../native/index.js";
import type { Expr, NamedRelation, RelationKind } from "../../plan/index.js";
import { requireEntries, requireString } from "../arguments.js";
import { operandOf } from "../column.js";
import { FrameCore } from "../frame/core.js";
import type { DataFrame } from "../frame/dataframe.js";
import type { AnyRow } from "../typing/values.js";

/** A frame that can also be awaited, which waits for the end of a command such as `CREATE` or `INSERT`. */
export type SqlResult<S = AnyRow> = DataFrame<S> & Pick<Promise<DataFrame<S>>, "then" | "catch" | "finally">;

/** The values of a statement's markers: an object fills `:name`, and an array fills `?`. */
export type SqlArguments = Readonly<Record<string, unknown>> | ReadonlyMap<string, unknown> | readonly unknown[];

export function isTemplate(value: unknown): value is TemplateStringsArray {
  return Array.isArray(value) && "raw" in value;
}

export function statement(text: unknown, args: unknown): RelationKind {
  const positional = Array.isArray(args) ? Array.from(args, operandOf) : [];
  const entries = args == null || Array.isArray(args) ? [] : requireEntries(args, "args");
  const named = entries.map(([name, value]): [string, Expr] => [
    requireString(name, "Each key of `args`"),
    operandOf(value),
  ]);
  return {
    kind: "sql",
    text: requireString(text, "sqlQuery"),
    parameters: { named, positional },
    tables: [],
    slot: newSlot(),
  };
}

export function templateStatement(strings: TemplateStringsArray, items: readonly unknown[]): RelationKind {
  const named: [string, Expr][] = [];
  const tables = new Map<string, NamedRelation>();
  const marker = (item: unknown, index: number): string => {
    if (item instanceof FrameCore) {
      const name = `_frame_${item.plan.frameId}`;
      tables.set(name, { name, query: item.plan });
      return name;
    }
    named.push([`p${index}`, operandOf(item)]);
    return `:p${index}`;
  };
  // A piece with an escape that JavaScript does not know has only its raw form.
  const pieces = strings.map((piece, index) => piece ?? strings.raw[index]);
  const text = items.reduce<string>((before, item, index) => {
    const after = pieces[index + 1];
    return `${before}${marker(item, index)}${/^\w/.test(after) ? " " : ""}${after}`;
  }, pieces[0]);
  return { kind: "sql", text, parameters: { named, positional: [] }, tables: [...tables.values()], slot: newSlot() };
}

/** `awaited` is a second frame for the same plan, since a promise cannot resolve to something that has a `then`. */
export function awaitable<S>(frame: DataFrame<S>, awaited: () => Promise<DataFrame<S>>): SqlResult<S> {
  const methods: Pick<Promise<DataFrame<S>>, "then" | "catch" | "finally"> = {
    // biome-ignore lint/suspicious/noThenProperty: being awaitable is the point.
    then: (resolved, rejected) => awaited().then(resolved, rejected),
    catch: (rejected) => awaited().catch(rejected),
    finally: (settled) => awaited().finally(settled),
  };
  return Object.assign(frame, methods);
}
