// `udf`, `arrow_udf` and `udtf`, and their registration for SQL.

import type { Vector } from "apache-arrow";
import { Callback, type Job, type Server } from "../../native/callback.js";
import { FlintTypeError } from "../../native/errors.js";
import type { Call, Callback as PlanCallback } from "../../plan/index.js";
import type { ValueOptions } from "../../values/index.js";
import { isPlainObject, many, notImplemented, refuseOptions, requireString, wrongType } from "../arguments.js";
import { Column, type ColumnOrName, expressionOf } from "../column.js";
import type { DataFrame } from "../frame/dataframe.js";
import { refuseLater } from "../later.js";
import type { SparkSession } from "../session/session.js";
import { type DataType, requireType } from "../types/data-type.js";
import type { DeclaredRow, Parsed } from "../typing/ddl.js";
import type { AnyRow } from "../typing/values.js";
import { UserFunction } from "./function.js";
import { arrowServer, rowServer } from "./scalar.js";
import type { Accepted, AcceptedRow, Arguments, Awaitable, Fitting, Yields } from "./typing.js";

/** How a function is called. The options for values say how its arguments come. */
export interface FunctionOptions extends ValueOptions {
  /** How many calls of an async function may be pending at once. The default is 16. */
  concurrency?: number | undefined;
}

/** The options of `udf` and `udtf`. */
export interface UdfOptions extends FunctionOptions {
  /** Accepted as in PySpark. Arguments always travel in Arrow batches. */
  useArrow?: boolean | undefined;
}

/** A JavaScript function that makes a column from columns. `Args` are its parameters, and `Result` its column's type. */
export interface UserDefinedFunction<Args extends readonly unknown[] = unknown[], Result = unknown> {
  <const Cols extends Arguments<Args>>(...cols: Fitting<Cols, Args>): Column<Result>;
  /** The type of its column. */
  readonly returnType: DataType;
  /** Whether equal arguments give equal results. */
  readonly deterministic: boolean;
  /** The same function, run exactly where it is written and a partition at a time. */
  asNondeterministic(): UserDefinedFunction<Args, Result>;
}

/** A JavaScript generator that makes a frame from its arguments. `Row` is that frame's row type. */
export interface UserDefinedTableFunction<Args extends readonly unknown[] = unknown[], Row = AnyRow> {
  <const Cols extends Arguments<Args>>(...cols: Fitting<Cols, Args>): DataFrame<Row>;
  /** The type of its rows. */
  readonly returnType: DataType;
}

interface Definition {
  readonly user: UserFunction;
  readonly type: DataType;
  readonly table: boolean;
  readonly deterministic: boolean;
  readonly serve: (job: Job, user: UserFunction) => Server;
}

export const DEFAULT_CONCURRENCY = 16;

const definitions = new WeakMap<object, Definition>();

/** `SparkSession.active`. The session's file imports this one, and so fills this in. @internal */
export const sessions = {} as { active(): SparkSession };

/** The concurrency and the options for values, with every other option refused. */
export function functionOptions(options: FunctionOptions | undefined, method: string): [unknown, ValueOptions] {
  const { concurrency, long, decimal, timestamp, ...rest } = options ?? {};
  refuseOptions(rest, method);
  return [concurrency ?? DEFAULT_CONCURRENCY, { long, decimal, timestamp }];
}

/** Makes a function of columns from any JavaScript function, async ones included. It is called once for each row. */
export function udf<Args extends unknown[], const Type extends string | DataType = "string">(
  f: (...args: Args) => Awaitable<Accepted<Parsed<NoInfer<Type>>>>,
  returnType?: Type,
  options?: UdfOptions,
): UserDefinedFunction<Args, Parsed<Type>> {
  const { useArrow: _, ...rest } = options ?? {};
  const [concurrency, values] = functionOptions(rest, "udf");
  const user = new UserFunction(f, "<lambda>", concurrency);
  const type = requireType(returnType ?? "string", "returnType");
  const serve: Definition["serve"] = (job, user) => rowServer(job, user, type.toPlan(), values);
  return callable({ user, type, table: false, deterministic: !user.readsTask, serve }) as never;
}

/** As `udf`, but called once for each batch, with apache-arrow vectors. It gives a vector or an array of their length. */
export function arrow_udf<Args extends Vector[], const Type extends string | DataType>(
  f: (...vectors: Args) => Awaitable<Vector | ArrayLike<Accepted<Parsed<NoInfer<Type>>>>>,
  returnType: Type,
): UserDefinedFunction<{ [Place in keyof Args]: unknown }, Parsed<Type>>;
export function arrow_udf(f: unknown, returnType: unknown, functionType?: unknown): unknown {
  if (functionType != null) throw notImplemented("The `functionType` of `arrow_udf`");
  const user = new UserFunction(f, "<lambda>");
  const type = requireType(returnType, "returnType");
  const serve: Definition["serve"] = (job, user) => arrowServer(job, user, type.toPlan());
  return callable({ user, type, table: false, deterministic: !user.readsTask, serve });
}

