import type { Progress } from "flintframe";
import { clip, palette } from "./terminal.js";

/** Work that ends sooner shows no bar. */
const DELAY_MILLISECONDS = 500;
const FRAME_MILLISECONDS = 100;
const BAR_COLUMNS = 30;

function clock(seconds: number): string {
  const whole = Math.round(seconds);
  return `${Math.floor(whole / 60)}:${String(whole % 60).padStart(2, "0")}`;
}

function size(bytes: number): string {
  return bytes < 1e9 ? `${(bytes / 1e6).toFixed(1)} MB` : `${(bytes / 1e9).toFixed(2)} GB`;
}

/** One line on standard error, redrawn until `close`. */
export class ProgressBar {
  readonly #began = Date.now();
  readonly #timer = setInterval(() => this.#draw(), FRAME_MILLISECONDS).unref();
  /** When the present pass over the input was first heard of, and how far it was then. */
  #pass = { at: 0, share: 0, bytes: 0 };
  #share: number | undefined;
  #bytes = 0;
  #isDrawn = false;

  readonly update = ({ done, total, bytesRead, bytesTotal }: Progress): void => {
    const share = Math.min(bytesTotal ? bytesRead / bytesTotal : done / total, 1);
    if (this.#share === undefined || share < this.#share) this.#pass = { at: Date.now(), share, bytes: bytesRead };
    this.#share = share;
    this.#bytes = bytesRead;
  };

  close(): void {
    clearInterval(this.#timer);
    if (this.#isDrawn) process.stderr.write("\r\x1b[K");
    this.#isDrawn = false;
  }

  #draw(): void {
    const elapsed = Date.now() - this.#began;
    if (elapsed < DELAY_MILLISECONDS) return;
    const room = (process.stderr.columns || 80) - 1;
    const [share, seconds] = [this.#share ?? 0, (Date.now() - this.#pass.at) / 1000];
    let line = clip(`Working  ${clock(elapsed / 1000)}`, room);
    if (share > this.#pass.share && share < 1) {
      const rate = this.#bytes > 0 ? `  ${size((this.#bytes - this.#pass.bytes) / seconds)}/s` : "";
      const left = clock((seconds * (1 - share)) / (share - this.#pass.share));
      const text = clip(` ${String(Math.floor(share * 100)).padStart(2)}%${rate}  ${left} left`, room);
      const columns = Math.min(BAR_COLUMNS, room - text.length);
      const filled = Math.round(share * columns);
      const { accent, dim } = palette(process.stderr);
      line = accent("█".repeat(filled)) + dim("░".repeat(columns - filled)) + text;
    }
    process.stderr.write(`\r${line}\x1b[K`);
    this.#isDrawn = true;
  }
}
