const SCRIPTS = ["vega@5", "vega-lite@5", "vega-embed@6"].map((name) => `https://cdn.jsdelivr.net/npm/${name}`);

/** A Vega-Lite specification with its data inside. `JSON.stringify` gives it, and Deno's Jupyter kernel draws it. */
export class Chart {
  /** The version of Vega-Lite that it is written for. */
  readonly $schema: string = "https://vega.github.io/schema/vega-lite/v5.json";
  /** The points that are drawn, which the engine has reduced from the frame's rows. */
  declare readonly data: { values: Record<string, unknown>[] };
  [property: string]: unknown;

  /** @internal */
  constructor(specification: object) {
    Object.assign(this, specification);
  }

  /** A web page that draws the chart. It loads Vega from a CDN, and sends the data nowhere. */
  toHTML(): string {
    // Escaped, so that no value can end the script.
    const specification = JSON.stringify(this).replaceAll("<", "\\u003c");
    const scripts = SCRIPTS.map((source) => `<script src="${source}"></script>\n`).join("");
    return `<!doctype html>\n<meta charset="utf-8">\n<title>Chart</title>\n${scripts}<div id="chart"></div>\n<script>vegaEmbed("#chart", ${specification});</script>\n`;
  }

  /** Writes the web page or, to a path that ends in `.json`, the specification. */
  async save(path: string): Promise<void> {
    const { writeFile } = await import("node:fs/promises");
    await writeFile(path, /\.json$/i.test(path) ? `${JSON.stringify(this)}\n` : this.toHTML());
  }

  /** @internal */
  [Symbol.for("Jupyter.display")](): Record<string, unknown> {
    return {
      "application/vnd.vegalite.v5+json": { ...this },
      "text/plain": `Chart of ${this.data.values.length} points`,
    };
  }
}
