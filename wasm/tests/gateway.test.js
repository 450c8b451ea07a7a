// Following gateways, in Node: what each call does, and what each kind of failure gets.

import assert from "node:assert/strict";
import { test } from "node:test";

import { facts, file, gateway, habits } from "./support/gateways.js";
import { anchorOf, appImport, appRequire, findCase, sample, trust } from "./support/setup.js";
import * as samples from "./support/setup.js";

const { LightClient } = await appImport("quorate/aptos");
const { follow, GatewayError } = await appImport("quorate/gateway");

const { address, time: now } = facts;
const [balance, epoch, index] = [facts.balance, facts.epoch, facts.payment.index].map(BigInt);
const terms = { to: address, amount: BigInt(facts.payment.amount), now };
const start = () => LightClient.create({ network: "aptos", trust: facts.waypoint, now });

/** Follows `gateways` with a new client, and notes each failure as [which gateway, kind]. */
async function following(gateways, options) {
  const [client, urls, failures] = [await start(), gateways.map(({ url }) => url), []];
  const onFailure = ({ url, kind }) => failures.push([urls.indexOf(url), kind]);
  return { client, failures, chain: follow(client, urls, { now, onFailure, ...options }) };
}

const reply = (status, json) => (response) => response.writeHead(status).end(JSON.stringify(json));
const send = (bytes) => (response) => response.end(bytes);

test("from a waypoint to a balance and a payment, with progress and saved state", async (t) => {
  const honest = await gateway(t);
  const [steps, states] = [[], []];
  const client = await start();
  const chain = await appRequire("quorate/gateway").follow(client, new URL(honest.url), {
    now,
    onProgress: (step) => steps.push(step),
    save: async (state) => states.push(state),
  });
  assert.deepEqual(honest.asked, ["latest", "waypoint/0", "endings/1", "endings/26", "endings/51"]);
  assert.deepEqual(
    steps.slice(0, 2).map((step) => step.epoch),
    [1n, 9n],
  );
  assert.deepEqual(steps.at(-1), { first: 1n, epoch, target: epoch });

  const held = await chain.balance(address, { now });
  assert.deepEqual([held.balance, held.commit.epoch], [balance, epoch - 1n]);
  const { paid, received, transaction } = await chain.payment(index, terms);
  assert.deepEqual([paid, received, transaction.sender], [true, terms.amount, facts.payment.from]);
  assert.equal((await chain.payment(index, { ...terms, amount: terms.amount + 1n })).paid, false);
  assert.equal((await chain.include(index, { now })).events.length, 2);
  assert.deepEqual(states.at(-1), await client.export());
  assert.equal(honest.asked.filter((route) => route.startsWith("endings")).length, 3);
});

test("a proof of a newer epoch brings the client along", async (t) => {
  const faults = { latest: send(file("withholding", "latest")) };
  const { client, chain } = await following([await gateway(t, "honest", faults)]);
  await chain;
  assert(client.epoch < epoch);
  delete faults.latest;
  assert.equal((await (await chain).payment(index, terms)).paid, true);
});

const flipped = (response, body) => response.end(body.map((byte, i) => byte ^ (i === 40)));

for (const [name, kind, faults] of [
  ["stalls", "slow", { latest: habits.stall }],
  ["drips", "slow", { endings: habits.drip }],
  ["cuts every answer", "down", { latest: habits.cut }],
  ["floods", "invalid", { latest: habits.flood }],
  ["forges a commit", "invalid", { latest: flipped }],
  ["forges an ending", "invalid", { endings: flipped }],
  ["sends another waypoint's ending", "invalid", { waypoint: send(sample("aptos-genesis.bcs")) }],
  ["replays old endings", "invalid", { "endings/26": send(file("honest", "endings/1")) }],
  ["sends a web page", "invalid", { endings: send("<html>") }],
  ["sends nothing", "invalid", { latest: send("") }],
  ["withholds endings", "behind", { endings: (response) => response.writeHead(204).end() }],
  ["redirects", "down", { latest: (r) => r.writeHead(302, { location: "waypoint/0" }).end() }],
  ["lacks the waypoint", "missing", { waypoint: reply(404, { error: "missing" }) }],
  ["is always busy", "slow", { latest: reply(503, { error: "busy" }) }],
]) {
  test(`a gateway that ${name} is ${kind}`, async (t) => {
    const bad = await gateway(t, "honest", faults);
    const { chain } = await following([bad], kind === "slow" ? { timeout: 1500 } : {});
    await assert.rejects(chain, (error) => {
      assert(error instanceof GatewayError && error.code === "io", error);
      assert.deepEqual(
        error.failures.map((found) => [found.url, found.kind]),
        [[bad.url, kind]],
      );
      return error.message.includes(bad.url);
    });
  });
}

