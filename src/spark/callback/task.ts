import { Ambient, type Job } from "../../native/callback.js";
import { UnsupportedOperationException } from "../../native/errors.js";

let current: TaskContext | undefined;
const ambient = new Ambient<TaskContext>();

/** What a function that runs inside a query or an RDD can learn about its rows. */
export class TaskContext {
  readonly #partition: number | undefined;

  /** @internal */
  constructor(partition: number | undefined) {
    this.#partition = partition;
  }

  /** The context of the function that is running, or null outside one. */
  static get(): TaskContext | null {
    return current ?? ambient.get() ?? null;
  }

  /** The number of the partition that the rows belong to, as `spark_partition_id` gives it. */
  partitionId(): number {
    if (this.#partition !== undefined) return this.#partition;
    throw new UnsupportedOperationException(
      "PARTITION_NOT_KNOWN",
      "This function is not run a partition at a time. If it is a UDF, call asNondeterministic() on it.",
    );
  }

  /** How often this partition was tried before: always 0, since nothing is retried. */
  attemptNumber(): number {
    return 0;
  }
}

/** Runs work in a task's context. With a job, the context outlasts the work's `await`s. */
export function inTask<R>(task: TaskContext, job: Job | undefined, work: () => R): R {
  const outer = current;
  current = task;
  try {
    return job ? ambient.run(task, job, work) : work();
  } finally {
    current = outer;
  }
}
