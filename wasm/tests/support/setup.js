// The tests use the packed package, from the folder outside the checkout in which
// scripts/parts/wasm has installed it.

import { readFileSync } from "node:fs";
import { createRequire } from "node:module";
import { join } from "node:path";
import { fileURLToPath, pathToFileURL } from "node:url";

export const ROOT = fileURLToPath(new URL("../../..", import.meta.url));
export const SAMPLES = join(ROOT, "fixtures/samples");
export const BIN = join(process.env.CARGO_TARGET_DIR ?? join(ROOT, "target"), "debug");
export const VECTORS = process.env.QUORATE_VECTORS;
export const APP = process.env.QUORATE_APP;
if (!APP) throw new Error("QUORATE_APP is not set: run scripts/test wasm");

export const needsVectors = { skip: !VECTORS && "needs QUORATE_VECTORS" };

/** `require` and `import`, as they resolve in that folder. */
export const appRequire = createRequire(join(APP, "package.json"));
export const appImport = (await import(pathToFileURL(join(APP, "import.mjs")))).default;

let copies = 0;

/** An entry point with a state of its own, for a test that breaks things. */
export function freshImport(name) {
  const file = appRequire.resolve(name).replace(/\.cjs$/, ".mjs");
  return import(`${pathToFileURL(file)}?${++copies}`);
}

export const sample = (name) => readFileSync(join(SAMPLES, name));
export const cases = JSON.parse(sample("cases.json"));
export const trust = sample("epoch.txt").toString().trim();

/** A time at which the samples are fresh. */
export const now = Number(cases.sync[0].now);

export const findCase = (kind, name) => cases[kind].find((found) => found.name === name);

/** The options for a network's first epoch. */
export function anchorOf(network) {
  const trust = sample(`${network}-waypoint.txt`).toString().trim();
  return { network, trust, config: sample(`${network}-genesis.bcs`) };
}
