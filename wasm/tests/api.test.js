// What the calls return.

import assert from "node:assert/strict";
import { test } from "node:test";

import { appImport, appRequire, findCase, now, sample, trust } from "./support/setup.js";

const { compare, Epoch, include, LightClient, QuorateError, verify } = await appImport("quorate");
const bundle = sample("commit.cbor");
const start = () => LightClient.create({ trust, now });

test("results are plain objects", async () => {
  for (const result of [
    await verify(bundle, { trust }),
    await compare(bundle, sample("double-vote-b.cbor"), { trust }),
    await include(bundle, sample("proof.cbor"), { trust }),
  ]) {
    assert.deepEqual(structuredClone(result), result);
  }
});

test("a commit shows its chain and its QCs", async () => {
  const commit = await verify(bundle, { trust });
  const { members, totalPower } = await Epoch.prepare({ trust, config: bundle });
  assert.deepEqual(
    commit.descendants.map(({ round }) => round),
    [commit.round + 1n, commit.round + 2n],
  );
  assert(
    commit.ancestors.length > 0 && commit.ancestors.every(({ round }) => round < commit.round),
  );
  assert.deepEqual([commit.origin, commit.totalPower], [null, totalPower]);
  for (const { power, signers } of commit.certificates) {
    assert.equal(
      power,
      signers.reduce((sum, member) => sum + members[member].power, 0n),
    );
  }
  assert.equal(commit.power, commit.certificates.at(-1).power);
  assert.equal(
    (await verify(sample("commit-compact.cbor"), { trust })).origin,
    commit.ancestors.at(-1).id,
  );
  assert(!("waypoint" in (await verify(sample("epoch-1-end.cbor"), { trust }))));
});

test("a comparison says which side is higher, what is missing, and which was refused", async () => {
  const later = sample("commit-later.cbor");
  assert.equal((await compare(bundle, later, { trust })).higher, "b");
  assert.equal((await compare(later, bundle, { trust })).higher, "a");

  const unnamed = await compare(bundle, sample("broken-lock-compact.cbor"), { trust });
  assert.deepEqual(unnamed.missing, [{ side: "b", record: "qc", round: 8n }]);
  assert.match(unnamed.message, /^broken lock/);

  const bad = sample("bad-quorum.cbor");
  await assert.rejects(compare(bad, bundle, { trust }), { code: "no_quorum", side: "a" });
  await assert.rejects(compare(bundle, bad, { trust }), { code: "no_quorum", side: "b" });
});

test("an error is a QuorateError, whichever entry point threw it", async () => {
  const error = await appRequire("quorate/diem")
    .verify(bundle.subarray(1), { trust })
    .catch((e) => e);
  assert(error instanceof Error && error instanceof QuorateError);
  assert.deepEqual([error.name, error.code], ["QuorateError", "malformed"]);
  assert(!(new Error() instanceof QuorateError));
});

test("a prepared epoch answers as the plain calls do, and lends them nothing", async () => {
  const epoch = await Epoch.prepare({ trust, config: bundle });
  assert.deepEqual([epoch.chain, epoch.number, epoch.trust], ["demo", 1n, trust]);
  assert.deepEqual(epoch.config, new Uint8Array(sample("config.cbor")));
  const [bare, proof, fork] = ["commit-no-config", "proof", "double-vote-b"].map((n) =>
    sample(`${n}.cbor`),
  );
  // Enough calls for the epoch to build its tables.
  for (let i = 0; i < 5; i++) {
    assert.deepEqual(await epoch.verify(bare), await verify(bare, { config: epoch.config }));
    await assert.rejects(epoch.verify(sample("bad-signature.cbor")), { code: "bad_signature" });
  }
  assert.deepEqual(await epoch.compare(bundle, fork), await compare(bundle, fork, { trust }));
  assert.deepEqual(await epoch.include(bundle, proof), await include(bundle, proof, { trust }));
  await assert.rejects(verify(bare, { trust }), { code: "missing_config" });
});

