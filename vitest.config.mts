import { fileURLToPath } from "node:url";
import { defineConfig } from "vitest/config";

const built = (name: string) => fileURLToPath(new URL(`dist/${name}.mjs`, import.meta.url));

// Tests run against the built package, exactly as Node loads it for users.
export default defineConfig({
  resolve: {
    alias: [
      { find: /^flintframe$/, replacement: built("index") },
      { find: /^flintframe\/(\w+)$/, replacement: built("$1") },
    ],
  },
  test: {
    include: ["__test__/**/*.test.ts"],
    exclude: ["__test__/deploy"],
    server: { deps: { external: [/\/dist\//] } },
    testTimeout: 120_000,
    hookTimeout: 120_000,
  },
});
