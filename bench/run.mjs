// npm run bench -- [group…] [--only q1,q2] [--engines duckdb,polars,one-thread] [--python] [--no-check] [--chart FILE.svg]
import { fork, spawnSync } from "node:child_process";
import fs from "node:fs";
import os from "node:os";
import path from "node:path";
import { parseArgs } from "node:util";
import { difference } from "./answers.mjs";
import { chart, geometricMean, ratios, table } from "./summary.mjs";
import { groups } from "./workloads/index.mjs";

const ROUNDS = 3;

const { values: options, positionals } = parseArgs({
  allowPositionals: true,
  options: {
    only: { type: "string" },
    engines: { type: "string" },
    python: { type: "boolean", default: false },
    chart: { type: "string" },
    "no-check": { type: "boolean", default: false },
  },
});
const chosen = positionals.length > 0 ? positionals : Object.keys(groups);
const unknown = chosen.find((name) => !groups[name]);
if (unknown) {
  console.error(`There is no group ${unknown}. There are: ${Object.keys(groups).join(", ")}.`);
  process.exit(2);
}

/** An engine's process, which is started again if a query kills it. */
function connect(group, engine) {
  let child;
  const reply = () =>
    new Promise((resolve) => {
      const settle = (message) => {
        child.off("message", settle).off("exit", died);
        resolve(message);
      };
      const died = () => settle({ failure: "the process died" });
      child.once("message", settle).once("exit", died);
    });
  return {
    async ask(request, name) {
      if (!child?.connected) {
        child = fork(path.join(import.meta.dirname, "worker.mjs"), [group, engine], { execArgv: ["--expose-gc"] });
        const started = await reply();
        if (started.failure) return started;
      }
      child.send({ request, name });
      return reply();
    },
    close: () => child?.connected && child.disconnect(),
  };
}

/** The best time of each engine, which take turns so that all suffer the machine's noise alike. */
async function race(engines, query, report) {
  const best = {};
  const failed = new Set();
  for (let round = 0; round < ROUNDS; round++) {
    for (const [name, engine] of Object.entries(engines).filter(([name]) => !failed.has(name))) {
      const { value, failure } = await engine.ask("time", query);
      if (failure) {
        failed.add(name);
        report(name, failure);
      } else best[name] = Math.min(best[name] ?? Number.POSITIVE_INFINITY, value);
    }
  }
  return best;
}

const line = (cells) =>
  console.log(cells.map((cell, place) => String(cell)[place ? "padStart" : "padEnd"](place ? 22 : 16)).join(""));

async function measure(group) {
  const { prepare, queries, ordered, variants = [] } = groups[group];
  const isAsked = (option, name) => options[option]?.split(",").includes(name) ?? true;
  const peers = Object.keys(groups[group].engines)
    .filter((name) => name !== "flintframe" && isAsked("engines", name))
    .filter((name) => options.python || !name.startsWith("py"));
  await prepare();
  const engines = Object.fromEntries(["flintframe", ...peers].map((name) => [name, connect(group, name)]));
  const picked = Object.keys(queries).filter((query) => isAsked("only", query));
  const times = {};
  const notes = [];
  const fault = (note) => {
    notes.push(note);
    process.exitCode = 1;
  };
  line([group, "flintframe", ...peers]);
  for (const query of picked) {
    const report = (name, failure) =>
      (name === "flintframe" ? fault : (note) => notes.push(note))(
        `${query} fails in ${name}: ${failure.slice(0, 120)}`,
      );
    const best = await race(engines, query, report);
    const cell = (name) => (best[name] ? `${best[name].toFixed(0)} ms` : "fails");
    const beside = (peer) => [cell(peer), ...ratios([best], peer).map((ratio) => ratio.toFixed(2))].join("  ");
    times[query] = best;
    line([query, cell("flintframe"), ...peers.map(beside)]);
  }
  const mean = (all) => `${geometricMean(all).toFixed(2)} (of ${all.length})`;
  line(["ours / theirs", "", ...peers.map((peer) => mean(ratios(times, peer)))]);
  const peaks = await Promise.all(Object.values(engines).map((engine) => engine.ask("peakBytes")));
  line(["peak RSS", ...peaks.map(({ value }) => `${(value / 2 ** 20).toFixed(0)} MB`)]);

  // The first peer is the reference.
  if (peers.length > 0 && !options["no-check"]) {
    let agreed = 0;
    for (const query of picked) {
      const theirs = await engines[peers[0]].ask("answer", query);
      if (!theirs.value && !theirs.failure) continue;
      let wrong = theirs.failure;
      for (const name of ["flintframe", ...peers.filter((peer) => variants.includes(peer))]) {
        const ours = await engines[name].ask("answer", query);
        wrong ??= ours.failure ?? difference(ours.value, theirs.value, ordered);
      }
      if (wrong) fault(`${query} differs from ${peers[0]}: ${wrong}`);
      else agreed++;
    }
    notes.push(`${agreed} of ${picked.length} answers agree with ${peers[0]}'s.`);
  }
  console.log(`${notes.join("\n")}\n`);
  for (const engine of Object.values(engines)) engine.close();
  // The queries of a group of two are different jobs, so each is a row of the summary.
  if (Object.keys(queries).length !== 2) return { [group]: times };
  return Object.fromEntries(picked.map((query) => [`${group}, ${query}`, { [query]: times[query] }]));
}

function installPeers() {
  const npm = (command) =>
    spawnSync(`npm ${command}`, { cwd: import.meta.dirname, stdio: "inherit", shell: true }).status === 0;
  if (!npm("ci")) process.exit(1);
  // The binary of nodejs-polars asks for Node 22, so npm leaves it out on 20, where it loads all the same.
  const manifest = path.join(import.meta.dirname, "node_modules/nodejs-polars/package.json");
  const binaries = Object.entries(JSON.parse(fs.readFileSync(manifest, "utf8")).optionalDependencies);
  const [name, version] = binaries.find(([name]) => name.includes(`${process.platform}-${process.arch}`));
  npm(`install --no-save ${name}@${version}`);
}

if (!fs.existsSync(path.join(import.meta.dirname, "node_modules"))) installPeers();
console.log(
  `${os.availableParallelism()} cores of ${os.cpus()[0]?.model}, Node ${process.version}, best of ${ROUNDS}\n`,
);
const results = {};
for (const group of chosen) Object.assign(results, await measure(group));
for (const cells of table(results)) line(cells);
if (options.chart) fs.writeFileSync(options.chart, chart(results));