test("an answer is remembered, however its commit was named", async () => {
  const saved = [];
  for (const where of [{}, { bundle }, { at: { epoch: 1, round: 5 } }]) {
    const client = await start();
    await client.update(bundle, { now });
    const before = await client.export();
    await client.include(sample("proof.cbor"), { ...where, now });
    saved.push(await client.export());
    assert.notDeepEqual(saved.at(-1), before);
    assert.deepEqual(saved.at(-1), saved[0]);
  }
});

test("a client proves against the latest commit, a held one, or a bundle", async () => {
  const client = await start();
  const proof = sample("proof.cbor");
  assert.deepEqual([client.latest, client.epoch, client.waypoint], [null, null, null]);
  await assert.rejects(client.include(proof, { now }), { code: "unknown_commit" });

  const entry = await client.include(proof, { bundle, now });
  assert.equal(entry.entry, findCase("inclusion", "proof").entry);
  assert.deepEqual(client.latest, entry.commit);
  assert.deepEqual(await client.include(proof, { now }), entry);
  assert.deepEqual(await client.include(proof, { at: { epoch: 1, round: 5n }, now }), entry);
  assert.deepEqual(await client.checkpoint(1, 5), entry.commit);
  assert.equal(await client.checkpoint(1, 4), null);

  await client.update(sample("commit-later.cbor"), { now });
  await assert.rejects(client.include(proof, { now }), { code: "not_included" });
  assert.deepEqual(await client.include(proof, { bundle, now }), entry);
});

test("a freeze is exported, with its evidence, however it came about", async () => {
  const fork = sample("double-vote-b.cbor");
  for (const freeze of [
    async (client) =>
      assert.equal((await client.update(fork, { now })).conflict.kind, "double_vote"),
    async (client) =>
      assert.equal((await client.submitEvidence(bundle, fork, { now })).kind, "double_vote"),
    (client) =>
      assert.rejects(client.include(sample("proof.cbor"), { bundle: fork, now }), {
        code: "frozen",
      }),
  ]) {
    const client = await start();
    await client.update(bundle, { now });
    assert.equal(await client.evidence(), null);
    await freeze(client);

    const again = await LightClient.import(await client.export());
    assert.equal(await again.status({ now }), "frozen");
    const { a, b, anchor, conflict } = await again.evidence();
    assert.deepEqual(
      conflict.culprits.map(({ member }) => member),
      [1, 2],
    );
    assert.deepEqual((await compare(a, b, anchor)).culprits, conflict.culprits);
  }
});

test("import refuses a damaged state, and another chain's", async () => {
  const state = await (await start()).export();
  await assert.rejects(LightClient.import(state, { trust: "00".repeat(32) }), {
    code: "untrusted_config",
  });
  state[20] ^= 1;
  await assert.rejects(LightClient.import(state), { code: "invalid_state" });
});

test("calls take effect in the order made, awaited or not", async () => {
  const client = await start();
  const names = ["epoch-1-end", "bad-signature", "epoch-2-end", "epoch-3-commit"];
  const updates = names.map((name) => client.update(sample(`${name}.cbor`), { now }));
  const [state] = await Promise.all([client.export(), Promise.allSettled(updates)]);
  assert.equal((await LightClient.import(state)).latest.epoch, 3n);
});

test("time comes from the clock, a Date, or seconds", async (t) => {
  t.mock.timers.enable({ apis: ["Date"], now: now * 1000 });
  const client = await LightClient.create({ trust, trustingPeriod: "1h" });
  assert.deepEqual([client.expiresAt, client.trustingPeriod], [BigInt(now + 3600), "1h"]);
  assert.equal(await client.status({ now: now + 3599.9 }), "active");
  assert.equal(await client.status({ now: new Date((now + 3600) * 1000) }), "expired");

  t.mock.timers.tick(3600_000);
  await assert.rejects(client.update(bundle), { code: "expired" });
  await client.setTrustingPeriod("none");
  assert.deepEqual(
    [await client.update(bundle), client.expiresAt],
    [{ outcome: "advanced" }, null],
  );
});
