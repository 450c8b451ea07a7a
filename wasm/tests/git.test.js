// An install from a git URL builds the package, from what is committed or about to be.

import assert from "node:assert/strict";
import { execFileSync } from "node:child_process";
import { existsSync, mkdirSync, writeFileSync } from "node:fs";
import { createRequire } from "node:module";
import { join } from "node:path";
import { test } from "node:test";

import { anchorOf, APP, ROOT, sample, trust } from "./support/setup.js";

const run = (cwd, command, ...args) => execFileSync(command, args, { cwd, encoding: "utf8" });

test("npm install from a git URL", async () => {
  // A repository of the working tree, so that changes not yet committed are tested too.
  const [repository, app] = ["repository.git", "from-git"].map((name) => join(APP, name));
  run(APP, "git", "init", "--quiet", "--bare", repository);
  const git = (...args) => run(ROOT, "git", `--git-dir=${repository}`, "--work-tree=.", ...args);
  git("add", "--all");
  git(
    "-c",
    "user.name=test",
    "-c",
    "user.email=test@localhost",
    "commit",
    "--no-verify",
    "--no-gpg-sign",
    "-m",
    "Test",
  );

  mkdirSync(app);
  writeFileSync(join(app, "package.json"), "{}");
  run(app, "npm", "install", "--prefer-offline", `git+file://${repository}`);
  assert(existsSync(join(app, "node_modules/quorate/wasm/pkg/quorate.d.mts")));

  const require = createRequire(join(app, "package.json"));
  assert.equal((await require("quorate").verify(sample("commit.cbor"), { trust })).round, 5n);
  const commit = await require("quorate/aptos").verify(
    sample("aptos-ledger-info.bcs"),
    anchorOf("aptos"),
  );
  assert.equal(commit.network, "aptos");
});
