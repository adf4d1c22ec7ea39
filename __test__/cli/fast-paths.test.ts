// The readers take short cuts for the usual spelling of delimiters, numbers and keys. These are their edges.
import { expect, test } from "vitest";
import { converted } from "./support.js";

const upTo = (count: number) => Array.from({ length: count }, (_, n) => n);

test("a delimiter is found at every place in a long record", async () => {
  const rows = upTo(140).map((n) => ({ a: "x".repeat(n + 1), b: "y,z", c: "é".repeat(140 - n), d: "w" }));
  const text = ["a,b,c,d", ...rows.map(({ a, b, c, d }) => `${a},"${b}",${c},${d}`)].join("\n");
  expect((await converted(text)).rows).toEqual(rows);
});

test("numbers of every length, with the point at every place", async () => {
  const rows = upTo(12).flatMap((length) =>
    upTo(length + 1).map((point) => {
      const digits = "9081726354453".slice(0, length + 1);
      return [`-${digits}`, `${digits.slice(0, point) || "0"}.${digits.slice(point)}`];
    }),
  );
  const result = await converted(["whole,fraction", ...rows].join("\n"));
  expect(result.types).toEqual(["bigint", "double"]);
  expect(result.rows).toEqual(rows.map(([whole, fraction]) => ({ whole: Number(whole), fraction: Number(fraction) })));
});

test.each(["1:2", "1/2", "1.2.3", "12a", "1é"])("%s among numbers is no number", async (odd) => {
  expect((await converted(`a,b\n1,1.5\n${odd},${odd}\n`)).rows.at(-1)).toEqual({ a: odd, b: odd });
});

test("keys that begin alike, change places, have blanks or need escapes", async () => {
  const plain = '{"a":1,"ab":2}\n{"ab":4,"a":3}\n{ "a" : 5, "ab":6 }\n{"\\u0061":7,"ab":8}\n';
  expect((await converted(plain, {}, "in.jsonl")).rows).toEqual([1, 3, 5, 7].map((a) => ({ a, ab: a + 1 })));
  const escaped = [
    { "a\\n": 1, "a\n": 2 },
    { "a\n": 4, "a\\n": 3 },
  ];
  expect((await converted(escaped.map((row) => JSON.stringify(row)).join("\n"), {}, "in.jsonl")).rows).toEqual(escaped);
});
