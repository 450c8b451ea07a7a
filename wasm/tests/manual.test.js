// Runs each JavaScript example in the manual, and holds it to the output in its comments.

import assert from "node:assert/strict";
import { execFileSync } from "node:child_process";
import { readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { test } from "node:test";

import { APP, ROOT, SAMPLES } from "./support/setup.js";

const page = readFileSync(join(ROOT, "docs/javascript.md"), "utf8");
const [preamble, ...examples] = [...page.matchAll(/^```js\n(.*?)^```/gms)].map(([, code]) => code);
assert(examples.length > 0);

for (const [i, code] of examples.entries()) {
  test(`example ${i + 1}: ${code.split("\n")[0]}`, () => {
    const file = join(APP, `example-${i}.mjs`);
    writeFileSync(file, preamble + code);
    const output = execFileSync(process.execPath, [file], { cwd: SAMPLES, encoding: "utf8" });
    const wanted = [...code.matchAll(/console\.log\(.*\); \/\/ (.*)/g)].map(([, line]) => line);
    assert.deepEqual(output.trimEnd().split("\n"), wanted);
  });
}
