import { setOwn } from "../names.js";

/** Makes `length` rows of columns. */
export type Assembler = (columns: readonly ArrayLike<unknown>[], length: number) => unknown[];

/** Fewer cells than this are assembled sooner than a function is compiled. */
const MIN_COMPILED_CELLS = 1000;
/** Past this many columns a literal is no faster than a loop. */
const MAX_COMPILED_COLUMNS = 1000;

let mayCompile = true;

/** An assembler of objects with these distinct keys, or of arrays with as many elements. */
export function assembler(keys: readonly string[], shape: "object" | "array"): Assembler {
  const looping = shape === "array" ? arrays : objects(keys);
  let compiled: Assembler | undefined;
  return (columns, length) => {
    if (mayCompile && keys.length <= MAX_COMPILED_COLUMNS && length * keys.length >= MIN_COMPILED_CELLS) {
      compiled ??= compile(keys, shape);
    }
    return (compiled ?? looping)(columns, length);
  };
}

/** With a literal, V8 allocates each row whole and gives all of them one hidden class. */
function compile(keys: readonly string[], shape: "object" | "array"): Assembler | undefined {
  // Only a computed key makes `__proto__` an ordinary property.
  const property = (key: string) => (key === "__proto__" ? '["__proto__"]' : JSON.stringify(key));
  const cells = keys.map((key, place) => `${shape === "object" ? `${property(key)}: ` : ""}c${place}[row]`);
  const body = `
    const [${keys.map((_, place) => `c${place}`)}] = columns;
    const rows = new Array(length);
    for (let row = 0; row < length; row++) rows[row] = ${shape === "object" ? `{${cells}}` : `[${cells}]`};
    return rows;`;
  try {
    return new Function("columns", "length", body) as Assembler;
  } catch {
    // The runtime forbids making code from text.
    mayCompile = false;
    return undefined;
  }
}

const arrays: Assembler = (columns, length) => Array.from({ length }, (_, row) => columns.map((column) => column[row]));

function objects(keys: readonly string[]): Assembler {
  return (columns, length) =>
    Array.from({ length }, (_, row) => {
      const object = {};
      for (let place = 0; place < keys.length; place++) setOwn(object, keys[place], columns[place][row]);
      return object;
    });
}