test("one good gateway among bad ones is enough, and each bad one is named", async (t) => {
  const gateways = [
    await gateway(t, "honest", { latest: habits.stall }),
    await gateway(t, "honest", { endings: flipped }),
    await gateway(t, "withholding"),
    await gateway(t, "lying"),
    await gateway(t),
  ];
  const { chain, failures } = await following(gateways, { timeout: 3000 });
  await chain;
  assert.deepEqual(failures.splice(0), [
    [0, "slow"],
    [1, "invalid"],
    [2, "behind"],
  ]);

  assert.equal((await (await chain).payment(index, terms)).paid, true);
  assert.equal((await (await chain).balance(address, { now })).balance, balance);
  assert.deepEqual(gateways[0].asked, ["latest"], "the slow one is not waited for again");
});

test("a lie is never the answer, and an old state only for want of a newer", async (t) => {
  const old = await gateway(t, "honest", {
    balance: send(file("withholding", `balance/${address}`)),
    transaction: reply(404, { error: "missing" }),
  });
  const gateways = [old, await gateway(t, "lying"), await gateway(t)];
  const { chain, failures } = await following(gateways);
  assert.equal((await (await chain).balance(address, { now })).balance, balance);
  assert.deepEqual(failures.slice(-2), [
    [0, "behind"],
    [1, "invalid"],
  ]);
  assert.equal((await (await chain).payment(index, terms)).received, terms.amount);
  assert.deepEqual(failures.slice(-2), [
    [0, "missing"],
    [1, "invalid"],
  ]);

  const alone = async (one) => (await following([one])).chain;
  const refusal = await (await alone(gateways[1])).balance(address, { now }).catch((e) => e);
  assert.equal(refusal.failures[0].refusal.code, "not_included");
  const stale = await alone(old);
  assert.equal((await stale.balance(address, { now })).commit.epoch, epoch - 25n);
  await assert.rejects(stale.balance(address, { now, maxAge: 3600 }), {
    name: "QuorateError",
    code: "too_old",
  });
});

test("a proof of another transaction is refused", async (t) => {
  const other = { transaction: send(file("honest", `transaction/${index}`)) };
  const chain = await (await following([await gateway(t, "honest", other)])).chain;
  await assert.rejects(chain.payment(index + 1n, terms), GatewayError);
  await assert.rejects(chain.include(index + 1n, { now }), GatewayError);
});

test("a fork between gateways freezes the client, and the freeze is saved", async (t) => {
  for (const names of [
    ["honest", "forking"],
    ["forking", "honest"],
  ]) {
    const gateways = await Promise.all(names.map((name) => gateway(t, name)));
    let state;
    const { chain } = await following(gateways, { save: (bytes) => (state = bytes) });
    await assert.rejects(chain, { code: "frozen", message: new RegExp(`^${gateways[1].url} `) });
    const saved = await LightClient.import(state);
    assert.equal((await saved.evidence()).conflict.culprits.length, 5);
    await assert.rejects(follow(saved, gateways[0].url, { now }), { code: "frozen" });
  }
});

test("a payment on one side of a later fork is not believed", async (t) => {
  const early = () => ({
    latest: send(file("withholding", "latest")),
    "endings/26": send(file("withholding", "endings/26")),
  });
  const faults = [early(), early()];
  const gateways = [await gateway(t, "forking", faults[0]), await gateway(t, "honest", faults[1])];
  const chain = await (await following(gateways)).chain;
  for (const fault of faults) delete fault.latest;
  await assert.rejects(chain.payment(index, terms), { code: "frozen" });
});

test("a proof from before the waypoint is forgotten_epoch", async (t) => {
  const { client, chain } = await following([await gateway(t, "withholding")]);
  await chain;
  const { url } = await gateway(t, "withholding", {
    waypoint: send(file("withholding", "latest")),
    transaction: send(sample("wallet-aptos-payment.proof")),
  });
  const later = await LightClient.create({ network: "aptos", trust: client.waypoint, now });
  const proving = (await follow(later, url, { now })).include(1, { now });
  await assert.rejects(proving, { code: "forgotten_epoch" });
});

test("progress is kept when a connection drops, or the caller aborts", async (t) => {
  const cutLong = (response, body) =>
    body.length > 2000 ? habits.cut(response, body) : response.end(body);
  const cutting = await following([await gateway(t, "honest", { endings: cutLong })]);
  await cutting.chain;
  assert.equal(cutting.client.epoch, epoch);
  assert(cutting.failures.length > 1);

  const [honest, stop] = [await gateway(t), new AbortController()];
  const onProgress = (step) => step.epoch > 10n && stop.abort("enough");
  const { client, chain } = await following([honest], { signal: stop.signal, onProgress });
  await assert.rejects(chain, (reason) => reason === "enough");
  assert.equal(client.epoch, 17n);
  await follow(client, honest.url, { now });
  assert.deepEqual(honest.asked.slice(3, 5), ["latest", "endings/17"]);
});

