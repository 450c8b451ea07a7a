// The package in real Chromium: as it is, from each bundler, in a worker, and in an extension.

import assert from "node:assert/strict";
import { copyFileSync, readFileSync, writeFileSync } from "node:fs";
import { dirname, join } from "node:path";
import { after, test } from "node:test";
import { promisify } from "node:util";

import * as vite from "vite";
import webpack from "webpack";

import { launch, open } from "./support/browser.js";
import { entryPoint, listCases } from "./support/cases.js";
import { serve } from "./support/server.js";
import {
  APP,
  appImport,
  appRequire,
  needsVectors,
  sample,
  SAMPLES,
  trust,
  VECTORS,
} from "./support/setup.js";

const pkg = dirname(appRequire.resolve("quorate"));
const extension = join(APP, "extension");
for (const name of ["quorate.mjs", "quorate-external.mjs", "quorate.wasm"]) {
  copyFileSync(join(pkg, name), join(extension, name));
}
const browser = await launch(`--load-extension=${extension}`);
after(() => browser.close());

const bundle = [...sample("commit.cbor")];
const commit = await (await appImport("quorate")).verify(sample("commit.cbor"), { trust });

/** A page with the package under /pkg/, and `folder` under /data/. */
async function pageWith(t, folder) {
  const support = join(import.meta.dirname, "support");
  const url = await serve(t, { "/pkg/": pkg, "/data/": folder, "/": support });
  const page = await open(t, browser, `${url}/cases.js`);
  await page.evaluate(() => {
    globalThis.read = async (name) => (await fetch(`/data/${name}`)).arrayBuffer();
  });
  return page;
}

async function runAll(t, folder) {
  const page = await pageWith(t, folder);
  for (const one of listCases(JSON.parse(readFileSync(join(folder, "cases.json"))))) {
    const file = `/pkg/${entryPoint(one.wanted).split("/").at(-1)}.mjs`;
    const run = async ([file, one]) =>
      (await import("/cases.js")).runCase(await import(file), one, globalThis.read);
    await assert.doesNotReject(page.evaluate(run, [file, one]), one.name);
  }
}

test("samples", (t) => runAll(t, SAMPLES));
test("native vectors", needsVectors, (t) => runAll(t, join(VECTORS, "native")));

test("the Aptos main-net commit verifies, and not with a bit flipped", needsVectors, async (t) => {
  const page = await pageWith(t, join(VECTORS, "networks/aptos"));
  const [found, refusal] = await page.evaluate(async () => {
    const { verify } = await import("/pkg/aptos.mjs");
    const anchor = { network: "aptos", config: await globalThis.read("trusted_state.bcs") };
    const info = new Uint8Array(await globalThis.read("ledger_info.bcs"));
    const found = await verify(info, anchor);
    info[30] ^= 1;
    return [found, await verify(info, anchor).catch(({ code }) => code)];
  });
  assert.deepEqual([found.epoch, found.basis, refusal], [7248n, "ledger_info", "bad_signature"]);
  assert(3n * found.power > 2n * found.totalPower);
});

const site = join(APP, "site");
const bundlers = {
  async Vite(outDir) {
    await vite.build({ root: site, logLevel: "warn", build: { outDir, emptyOutDir: true } });
  },
  async webpack(path) {
    const entry = join(site, "main.js");
    const stats = await promisify(webpack)({ mode: "production", entry, output: { path } });
    assert.deepEqual(stats.compilation.errors, []);
    writeFileSync(join(path, "index.html"), '<!doctype html><script src="main.js"></script>');
  },
};

for (const [name, build] of Object.entries(bundlers)) {
  test(`a ${name} build`, async (t) => {
    const out = join(APP, `built-${name}`);
    await build(out);
    const page = await open(t, browser, await serve(t, { "/": out }));
    for (const host of ["page", "worker", "separate .wasm"]) {
      await t.test(host, async () => {
        const run = ([host, bundle, trust]) =>
          globalThis.hosts[host](new Uint8Array(bundle), trust);
        assert.deepEqual(await page.evaluate(run, [host, bundle, trust]), commit);
      });
    }
  });
}

test("a Manifest V3 extension's service worker", async () => {
  const worker = browser.serviceWorkers()[0] ?? (await browser.waitForEvent("serviceworker"));
  assert.match(worker.url(), /^chrome-extension:.*background\.js$/);
  for (const host of ["embedded", "external"]) {
    const run = ([host, bundle, trust]) =>
      globalThis.hosts[host](new Uint8Array(bundle), { trust });
    assert.deepEqual(await worker.evaluate(run, [host, bundle, trust]), commit);
  }
});
