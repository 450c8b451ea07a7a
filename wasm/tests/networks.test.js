// The other networks: their entry points, and main-net data.

import assert from "node:assert/strict";
import { readdirSync, readFileSync } from "node:fs";
import { join } from "node:path";
import { test } from "node:test";
import { gzipSync } from "node:zlib";

import { entryPoint } from "./support/cases.js";
import { anchorOf, appImport, needsVectors, now, sample, VECTORS } from "./support/setup.js";

for (const network of ["libra", "diem", "open-libra", "aptos"]) {
  const home = entryPoint({ network });
  const anchor = anchorOf(network);
  const bundle = sample(`${network}-ledger-info.bcs`);

  test(`an entry point without ${network} names ${home}`, async () => {
    const client = await (await appImport(home)).LightClient.create({ ...anchor, now });
    const state = await client.export();
    for (const name of ["quorate", "quorate/diem", "quorate/aptos"].filter(
      (name) => name !== home,
    )) {
      const { verify, LightClient } = await appImport(name);
      const pointsHome = { name: "TypeError", message: new RegExp(`${network}[ :][^,]*"${home}"`) };
      await assert.rejects(verify(bundle, anchor), pointsHome);
      await assert.rejects(LightClient.import(state), pointsHome);
    }
  });

  test(`${network}: gzip, addresses and a prepared epoch`, async () => {
    const { Epoch, verify } = await appImport(home);
    const commit = await verify(gzipSync(bundle), anchor);
    assert.equal(commit.network, network);
    assert.equal(commit.basis, "ledger_info");

    const epoch = await Epoch.prepare(anchor);
    assert.equal(epoch.trust, anchor.trust);
    assert.deepEqual(await epoch.verify(bundle), commit);
    const { culprits } = await epoch.compare(bundle, sample(`${network}-rival.bcs`));
    assert.deepEqual(culprits, epoch.members.slice(1, 3));
    assert.match(culprits[0].address, /^([0-9a-f]{32}){1,2}$/);
  });
}

for (const [folder, network] of [
  ["0l-v4", "libra"],
  ["0l-v7", "open-libra"],
]) {
  test(`the ${folder} main net syncs, with every waypoint and proof`, needsVectors, async () => {
    const { LightClient } = await appImport(entryPoint({ network }));
    const path = (...names) => join(VECTORS, "networks", folder, ...names);
    const lines = readFileSync(path("waypoints.txt"), "utf8").trim().split("\n");
    const waypoints = lines.map((line) => line.split(" "));
    const chunks = new Map(readdirSync(path("epochs")).map((name) => [parseInt(name), name]));
    const proofs = new Set(readdirSync(path("proofs")));

    const client = await LightClient.create({
      network,
      trust: waypoints[0][1],
      trustingPeriod: "none",
    });
    for (const [epoch, waypoint] of waypoints) {
      const { outcome } = await client.update(
        readFileSync(path("epochs", chunks.get(Number(epoch)))),
      );
      assert.deepEqual([outcome, client.waypoint], ["epoch_changed", waypoint]);
      for (const name of [...proofs].filter((name) => name.startsWith(`epoch-${epoch}-`))) {
        const index = BigInt(/index-(\d+)/.exec(name)[1]);
        const entry = await client.include(readFileSync(path("proofs", name)), { index });
        assert.deepEqual([entry.index, entry.commit.waypoint], [index, waypoint]);
        assert.equal(entry.transaction.status, "success");
        proofs.delete(name);
      }
    }
    assert.equal(client.epoch, BigInt(Math.max(...chunks.keys()) + 1));
    assert.deepEqual([...proofs], []);
  });
}