/** Makes a table function from a generator, async or not, that yields rows of `returnType`. */
export function udtf<Args extends unknown[], const Type extends string | DataType>(
  f: (...args: Args) => Yields<AcceptedRow<DeclaredRow<NoInfer<Type>>>>,
  returnType: Type | (UdfOptions & { returnType: Type }),
  options?: UdfOptions,
): UserDefinedTableFunction<Args, DeclaredRow<Type>> {
  const given = (isPlainObject(returnType) ? returnType : { ...options, returnType }) as Record<string, unknown>;
  const { useArrow: _, returnType: declared, ...rest } = given;
  const [concurrency, values] = functionOptions(rest, "udtf");
  const user = new UserFunction(f, "<lambda>", concurrency);
  if (typeof f.prototype?.eval === "function") throw notImplemented("A table function that is a class with `eval`");
  const type = requireType(declared, "returnType");
  const element = type.toPlan();
  if (element.type !== "struct") throw wrongType("returnType", 'a schema such as "word string"', declared);
  const rows = { type: "array", element, containsNull: false } as const;
  const serve: Definition["serve"] = (job, user) => rowServer(job, user, rows, values, true);
  return callable({ user, type, table: true, deterministic: !user.readsTask, serve }) as never;
}

function planOf({ user, type, table, deterministic, serve }: Definition): PlanCallback {
  return { slot: new Callback((job) => serve(job, user)), returns: type.toPlan(), deterministic, table };
}

function callable(definition: Definition, session?: SparkSession, callback = planOf(definition)): object {
  const apply = (...cols: ColumnOrName[]) => {
    const call: Call = { name: definition.user.name, args: many(cols).map(expressionOf), callback };
    if (!definition.table) return new Column({ kind: "call", ...call });
    return (session ?? sessions.active()).frame({ kind: "tableFunction", call });
  };
  definitions.set(apply, definition);
  if (definition.table) return Object.assign(apply, { returnType: definition.type });
  return Object.assign(apply, {
    returnType: definition.type,
    deterministic: definition.deterministic,
    asNondeterministic: () => callable({ ...definition, deterministic: false }),
  });
}

function register(session: SparkSession, name: string, definition: Definition): object {
  const named = { ...definition, user: definition.user.renamed(name) };
  const callback = planOf(named);
  session.engine.registerFunction(name, callback);
  return callable(named, session, callback);
}

/** `spark.udf`: gives JavaScript functions names that this session's SQL can call. */
export class UDFRegistration {
  readonly #session: SparkSession;

  /** @internal */
  constructor(session: SparkSession) {
    this.#session = session;
  }

  /** Registers what `udf` or `arrow_udf` made, in place of any function of that name. */
  register<Args extends readonly unknown[], Result>(
    name: string,
    f: UserDefinedFunction<Args, Result>,
  ): UserDefinedFunction<Args, Result>;
  /** Registers a JavaScript function, in place of any of that name. The result can be called on columns too. */
  register<Args extends unknown[], const Type extends string | DataType = "string">(
    name: string,
    f: (...args: Args) => Awaitable<Accepted<Parsed<NoInfer<Type>>>>,
    returnType?: Type,
    options?: UdfOptions,
  ): UserDefinedFunction<Args, Parsed<Type>>;
  register(name: string, f: object, returnType?: string | DataType, options?: UdfOptions): unknown {
    const made = definitions.get(f);
    if (made?.table) throw wrongType("f", "a function of rows", f, "Register a table function with spark.udtf.");
    if (made && (returnType != null || options != null)) {
      throw new FlintTypeError("CANNOT_SPECIFY_RETURN_TYPE_FOR_UDF", "A UDF has its type and its options already.");
    }
    const definition = made ?? definitions.get(udf(f as () => null, returnType, options));
    return register(this.#session, requireString(name, "name"), definition as Definition);
  }
}

refuseLater(UDFRegistration.prototype, "UDFRegistration");

/** `spark.udtf`: gives table functions names that this session's SQL can use after `FROM`. */
export class UDTFRegistration {
  readonly #session: SparkSession;

  /** @internal */
  constructor(session: SparkSession) {
    this.#session = session;
  }

  /** Registers what `udtf` made, in place of any function of that name. */
  register<Args extends readonly unknown[], Row>(
    name: string,
    f: UserDefinedTableFunction<Args, Row>,
  ): UserDefinedTableFunction<Args, Row> {
    const definition = definitions.get(f);
    if (!definition?.table) throw wrongType("f", "a table function", f, "Make one with udtf(generator, schema).");
    return register(this.#session, requireString(name, "name"), definition) as never;
  }
}
