import { appendFileSync, chmodSync, readdirSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { expect, test } from "vitest";
import { run, temporaryFolder } from "../support.js";
import { ANSWER, projectWithProgram, runAsUser, tool } from "./support.js";

test.each([
  ["this Node", [process.execPath]],
  ["Node 22", [tool("node22/bin/node")]],
  ["Node 24", [tool("node24/bin/node")]],
  ["Bun", ["DO_NOT_TRACK=1", tool("@oven/bun-linux-x64/bin/bun"), "--no-install"]],
  [
    "Deno",
    [
      "DENO_NO_UPDATE_CHECK=1",
      tool("@deno/linux-x64-glibc/deno"),
      "run",
      "--cached-only",
      "--allow-ffi",
      "--allow-read",
      "--allow-write",
      "--allow-env",
      "--allow-sys",
    ],
  ],
])("%s gives the same rows", async (_, command) => {
  expect(await runAsUser(projectWithProgram(), `TMPDIR=${temporaryFolder()}`, ...command, "program.mjs")).toBe(ANSWER);
});

test("with no home, only the temporary folder is written, and no socket is opened", async () => {
  const [cwd, temporary] = [projectWithProgram(), temporaryFolder()];
  appendFileSync(
    join(cwd, "program.mjs"),
    `import fs from "node:fs";
    const isSocket = (fd) => fd > 2 && fs.statSync("/proc/self/fd/" + fd, { throwIfNoEntry: false })?.isSocket();
    process.on("exit", () => console.log(fs.readdirSync("/proc/self/fd").filter(isSocket).length));`,
  );
  chmodSync(cwd, 0o555);
  const before = readdirSync(cwd, { recursive: true });
  expect(await run("env", ["-i", `TMPDIR=${temporary}`, process.execPath, "program.mjs"], { cwd })).toBe(
    `${ANSWER}0\n`,
  );
  expect(readdirSync(cwd, { recursive: true })).toEqual(before);
  chmodSync(cwd, 0o755);
});

test("the threads follow the processors, and the memory limit the function's size", async () => {
  const cwd = projectWithProgram();
  writeFileSync(
    join(cwd, "limits.mjs"),
    `import { SparkSession } from "flintframe";
    const spark = SparkSession.builder.getOrCreate();
    const error = await spark.sql("select size(collect_list(id)) from range(40000000)").collect().catch((error) => error);
    console.log(spark.sparkContext.defaultParallelism, error.errorClass);`,
  );
  const output = await run("taskset", ["--cpu-list", "0", process.execPath, "limits.mjs"], {
    cwd,
    env: { AWS_LAMBDA_FUNCTION_MEMORY_SIZE: "256" },
  });
  expect(output).toBe("1 UNABLE_TO_ACQUIRE_MEMORY\n");
});
