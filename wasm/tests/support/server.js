import { readFile } from "node:fs/promises";
import { createServer } from "node:http";
import { extname, join } from "node:path";

const TYPES = { ".html": "text/html", ".js": "text/javascript", ".mjs": "text/javascript" };

/** Runs `handle` for each request on loopback, until the test ends. */
export async function listen(t, handle) {
  const server = createServer(handle);
  await new Promise((listening) => server.listen(0, "127.0.0.1", listening));
  t.after(() => server.close().closeAllConnections());
  return `http://127.0.0.1:${server.address().port}`;
}

/** Serves folders. `mounts` maps path prefixes, longest first. */
export function serve(t, mounts) {
  return listen(t, async (request, response) => {
    const path = new URL(request.url, "http://localhost").pathname.replace(/\/$/, "/index.html");
    const [prefix, folder] =
      Object.entries(mounts).find(([prefix]) => path.startsWith(prefix)) ?? [];
    try {
      const body = await readFile(join(folder, path.slice(prefix.length)));
      response.writeHead(200, { "content-type": TYPES[extname(path)] ?? "text/plain" }).end(body);
    } catch {
      response.writeHead(404).end();
    }
  });
}
