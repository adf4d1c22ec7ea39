import { readlinkSync } from "node:fs";
import { totalmem } from "node:os";

/** The bytes of memory that this machine has, or that its container or its Lambda function is allowed. */
export function machineMemory(): number {
  const lambda = Number(process.env.AWS_LAMBDA_FUNCTION_MEMORY_SIZE) * 2 ** 20;
  return Math.min(totalmem(), process.constrainedMemory?.() || Infinity, lambda || Infinity);
}

/** The name of this machine's time zone. Asking `Intl` loads its data, which takes longer than a small query. */
export function machineTimeZone(): string {
  if (process.env.TZ === undefined) {
    try {
      const linked = /zoneinfo\/(?:posix\/)?(.+)$/.exec(readlinkSync("/etc/localtime"));
      if (linked) return linked[1];
    } catch {
      // Not every system names its zone with a link.
    }
  }
  const zone: string | undefined = Intl.DateTimeFormat().resolvedOptions().timeZone;
  return zone === undefined || zone === "Etc/Unknown" ? "UTC" : zone;
}
