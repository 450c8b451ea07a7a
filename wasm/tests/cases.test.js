// Every sample and vector, in Node, through `import`, `require` and the separate .wasm.

import assert from "node:assert/strict";
import { readFileSync } from "node:fs";
import { join } from "node:path";
import { describe, test } from "node:test";

import { entryPoint, listCases, runCase } from "./support/cases.js";
import {
  appImport,
  appRequire,
  cases,
  needsVectors,
  sample,
  SAMPLES,
  VECTORS,
} from "./support/setup.js";

const external = (load) => {
  const ready = {};
  return (name) =>
    (ready[name] ??= (async () => {
      const quorate = await load(`${name}/external`);
      const file = appRequire.resolve(`quorate/${name.split("/").at(-1)}.wasm`);
      await quorate.init(readFileSync(file));
      return quorate;
    })());
};

const loaders = {
  import: appImport,
  require: appRequire,
  "import, separate .wasm": external(appImport),
  "require, separate .wasm": external(appRequire),
  "native cases through quorate/diem": (name) =>
    appImport(name === "quorate" ? "quorate/diem" : name),
  "native cases through quorate/aptos": (name) =>
    appImport(name === "quorate" ? "quorate/aptos" : name),
};

async function runAll(load, folder) {
  const read = (name) => readFileSync(join(folder, name));
  for (const one of listCases(JSON.parse(read("cases.json")))) {
    await assert.doesNotReject(runCase(await load(entryPoint(one.wanted)), one, read), one.name);
  }
}

for (const [name, load] of Object.entries(loaders)) {
  describe(name, () => {
    test("samples", () => runAll(load, SAMPLES));
    test("native vectors", needsVectors, () => runAll(load, join(VECTORS, "native")));
  });
}

test("the runner notices a wrong outcome of each kind", async () => {
  const quorate = await appImport("quorate/aptos");
  const wrong = {
    verify: { commit: { round: "77" } },
    compare: { culprits: [3] },
    inclusion: { error: "not_included" },
    sync: { refused: true },
    details: { index: "77" },
    answers: { balance: "77" },
  };
  for (const [kind, change] of Object.entries(wrong)) {
    const wanted = { ...cases[kind][0], ...change };
    await assert.rejects(runCase(quorate, { kind, wanted }, sample), /found .*, wanted /);
  }
});
