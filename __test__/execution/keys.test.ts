// Keys are packed into as few bits as their values have needed so far, so later batches must be able to widen them.
import { test } from "vitest";
import { rows } from "../support.js";
import { expectRows, random } from "./tables.js";

/** Each grows or changes its nature as `id` passes from one batch to the next. */
const keys = [
  "id % 3 = 0",
  "tinyint(id % 256 - 128)",
  "if(id < 9000, 7, nullif(id % 5, 0))",
  "id div 4000 * (id % 4) * 1000003",
  "if(id < 17000, id % 3, if(id % 2 = 0, -9223372036854775808, 9223372036854775807))",
  "if(id < 9000, id % 4, -(id % 3) * 9999999999999999999999bd)",
  "(id % 5 - 2) / 4d",
  "repeat('é', int(id div 2500)) || id % 3",
  "binary(nullif(repeat('\\0', int(id % 15)), '\\0'))",
  "date_add(date'2020-01-01', int(id div 3000))",
  "if(id % 7 = 0, null, array(id % 2, nullif(id % 3, 1)))",
  "named_struct('a', id % 2, 'b', string(id % 3))",
  "null",
];

const next = random(1);
const combinations = [
  ...keys.map((key) => [key]),
  ...[2, 2, 3, 3, 4, 6].map((count) => Array.from({ length: count }, () => keys[next(keys.length)])),
];

test.each(combinations.map((each) => [each.join(", "), each] as const))("grouping by %s", async (_, chosen) => {
  const source = `(select id, ${chosen.map((key, place) => `${key} as k${place}`)} from range(26000))`;
  const names = chosen.map((_, place) => `k${place}`);
  const texts = names.map((name) => `string(${name})`);
  const groups = new Map<string, unknown[]>();
  for (const [id, ...key] of await rows(`select id, ${texts} from ${source}`)) {
    const group = groups.get(JSON.stringify(key)) ?? [...key, id, 0];
    groups.set(JSON.stringify(key), group.with(-1, Number(group.at(-1)) + 1));
  }
  await expectRows(`select ${texts}, min(id), count(*) from ${source} group by ${names}`, [...groups.values()]);
});
