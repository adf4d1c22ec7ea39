// The innermost loop: one call of a function for each row.

import { isThenable } from "./function.js";

export type Columns = readonly ArrayLike<unknown>[];

/** What a loop could not store. */
export interface Leftovers {
  /** The rows that gave null, where the results are numbers. */
  nulls: number[];
  /** The result at which the loop stopped. */
  value: unknown;
}

type Call = (...args: unknown[]) => unknown;

/**
 * Stores results until one is a promise or, for a `Float64Array`, neither a number nor null.
 * It gives that row, or else the length.
 */
type Loop = (
  call: Call,
  columns: Columns,
  length: number,
  results: unknown[] | Float64Array,
  left: Leftovers,
) => number;

/** Fewer rows than this are done sooner than a loop is compiled. */
const MIN_COMPILED_ROWS = 256;

const compiled = new WeakMap<Call, Map<string, Loop>>();
let compilations = 0;
let mayCompile = true;

export const loop: Loop = (call, columns, length, results, left) => {
  const special = mayCompile && length >= MIN_COMPILED_ROWS;
  const chosen = special ? loopFor(call, columns.length, results instanceof Float64Array) : generalLoop;
  return chosen(call, columns, length, results, left);
};

export function callAt(call: Call, columns: Columns, row: number): unknown {
  return columns.length === 1 ? call(columns[0][row]) : call(...columns.map((column) => column[row]));
}

const generalLoop: Loop = (call, columns, length, results, left) => {
  const numeric = results instanceof Float64Array;
  for (let row = 0; row < length; row++) {
    left.value = callAt(call, columns, row);
    if (numeric ? typeof left.value === "number" : !isThenable(left.value)) (results as unknown[])[row] = left.value;
    else if (left.value === null || left.value === undefined) left.nulls.push(row);
    else return row;
  }
  return length;
};

/** A loop that only ever meets one function, which V8 can therefore inline, with no number boxed. */
function loopFor(call: Call, arity: number, numeric: boolean): Loop {
  const loops = compiled.get(call) ?? new Map<string, Loop>();
  const key = `${arity} ${numeric}`;
  const found = loops.get(key) ?? compile(arity, numeric);
  compiled.set(call, loops.set(key, found));
  return found;
}

function compile(arity: number, numeric: boolean): Loop {
  const names = Array.from({ length: arity }, (_, place) => `c${place}`);
  const store = numeric
    ? `if (typeof value === "number") results[row] = value;
       else if (value === null || value === undefined) left.nulls.push(row);`
    : `if (typeof value !== "object" || value === null || typeof value.then !== "function") results[row] = value;`;
  // The number keeps V8 from sharing one function, and what it has learnt, between equal texts.
  const body = `// ${compilations++}
    const [${names}] = columns;
    for (let row = 0; row < length; row++) {
      const value = call(${names.map((name) => `${name}[row]`)});
      ${store}
      else { left.value = value; return row; }
    }
    return length;`;
  try {
    return new Function("call", "columns", "length", "results", "left", body) as Loop;
  } catch {
    // The runtime forbids making code from text.
    mayCompile = false;
    return generalLoop;
  }
}
