import { describe } from "vitest";
import { fails, testExpressions, testSession } from "../support.js";

describe("timestamps with nanoseconds", () => {
  const session = testSession({
    "spark.sql.timestampNanosTypes.enabled": true,
    "spark.sql.session.timeZone": "Asia/Tokyo",
  });
  const from = "from values (timestamp_ntz'1969-12-31 23:59:58.987654321') v(t)";
  testExpressions(
    [
      [`array(string(t), typeof(t)) ${from}`, ["1969-12-31 23:59:58.987654321", "timestamp_ntz(9)"]],
      [`array(year(t), dayofweek(t), hour(t), second(t)) ${from}`, [1969, 4, 23, 58]],
      [`array(unix_nanos(t), unix_micros(t), unix_seconds(t)) ${from}`, ["-1012345679", "-1012346", "-2"]],
      [`string(cast(t as timestamp_ltz(7))) ${from}`, "1969-12-31 23:59:58.9876543"],
      [`cast(t as timestamp) ${from}`, "1969-12-31T14:59:58.987654Z"],
      [`string(t + interval 1 month - interval 1 second) ${from}`, "1970-01-31 23:59:57.987654321"],
      [`t > timestamp_ntz'1969-12-31 23:59:58.987654' ${from}`, true],
      [`typeof(coalesce(t, timestamp'2020-01-01')) ${from}`, "timestamp_ltz(9)"],
      ["string(timestamp_nanos(-1))", "1970-01-01 08:59:59.999999999"],
      [
        "string(cast(s as timestamp_ntz(8))) from values ('0001-01-01 00:00:00.000000129') v(s)",
        "0001-01-01 00:00:00.00000012",
      ],
      ["cast(s as timestamp(9)) is null from values ('soon') v(s)", fails("CAST_INVALID_INPUT")],
      ["cast(null as timestamp(3))", fails("INVALID_TIMESTAMP_PRECISION")],
      [`date_format(t, 'SSSSSSSSS') ${from}`, fails("NOT_IMPLEMENTED")],
      [`t ${from}`, fails("NOT_IMPLEMENTED", "Cast it")],
    ],
    session,
  );
});

describe("with the preview off", () => {
  testExpressions([
    ["timestamp_ntz'2020-01-01 00:00:00.123456789'", "2020-01-01T00:00:00.123456"],
    ["typeof(cast(null as timestamp(6) without time zone))", "timestamp_ntz"],
    ["cast(null as timestamp(9))", fails("FEATURE_NOT_ENABLED")],
  ]);
});
