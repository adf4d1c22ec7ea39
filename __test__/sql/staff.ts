import { describe, test } from "vitest";
import { expectAnswer, type Failure, rows, spark } from "../support.js";

await spark.sql(`create temp view emp (id, name, dept, pay) as values
  (1, 'Ada', 10, 300), (2, 'Bo', 10, 200), (3, 'Cy', 20, 200), (4, 'Di', null, 100), (5, 'Ed', 30, null)`);
await spark.sql("create temp view dept (dept, title) as values (10, 'ops'), (20, 'lab'), (40, 'art')");

/** The rows on one line: `1 ops | 2 null`. A nested value is JSON. */
function written(found: unknown[][], inOrder: boolean): string {
  const json = (value: unknown) => JSON.stringify(value, (_, part) => (part instanceof Map ? [...part] : part));
  const lines = found.map((row) => row.map((value) => (typeof value === "object" ? json(value) : value)).join(" "));
  return (inOrder ? lines : lines.sort()).join(" | ");
}

/** A test for each query over `emp` and `dept`. Its rows are sorted as text, unless it ends with an `ORDER BY`. */
export function testStaff(topic: string, cases: readonly (readonly [sql: string, answer: string | Failure])[]): void {
  describe(topic, () => {
    for (const [sql, answer] of cases) {
      const inOrder = /order by (?:[^()]|\([^()]*\))*$/.test(sql);
      test(sql, () => expectAnswer(async () => written(await rows(sql), inOrder), answer));
    }
  });
}
