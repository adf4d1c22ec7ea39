// The groups of the benchmark. Each has:
// - `files` and `prepare`, as `dataset` gives them;
// - `queries`: a name for each value that its engines are asked to run;
// - `engines`: `flintframe`, then its peers. Each is called with the files, in a process of its own, and gives
//   `run(query)`, which is timed, and may give `rows(query)`: the answer as arrays, to be compared with ours;
// - `ordered`, if the rows must come in the same order.
import { rows, small, start } from "./boundary.mjs";
import { groupby, window } from "./groupby.mjs";
import { tpch } from "./tpch.mjs";

export const groups = { tpch, groupby, window, rows, small, start };
