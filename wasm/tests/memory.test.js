// The module's memory: it stays small without any `free`, and running out of it loses nothing.

import assert from "node:assert/strict";
import { test } from "node:test";

import { freshImport, now, sample, trust } from "./support/setup.js";

const [bundle, config] = [sample("commit.cbor"), sample("config.cbor")];
const MiB = 1 << 20;

/** A copy of the package, and the memory of each instance that it starts. */
async function watched(t) {
  const memories = [];
  const instantiate = WebAssembly.instantiate;
  t.mock.method(WebAssembly, "instantiate", async (...given) => {
    const instance = await instantiate(...given);
    memories.push(instance.exports.memory);
    return instance;
  });
  return { ...(await freshImport("quorate")), memories };
}

/** Takes every page that `memory` could still get, so that its next allocation fails. */
function exhaust(memory) {
  for (let pages = 1 << 15; pages >= 1; pages /= 2) {
    try {
      memory.grow(pages);
    } catch {
      // Fewer may still fit.
    }
  }
}

test("a busy loop that frees nothing does not grow the module", async (t) => {
  const { Epoch, LightClient, verify, memories } = await watched(t);
  // Held to the end, so the garbage collector cannot be what keeps the memory down.
  const held = [];
  const churn = async (times) => {
    for (let i = 0; i < times; i++) {
      const client = await LightClient.create({ config, now });
      await client.update(sample("commit-compact.cbor"), { now });
      held.push(
        client,
        await Epoch.prepare({ config }),
        await LightClient.import(await client.export()),
      );
      await verify(bundle.subarray(1), { trust }).catch(() => {});
      await LightClient.import(bundle).catch(() => {});
    }
  };
  await churn(100);
  const settled = memories[0].buffer.byteLength;
  await churn(1000);
  assert.deepEqual(
    memories.map(({ buffer }) => buffer.byteLength),
    [settled],
  );

  // The first of them lost their slots long ago, and still work.
  assert.deepEqual(await held[0].update(sample("commit-later.cbor"), { now }), {
    outcome: "advanced",
  });
  assert.equal((await held[1].verify(bundle)).round, 5n);
  assert.equal(held[2].latest.round, 5n);
});

test("many clients at once each keep their own state", async (t) => {
  const { LightClient } = await watched(t);
  const clients = await Promise.all(
    Array.from({ length: 40 }, () => LightClient.create({ trust, now })),
  );
  const fork = sample("double-vote-b.cbor");
  for (const [i, client] of clients.entries()) await client.update(i % 3 ? bundle : fork, { now });
  for (const [i, client] of clients.entries()) {
    assert.equal((await client.update(bundle, { now })).outcome, i % 3 ? "known" : "conflict");
  }
});

test("oversized input is refused before the module sees it", async (t) => {
  const { compare, LightClient, verify, memories } = await watched(t);
  const large = new Uint8Array(16 * MiB + 1);
  await assert.rejects(verify(large, { trust }), { name: "QuorateError", code: "too_large" });
  await assert.rejects(verify(bundle, { config: large }), { code: "too_large" });
  await assert.rejects(compare(bundle, large, { trust }), { code: "too_large", side: "b" });
  await assert.rejects(LightClient.import(new ArrayBuffer(192 * MiB + 1)), { code: "too_large" });
  assert.equal(memories.length, 0);
  await assert.rejects(verify(large.subarray(1), { trust }), { code: "malformed" });
});

test("the memory that a large input took is given back", async (t) => {
  const { LightClient, memories } = await watched(t);
  const client = await LightClient.create({ trust, now });
  await assert.rejects(LightClient.import(new Uint8Array(100 * MiB)), { code: "invalid_state" });
  assert.deepEqual(await client.update(bundle, { now }), { outcome: "advanced" });
  assert(memories.length === 2 && memories[1].buffer.byteLength < 4 * MiB);
});

test("after running out of memory, the same clients and epochs go on", async (t) => {
  const { Epoch, LightClient, memories } = await watched(t);
  const epoch = await Epoch.prepare({ config });
  const client = await LightClient.create({ trust, now });
  await client.update(bundle, { now });

  exhaust(memories[0]);
  const failed = client.update(new Uint8Array(8 * MiB), { now });
  const queued = client.update(sample("double-vote-b.cbor"), { now });
  await assert.rejects(
    failed,
    (error) => /without a verdict/.test(error.message) && !("code" in error),
  );
  assert.equal((await queued).outcome, "conflict");
  assert.equal((await epoch.verify(bundle)).round, 5n);
  assert.equal(memories.length, 2);
});

test("an instance that trapped halfway through a change is not used again", async (t) => {
  const instantiate = WebAssembly.instantiate;
  let traps = 1;
  t.mock.method(WebAssembly, "instantiate", async (...given) => {
    const { exports } = await instantiate(...given);
    const client_update = (...values) => {
      const reply = exports.client_update(...values);
      // A real trap: there is no client in this slot. It also leaves the slots locked.
      return traps-- > 0 ? exports.client_status(999, 0n) : reply;
    };
    return { exports: { ...exports, client_update } };
  });
  const client = await (await freshImport("quorate")).LightClient.create({ trust, now });
  await assert.rejects(
    client.update(bundle, { now }),
    ({ cause }) => cause instanceof WebAssembly.RuntimeError,
  );
  assert.equal(client.latest, null);
  assert.deepEqual(await client.update(bundle, { now }), { outcome: "advanced" });
});

test("a failure to start is tried again", async (t) => {
  const { verify } = await freshImport("quorate");
  for (const step of ["compile", "instantiate"]) {
    const failing = t.mock.method(WebAssembly, step, () =>
      Promise.reject(new RangeError("no memory")),
    );
    await assert.rejects(verify(bundle, { trust }), /no memory/);
    failing.mock.restore();
  }
  assert.equal((await verify(bundle, { trust })).round, 5n);
});