test("an abort ends a wait, and blames nobody", async (t) => {
  const stalling = await gateway(t, "honest", { latest: habits.stall });
  const { chain, failures } = await following([stalling], { signal: AbortSignal.timeout(100) });
  await assert.rejects(chain, { name: "TimeoutError" });
  assert.deepEqual(failures, []);
});

test("a busy gateway is asked again", async (t) => {
  const faults = {
    latest(response) {
      delete faults.latest;
      reply(429, { error: "busy" })(response);
    },
  };
  const { client, chain, failures } = await following([await gateway(t, "honest", faults)]);
  await chain;
  assert.deepEqual([client.epoch, failures], [epoch, []]);
});

test("an old waypoint, or a state that cannot be saved, is no gateway's fault", async (t) => {
  const honest = await gateway(t);
  const later = now + 30 * 86400;
  const old = await LightClient.create({ network: "aptos", trust: facts.waypoint, now: later });
  await assert.rejects(follow(old, honest.url, { now: later }), { code: "expired" });
  const save = () => Promise.reject(new Error("the disk is full"));
  await assert.rejects((await following([honest], { save })).chain, {
    message: "the disk is full",
  });
});

test("resources and table items are asked for by their routes", async (t) => {
  const now = samples.now;
  const { proof, config, trust } = findCase("answers", "aptos-resource");
  const bytes = sample(proof);
  const client = await LightClient.create({ network: "aptos", trust, config: sample(config), now });
  // A detailed proof does not start as a ledger info does, so the genesis stands in for the newest.
  const served = await gateway(t, "honest", { latest: send(sample(config)), "": send(bytes) });
  const chain = await follow(client, `${served.url}/`, { now });

  for (const name of ["aptos-resource", "aptos-member", "aptos-item"]) {
    const { question, value } = findCase("answers", name);
    const { address, type, group, handle, key } = question;
    const found = handle
      ? await chain.tableItem(handle, Buffer.from(key, "hex"), { now })
      : await chain.resource(address, type, { group, now });
    assert.equal(found.value, value);
    const route = handle
      ? `item/${handle}/${key}`
      : `resource/${address}/${type}${group ? `?group=${group}` : ""}`;
    assert.equal(decodeURIComponent(served.asked.at(-1)), route);
  }
});

test("the Diem networks are followed too", async (t) => {
  const { LightClient } = await appImport("quorate/diem");
  const { network, trust } = anchorOf("diem");
  const fromGenesis = sample("diem-epochs.chunk");
  const { url } = await gateway(t, "honest", {
    latest: send(sample("diem-epoch-3.bcs")),
    waypoint: send(sample("diem-genesis.bcs")),
    endings: send(fromGenesis.subarray(4 + fromGenesis.readUInt32BE())),
    transaction: send(sample("diem-transaction.proof")),
  });
  const time = { now: samples.now + 600 };
  const client = await LightClient.create({ network, trust, ...time });
  const chain = await follow(client, url, time);
  assert.equal(client.latest.epoch, 3n);
  const { index } = samples.cases.inclusion.find((one) => one.network === "diem" && !one.error);
  assert.equal((await chain.include(BigInt(index), time)).index, BigInt(index));
  await assert.rejects(chain.balance("0x1", time), /use "quorate\/aptos"/);
});

test("a wrong argument is a TypeError, and no gateway hears of it", async (t) => {
  const { url, asked } = await gateway(t);
  const client = await start();
  const chain = await follow(client, url, { now });
  const native = await LightClient.create({ trust, now });
  const bare = await LightClient.create({
    network: "aptos",
    trust: facts.waypoint.split(":")[1],
    now,
  });
  asked.length = 0;
  for (const call of [
    () => follow(bare, url, { now }),
    ...[
      "",
      "gateway",
      "ftp://127.0.0.1",
      `${url}?key`,
      url.replace("//", "//a:b@"),
      1,
      [],
      undefined,
    ].map((urls) => () => follow(client, urls)),
    ...[
      { timeout: 0 },
      { timeout: "1" },
      { save: 1 },
      { signal: 1 },
      { signal: null },
      { Signal: 1 },
    ].map((options) => () => follow(client, url, options)),
    () => follow(url),
    () => follow(native, url),
    () => chain.balance("../latest", { now }),
    () => chain.balance(address, { now, maxage: 1 }),
    () => chain.resource(address, "u64", { now }),
    () => chain.tableItem(address, "00", { now }),
    () => chain.include(-1, { now }),
    () => chain.payment(index, { to: address, now }),
  ]) {
    await assert.rejects(call(), { name: "TypeError", code: "invalid_argument" }, String(call));
  }
  assert.deepEqual(asked, []);
});
