/** The options of `convert`, and the flags of the command, that set up a session. */
export interface SessionOptions {
  /** The most memory to hold, such as `"512m"`. */
  readonly memoryLimit?: string | undefined;
  /** The number of threads; by default one for each core. */
  readonly threads?: number | undefined;
  /** Settings of the session, such as `spark.sql.session.timeZone` or the keys of an object store. */
  readonly conf?: Readonly<Record<string, string | number | boolean>> | undefined;
}

/** @internal */
export function sessionSettings({
  memoryLimit,
  threads,
  conf,
}: SessionOptions): Record<string, string | number | boolean> {
  return {
    ...conf,
    ...(memoryLimit === undefined ? {} : { "flintframe.memoryLimit": memoryLimit }),
    ...(threads === undefined ? {} : { "spark.master": `local[${threads}]` }),
  };
}
