// The calls that keep nothing.

import { compareAt, includeAt, once, verifyAt } from "./anchor.js";
import * as check from "./arguments.js";
import type { Anchor, Bytes, Commit, Comparison, Entry, IndexOption } from "./types.js";

/** Tells which block `bundle` commits, or rejects with the first rule that it breaks. */
export async function verify(bundle: Bytes, options: Anchor): Promise<Commit> {
  return verifyAt(once(check.anchor(check.options(options, check.ANCHOR_KEYS))), bundle);
}

/** Verifies two bundles of one epoch, and tells whether they conflict and who is to blame. */
export async function compare(a: Bytes, b: Bytes, options: Anchor): Promise<Comparison> {
  return compareAt(once(check.anchor(check.options(options, check.ANCHOR_KEYS))), a, b);
}

/** Verifies `bundle`, and returns the entry that `proof` places in the log that it commits. */
export async function include(
  bundle: Bytes,
  proof: Bytes,
  options: Anchor & IndexOption,
): Promise<Entry> {
  const given = check.options(options, [...check.ANCHOR_KEYS, "index"]);
  return includeAt(once(check.anchor(given)), bundle, proof, given.index);
}
