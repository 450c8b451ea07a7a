// A wallet's questions, beyond the outcomes that the samples' cases state.

import assert from "node:assert/strict";
import { test } from "node:test";

import { anchorOf, appImport, findCase, now, sample, trust } from "./support/setup.js";

const aptos = await appImport("quorate/aptos");
const paying = findCase("details", "aptos-payment");
const holding = findCase("answers", "aptos-balance");
const anchor = { network: "aptos", trust: paying.trust, config: sample(paying.config) };
const [payment, state] = [sample(paying.proof), sample(holding.proof)];
const [{ to }, { address }] = [paying.payments[0], holding.question];

test("answers are plain objects, and amounts are bigints", async () => {
  const held = await aptos.balance(address, state, anchor);
  const paid = await aptos.payment(payment, { ...anchor, to, amount: 1 });
  assert.deepEqual([held.balance, paid.received], [BigInt(holding.balance), 250n]);
  assert.deepEqual(structuredClone([held, paid]), [held, paid]);
  const most = await aptos.payment(payment, { ...anchor, to, amount: 2n ** 128n - 1n });
  assert.equal(most.paid, false);
  assert.deepEqual(
    await aptos.include(payment, payment, anchor),
    await aptos.include(payment, anchor),
  );
});

test("an event that does not name its coin has its handle, and no amount received", async () => {
  const { proof } = findCase("details", "aptos-script");
  const { paid, received, events } = await aptos.payment(sample(proof), {
    ...anchor,
    to,
    amount: 71,
  });
  assert.deepEqual([paid, received, events[0].account], [false, null, to]);
  assert.deepEqual(
    [typeof events[0].creationNumber, typeof events[0].sequenceNumber],
    ["bigint", "bigint"],
  );
});

test("a proof given alone to a client is its own update, and is saved", async () => {
  const plain = { ...anchorOf("aptos"), now };
  const { index } = findCase("inclusion", "aptos-transaction");
  for (const [start, ask] of [
    [anchor, (client) => client.include(payment, { now })],
    [anchor, (client) => client.balance(address, state, { now })],
    [
      plain,
      (client) => client.include(sample("aptos-transaction.proof"), { index: BigInt(index), now }),
    ],
  ]) {
    const client = await aptos.LightClient.create({ ...start, now });
    const { commit } = await ask(client);
    assert.deepEqual((await aptos.LightClient.import(await client.export())).latest, commit);
  }
});

test("a wrong question is a TypeError", async () => {
  const member = "0x1::fungible_asset::FungibleStore";
  const config = sample("config.cbor");
  for (const call of [
    ...["", "0xg", "1".repeat(65), 1, undefined].map((a) => () => aptos.balance(a, state, anchor)),
    ...[0, -1, 1.5, "1", 2n ** 128n, undefined].map(
      (amount) => () => aptos.payment(payment, { ...anchor, to, amount }),
    ),
    ...[-1, "1h", null].map((maxAge) => () => aptos.balance(address, state, { ...anchor, maxAge })),
    () => aptos.balance(address, state, { ...anchor, asset: "" }),
    () => aptos.balance(address, state, { ...anchor, max_age: 1 }),
    () => aptos.balance(address, state, { trust, config }),
    () => aptos.resource(address, member, state, anchor),
    () => aptos.resource(address, "0x1::m::T<", state, anchor),
    () => aptos.tableItem(address, "00", state, anchor),
  ]) {
    await assert.rejects(call(), { name: "TypeError", code: "invalid_argument" }, String(call));
  }
});

test("the other entry points name the one that answers", async () => {
  for (const name of ["quorate", "quorate/diem"]) {
    const { balance, LightClient } = await appImport(name);
    const client = await LightClient.create({ trust, now });
    await assert.rejects(balance(address, state, anchor), /use "quorate\/aptos"/);
    await assert.rejects(client.payment(payment, { to, amount: 1 }), /use "quorate\/aptos"/);
  }
});
