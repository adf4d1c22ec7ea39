// The namespaces of a series: those of an expression, and what only values at hand allow.

import { type DataType, Decimal, Schema } from "../dtypes.js";
import { wrongValue } from "../errors.js";
import type { DataFrame } from "../frame/dataframe.js";
import { bind } from "../parameters.js";
import type { Series } from "../series.js";
import type { SeriesCore } from "../series-core.js";
import { BinaryNamespace } from "./binaries.js";
import { CategoryNamespace } from "./categories.js";
import { DatetimeNamespace } from "./datetimes.js";
import { forward, type GivingSeries, methodsOf, SeriesNamespace } from "./eager.js";
import { ArrayNamespace, ListNamespace } from "./lists.js";
import { type ParseDatetimeOptions, StringNamespace } from "./strings.js";
import { StructNamespace } from "./structs.js";

interface JsonDecodeOptions {
  dtype?: DataType | null;
  inferSchemaLength?: number | null;
}

class Strings extends SeriesNamespace {
  /** Reads each string as JSON. Without a type, the first `inferSchemaLength` (100) values decide it. */
  jsonDecode(dtype?: DataType | null | JsonDecodeOptions, options?: JsonDecodeOptions): Series {
    const given = bind<JsonDecodeOptions>("str.jsonDecode", "dtype; inferSchemaLength", [dtype, options]);
    const { dtype: known, inferSchemaLength = 100 } = given;
    return this.series.apply((texts) =>
      known ? texts.str.jsonDecode(known) : texts.call("str.jsonInfer", [], { inferSchemaLength }),
    );
  }

  /** Reads decimals. Without a `scale`, the first `inferenceLength` (100) values decide the type. */
  toDecimal(options?: { inferenceLength?: number; scale?: number | null }): Series<string | null> {
    const { inferenceLength = 100, scale } = bind<NonNullable<typeof options>>(
      "str.toDecimal",
      "; inferenceLength scale",
      [options],
    );
    if (scale != null) return this.series.apply((texts) => texts.str.toDecimal({ scale }));
    const sample = this.series.apply((texts) => texts.head(inferenceLength));
    const longest = (digits: RegExp) =>
      sample.apply<number | null>((texts) => texts.str.extract(digits).str.lenBytes().max()).item() ?? 0;
    const places = Math.min(longest(/\.(\d+)/), 38);
    const dtype = Decimal(Math.min(Math.max(longest(/(\d+)/) + places, 1), 38), places);
    return this.series.apply((texts) => texts.cast(dtype, { strict: false }));
  }

  /** Reads datetimes. Text with an offset gives instants, in UTC unless a `timeZone` is given. */
  toDatetime(
    format?: string | null | ParseDatetimeOptions,
    options?: ParseDatetimeOptions,
  ): Series<string | Date | null> {
    const given = bind<ParseDatetimeOptions>(
      "str.toDatetime",
      "format; timeUnit timeZone strict exact cache ambiguous",
      [format, options],
    );
    const hasOffset = () =>
      this.series
        .apply((texts) => texts.first({ ignoreNulls: true }).str.contains(/:\d\d(\.\d+)?([Zz]|[+-][\d:]+)$/))
        .item();
    const timeZone = given.timeZone ?? (given.format == null && hasOffset() ? "UTC" : null);
    return this.series.apply((texts) => texts.str.toDatetime({ ...given, timeZone }));
  }
}

class Datetimes<T> extends SeriesNamespace {
  /** The earliest value. */
  min(): T | null {
    return this.series.apply<T | null>((values) => values.min()).item();
  }
  /** The latest value. */
  max(): T | null {
    return this.series.apply<T | null>((values) => values.max()).item();
  }
}

class Structs extends SeriesNamespace {
  /** The type of each field. */
  get schema(): Schema {
    const { dtype } = this.series;
    if (!dtype.fields) throw wrongValue(`A series of the type ${dtype} has no fields.`, "SchemaError");
    return Schema(dtype.fields);
  }

  /** The names of the fields. */
  get fields(): string[] {
    return this.series.dtype.fields?.map(({ name }) => name) ?? Object.keys(this.schema);
  }

  /** A frame with a column for each field. */
  unnest(): DataFrame {
    return this.series.toFrame().unnest(this.series.name);
  }
}

type With<Own, Shared> = Own & GivingSeries<Omit<Shared, keyof Own>>;

export interface SeriesNamespaces<T> {
  /** Functions of strings. */
  readonly str: With<Strings, StringNamespace<string>>;
  /** Functions of dates, times and durations. */
  readonly dt: With<Datetimes<T>, DatetimeNamespace<string, T>>;
  /** Functions of lists. */
  readonly list: GivingSeries<ListNamespace<string, T>>;
  /** `list`, as nodejs-polars spells it. */
  readonly lst: GivingSeries<ListNamespace<string, T>>;
  /** Functions of arrays. */
  readonly arr: GivingSeries<ArrayNamespace<string, T>>;
  /** Functions of structs. */
  readonly struct: With<Structs, StructNamespace<string>>;
  /** Functions of binary values. */
  readonly bin: GivingSeries<BinaryNamespace<string>>;
  /** Functions of categories. */
  readonly cat: GivingSeries<CategoryNamespace<string>>;
}

/** Gives a series its namespaces. Each is put together when it is first used. */
export function addNamespaces(prototype: object): void {
  const kinds = [
    ["str", Strings, StringNamespace],
    ["dt", Datetimes, DatetimeNamespace],
    ["list", SeriesNamespace, ListNamespace],
    ["lst", SeriesNamespace, ListNamespace],
    ["arr", SeriesNamespace, ArrayNamespace],
    ["struct", Structs, StructNamespace],
    ["bin", SeriesNamespace, BinaryNamespace],
    ["cat", SeriesNamespace, CategoryNamespace],
  ] as const;
  for (const [name, Own, Shared] of kinds) {
    let Whole: typeof SeriesNamespace | undefined;
    function get(this: SeriesCore): SeriesNamespace {
      if (!Whole) {
        Whole = class extends (Own as typeof SeriesNamespace) {};
        const own = methodsOf(Own.prototype);
        const shared = methodsOf(Shared.prototype).filter((method) => !own.includes(method));
        forward<SeriesNamespace>(Whole.prototype, shared, ({ series }, call) =>
          series.apply((values) => call(values[name])),
        );
      }
      return new Whole(this);
    }
    Object.defineProperty(prototype, name, { get, configurable: true });
  }
}
