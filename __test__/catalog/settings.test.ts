import { expect, test } from "vitest";
import { expectAnswer, fails } from "../support.js";
import { freshSession, script } from "./script.js";

test("SET takes the rest of the text as it stands", () =>
  script([
    ["set app.note = it's -- so;", [["app.note", "it's -- so"]]],
    ["set app.password=hunter2", [["app.password", "*********(redacted)"]]],
    "set app.size = 2",
    // biome-ignore lint/suspicious/noTemplateCurlyInString: this is SQL's own substitution.
    ["select ${app.size} + 1, '${app.absent}', '${env:HOME}'", [[3, "", "${env:HOME}"]]],
    "reset app.note",
    ["set app.note", [["app.note", "<undefined>"]]],
    "set time zone interval -90 minutes",
    ["select current_timezone()", [["-01:30"]]],
    "reset",
    ["select current_timezone()", [["UTC"]]],
  ]));

test("a known key is checked, and keeps its value after a refusal", async () => {
  const { conf } = freshSession();
  const refusals = [
    ["spark.sql.caseSensitive", "maybe", "INVALID_CONF_VALUE.TYPE_MISMATCH"],
    ["spark.sql.shuffle.partitions", "0", "INVALID_CONF_VALUE.REQUIREMENT"],
    ["spark.sql.session.timeZone", "Mars/Olympus", "INVALID_CONF_VALUE.TIME_ZONE"],
    ["spark.sql.warehouse.dir", "elsewhere", "CANNOT_MODIFY_STATIC_CONFIG"],
    ["spark.sql.legacy.ctePrecedencePolicy", "LEGACY", "NOT_IMPLEMENTED"],
  ];
  for (const [key, value, errorClass] of refusals) {
    const before = conf.get(key);
    await expectAnswer(() => conf.set(key, value), fails(errorClass));
    expect(conf.get(key)).toBe(before);
  }
});

test("a variable keeps its type, and a column hides it", () =>
  script([
    "declare least int default 1",
    "set var least = '4'",
    ["select least + 1, session.least", [[5, 4]]],
    ["select least from values (9) t(least)", [[9]]],
    "set var (least) = (select max(id) from range(3))",
    ["select least", [[2]]],
    "set var least = default",
    ["select least", [[1]]],
    ["declare least = 2", fails("VARIABLE_ALREADY_EXISTS")],
    "drop temporary variable least",
    ["set var least = 1", fails("UNRESOLVED_VARIABLE")],
  ]));
