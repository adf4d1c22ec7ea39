import { describe } from "vitest";
import { fails, testExpressions, testSession } from "../support.js";

const under = (policy: string) =>
  testSession({ "spark.sql.legacy.timeParserPolicy": policy, "spark.sql.session.timeZone": "America/Los_Angeles" });

describe("the legacy patterns", () => {
  const legacy = under("LEGACY");
  const read = (text: string, pattern: string) => `string(try_to_timestamp('${text}', '${pattern}'))`;
  const sunday = "timestamp'2019-12-29 00:05:06.123456'";
  testExpressions(
    [
      [read("2021-3-4 and more", "yyyy-MM-dd"), "2021-03-04 00:00:00"],
      [read("2021034", "yyyyMMdd"), "2021-03-04 00:00:00"],
      [read("2021-02-29", "yyyy-MM-dd"), null],
      [read("3/4/98", "MM/dd/yy"), "1998-03-04 00:00:00"],
      [read("3/4/2021", "MM/dd/yy"), "2021-03-04 00:00:00"],
      [read("4 march 2021 1:30 pm", "dd MMM yyyy hh:mm aa"), "2021-03-04 13:30:00"],
      [read("Thu Mar 04 10:00 EST 2021", "EEE MMM dd HH:mm zzz yyyy"), "2021-03-04 07:00:00"],
      [read("Fri Mar 04 2021", "EEE MMM dd yyyy"), null],
      [read("2021-03-04 GMT+1:00", "yyyy-MM-dd Z"), "2021-03-03 15:00:00"],
      [read("12.5", "ss.SSS"), "1970-01-01 00:00:12.005"],
      [read("2021-03-14 02:30", "yyyy-MM-dd HH:mm"), null],
      ["to_timestamp('2021-11-07 01:30', 'yyyy-MM-dd HH:mm')", "2021-11-07T09:30:00Z"],
      ["to_timestamp_ntz('2021-3-4', 'yyyy-MM-dd')", fails("CANNOT_PARSE_TIMESTAMP")],
      ["to_date('2021', 'YYYY')", fails("NOT_IMPLEMENTED")],
      [`date_format(${sunday}, 'YYYY ww W F u [SSSSSS] X MMMMM')`, "2020 01 5 5 7 [000123] -08 December"],
      [`date_format(${sunday}, 'Q')`, fails("INVALID_DATETIME_PATTERN")],
      ["from_csv('3/4/98', 'd date', map('dateFormat', 'MM/dd/yy')).d", "1998-03-04"],
      [`to_csv(struct(${sunday}), map('timestampFormat', 'u ss.SSSSSS'))`, "7 06.123456"],
    ],
    legacy,
  );
});

describe("the policy that compares both dialects", () => {
  testExpressions([["to_date('2021', 'yyyy')", fails("NOT_IMPLEMENTED", "EXCEPTION")]], under("EXCEPTION"));
});
