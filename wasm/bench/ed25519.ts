// Times the package beside the JavaScript peers, on the same signatures. The contenders take turns,
// and each keeps its best. WebCrypto has its keys imported beforehand.

import assert from "node:assert/strict";
import { cpus } from "node:os";

import { ed25519 } from "@noble/curves/ed25519.js";
import sodium from "libsodium-wrappers";
import { Epoch, verify } from "quorate";

import { cpuTime } from "./clock.js";
import { type Signed, type Workload, workload } from "./workload.js";

/** Many short rounds, so that on a shared machine every contender meets a quiet moment. */
const ROUNDS = new Map([
  [4, 60],
  [100, 60],
  [1000, 5],
]);

/** A sample repeats its call for at least this long, to get well past the clock's resolution. */
const SAMPLE_MS = 10;

const COLD = "quorate, from bytes";

/** What the package is held to, on 100 validators. */
const AIMS = new Map([
  ["libsodium-wrappers", 3.5],
  ["@noble/curves", 40],
]);

interface Contender {
  readonly name: string;
  readonly accepts: () => boolean | Promise<boolean>;
  readonly clock?: () => number;
}

async function contenders({ bundle, trust, signatures }: Workload): Promise<Contender[]> {
  const epoch = await Epoch.prepare({ trust, config: bundle });
  const imported = await Promise.all(
    signatures.map(async (signed) => ({
      ...signed,
      handle: await crypto.subtle.importKey("raw", signed.key, "Ed25519", false, ["verify"]),
    })),
  );
  const subtle = (s: (typeof imported)[number]) =>
    crypto.subtle.verify("Ed25519", s.handle, s.signature, s.message);
  const allAtOnce = async () => (await Promise.all(imported.map(subtle))).every(Boolean);
  const loop =
    (check: (signature: Uint8Array, message: Uint8Array, key: Uint8Array) => boolean) => () =>
      signatures.every((s: Signed) => check(s.signature, s.message, s.key));
  return [
    { name: COLD, accepts: async () => (await verify(bundle, { trust })).round === 1n },
    {
      name: "quorate, prepared epoch",
      accepts: async () => (await epoch.verify(bundle)).round === 1n,
    },
    {
      name: "libsodium-wrappers",
      accepts: loop((...s) => sodium.crypto_sign_verify_detached(...s)),
    },
    { name: "@noble/curves", accepts: loop((...s) => ed25519.verify(...s)) },
    { name: "WebCrypto", accepts: allAtOnce },
    {
      name: "WebCrypto, wall time on all cores",
      accepts: allAtOnce,
      clock: () => performance.now(),
    },
  ];
}

/** Milliseconds for one call. */
async function sample({ name, accepts, clock = cpuTime }: Contender): Promise<number> {
  const start = clock();
  for (let calls = 1; ; calls++) {
    assert(await accepts(), `${name} refused good signatures`);
    const elapsed = clock() - start;
    if (elapsed >= SAMPLE_MS) return elapsed / calls;
  }
}

/** Each contender's best time, over rounds in which they take turns. */
async function race(work: Workload, rounds: number): Promise<Map<string, number>> {
  const all = await contenders(work);
  const best = new Map<string, number>();
  for (let round = 0; round < rounds; round++) {
    for (const contender of all) {
      best.set(
        contender.name,
        Math.min(await sample(contender), best.get(contender.name) ?? Infinity),
      );
    }
  }
  return best;
}

const sizes = process.argv.length > 2 ? process.argv.slice(2).map(Number) : [...ROUNDS.keys()];
if (!sizes.every((size) => Number.isInteger(size) && size >= 1 && size <= 10_000)) {
  console.error(
    "usage: wasm/bench/run [aptos | VALIDATORS...]   from 1 to 10000; 4, 100 and 1000 by default",
  );
  process.exit(2);
}

await sodium.ready;
const results: { work: Workload; times: Map<string, number> }[] = [];
for (const size of sizes) {
  const work = workload(size);
  results.push({ work, times: await race(work, ROUNDS.get(size) ?? 5) });
}

const ratio = (times: Map<string, number>, name: string) =>
  (times.get(name) ?? NaN) / (times.get(COLD) ?? NaN);
const row = (first: string, cells: string[]) => `| ${[first, ...cells].join(" | ")} |`;

console.log(`Node ${process.versions.node} on ${cpus()[0]?.model ?? "an unknown CPU"}`);
console.log("Milliseconds, and their ratio to the first row\n");
const titles = results.map(
  ({ work }) => `${String(work.validators)} (${String(work.signatures.length)})`,
);
console.log(row("validators (signatures)", titles));
console.log(
  row(
    "---",
    titles.map(() => "---:"),
  ),
);
for (const name of results[0]?.times.keys() ?? []) {
  const cell = (times: Map<string, number>) =>
    `${(times.get(name) ?? NaN).toFixed(2)} (${ratio(times, name).toFixed(1)}×)`;
  console.log(
    row(
      name,
      results.map(({ times }) => cell(times)),
    ),
  );
}

const hundred = results.find(({ work }) => work.validators === 100);
if (hundred) {
  console.log();
  for (const [name, aim] of AIMS) {
    const found = ratio(hundred.times, name);
    const verdict = `the aim of ${String(aim)}× is ${found >= aim ? "met" : "MISSED"}`;
    console.log(`On 100 validators, ${found.toFixed(1)}× as fast as ${name}: ${verdict}.`);
  }
}
