// What the calls take, and what they refuse.

import assert from "node:assert/strict";
import { test } from "node:test";
import { inspect } from "node:util";
import { runInNewContext } from "node:vm";

import { appImport, now, sample, trust } from "./support/setup.js";

const { compare, Epoch, include, LightClient, verify } = await appImport("quorate");
const [bundle, proof] = [sample("commit.cbor"), sample("proof.cbor")];
const commit = await verify(bundle, { trust });
const client = await LightClient.create({ trust, now });
const epoch = await Epoch.prepare({ trust, config: bundle });

/** The same bytes in each form that a caller may have them in. */
function forms(bytes) {
  const padded = new Uint8Array([1, 2, 3, ...bytes, 4]);
  const shared = new Uint8Array(new SharedArrayBuffer(bytes.length));
  shared.set(bytes);
  const foreign = runInNewContext("new Uint8Array(bytes)", { bytes });
  const buffer = Buffer.from(padded.buffer, 3, bytes.length);
  return [
    new Uint8Array(bytes).buffer,
    padded.subarray(3, -1),
    buffer,
    shared,
    foreign,
    foreign.buffer,
  ];
}

function transferred() {
  const bytes = new Uint8Array(bundle);
  structuredClone(bytes, { transfer: [bytes.buffer] });
  return [bytes, bytes.buffer];
}

test("bytes and hashes come in any form", async () => {
  for (const form of forms(bundle)) assert.deepEqual(await verify(form, { trust }), commit);
  for (const form of [...forms(Buffer.from(trust, "hex")), `0x${trust.toUpperCase()}`]) {
    assert.deepEqual(await verify(bundle, { trust: form }), commit);
  }
});

test("changing an argument after the call changes nothing", async () => {
  const buffers = [bundle, Buffer.from(trust, "hex"), sample("config.cbor"), await client.export()];
  const [bytes, hash, config, state] = buffers.map((buffer) => Buffer.from(buffer));
  const options = { trust: hash, config };
  const calls = [verify(bytes, options), Epoch.prepare(options), LightClient.import(state)];
  for (const buffer of [bytes, hash, config, state]) buffer.fill(0);
  options.network = "aptos";
  const [found, prepared, imported] = await Promise.all(calls);
  assert.deepEqual([found, prepared.trust, imported.trust], [commit, trust, trust]);
});

test("changing a result changes nothing", async () => {
  (await client.export()).fill(0);
  epoch.config.fill(0);
  assert.equal(
    (await LightClient.import(await client.export(), { config: epoch.config })).trust,
    trust,
  );
});

const junk = [null, true, Symbol("junk"), () => 1, [1, 2], new Uint16Array(32), new Map()];
const fakeBuffer = { [Symbol.toStringTag]: "ArrayBuffer", byteLength: 4, length: 4 };
const notBytes = [
  ...junk,
  {},
  7,
  "a1",
  fakeBuffer,
  new DataView(new ArrayBuffer(32)),
  ...transferred(),
];
const notUint64 = [...junk, -1, -1n, 1.5, NaN, 2 ** 53, 2n ** 64n, "1"];

const wrong = {
  bundle: [
    [...notBytes, undefined],
    (value) => verify(value, { trust }),
    (value) => compare(bundle, value, { trust }),
    (value) => include(bundle, value, { trust }),
    (value) => epoch.verify(value),
    (value) => client.update(value, { now }),
    (value) => client.submitEvidence(value, bundle, { now }),
    (value) => client.include(value, { now }),
    (value) => LightClient.import(value),
  ],
  anchor: [
    [
      ...junk,
      undefined,
      trust,
      {},
      { Trust: trust, config: bundle },
      { trust, network: "bitcoin" },
    ],
    (value) => verify(bundle, value),
    (value) => Epoch.prepare(value),
    (value) => LightClient.create(value),
  ],
  trust: [
    [...notBytes, "", trust.slice(1), `1:${trust}`, "\ud800", "a".repeat(1e7), new Uint8Array(31)],
    (value) => verify(bundle, { trust: value }),
    (value) => verify(bundle, { trust: value, config: sample("config.cbor") }),
  ],
  config: [notBytes, (value) => verify(bundle, { trust, config: value })],
  "64-bit number": [
    notUint64,
    (value) => include(bundle, proof, { trust, index: value }),
    (value) => client.checkpoint(1, value),
    (value) => client.include(proof, { at: { epoch: value, round: 1 }, now }),
  ],
  time: [
    [...junk, -1, NaN, Infinity, "1790000060", new Date(NaN), now * 1000, BigInt(now) * 1000n],
    (value) => LightClient.create({ trust, now: value }),
    (value) => client.update(bundle, { now: value }),
    (value) => client.status({ now: value }),
  ],
  "time without its name": [[now, new Date()], (value) => client.update(bundle, value)],
  period: [
    [...junk, 14, "14", "0d", "-1d", "1.5h", "forever"],
    (value) => LightClient.create({ trust, trustingPeriod: value }),
    (value) => client.setTrustingPeriod(value),
  ],
};

for (const [name, [values, ...calls]] of Object.entries(wrong)) {
  test(`a wrong ${name} is a TypeError`, async () => {
    const before = await client.export();
    for (const call of calls) {
      for (const value of values) {
        const what = `${call} with ${inspect(value, { maxStringLength: 80 })}`;
        await assert.rejects(call(value), { name: "TypeError", code: "invalid_argument" }, what);
      }
    }
    assert.deepEqual([await verify(bundle, { trust }), await client.export()], [commit, before]);
  });
}

test("the usual slips are named", async () => {
  await assert.rejects(client.status({ now: now * 1000 }), /looks like milliseconds/);
  await assert.rejects(client.include(proof, { bundle, at: { epoch: 1, round: 5 } }), /not both/);
  await assert.rejects(Epoch.prepare({ trust }), /from a config/);
  assert.throws(() => new LightClient({ trust }), /LightClient\.create/);
  assert.throws(() => new Epoch({ trust }), /Epoch\.prepare/);
});

test("every truncation is refused, and the module goes on", async () => {
  const compact = sample("commit-compact.cbor");
  for (let length = 0; length < compact.length; length++) {
    await assert.rejects(verify(compact.subarray(0, length), { trust }), { code: "malformed" });
  }
  assert.deepEqual(await verify(bundle, { trust }), commit);
});
