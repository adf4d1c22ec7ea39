import { Slot } from "./slot.js";

/**
 * Writes a value that holds plan nodes in the format of `crates/plan/src/wire.rs`: each node once,
 * after its children. Nodes are visited with a stack of our own, so that depth is no limit.
 * The text names slots by their ids, so the caller holds the plan until the engine has read it.
 */
export function encode(root: object): string {
  const places = new Map<object, number>();
  const elements: string[] = [];
  const pending: object[] = [];

  /** A node that has no place yet is queued, and the text that wanted it is thrown away. */
  function write(value: unknown): string {
    if (typeof value === "string") return JSON.stringify(value.toWellFormed());
    if (typeof value === "bigint") return String(value);
    if (typeof value !== "object" || value === null)
      return Object.is(value, -0) ? "-0.0" : (JSON.stringify(value) ?? "null");
    if (Array.isArray(value)) return `[${Array.from(value, write).join()}]`;
    if (value instanceof Slot) return String(value.send());
    if (value instanceof Map) return `{${Array.from(value, ([key, item]) => `${write(key)}:${write(item)}`).join()}}`;
    if (!("kind" in value)) return writeFields(value);
    const place = places.get(value);
    if (place === undefined) pending.push(value);
    return String(place);
  }

  function writeFields(object: object): string {
    let text = "";
    for (const [key, value] of Object.entries(object)) {
      if (value !== undefined && key !== "frameId") text += `${text && ","}${JSON.stringify(key)}:${write(value)}`;
    }
    return `{${text}}`;
  }

  write(root);
  for (let node = pending.at(-1); node; node = pending.at(-1)) {
    const waiting = pending.length;
    if (!places.has(node)) {
      const fields = writeFields(node);
      if (pending.length > waiting) continue;
      places.set(node, elements.length);
      elements.push("frameId" in node ? `{"relation":[${write(node.frameId)},${fields}]}` : `{"expr":${fields}}`);
    }
    pending.pop();
  }
  elements.push(`{"root":${write(root)}}`);
  return `[${elements.join()}]`;
}
