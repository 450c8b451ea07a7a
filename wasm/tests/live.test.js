// Real Chromium, from a waypoint to a balance and a payment: through `quorate serve` in front of the
// stand-in node, and from gateways that misbehave.

import assert from "node:assert/strict";
import { execFileSync, spawn } from "node:child_process";
import { readFileSync, writeFileSync } from "node:fs";
import { dirname, join } from "node:path";
import { after, test } from "node:test";

import { launch, open } from "./support/browser.js";
import { facts, gateway, habits } from "./support/gateways.js";
import { serve } from "./support/server.js";
import { APP, appRequire, BIN, ROOT } from "./support/setup.js";

const browser = await launch();
after(() => browser.close());

/** Runs a command until the test ends, and gives the first match of `pattern` in what it prints. */
function start(t, command, args, pattern) {
  const child = spawn(join(BIN, command), args);
  t.after(() => child.kill());
  return new Promise((resolve, reject) => {
    let log = "";
    child.on("error", reject).on("exit", () => reject(new Error(log)));
    for (const stream of [child.stdout, child.stderr]) {
      stream.on("data", (chunk) => {
        const found = pattern.exec((log += chunk));
        if (found) resolve(found[0]);
      });
    }
  });
}

const time = String(Math.floor(Date.now() / 1000));

/** A stand-in node behind a gateway: what the node says of its chain, and the gateway's URL. */
async function served(t, network, ...flags) {
  const args = ["--network", network, "--time", time, "--items", "100", "--attached", ...flags];
  const story = JSON.parse(await start(t, "quorate-node", args, /{.*}\n/));
  const serve = ["serve", "--network", network, "--from", story.address, "--listen", "127.0.0.1:0"];
  return { ...story, url: await start(t, "quorate", serve, /http:\/\/127\.0\.0\.1:\d+(?=\s)/) };
}

/** What a wallet's page learns. */
async function wallet(t, job) {
  const site = await serve(t, { "/": dirname(appRequire.resolve("quorate")) });
  const page = await open(t, browser, `${site}/gateway.mjs`);
  return page.evaluate(async ({ network, trust, urls, address, payment, now, timeout }) => {
    const { LightClient } = await import("/aptos.mjs");
    const { follow } = await import("/gateway.mjs");
    const client = await LightClient.create({ network, trust, now });
    const seen = { failures: [], epochs: new Set() };
    const onFailure = ({ url, kind }) => seen.failures.push(`${urls.indexOf(url)} ${kind}`);
    const timer = setInterval(() => seen.epochs.add(client.epoch), 1);
    try {
      const chain = await follow(client, urls, { now, timeout, onFailure });
      const { balance } = await chain.balance(address, { now });
      const terms = { to: payment.to, amount: BigInt(payment.amount), now };
      seen.answers = [String(balance), (await chain.payment(BigInt(payment.index), terms)).paid];
    } catch (error) {
      seen.error = error.code ?? String(error);
    }
    clearInterval(timer);
    return { ...seen, epochs: seen.epochs.size };
  }, job);
}

function ofStory({ network, waypoint, accounts, payments }, urls) {
  return { network, trust: waypoint, urls, address: accounts[2].address, payment: payments.at(-1) };
}

for (const network of ["aptos", "open-libra"]) {
  test(`${network}: through quorate serve`, async (t) => {
    const story = await served(t, network);
    const { answers, failures, error } = await wallet(t, ofStory(story, [story.url]));
    assert.deepEqual(
      [answers, failures, error],
      [[story.accounts[2].balance, true], [], undefined],
    );
  });
}

test("the manual's wallet runs in Node", async (t) => {
  const { waypoint, url, accounts, payments } = await served(t, "aptos");
  const { index, to, amount } = payments.at(-1);
  const given = { WAYPOINT: waypoint, GATEWAY: url, ADDRESS: to, VERSION: +index, AMOUNT: +amount };
  const [, example] = /^```ts\n(.*?)^```/ms.exec(
    readFileSync(join(ROOT, "docs/javascript.md"), "utf8"),
  );
  const file = join(APP, "wallet.mjs");
  const preamble = `const { ${Object.keys(given)} } = ${JSON.stringify(given)};`;
  writeFileSync(file, `${preamble}\n${example}\nconsole.log(balance, paid);`);
  const { balance } = accounts.find(({ address }) => address === to);
  assert.equal(execFileSync(process.execPath, [file], { encoding: "utf8" }), `${balance}n true\n`);
});

test("a gateway whose node lies is passed over, and one whose node forks is found out", async (t) => {
  const [honest, lying, forking] = await Promise.all(
    [[], ["--fault", "lie-state"], ["--fault", "fork"]].map((flags) =>
      served(t, "aptos", ...flags),
    ),
  );
  const { answers, failures } = await wallet(t, ofStory(honest, [lying.url, honest.url]));
  assert.deepEqual(answers, [honest.accounts[2].balance, true]);
  assert.deepEqual(failures, ["0 invalid", "0 invalid"]);
  assert.equal((await wallet(t, ofStory(honest, [honest.url, forking.url]))).error, "frozen");
});

test("gateways that stall, cut, flood and lie are named, and the page goes on running", async (t) => {
  const gateways = [
    ...[habits.stall, habits.cut, habits.flood].map((latest) => gateway(t, "honest", { latest })),
    gateway(t, "lying"),
    gateway(t),
  ];
  const { answers, failures, epochs } = await wallet(t, {
    network: "aptos",
    trust: facts.waypoint,
    urls: (await Promise.all(gateways)).map(({ url }) => url),
    address: facts.address,
    payment: { ...facts.payment, to: facts.address },
    now: facts.time,
    timeout: 8000,
  });
  assert.deepEqual(answers, [facts.balance, true]);
  assert.deepEqual(failures.slice(0, 3), ["0 slow", "1 down", "2 invalid"]);
  assert(failures.includes("3 invalid") && !failures.some((found) => found.startsWith("4")));
  // A timer saw more epochs than there are pages of endings, so it ran between their runs.
  assert(epochs > 6, `${epochs} epochs`);
});
