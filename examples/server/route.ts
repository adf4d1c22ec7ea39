// An HTTP route that streams a query's rows: GET /?origin=SFO, as JSON Lines or, if the client accepts it, as Arrow.
import type { IncomingMessage, ServerResponse } from "node:http";
import type { DataFrame } from "flintframe";
import * as F from "flintframe/functions";

const ARROW = "application/vnd.apache.arrow.stream";

export function flightsRoute(flights: DataFrame) {
  return async (request: IncomingMessage, response: ServerResponse): Promise<void> => {
    const origin = new URLSearchParams(request.url?.split("?")[1]).get("origin");
    if (origin === null) return void response.writeHead(400).end("Give an airport, as in ?origin=SFO\n");

    // A client that leaves stops the query, even one that has not given a row yet.
    const left = new AbortController();
    response.on("close", () => left.abort());

    const asArrow = request.headers.accept?.includes(ARROW);
    const format = asArrow ? { format: "arrow", ipcFormat: "stream" } : { format: "json" };
    response.setHeader("content-type", asArrow ? ARROW : "application/x-ndjson");
    try {
      // The response sets the pace, so a slow client holds no more than a few batches in memory.
      await flights.filter(F.col("origin").eq(origin)).write.save(response, { ...format, signal: left.signal });
    } catch (error) {
      // A failed write destroys the response, so the client cannot take a part for the whole.
      if (error !== left.signal.reason) console.error(error);
    }
  };
}
