import { build } from "./steps.mjs";

build({ declarations: true });
