// npm start server, then: curl 'localhost:3000/?origin=SFO'
import { createServer } from "node:http";
import { createRequire } from "node:module";
import { dirname, join } from "node:path";
import { SparkSession } from "flintframe";
import { flightsRoute } from "./route.js";

const data = join(dirname(createRequire(import.meta.url).resolve("vega-datasets")), "..", "data");
const flights = SparkSession.builder.getOrCreate().read.parquet(join(data, "flights-3m.parquet"));

createServer(flightsRoute(flights)).listen(3000, "127.0.0.1", () =>
  console.log("Try http://localhost:3000/?origin=SFO"),
);
