// The table of ratios at the end of a run, and its chart.

/** The peers that a Node program would otherwise use. */
const RIVALS = { duckdb: "DuckDB", polars: "nodejs-polars" };

export const geometricMean = (all) => Math.exp(all.reduce((sum, ratio) => sum + Math.log(ratio), 0) / all.length);

/** Our time over the peer's, for each query that both ran. `times` has each engine's time for each query. */
export const ratios = (times, peer) =>
  Object.values(times).flatMap((best) => (best.flintframe && best[peer] ? best.flintframe / best[peer] : []));

function summarize([name, times]) {
  const behind = Object.entries(times).map(([query, best]) => ({
    query,
    ratio: best.flintframe / Math.min(...Object.keys(RIVALS).map((peer) => best[peer] ?? Number.POSITIVE_INFINITY)),
  }));
  const means = Object.keys(RIVALS).map((peer) => geometricMean(ratios(times, peer)));
  return { name, means, worst: behind.reduce((worst, each) => (each.ratio > worst.ratio ? each : worst)) };
}

const withRivals = (results) =>
  Object.entries(results)
    .map(summarize)
    .filter(({ means }) => means.some(Number.isFinite));

/** `results` has the times of each row. */
export function table(results) {
  const cell = (ratio) => (Number.isFinite(ratio) ? ratio.toFixed(2) : "");
  return [
    ["ours / theirs", ...Object.values(RIVALS), "worst query"],
    ...withRivals(results).map(({ name, means, worst }) => [
      name,
      ...means.map(cell),
      `${worst.query} ${cell(worst.ratio)}`,
    ]),
  ];
}

/** A bar for each row and peer, as SVG. */
export function chart(results) {
  const [LEFT, UNIT, TOP, BAR, LONGEST] = [130, 300, 56, 13, 1.6];
  const colours = ["#d9480f", "#1c7ed6"];
  const rows = withRivals(results);
  const step = BAR * colours.length + 12;
  const [width, height] = [LEFT + UNIT * LONGEST + 50, TOP + rows.length * step + 24];
  const text = (x, y, content, more = "") => `<text x="${Math.round(x)}" y="${y}"${more}>${content}</text>`;
  const bar = (x, y, length, colour) =>
    `<rect x="${x}" y="${y}" width="${Math.round(length)}" height="${BAR - 2}" fill="${colour}"/>`;
  const parts = rows.flatMap(({ name, means }, row) => [
    text(LEFT - 10, TOP + row * step + BAR + 3, name, ' text-anchor="end"'),
    ...means.flatMap((ratio, peer) => {
      const [y, length] = [TOP + row * step + peer * BAR, UNIT * Math.min(ratio, LONGEST)];
      return Number.isFinite(ratio)
        ? [bar(LEFT, y, length, colours[peer]), text(LEFT + length + 5, y + 10, ratio.toFixed(2))]
        : [];
    }),
  ]);
  const legend = Object.values(RIVALS).flatMap((name, peer) => [
    bar(LEFT + 110 * peer, 32, BAR, colours[peer]),
    text(LEFT + 110 * peer + 18, 42, name),
  ]);
  return [
    `<svg xmlns="http://www.w3.org/2000/svg" viewBox="0 0 ${width} ${height}" width="${width}" font-family="sans-serif" font-size="12">`,
    "<title>flintframe's time as a share of each peer's</title>",
    `<rect width="${width}" height="${height}" fill="white"/>`,
    text(LEFT, 20, "flintframe's time as a share of each peer's (shorter is better)", ' font-size="14"'),
    ...legend,
    `<path d="M${LEFT + UNIT} ${TOP - 6}V${height - 22}" stroke="gray" stroke-dasharray="4"/>`,
    text(LEFT + UNIT, height - 8, "the same time", ' text-anchor="middle"'),
    ...parts,
    "</svg>\n",
  ].join("\n");
}
