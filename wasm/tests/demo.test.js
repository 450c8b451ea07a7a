// The demo page, as `scripts/demo` builds and serves it.

import assert from "node:assert/strict";
import { spawn } from "node:child_process";
import { join } from "node:path";
import { after, test } from "node:test";
import { stripVTControlCharacters } from "node:util";

import { launch, open } from "./support/browser.js";
import { ROOT, sample, SAMPLES } from "./support/setup.js";

// Port 0 is any free one.
const server = spawn(join(ROOT, "scripts/demo"), ["0"], { stdio: ["ignore", "inherit", "pipe"] });
after(() => server.kill());
const url = await new Promise((resolve, reject) => {
  let log = "";
  server.on("exit", () => reject(new Error(log)));
  server.stderr.on("data", (chunk) => {
    const found = /http:\/\/127\.0\.0\.1:\d+\//.exec(stripVTControlCharacters((log += chunk)));
    if (found) resolve(found[0]);
  });
});
const browser = await launch();
after(() => browser.close());

const press = (page, name) => page.getByRole("button", { name }).click();
const shows = (page, place, text) => page.locator(place, { hasText: text }).waitFor();

async function texts(page, selector) {
  await page.locator(".chain svg").waitFor();
  return page.locator(selector).allTextContents();
}

test("the wallet shows a balance with its age and a payment, and what each dishonest gateway gets", async (t) => {
  const page = await open(t, browser, url);
  await page.setViewportSize({ width: 340, height: 700 });
  const showsTheTruth = async () => {
    await shows(page, "#sync", "active");
    assert.match(await page.textContent("#balance"), /^12.37654321 APT.*24 minutes ago/);
    assert.match(await page.textContent("#payment"), /^\+2.5 APT.*aptos_account::transfer/);
    assert.equal(await page.textContent("#epochs"), "60 epoch changes verified");
  };
  await showsTheTruth();

  for (const [scene, balance, gateway] of [
    ["Lying", "Refused", "chain/lyinginvalid"],
    ["Withholding", "Too old", "chain/withholding"],
    ["Two histories", "No answer", "chain/forkingfork"],
  ]) {
    await press(page, scene);
    await shows(page, "#balance", balance);
    await shows(page, "#gateways", gateway);
    await shows(page, "#sync", /active|frozen/);
    assert.doesNotMatch(await page.textContent(".holdings"), /APT/);
    assert.equal(await page.evaluate(() => document.documentElement.scrollWidth), 340);
  }

  await press(page, "One of two lies");
  await shows(page, "#gateways", "chain/lyinginvalid");
  await showsTheTruth();
});

test("a commit is drawn with each QC's share of the power", async (t) => {
  const page = await open(t, browser, url);
  await shows(page, ".verdict", "Round 5 is committed");
  assert.deepEqual(await texts(page, ".answer .round"), ["5"]);
  assert.deepEqual(await texts(page, ".certified .round"), ["6", "7"]);
  for (const share of await texts(page, ".signed")) assert(parseFloat(share) > 66.6, share);

  await press(page, "Two that agree");
  await shows(page, ".verdict", "One chain");
  assert.deepEqual(await texts(page, ".certified .round"), ["12", "13"]);

  await press(page, "No quorum");
  await shows(page, ".verdict", "signers hold 55 of 100");
  assert.equal(await page.locator(".chain").count(), 0);
});

test("a fork is drawn with its culprits, and fits a phone", async (t) => {
  const page = await open(t, browser, url);
  await page.setViewportSize({ width: 340, height: 700 });
  await press(page, "Broken lock");
  await shows(page, ".verdict", "A fork");
  assert.deepEqual(await texts(page, ".answer .round"), ["5", "8"]);
  assert.deepEqual(await texts(page, ".culprit strong"), ["Member 1", "Member 2"]);
  assert.equal(await page.evaluate(() => document.documentElement.scrollWidth), 340);
});

test("files can be chosen or dropped", async (t) => {
  const page = await open(t, browser, url);
  await page.setInputFiles(
    "#files",
    ["double-vote-a.cbor", "double-vote-b.cbor"].map((n) => join(SAMPLES, n)),
  );
  await shows(page, ".verdict", "Double vote");

  const dataTransfer = await page.evaluateHandle(
    (bytes) => {
      const transfer = new DataTransfer();
      transfer.items.add(new File([new Uint8Array(bytes)], "bundle"));
      return transfer;
    },
    [...sample("commit-compact.cbor")],
  );
  await page.dispatchEvent("#drop", "drop", { dataTransfer });
  await shows(page, ".verdict", "Round 5 is committed");

  await page.fill("#trust", "00".repeat(32));
  await shows(page, "#result", "untrusted_config");
});

test("text from a bundle stays text", async (t) => {
  const page = await open(t, browser, url);
  await press(page, "Forget");
  await press(page, "Hostile name");
  await shows(page, "#result dd", "<img src=x");
  await press(page, "Offer it");
  await shows(page, "#held", "<img src=x");
  assert.equal(await page.locator("main img").count(), 0);
  assert.match(await page.textContent("#result bdi"), /^\P{C}*\\u\{202e\}é$/u);
});

test("the light client survives a reload, frozen too", async (t) => {
  const page = await open(t, browser, url);
  await press(page, "Forget");
  await press(page, "Follow");
  await shows(page, "#held", "Round5");
  await page.reload();
  await shows(page, "#held", "Round5");

  await press(page, "Double vote");
  await shows(page, ".verdict", "A fork");
  await press(page, "Offer it");
  await shows(page, "#status", "frozen");
  await page.reload();
  await shows(page, "#status", "frozen");

  await press(page, "Forget");
  for (let i = 0; i < 5; i++) await press(page, "Follow");
  await shows(page, "#held", "Epoch3");
});
