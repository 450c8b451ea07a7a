// Times a catch-up on a fortnight of Aptos beside @noble/curves on the same signatures. It reads what
// `quorate-fortnight` prints. The peer is given its keys decoded.

import assert from "node:assert/strict";
import { json } from "node:stream/consumers";

import { bls12_381 } from "@noble/curves/bls12-381.js";
import { LightClient } from "quorate/aptos";

import { RUN } from "../js/gateway/sync.js";
import { cpuTime } from "./clock.js";

interface Fortnight {
  readonly waypoint: string;
  readonly anchor: string;
  readonly endings: readonly { file: string; message: string; keys: string[]; signature: string }[];
  readonly now: number;
}

const CIPHERSUITE = "BLS_SIG_BLS12381G2_XMD:SHA-256_SSWU_RO_POP_";
const ROUNDS = 3;
const [TARGET, AIM] = [6, 10];

const { waypoint, anchor, endings, now } = (await json(process.stdin)) as Fortnight;
const bytes = (hex: string) => Buffer.from(hex, "hex");

function runsOf<T>(length: number, items: readonly T[]): T[][] {
  const count = Math.ceil(items.length / length);
  return Array.from({ length: count }, (_, i) => items.slice(i * length, (i + 1) * length));
}

/** From the waypoint to the saved state, with `length` endings in each update. */
function catchUp(length: number): () => Promise<void> {
  const records = endings.map(({ file }) => (file.length / 2).toString(16).padStart(8, "0") + file);
  const files = [anchor, ...runsOf(length, records).map((run) => run.join(""))].map(bytes);
  return async () => {
    const start = { network: "aptos", trust: waypoint, trustingPeriod: "15d", now } as const;
    const client = await LightClient.create(start);
    for (const file of files) await client.update(file, { now });
    await client.export();
    assert.equal(client.epoch, BigInt(endings.length + 1));
  };
}

const bls = bls12_381.longSignatures;
const decoded = new Map<string, ReturnType<typeof bls.getPublicKey>>();
for (const key of new Set(endings.flatMap(({ keys }) => keys))) {
  decoded.set(key, bls12_381.G1.Point.fromHex(key));
}
const signed = endings.map(({ message, keys, signature }) => ({
  message: bytes(message),
  keys: keys.map((key) => decoded.get(key) ?? assert.fail()),
  signature: bytes(signature),
}));

async function time(work: () => unknown): Promise<number> {
  const start = cpuTime();
  await work();
  return cpuTime() - start;
}

const ours = [
  { name: "quorate, in one update", work: catchUp(endings.length), best: Infinity },
  {
    name: `quorate, in runs of ${String(RUN)} as from a gateway`,
    work: catchUp(RUN),
    best: Infinity,
  },
];
// The peer is too slow to repeat, so it does a part of its work in each round.
let peer = 0;
for (const part of runsOf(Math.ceil(signed.length / ROUNDS), signed)) {
  for (const one of ours) one.best = Math.min(one.best, await time(one.work));
  peer += await time(() => {
    for (const { message, keys, signature } of part) {
      assert(bls.verify(signature, bls.hash(message, CIPHERSUITE), bls.aggregatePublicKeys(keys)));
    }
  });
}

console.log(`| a fortnight of Aptos (${String(endings.length)} endings) | CPU seconds | speed |`);
console.log("| --- | ---: | ---: |");
for (const { name, best } of [...ours, { name: "@noble/curves", best: peer }]) {
  console.log(`| ${name} | ${(best / 1000).toFixed(2)} | ${(peer / best).toFixed(1)}× |`);
}
const speed = peer / Math.min(...ours.map(({ best }) => best));
const verdict = (goal: number) => `${String(goal)}× is ${speed >= goal ? "met" : "MISSED"}`;
console.log(`\nThe target of ${verdict(TARGET)}, and the aim of ${verdict(AIM)}.`);
