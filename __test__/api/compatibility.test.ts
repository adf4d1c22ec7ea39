import { expect, test } from "vitest";
import { run, runScript } from "../support.js";

test("the engine knows every function that the facade calls", async () => {
  const statuses = (await runScript(`
    import { functionStatuses } from "./scripts/compatibility/functions.mjs";
    const { facade } = await functionStatuses(SparkSession.builder.create());
    console.log(JSON.stringify([...facade]));
  `)) as [name: string, status: string][];
  expect(statuses.length).toBeGreaterThan(500);
  expect(statuses.filter(([, status]) => status === "unknown").map(([name]) => name)).toEqual([]);
});

test("docs/compatibility.md is what the code generates", async () => {
  await expect(run(process.execPath, ["scripts/compatibility.mjs", "--check"])).resolves.toBe("");
});
