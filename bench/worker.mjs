// One engine in a process of its own, which times queries and summarises their answers on request.
import { summarize } from "./answers.mjs";
import { groups } from "./workloads/index.mjs";

const [group, engine] = process.argv.slice(2);
const { engines, files, queries } = groups[group];
const { run, rows, peakBytes } = await engines[engine](files);

const requests = {
  async time(query) {
    const start = performance.now();
    await run(query);
    const elapsed = performance.now() - start;
    // The result is freed now, so that it is not this engine's next query that pays for it.
    globalThis.gc();
    return elapsed;
  },
  answer: (query) => rows && summarize(rows(query)),
  peakBytes: () => peakBytes?.() ?? process.resourceUsage().maxRSS * 1024,
};

process.on("message", async ({ request, name }) => {
  try {
    process.send({ value: await requests[request](queries[name]) });
  } catch (error) {
    process.send({ failure: String(error.message).split("\n")[0] });
  }
});
process.on("disconnect", () => process.exit());
process.send({});
