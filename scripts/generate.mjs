// Rewrites the generated files that are committed: src/plan/generated.ts and index.d.ts.
import { node, testRust } from "./steps.mjs";

testRust({ UPDATE: "1" });
node("scripts/build-types.mjs");
