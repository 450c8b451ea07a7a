// Uses every entry point, export and field of the release. Run it in samples/.

import { deepStrictEqual as same, ok } from "node:assert";
import { readFileSync as read } from "node:fs";
import { createRequire } from "node:module";

import { compare, Epoch, include, LightClient, QuorateError, verify } from "quorate";
import type * as Q from "quorate";
import * as aptos from "quorate/aptos";
import * as aptosExternal from "quorate/aptos/external";
import * as diem from "quorate/diem";
import * as diemExternal from "quorate/diem/external";
import * as external from "quorate/external";

export type Named = [
  Q.Anchor, Q.Bytes, Q.Certificate, Q.Checkpoint, Q.ClientOptions, Q.Commit, Q.Comparison, Q.Conflict,
  Q.Entry, Q.EpochAnchor, Q.ErrorCode, Q.Evidence, Q.Header, Q.IndexOption, Q.Member, Q.Missing,
  Q.Network, Q.ProofOptions, Q.Relation, Q.Side, Q.Status, Q.TimeOption, Q.Transaction,
  Q.TrustingPeriod, Q.Uint64, Q.Update, external.WasmSource,
];

/** These keys have these values, and these types. There may be more keys. */
function has<T extends object>(found: T, wanted: Partial<NoInfer<T>>): void {
  for (const key of Object.keys(wanted) as (keyof T)[]) same(found[key], wanted[key], String(key));
}

const require = createRequire(import.meta.url);
const trust = read("epoch.txt", "utf8").trim();
const [bundle, rival, proof] = [read("commit.cbor"), read("double-vote-b.cbor"), read("proof.cbor")];
const now = 1790000060;
const entry = Buffer.from("alice pays bob 4").toString("hex");
const fifth = {
  network: "native", chain: "demo", epoch: 1n, basis: "three_chain", round: 5n, size: 4n, nextEpoch: null,
  id: "242cd7af90a1c0f655f85390bd4ed48ab9e5d4539dd30f7a105699991e7bcd9c",
  root: "3e9b70b520cc02fe1f3400a8beff07340842b0991c38e13181067b4a4d2078da",
  timestamp: 1790000005000000n,
} as const;
const culprit = {
  member: 1, power: 25n, key: "63cccc298e31a624d59a537dc4f72ba6176357f37a66d12a34f67909519388f4",
};

const commit = await verify(new Uint8Array(bundle).buffer, { trust: Buffer.from(trust, "hex") });
has(commit, { ...fifth, power: 75n, totalPower: 100n, origin: null });
same([...commit.ancestors, ...commit.descendants].map(({ round }) => round), [1n, 2n, 4n, 6n, 7n]);
has(commit.certificates[5], { round: 7n, power: 75n, signers: [0, 1, 2] });

const later = await compare(bundle, read("commit-later.cbor"), { trust });
ok(later.relation === "extends" && later.higher === "b" && later.culprits.length === 0);
same([later.a.round, later.b.round], [5n, 11n]);
const unproven = await compare(bundle, read("broken-lock-compact.cbor"), { trust });
ok(unproven.relation === "conflict" && unproven.kind === "broken_lock" && unproven.message);
has(unproven.missing[0], { side: "b", record: "qc", round: 8n });
has(await include(bundle, proof, { trust }), { index: 2n, entry });

const refusal: unknown = await compare(bundle, read("bad-quorum.cbor"), { trust }).catch((error) => error);
ok(refusal instanceof QuorateError);
has(refusal, { name: "QuorateError", code: "no_quorum", side: "b" });
has(new QuorateError("frozen", "why", "a"), { code: "frozen", message: "why", side: "a" });
const mistake = await verify(bundle, { trust: "?" }).catch((error) => error);
ok(mistake instanceof TypeError && "code" in mistake && mistake.code === "invalid_argument");

const epoch = await Epoch.prepare({ config: read("config.cbor") });
has(epoch, { network: "native", trust, chain: "demo", number: 1n, totalPower: 100n });
has(epoch.members[1], culprit);
same(Buffer.from(epoch.config), read("config.cbor"));
has(await epoch.verify(read("commit-no-config.cbor")), fifth);
same((await epoch.compare(bundle, bundle)).relation, "same");
has(await epoch.include(bundle, proof, { index: 2 }), { entry });

const saved = await LightClient.import(read("saved.state"), { trust });
has(saved, { network: "native", epoch: 1n, trust, waypoint: null, trustingPeriod: "14d", expiresAt: 1791209605n });
has(saved.latest!, fifth);
has((await saved.checkpoint(1, 5n))!, fifth);
has((await saved.include(proof, { now: new Date(now * 1000) })).commit, fifth);
has(await saved.include(proof, { now, at: { epoch: 1n, round: 5 } }), { entry });
same((await saved.update(read("epoch-1-end.cbor"), { now: BigInt(now) })).outcome, "epoch_changed");
has(await saved.include(proof, { now, bundle }), { entry });
await saved.setTrustingPeriod("12h");
same(await saved.status({ now: now + 86400 }), "expired");
has(await saved.submitEvidence(bundle, rival, { now }), { kind: "double_vote", power: 45n });

const client = await LightClient.create({ trust, trustingPeriod: "none", now });
same((await client.update(bundle, { now })).outcome, "advanced");
const update = await client.update(rival, { now });
ok(update.outcome === "conflict");
has(update.conflict.culprits[0], culprit);
const evidence = (await (await LightClient.import(await client.export())).evidence())!;
same(evidence.conflict, update.conflict);
same((await compare(evidence.a, evidence.b, evidence.anchor)).culprits, update.conflict.culprits);

for (const [loader, name] of [[external, "quorate"], [diemExternal, "diem"], [aptosExternal, "aptos"]] as const) {
  await loader.init(read(require.resolve(`quorate/${name}.wasm`)));
}
for (const quorate of [external, require("quorate") as typeof Q]) {
  has(await quorate.verify(bundle, { trust }), fifth);
}
for (const [network, ...builds] of [["diem", diem, diemExternal], ["aptos", aptos, aptosExternal]] as const) {
  const [config, ledgerInfo] = [read(`${network}-genesis.bcs`), read(`${network}-ledger-info.bcs`)];
  const [waypoint, proof] = [read(`${network}-waypoint.txt`, "utf8").trim(), read(`${network}-transaction.proof`)];
  for (const quorate of [...builds, require(`quorate/${network}`) as typeof Q]) {
    const found = await quorate.include(ledgerInfo, proof, { network, trust: waypoint, config, index: 1n });
    has(found.commit, { network, basis: "ledger_info", round: 3n });
    has(found.transaction!, {
      status: "move_abort", gasUsed: 1n, abortCode: 9223372036854775814n,
      hash: "712dd31073976b0bc1b82d6ef4d98480cbd44dfe9e386f4b9ddfcb74a8677f7c",
    });
    const client = await quorate.LightClient.create({ network, config, now });
    await client.update(ledgerInfo, { now });
    has(await client.include(proof, { index: 1, now }), { entry: found.entry });
    same(client.waypoint, waypoint);
  }
}
