// What is in the tarball, and the entry points that take the .wasm as a file.

import assert from "node:assert/strict";
import { execFileSync } from "node:child_process";
import { readdirSync, readFileSync } from "node:fs";
import { dirname, join } from "node:path";
import { test } from "node:test";
import { gzipSync } from "node:zlib";

import { serve } from "./support/server.js";
import { APP, appRequire, freshImport, ROOT, sample, trust } from "./support/setup.js";

const wasm = (name) => readFileSync(appRequire.resolve(`quorate/${name}.wasm`));
const folder = dirname(appRequire.resolve("quorate"));
const bundle = sample("commit.cbor");

test("the native .wasm is at most 100 KiB gzipped", (t) => {
  const size = gzipSync(wasm("quorate"), { level: 9 }).length;
  t.diagnostic(`${size} of ${100 << 10} bytes`);
  assert(size <= 100 << 10, `it is ${size} bytes`);
});

test("the tarball has the notices of the code that it ships", () => {
  const notices = readFileSync(join(folder, "../NOTICES.txt"), "utf8");
  for (const crate of ["curve25519-dalek", "dlmalloc", "wasm-bindgen"]) {
    assert(notices.includes(crate), crate);
  }
});

for (const name of ["quorate", "diem", "aptos"]) {
  test(`${name}.wasm imports no randomness: only wasm-bindgen's means to start and to throw`, () => {
    const imports = WebAssembly.Module.imports(new WebAssembly.Module(wasm(name)));
    const allowed = /^(__wbindgen_init_externref_table|__wbg___wbindgen_throw_[0-9a-f]+)$/;
    assert.deepEqual(
      imports.filter((entry) => !allowed.test(entry.name)),
      [],
    );
  });

  test(`${name} embeds that .wasm, and needs nothing from its host to load it`, () => {
    for (const extension of ["mjs", "cjs"]) {
      const code = readFileSync(join(folder, `${name}.${extension}`), "utf8");
      assert(code.includes(wasm(name).toString("base64")));
      assert.doesNotMatch(
        code,
        /\b(fetch|eval|Function|require)\(|import\.meta|^import |\.random|Random\w+\(/m,
      );
    }
  });
}

test("the types have no any, and a strict consumer compiles", () => {
  const declarations = readdirSync(join(folder, "types")).filter((name) => name.endsWith(".d.ts"));
  assert(declarations.includes("client.d.ts"));
  for (const name of declarations) {
    const code = readFileSync(join(folder, "types", name), "utf8").replace(/\/\*.*?\*\//gs, "");
    assert.doesNotMatch(code, /\bany\b/, name);
  }
  const tsc = (...flags) =>
    execFileSync(join(ROOT, "node_modules/.bin/tsc"), ["--strict", "--noEmit", ...flags], {
      cwd: APP,
      stdio: "inherit",
    });
  // Without the DOM's types or Node's, as ES module and as CommonJS; then as a bundler sees it.
  tsc("--module", "node16", "--lib", "es2022", "types/consumer.mts", "types/consumer.cts");
  tsc(
    "--module",
    "preserve",
    "--exactOptionalPropertyTypes",
    "types/consumer.mts",
    "types/external.mts",
    "types/gateway.mts",
  );
});

test("init takes the .wasm in any form, and later calls wait for it", async (t) => {
  const url = `${await serve(t, { "/": folder })}/quorate.wasm`;
  const module = new WebAssembly.Module(wasm("quorate"));
  const bytes = new Uint8Array(wasm("quorate"));
  for (const source of [
    url,
    new URL(url),
    fetch(url),
    await fetch(url),
    bytes,
    bytes.buffer,
    module,
  ]) {
    const { init, verify } = await freshImport("quorate/external");
    const [, commit] = await Promise.all([init(source), verify(bundle, { trust })]);
    assert.equal(commit.round, 5n);
  }
});

test("a missing or wrong .wasm is a clear error, and init can be called again", async (t) => {
  const { init, verify } = await freshImport("quorate/external");
  await assert.rejects(verify(bundle, { trust }), /call init\(\) first/);
  await assert.rejects(init(`${await serve(t, { "/": folder })}/lost.wasm`), /lost\.wasm gave 404/);
  await assert.rejects(init(), TypeError);
  await assert.rejects(init(bundle), WebAssembly.CompileError);
  await assert.rejects(init(Buffer.from("\0asm\x01\0\0\0")), /not that of quorate/);

  const { version } = appRequire("quorate/package.json");
  const stale = wasm("quorate");
  stale.write("9", stale.indexOf(version));
  await assert.rejects(init(stale), /not that of quorate/);

  await init(wasm("quorate"));
  await assert.rejects(init(stale));
  assert.equal((await verify(bundle, { trust })).round, 5n);
});
