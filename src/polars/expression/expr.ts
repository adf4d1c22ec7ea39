import { mapColumns, mapElementsNode } from "../callbacks.js";
import { classes } from "../classes.js";
import type { DataType } from "../dtypes.js";
import { wrongType } from "../errors.js";
import { aliased, expression, type IntoExpr, inputNodes } from "../expr-core.js";
import { refuseLater } from "../later.js";
import { node } from "../node.js";
import { bind, bindRest } from "../parameters.js";
import { type Columns, excluding } from "../selection.js";
import type { Series } from "../series.js";
import { type Closed, column, type Inputs, method } from "./arguments.js";
import { BinaryNamespace } from "./binaries.js";
import { CategoryNamespace } from "./categories.js";
import { DatetimeNamespace } from "./datetimes.js";
import { ArrayNamespace, ListNamespace } from "./lists.js";
import { MetaNamespace } from "./meta.js";
import { NameNamespace } from "./names.js";
import { StringNamespace } from "./strings.js";
import { StructNamespace } from "./structs.js";
import { Windows } from "./windows.js";

export interface OverOptions {
  partitionBy?: Inputs;
  /** The order in which each group's rows are seen. The results go back to the rows that they belong to. */
  orderBy?: Inputs;
  descending?: boolean;
  nullsLast?: boolean;
  /** `"join"` gives each row its group's results as a list, and `"explode"` gives them group after group. */
  mappingStrategy?: "group_to_rows" | "join" | "explode";
}

export interface MapBatchesOptions<Result = unknown> {
  returnDtype?: DataType<Result> | null;
  /** Says that each result depends on its own row alone, so that groups need no call each. */
  isElementwise?: boolean;
  /** Says that the function gives one value. */
  returnsScalar?: boolean;
}

export interface MapElementsOptions<Result = unknown> {
  returnDtype?: DataType<Result> | null;
  /** Whether a null gives null without a call, as it does by default. */
  skipNulls?: boolean;
  strategy?: "thread_local" | "threading";
}

/** A computation on columns. `Name` is the name of its output, and `Value` the JavaScript type of its values. */
export class Expr<Name extends string = string, Value = unknown> extends Windows<Name, Value> {
  /** Functions of strings. */
  get str(): StringNamespace<Name> {
    return new StringNamespace(this);
  }
  /** Functions of dates, times and durations. */
  get dt(): DatetimeNamespace<Name, Value> {
    return new DatetimeNamespace(this);
  }
  /** Functions of lists. */
  get list(): ListNamespace<Name, Value> {
    return new ListNamespace(this);
  }
  /** `list`, as nodejs-polars spells it. */
  get lst(): ListNamespace<Name, Value> {
    return this.list;
  }
  /** Functions of arrays. */
  get arr(): ArrayNamespace<Name, Value> {
    return new ArrayNamespace(this);
  }
  /** Functions of structs. */
  get struct(): StructNamespace<Name> {
    return new StructNamespace(this);
  }
  /** Functions of binary values. */
  get bin(): BinaryNamespace<Name> {
    return new BinaryNamespace(this);
  }
  /** Functions of categories. */
  get cat(): CategoryNamespace<Name> {
    return new CategoryNamespace(this);
  }
  /** Changes to the names of the outputs. */
  get name(): NameNamespace<Name, Value> {
    return new NameNamespace(this);
  }
  /** Questions about the expression itself. */
  get meta(): MetaNamespace<Name, Value> {
    return new MetaNamespace(this);
  }

  /** The same values under this name. */
  alias<const Alias extends string>(name: Alias): Expr<Alias, Value> {
    if (typeof name !== "string") throw wrongType("A name must be a string.");
    return expression(aliased(this.node, name));
  }

  /** `alias`, as nodejs-polars spells it. */
  as<const Alias extends string>(name: Alias): Expr<Alias, Value> {
    return this.alias(name);
  }

  /** The same for all the columns but these. */
  exclude(...columns: Columns[]): Expr {
    return expression(excluding(this.node, columns));
  }

  /** What a function makes of this expression, for helpers that are to be chained. */
  pipe<Rest extends unknown[], Result>(apply: (expr: this, ...rest: Rest) => Result, ...rest: Rest): Result {
    return apply(this, ...rest);
  }

  /** Computed for each group of rows with equal keys, and given back to the group's rows. */
  over(...partitionBy: (Inputs | OverOptions)[]): Expr<Name, Value> {
    const names = "partitionBy orderBy descending nullsLast mappingStrategy";
    const [keys, { partitionBy: named, orderBy, ...options }] = bindRest<OverOptions>("over", names, partitionBy);
    const [partitions, order] = [inputNodes([keys, named ?? []]), inputNodes([orderBy ?? []])];
    return expression(
      node("over", [this.node, ...partitions, ...order], { ...options, partitions: partitions.length }),
    );
  }

  /** Computed for each row over the rows whose sorted `indexColumn` lies within a `period` before its own. */
  rolling(
    indexColumn: IntoExpr,
    options: { period: string; offset?: string | null; closed?: Closed },
  ): Expr<Name, Value> {
    return method(this, "rolling", "indexColumn; period offset closed", [indexColumn, options], {
      inputs: { indexColumn: column() },
    });
  }

  /** What a function makes of the whole column, or of each group's part of it. */
  mapBatches<Result = unknown>(
    map: (values: Series) => unknown,
    returnDtype?: DataType<Result> | null | MapBatchesOptions<Result>,
    options?: MapBatchesOptions<Result>,
  ): Expr<Name, Result> {
    if (typeof map !== "function") throw wrongType("`mapBatches` needs a function.");
    const given = bind<MapBatchesOptions>("mapBatches", "returnDtype; isElementwise returnsScalar", [
      returnDtype,
      options,
    ]);
    return expression(mapColumns([this.node], ([values]) => map(values), given, map));
  }

  /** What a function makes of each value; a list comes as a series. It is far slower than the built-in functions. */
  mapElements<Input = never, Result = unknown>(
    map: (value: Input) => unknown,
    returnDtype?: DataType<Result> | null | MapElementsOptions<Result>,
    options?: MapElementsOptions<Result>,
  ): Expr<Name, Result> {
    const given = bind<MapElementsOptions>("mapElements", "returnDtype; skipNulls strategy", [returnDtype, options]);
    return expression(mapElementsNode(this.node, map, given));
  }
}

classes.Expr = Expr;
refuseLater(Expr.prototype, "Expr", "ext map inspect() pipeWithDtype()");
