import type * as Arrow from "apache-arrow";

let load = (): Promise<typeof Arrow> => import("apache-arrow");

/** apache-arrow. Loading it takes longer than a small query, so only the calls that return its classes do. */
export function loadArrow(): Promise<typeof Arrow> {
  return load();
}

/**
 * apache-arrow has one copy for `import` and one for `require`, and neither can write the other's tables.
 * The bundle has only `require`, so the entry point for `import` supplies the copy that its users will have.
 */
export function useArrowLoader(loader: () => Promise<typeof Arrow>): void {
  load = loader;
}
