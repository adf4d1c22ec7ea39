// One engine in a process of its own, which times queries and summarises their answers on request.
import { summarize } from "./answers.mjs";

const { engine, files, threads } = JSON.parse(process.argv[2]);
const { open } = await import(`./engines/${engine}.mjs`);
const { run, rows } = await open(files, threads);

const requests = {
  async time(sql) {
    const start = performance.now();
    await run(sql);
    const elapsed = performance.now() - start;
    // The result is freed now, so that it is not this engine's next query that pays for it.
    globalThis.gc();
    return elapsed;
  },
  answer: (sql) => summarize(rows(sql)),
  peakBytes: () => process.resourceUsage().maxRSS * 1024,
};

process.on("message", async ({ request, sql }) => {
  try {
    process.send({ value: await requests[request](sql) });
  } catch (error) {
    process.send({ failure: String(error.message).split("\n")[0] });
  }
});
process.on("disconnect", () => process.exit());
process.send({});
