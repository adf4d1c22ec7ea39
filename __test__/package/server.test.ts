import { tableFromIPC } from "apache-arrow";
import { expect, test } from "vitest";
import { flightsRoute } from "../../examples/server/route.js";
import { serve } from "../files/servers.js";
import { spark } from "../support.js";

const flights = (count: number) =>
  spark.range(count).selectExpr("int(id) as n", "if(id % 2 = 0, 'SFO', 'JFK') as origin");

test("the route streams JSON Lines or Arrow", async () => {
  const url = await serve(flightsRoute(flights(4)));
  expect(await (await fetch(`${url}/?origin=SFO`)).text()).toBe('{"n":0,"origin":"SFO"}\n{"n":2,"origin":"SFO"}\n');
  const arrow = await fetch(`${url}/?origin=JFK`, { headers: { accept: "application/vnd.apache.arrow.stream" } });
  expect([...(tableFromIPC(await arrow.arrayBuffer()).getChild("n") ?? [])]).toEqual([1, 3]);
  expect((await fetch(url)).status).toBe(400);
});

test("a client that leaves stops a query that would never end", async () => {
  const route = flightsRoute(flights(1e15));
  const client = new AbortController();
  let handled: Promise<void> | undefined;
  const url = await serve((request, response) => {
    handled = route(request, response);
    setImmediate(() => client.abort());
  });
  await expect(fetch(`${url}/?origin=nowhere`, { signal: client.signal })).rejects.toThrow("aborted");
  await expect(handled).resolves.toBeUndefined();
});
