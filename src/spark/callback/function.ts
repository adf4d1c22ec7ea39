// A function that the user gave, and its failures.

import type { Job } from "../../native/callback.js";
import { QueryExecutionException } from "../../native/errors.js";
import { preview } from "../../values/input/kind.js";
import { invalidValue, requireInt, wrongType } from "../arguments.js";
import { inTask, type TaskContext } from "./task.js";

/** Errors of a function's input, which pass through the function and are no fault of its own. */
const passing = new WeakSet<object>();

export class UserFunction {
  readonly call: (...args: unknown[]) => unknown;
  readonly concurrency: number;
  /** Whether its own text asks for its partition. Knowing that costs speed, so other functions go without. */
  readonly readsTask: boolean;
  /** Whether it reads its input with `for await`, and so can wait for it. */
  readonly awaitsInput: boolean;
  name: string;

  /** `otherwise` names a function that has no name of its own. */
  constructor(call: unknown, otherwise: string, concurrency: unknown = 1) {
    if (typeof call !== "function") throw wrongType(`The function of \`${otherwise}\``, "a function", call);
    this.call = call as UserFunction["call"];
    this.name = call.name || otherwise;
    this.concurrency = concurrency === Infinity ? concurrency : requireInt(concurrency, "concurrency");
    if (this.concurrency < 1) throw invalidValue("VALUE_NOT_POSITIVE", "`concurrency` must be at least 1.");
    const source = Function.prototype.toString.call(call);
    this.readsTask = /TaskContext|partitionId/.test(source);
    this.awaitsInput = /\bfor\s+await\b/.test(source);
  }

  renamed(name: string): UserFunction {
    return Object.assign(new UserFunction(this.call, name, this.concurrency), { name });
  }

  /** Runs work that calls the function, in the task's context. What it throws is the function's failure. */
  run<R>(task: TaskContext, job: Job, work: () => R): R {
    try {
      return inTask(task, this.readsTask ? job : undefined, work);
    } catch (cause) {
      throw this.failure(cause);
    }
  }

  failure(cause: unknown, what = "failed"): unknown {
    if (passing.has(cause as object)) return cause;
    const message = (cause as Error | undefined)?.message;
    const text = `The function \`${this.name}\` ${what}: ${typeof message === "string" ? message : preview(cause)}`;
    return passed(new QueryExecutionException("FAILED_EXECUTE_UDF", text, { cause }));
  }

  /** Checks or converts what the function gave. */
  checked<R>(work: () => R): R {
    try {
      return work();
    } catch (cause) {
      throw this.failure(cause, "gave a result that does not fit");
    }
  }
}

/** Marks an error as one that no function it passes through is blamed for. */
export function passed(error: unknown): unknown {
  if (typeof error === "object" && error !== null) passing.add(error);
  return error;
}

export function isThenable(value: unknown): value is PromiseLike<unknown> {
  return typeof value === "object" && typeof (value as PromiseLike<unknown> | null)?.then === "function";
}
