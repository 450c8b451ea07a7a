// What real chains and strangers do to a client, and what it must do then.

import assert from "node:assert/strict";
import { readdirSync, readFileSync } from "node:fs";
import { join } from "node:path";
import { describe, test } from "node:test";

import { anchorOf, appImport, needsVectors, now, sample, trust, VECTORS } from "./support/setup.js";

const [native, diem, aptos] = await Promise.all(
  ["quorate", "quorate/diem", "quorate/aptos"].map(appImport),
);
const DAY = 86400;
const reopened = async (quorate, client) => quorate.LightClient.import(await client.export());

test("a client with no commit starts afresh from its anchor, and one with a commit does not", async () => {
  const client = await native.LightClient.create({ trust, now: DAY });
  await assert.rejects(client.update(sample("commit.cbor"), { now }), { code: "expired" });
  await assert.rejects(client.takeAnchor({ trust: "00".repeat(32), now }), {
    code: "untrusted_config",
  });
  await client.takeAnchor({ trust, now });
  assert.equal(await (await reopened(native, client)).status({ now }), "active");

  await client.update(sample("commit.cbor"), { now });
  await client.takeAnchor({ trust, now: now + 20 * DAY });
  assert.equal(await client.status({ now: now + 20 * DAY }), "expired");
});

test("an old commit never shortens trust", async () => {
  const later = now + 30 * DAY;
  const client = await native.LightClient.create({ trust, now: later });
  const { expiresAt } = client;
  assert.deepEqual(await client.update(sample("commit.cbor"), { now: later }), {
    outcome: "advanced",
  });
  assert.equal(client.expiresAt, expiresAt);
});

test("a waypoint is as old as its ending", async () => {
  const later = { now: now + 400 * DAY };
  const client = await aptos.LightClient.create({ ...anchorOf("aptos"), ...later });
  await assert.rejects(client.update(sample("aptos-ledger-info.bcs"), later), { code: "expired" });
});

test("a rival of an older commit proves nothing, also after an export", async () => {
  const client = await native.LightClient.create({ trust, now });
  for (const name of ["commit.cbor", "commit-later.cbor"])
    await client.update(sample(name), { now });
  const rival = { bundle: sample("double-vote-b.cbor"), now };
  const proving = (await reopened(native, client)).include(sample("proof.cbor"), rival);
  await assert.rejects(proving, { code: /^(frozen|needs_evidence)$/ });
});

test("an empty epoch-change proof is known", async () => {
  const client = await diem.LightClient.create({ ...anchorOf("diem"), now });
  assert.deepEqual(await client.update(Uint8Array.of(0, 0), { now }), { outcome: "known" });
});

describe("the vectors of faults", needsVectors, () => {
  const path = (...names) => join(VECTORS, "faults", ...names);
  const reader = (fault) => (name) => readFileSync(path(fault, name));

  /** A client that was given `names` in turn, by default every numbered file. */
  async function synced(quorate, fault, options, names) {
    const files = readdirSync(path(fault)).sort();
    const read = reader(fault);
    const trust = read(files.find((name) => name.endsWith(".txt")))
      .toString()
      .trim();
    const client = await quorate.LightClient.create({ trust, ...options });
    for (const name of names ?? files.filter((name) => /^e?\d+\./.test(name))) {
      await client.update(read(name), { now: options.now });
    }
    return reopened(quorate, client);
  }

  for (const [fault, epoch] of [
    ["duplicate-key", 3n],
    ["zero-power", 3n],
    ["non-canonical-key", 2n],
  ]) {
    test(fault, async () => {
      const client = await synced(diem, fault, { network: "diem", trustingPeriod: "none" });
      assert.equal(client.epoch, epoch);
    });
  }

  test("culprit-in-a-later-round", async (t) => {
    const read = reader(t.name);
    const trust = read("epoch.txt").toString().trim();
    const { culprits } = await native.compare(read("a.cbor"), read("b.cbor"), { trust });
    assert.deepEqual(
      culprits.map(({ member }) => member),
      [0, 1, 3],
    );
  });

  test("fork-from-older-commit", async (t) => {
    const [read, now] = [reader(t.name), 1790000600];
    const client = await synced(native, t.name, { now }, ["round5.cbor", "round100.cbor"]);
    await client.include(read("proof.cbor"), { bundle: read("round5.cbor"), now });
    const proving = client.include(read("fork-proof.cbor"), { bundle: read("fork5.cbor"), now });
    await assert.rejects(proving, { code: /^(frozen|needs_evidence)$/ });
  });

  test("newer-transaction-info", async (t) => {
    const read = reader(t.name);
    const options = { network: "aptos", config: read("genesis.bcs"), index: 1 };
    await assert.rejects(aptos.include(read("newer.proof"), options), {
      code: "unsupported_version",
    });
  });

  test("proof-20-epochs-back", async (t) => {
    const [read, now] = [reader(t.name), 1790259260];
    const client = await synced(native, t.name, { now });
    const { commit } = await client.include(read("p17.cbor"), { bundle: read("e17.cbor"), now });
    assert.equal(client.epoch - commit.epoch, 20n);
  });

  test("stale-waypoint", async (t) => {
    const options = { network: "aptos", now: 1777280000 };
    await assert.rejects(synced(aptos, t.name, options, ["ending.bcs", "late.bcs"]), {
      code: "expired",
    });
  });
});
