// Builds, then runs every test. With arguments, which go to vitest, it runs only those: `npm test values`.
import { build, node, testRust } from "./steps.mjs";

const chosen = process.argv.slice(2);

build({ declarations: chosen.length === 0 });
if (chosen.length === 0) testRust();
node("node_modules/vitest/vitest.mjs", "run", ...chosen);
