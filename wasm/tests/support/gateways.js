// Gateways of a simulated chain, as files behind a server that can misbehave.

import { execFileSync } from "node:child_process";
import { existsSync, mkdtempSync, readFileSync } from "node:fs";
import { join } from "node:path";
import { setFlagsFromString } from "node:v8";
import { runInNewContext } from "node:vm";

import { listen } from "./server.js";
import { APP, BIN } from "./setup.js";

const folder = mkdtempSync(join(APP, "chain-"));
execFileSync(join(BIN, "quorate-gateways"), [folder]);

export const facts = JSON.parse(readFileSync(join(folder, "chain.json")));

/** What the gateway `name` answers on `route`, if anything. */
export function file(name, route) {
  const path = join(folder, name, "v1", route);
  return existsSync(path) ? readFileSync(path) : undefined;
}

setFlagsFromString("--expose-gc");
const collectGarbage = runInNewContext("gc");

/** Ways to answer in place of `response.end(body)`. */
export const habits = {
  stall() {},
  /** It never ends. A collection meanwhile is what makes Node's `fetch` lose its signal. */
  drip(response, body) {
    setTimeout(collectGarbage, 300);
    let sent = 0;
    const timer = setInterval(() => response.write(body.subarray(sent, ++sent)), 20);
    response.on("close", () => clearInterval(timer));
  },
  cut(response, body) {
    response.write(body.subarray(0, body.length / 2), () => response.socket.end());
  },
  /** Four times what a client takes. */
  flood(response) {
    const block = Buffer.alloc(1 << 20);
    const pour = (left) =>
      left ? response.write(block, (e) => e || pour(left - 1)) : response.end();
    pour(64);
  },
};

/**
 * Serves the gateway `name` until the test ends. `faults` maps the start of a route to a habit.
 * Gives its URL, and the routes that were asked for.
 */
export async function gateway(t, name = "honest", faults = {}) {
  const asked = [];
  const url = await listen(t, (request, response) => {
    const route = request.url.replace("/v1/", "");
    asked.push(route);
    const body = file(name, route);
    response.setHeader("access-control-allow-origin", "*");
    const habit = Object.entries(faults).find(([start]) => route.startsWith(start))?.[1];
    if (habit) habit(response, body);
    else response.writeHead(body ? 200 : 404).end(body);
  });
  return { url, asked };
}
