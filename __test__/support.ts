import { spawn } from "node:child_process";
import { mkdtempSync, rmSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { fileURLToPath } from "node:url";
import { FlintError, SparkSession } from "flintframe";
import { afterAll, expect, onTestFinished, test, vi } from "vitest";

type Config = Record<string, string | number | boolean>;

export const repository = fileURLToPath(new URL("..", import.meta.url));

/** A session in UTC that stops when the file's tests are over. Call it at the top of a file or of a `describe`. */
export function testSession(config: Config = {}): SparkSession {
  let builder = SparkSession.builder.config("spark.sql.session.timeZone", "UTC");
  for (const [key, value] of Object.entries(config)) builder = builder.config(key, String(value));
  const session = builder.create();
  afterAll(() => session.stop());
  return session;
}

/** The test file's own session, with ANSI mode on. */
export const spark = testSession();

/** The same with ANSI mode off. */
export const lenient = testSession({ "spark.sql.ansi.enabled": false });

/** An expected failure, in the place of an answer. */
export class Failure {
  constructor(
    readonly errorClass: string,
    readonly message?: string | RegExp,
  ) {}
}

/** Expects an error of this class or of one of its subclasses, whose message holds the text. */
export function fails(errorClass: string, message?: string | RegExp): Failure {
  return new Failure(errorClass, message);
}

/** Checks that a promise or a function gives the answer, or fails as `fails` says. */
export async function expectAnswer(work: PromiseLike<unknown> | (() => unknown), answer: unknown): Promise<void> {
  const outcome = (async () => (typeof work === "function" ? work() : work))();
  if (!(answer instanceof Failure)) return expect(await outcome).toEqual(answer);
  const error = await outcome.then(
    (value) => expect.unreachable(`Expected ${answer.errorClass}, but got ${String(value)}`),
    (thrown: unknown) => thrown,
  );
  if (!(error instanceof FlintError) || !`${error.errorClass}.`.startsWith(`${answer.errorClass}.`)) {
    throw new Error(`Expected ${answer.errorClass}, but got ${(error as FlintError).errorClass}`, { cause: error });
  }
  if (answer.message) expect(error.message).toMatch(answer.message);
}

/** A query's rows as arrays. A long is a number where that is exact, and otherwise a bigint. */
export async function rows(sql: string, session = spark): Promise<unknown[][]> {
  const found = await session.sql(sql).collect({ rows: "array", long: "bigint", timestamp: "string" });
  return narrowed(found) as unknown[][];
}

function narrowed(value: unknown): unknown {
  if (typeof value === "bigint") return Number.isSafeInteger(Number(value)) ? Number(value) : value;
  if (Array.isArray(value)) return value.map(narrowed);
  if (value instanceof Map) return new Map(narrowed([...value]) as [unknown, unknown][]);
  if (typeof value !== "object" || value === null || value instanceof Uint8Array) return value;
  return Object.fromEntries(narrowed(Object.entries(value)) as [string, unknown][]);
}

type Cases = readonly (readonly [sql: string, answer: unknown])[];

function eachCase(cases: Cases, run: (sql: string) => Promise<unknown>): void {
  for (const [sql, answer] of cases) test(sql.replace(/\s+/g, " "), () => expectAnswer(run(sql), answer));
}

/** A test for each query, whose answer is its rows as `rows` gives them. */
export function testQueries(cases: Cases, session = spark): void {
  eachCase(cases, (sql) => rows(sql, session));
}

/** A test for each expression, whose answer is its one value. A `FROM` may follow the expression. */
export function testExpressions(cases: Cases, session = spark): void {
  eachCase(cases, async (sql) => {
    const found = await rows(`select ${sql}`, session);
    expect(found.map((row) => row.length)).toEqual([1]);
    return found[0][0];
  });
}

/** A test for each expression, whose answer is its type as `dtypes` spells it. */
export function testTypes(cases: Cases, session = spark): void {
  eachCase(cases, async (sql) => (await session.sql(`select ${sql}`).dtypes())[0][1]);
}

/** An empty folder that is removed after the running test. */
export function temporaryFolder(): string {
  const folder = mkdtempSync(join(tmpdir(), "flintframe-"));
  onTestFinished(() => rmSync(folder, { recursive: true, force: true }));
  return folder;
}

/** What the work writes to standard output or to `console.log`. */
export async function printed(work: () => unknown): Promise<string> {
  let text = "";
  const write = vi.spyOn(process.stdout, "write").mockImplementation((chunk, ...rest: unknown[]) => {
    text += String(chunk);
    rest.find((argument) => typeof argument === "function")?.();
    return true;
  });
  const log = vi.spyOn(console, "log").mockImplementation((...parts) => {
    text += `${parts.join(" ")}\n`;
  });
  try {
    await work();
  } finally {
    write.mockRestore();
    log.mockRestore();
  }
  return text;
}

/** Runs a program to its end, and gives its standard output. It must succeed and write no errors. */
export function run(
  command: string,
  args: string[],
  { cwd = repository, env = {}, quiet = true } = {},
): Promise<string> {
  const child = spawn(command, args, { cwd, env: { ...process.env, ...env }, stdio: ["ignore", "pipe", "pipe"] });
  onTestFinished(() => void child.kill());
  let [output, errors] = ["", ""];
  child.stdout.setEncoding("utf8").on("data", (text) => (output += text));
  child.stderr.setEncoding("utf8").on("data", (text) => (errors += text));
  return new Promise((resolve, reject) => {
    child.on("error", reject).on("close", (code, signal) => {
      if (code === 0 && !(quiet && errors)) resolve(output);
      else reject(new Error(`${command} ended with ${code ?? signal}:\n${errors}${output}`));
    });
  });
}

/** Runs an ES module in a Node of its own, with `SparkSession` and `F` imported, and gives the JSON that it prints. */
export async function runScript(source: string, { flags = [] as string[], env = {} } = {}): Promise<unknown> {
  const imports = 'import { SparkSession } from "flintframe"; import * as F from "flintframe/functions";';
  return JSON.parse(await run(process.execPath, [...flags, "--input-type=module", "-e", imports + source], { env }));
}
