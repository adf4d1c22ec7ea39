import type { ActionOptions } from "../../native/index.js";
import { isPlainObject, refuseOptions, requireBoolean, requireInt, requireOneOf, requireString } from "../arguments.js";
import type { StructType } from "../types/nested.js";
import { schemaFromPlan } from "../types/plan.js";
import { requireFrame } from "./core.js";
import type { DataFrame } from "./dataframe.js";
import { showText } from "./show.js";

/** The options of `show`. */
export interface ShowOptions extends ActionOptions {
  /** The most rows to print; 20 by default. */
  n?: number | undefined;
  /** The most characters in a value: 20 by default, and no limit with false. */
  truncate?: boolean | number | undefined;
  /** Prints a line for each value instead of a table. */
  vertical?: boolean | undefined;
}

const EXPLAIN_MODES = ["simple", "extended", "codegen", "cost", "formatted", "analyze"] as const;

/**
 * What `explain` prints: with `extended` every stage of the plan, with `cost` the last two, else the last.
 * `analyze` runs the query, and adds each operator's rows, time and memory.
 */
export type ExplainMode = (typeof EXPLAIN_MODES)[number];

/** The methods of a DataFrame that tell what it is. */
export class Inspection {
  /** The names, types and nullability of the columns. */
  async schema(this: DataFrame<unknown>, options?: ActionOptions): Promise<StructType> {
    return schemaFromPlan(await this.engine.schema(this.plan, options));
  }

  /** The names of the columns, in order. */
  async columns(this: DataFrame<unknown>, options?: ActionOptions): Promise<string[]> {
    return (await this.engine.schema(this.plan, options)).map((field) => field.name);
  }

  /** Each column's name with its type as text, such as `["age", "bigint"]`. */
  async dtypes(this: DataFrame<unknown>, options?: ActionOptions): Promise<[name: string, type: string][]> {
    return (await this.schema(options)).fields.map((field) => [field.name, field.dataType.simpleString()]);
  }

  /** Prints the schema as a tree, down to a depth if one is given. */
  async printSchema(this: DataFrame<unknown>, level?: number, options?: ActionOptions): Promise<void> {
    const depth = requireInt(level ?? 0, "level");
    console.log((await this.schema(options)).treeString(depth));
  }

  /** Prints the first rows as a table: 20 by default, with values cut to 20 characters. */
  show(
    this: DataFrame<unknown>,
    n?: number,
    truncate?: boolean | number,
    vertical?: boolean,
    options?: ActionOptions,
  ): Promise<void>;
  /** Prints the first rows, as the options say. */
  show(this: DataFrame<unknown>, options: ShowOptions): Promise<void>;
  /** Prints the first `n` rows, as the options say. */
  show(this: DataFrame<unknown>, n: number, options: ShowOptions): Promise<void>;
  async show(this: DataFrame, ...args: unknown[]): Promise<void> {
    const options = isPlainObject(args.at(-1)) ? (args.pop() as ShowOptions) : {};
    const {
      n = args[0] ?? 20,
      truncate = args[1] ?? true,
      vertical = args[2] ?? false,
      signal,
      onProgress,
      ...rest
    } = options;
    refuseOptions(rest, "show");
    const layout = {
      limit: Math.min(Math.max(requireInt(n, "n"), 0), 2 ** 31 - 2),
      truncate: typeof truncate === "boolean" ? Number(truncate) * 20 : requireInt(truncate, "truncate"),
      vertical: requireBoolean(vertical, "vertical"),
    };
    const shown = this.derive<Record<string, string>>({ kind: "display", input: this.limit(layout.limit + 1).plan });
    const [rows, names] = await Promise.all([
      shown.collect({ rows: "array", signal, onProgress }),
      this.columns({ signal }),
    ]);
    console.log(showText(names, rows, layout));
  }

  /** Prints the plan that the engine would run. With true, it prints the stages before it too. */
  async explain(
    this: DataFrame<unknown>,
    extendedOrMode?: boolean | ExplainMode,
    options?: ActionOptions,
  ): Promise<void> {
    const given = extendedOrMode === true ? "extended" : requireString(extendedOrMode || "simple", "extendedOrMode");
    const mode = requireOneOf(given.toLowerCase(), EXPLAIN_MODES, "The mode");
    if (mode === "analyze") return console.log(`== Physical Plan ==\n${await this.engine.analyze(this.plan, options)}`);
    const { resolved, optimized, physical } = await this.engine.explain(this.plan, options);
    const stages = [
      ["Analyzed Logical Plan", resolved],
      ["Optimized Logical Plan", optimized],
      ["Physical Plan", physical],
    ];
    const shown = stages.slice(mode === "extended" ? 0 : mode === "cost" ? 1 : 2);
    console.log(shown.map(([title, text]) => `== ${title} ==\n${text.trimEnd()}\n`).join("\n"));
  }

  /** The files that the frame reads, as URLs. */
  inputFiles(this: DataFrame<unknown>, options?: ActionOptions): Promise<string[]> {
    return this.engine.inputFiles(this.plan, options);
  }

  /** Whether the rows are at hand, so that no query has to run: those of `createDataFrame` or of a command. */
  async isLocal(this: DataFrame<unknown>): Promise<boolean> {
    return this.plan.kind === "local" || this.sparkSession.isCommand(this.plan);
  }

  /** Whether the frame reads a stream. */
  async isStreaming(this: DataFrame<unknown>): Promise<boolean> {
    await this.columns();
    return false;
  }

  /** Whether two frames have the same plan but for names, and so the same rows. False does not prove that they differ. */
  async sameSemantics(this: DataFrame<unknown>, other: DataFrame<unknown>): Promise<boolean> {
    return this.engine.sameSemantics(this.plan, requireFrame(other, "other").plan);
  }

  /** A number that is equal for frames with the same semantics. */
  semanticHash(this: DataFrame<unknown>): Promise<number> {
    return this.engine.semanticHash(this.plan);
  }
}
