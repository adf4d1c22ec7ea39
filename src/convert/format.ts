// The names of formats, and the format that a file's name stands for.

/** The formats that are read and written. */
export const FORMATS = [
  "csv",
  "tsv",
  "json",
  "jsonl",
  "ndjson",
  "parquet",
  "arrow",
  "orc",
  "avro",
  "xml",
  "xlsx",
] as const;

export const INPUT_FORMATS = [...FORMATS, "xls", "ods", "delta"] as const;
export const OUTPUT_FORMATS = [...FORMATS, "md", "delta"] as const;

export type InputFormat = (typeof INPUT_FORMATS)[number];
export type OutputFormat = (typeof OUTPUT_FORMATS)[number];

const OTHER_EXTENSIONS = new Map<string, OutputFormat>([
  ["tab", "tsv"],
  ["pq", "parquet"],
  ["parq", "parquet"],
  ["arrows", "arrow"],
  ["feather", "arrow"],
  ["ipc", "arrow"],
  ["markdown", "md"],
]);

/** The format of `sales.csv.gz` is `csv`. */
export function formatOfName(name: string): OutputFormat | undefined {
  const extension = /\.([a-z]+?)(?:\.(?:gz|gzip|bz2|xz|zst|zstd))?$/i.exec(name)?.[1].toLowerCase() ?? "";
  return OUTPUT_FORMATS.find((format) => format === extension) ?? OTHER_EXTENSIONS.get(extension);
}

export function isBinary(format: string): boolean {
  return ["parquet", "arrow", "orc", "avro", "xlsx"].includes(format);
}
