// Rehearses a release on Linux x64, with the binary in npm/linux-x64-gnu if `npm run release` has made one.
import { existsSync } from "node:fs";
import { dirname, join } from "node:path";
import { root } from "./entries.mjs";
import { build, node, run } from "./steps.mjs";

const cwd = join(root, "__test__", "deploy");

build({ declarations: true });
if (!existsSync(join(cwd, "node_modules/aws-lambda-ric/rapid-client.node"))) {
  run("npm", ["ci", "--ignore-scripts", "--no-audit", "--no-fund"], { cwd });
  console.error("\n> Compiling Lambda's runtime client, which needs cmake and a C++ compiler");
  const client = join(cwd, "node_modules/aws-lambda-ric");
  // With this Node's own headers, so that none are downloaded.
  const env = { ...process.env, npm_package_config_node_gyp_nodedir: dirname(dirname(process.execPath)) };
  env.npm_config_nodedir = env.npm_package_config_node_gyp_nodedir;
  for (const script of ["preinstall", "postinstall"])
    run("npm", ["run", script], { cwd: client, env, stdio: ["ignore", "ignore", 2] });
}
node(
  "node_modules/vitest/vitest.mjs",
  "run",
  "--config",
  "__test__/deploy/vitest.config.mts",
  ...process.argv.slice(2),
);
