// Finds out, by asking the built package, which functions work.
import * as F from "flintframe/functions";

const MOST_ARGUMENTS = 7;
const PLACEHOLDERS = [F.col("a"), "a", 0, (x) => x];

/** Functions that build something other than a call of one particular function. */
const WITHOUT_CALL =
  /^(col|column|lit|expr|broadcast|call_function|call_udf|udf|udtf|arrow_udf|(asc|desc)(_nulls_\w+)?)$/;

function* argumentLists(length) {
  if (length === 0) yield [];
  else for (const rest of argumentLists(length - 1)) for (const last of PLACEHOLDERS) yield [...rest, last];
}

/** The engine's name for what a function of the facade calls, or null if the facade itself refuses. */
function engineName(build) {
  for (let length = 0; length <= 3; length++) {
    for (const args of argumentLists(length)) {
      try {
        return build(...args).expr.name;
      } catch (error) {
        if (error.errorClass === "NOT_IMPLEMENTED") return null;
      }
    }
  }
  throw new Error(`No placeholders fit the parameters of ${build.name}.`);
}

/** `works`, `missing` if the engine refuses it as not implemented, or `unknown` if it has never heard of it. */
async function engineStatus(spark, name) {
  for (let length = 0; length <= MOST_ARGUMENTS; length++) {
    const call = F.call_function(name, Array(length).fill(F.lit(null)));
    const condition = await spark
      .range(1)
      .select(call)
      .columns()
      .then(
        () => "",
        (error) => error.errorClass,
      );
    if (condition === "NOT_IMPLEMENTED") return "missing";
    if (condition === "UNRESOLVED_ROUTINE") return "unknown";
    if (!condition.startsWith("WRONG_NUM_ARGS")) break;
  }
  return "works";
}

/** The status of each function of `flintframe/functions`, and of each that only SQL has. */
export async function functionStatuses(spark) {
  const facade = new Map();
  const called = new Set();
  for (const [name, build] of Object.entries(F)) {
    if (typeof build !== "function") continue;
    const target = WITHOUT_CALL.test(name) ? undefined : engineName(build);
    called.add(target).add(name);
    facade.set(name, target ? await engineStatus(spark, target) : target === null ? "missing" : "works");
  }
  const sqlOnly = new Map();
  for (const [name] of await spark.sql("show functions").collect({ rows: "array" })) {
    if (/^\w+$/.test(name) && !called.has(name)) sqlOnly.set(name, await engineStatus(spark, name));
  }
  return { facade, sqlOnly };
}
