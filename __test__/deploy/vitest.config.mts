import { defineConfig } from "vitest/config";
import main from "../../vitest.config.mjs";

export default defineConfig({
  ...main,
  test: {
    ...main.test,
    include: ["__test__/deploy/*.test.ts"],
    exclude: [],
    globalSetup: "__test__/deploy/registry.mjs",
    testTimeout: 300_000,
  },
});
