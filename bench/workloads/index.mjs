// The groups of the benchmark. Each has:
// - `files` and `prepare`, as `dataset` gives them;
// - `queries`: a name for each value that its engines are asked to run;
// - `engines`: `flintframe`, then its peers. Each is called with the files, in a process of its own, and gives
//   `run(query)`, which is timed, and may give `rows(query)`: the answer as arrays, to be compared with ours.
//   One that works in another process gives `peakBytes()` too. Those whose names begin with `py` need `--python`;
// - `variants`, if some peers are other ways to ask flintframe, whose answers are checked too;
// - `ordered`, if the rows must come in the same order.
import { rows, small, start } from "./boundary.mjs";
import { convert, convertLarge, show } from "./convert.mjs";
import { groupby, window } from "./groupby.mjs";
import { expressions } from "./polars.mjs";
import { tpch } from "./tpch.mjs";
import { udf } from "./udf.mjs";

export const groups = {
  tpch,
  groupby,
  window,
  expressions,
  rows,
  small,
  start,
  convert,
  "convert-large": convertLarge,
  show,
  udf,
};
