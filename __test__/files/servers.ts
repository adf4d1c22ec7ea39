// Servers on the loopback address, each for one test.

import { createHash } from "node:crypto";
import { createServer, type IncomingMessage, type ServerResponse } from "node:http";
import type { AddressInfo } from "node:net";
import { buffer } from "node:stream/consumers";
import { onTestFinished } from "vitest";

type Handler = (request: IncomingMessage, response: ServerResponse) => unknown;

/** Gives the server's URL. */
export async function serve(handler: Handler): Promise<string> {
  const server = createServer(handler);
  await new Promise<void>((resolve) => server.listen(0, "127.0.0.1", resolve));
  onTestFinished(() => {
    server.closeAllConnections();
    server.close();
  });
  return `http://127.0.0.1:${(server.address() as AddressInfo).port}`;
}

const MODIFIED = new Date("2024-01-31T08:00:00Z");
const tags = new WeakMap<Buffer, string>();

function tagOf(content: Buffer): string {
  if (!tags.has(content)) tags.set(content, `"${createHash("md5").update(content).digest("hex")}"`);
  return tags.get(content) as string;
}

/** Sends the content, or the range of it that is asked for. Gives the count of bytes. */
export function sendRange(request: IncomingMessage, response: ServerResponse, content: Buffer): number {
  const headers = { ETag: tagOf(content), "Last-Modified": MODIFIED.toUTCString() };
  const [, first, last] = /^bytes=(\d+)-(\d+)$/.exec(request.headers.range ?? "") ?? [];
  const body = first === undefined ? content : content.subarray(Number(first), Number(last) + 1);
  if (first === undefined) response.writeHead(200, { ...headers, "Content-Length": body.length });
  else if (body.length === 0) response.writeHead(416);
  else {
    const range = `bytes ${first}-${Number(first) + body.length - 1}/${content.length}`;
    response.writeHead(206, { ...headers, "Content-Length": body.length, "Content-Range": range });
  }
  response.end(body);
  return body.length;
}

export const ACCESS_KEY = "dummy-access-key";
export const SECRET_KEY = "dummy-secret-key";
const PAGE_KEYS = 1000;
const SMALLEST_PART_BYTES = 5 << 20;

const escaped = (text: string) => text.replaceAll("&", "&amp;").replaceAll("<", "&lt;");

/** One bucket, called `bucket`, with as much of S3's protocol as a reader and a writer need. Google's XML API is the same. */
export class Bucket {
  readonly objects = new Map<string, Buffer>();
  /** The parts of each upload that is neither completed nor aborted. */
  readonly uploads = new Map<string, Buffer[]>();
  /** Each as its method, its key and its query. */
  readonly requests: string[] = [];
  /** Every `Authorization` header. */
  readonly signatures = new Set<string>();
  /** A status to answer a request with, in place of serving it. */
  refuse: (request: string) => number | undefined = () => undefined;
  endpoint = "";

  static async start(objects: Record<string, string | Buffer> = {}): Promise<Bucket> {
    const bucket = new Bucket();
    for (const [key, content] of Object.entries(objects)) bucket.objects.set(key, Buffer.from(content));
    bucket.endpoint = await serve(async (request, response) => {
      const body = await buffer(request).catch(() => undefined);
      if (body) bucket.#answer(request, body, response);
    });
    return bucket;
  }

  keys(): string[] {
    return [...this.objects.keys()].sort();
  }

  #answer(request: IncomingMessage, body: Buffer, response: ServerResponse): unknown {
    const { pathname, search, searchParams: query } = new URL(request.url ?? "", this.endpoint);
    const [, name, key] = /^\/([^/]*)\/?(.*)$/s.exec(decodeURIComponent(pathname)) ?? [];
    const xml = (root: string, inner: string, status = 200) =>
      response.writeHead(status, { ETag: '"tag"' }).end(`<?xml version="1.0"?><${root}>${inner}</${root}>`);
    // A real refusal quotes the request, credentials and all.
    const fail = (status: number, code: string) =>
      xml("Error", `<Code>${code}</Code><Request>${request.headers.authorization}</Request>`, status);

    this.requests.push(`${request.method} ${key}${search}`);
    this.signatures.add(request.headers.authorization ?? "");
    const refusal = this.refuse(this.requests.at(-1) as string);
    if (refusal) return fail(refusal, refusal === 403 ? "AccessDenied" : "SlowDown");
    if (name !== "bucket") return fail(404, "NoSuchBucket");

    if (query.has("list-type")) return xml("ListBucketResult", this.#page(query));
    if (query.has("delete")) {
      const keys = [...body.toString().matchAll(/<Key>(.*?)<\/Key>/g)].map(([, each]) => each);
      for (const each of keys) this.objects.delete(each);
      return xml("DeleteResult", keys.map((each) => `<Deleted><Key>${each}</Key></Deleted>`).join(""));
    }
    if (query.has("uploads")) {
      const id = `upload-${this.requests.length}`;
      this.uploads.set(id, []);
      return xml("InitiateMultipartUploadResult", `<UploadId>${id}</UploadId>`);
    }
    const id = query.get("uploadId");
    if (id !== null) {
      const parts = this.uploads.get(id);
      if (!parts) return fail(404, "NoSuchUpload");
      if (request.method === "PUT") {
        parts[Number(query.get("partNumber")) - 1] = body;
        return response.writeHead(200, { ETag: tagOf(body) }).end();
      }
      if (request.method === "POST") {
        if (parts.slice(0, -1).some((part) => part.length < SMALLEST_PART_BYTES)) return fail(400, "EntityTooSmall");
        this.objects.set(key, Buffer.concat(parts));
      }
      this.uploads.delete(id);
      return xml("CompleteMultipartUploadResult", '<ETag>"tag"</ETag>');
    }
    if (request.method === "PUT") {
      this.objects.set(key, body);
      return response.writeHead(200, { ETag: tagOf(body) }).end();
    }
    const content = this.objects.get(key);
    if (!content) return fail(404, "NoSuchKey");
    if (request.method !== "DELETE") return sendRange(request, response, content);
    this.objects.delete(key);
    return response.writeHead(204).end();
  }

  #page(query: URLSearchParams): string {
    const [prefix, after] = [query.get("prefix") ?? "", query.get("continuation-token") ?? ""];
    const keys = this.keys().filter((key) => key.startsWith(prefix) && key > after);
    const entries = keys.slice(0, PAGE_KEYS).map((key) => {
      const content = this.objects.get(key) as Buffer;
      const facts = `<Size>${content.length}</Size><ETag>${tagOf(content)}</ETag><LastModified>${MODIFIED.toISOString()}</LastModified>`;
      return `<Contents><Key>${escaped(key)}</Key>${facts}</Contents>`;
    });
    const next = `<NextContinuationToken>${escaped(keys[PAGE_KEYS - 1] ?? "")}</NextContinuationToken>`;
    return entries.join("") + (keys.length > PAGE_KEYS ? next : "");
  }
}
