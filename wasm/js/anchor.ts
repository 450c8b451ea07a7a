// The questions, asked of an anchor in a slot. Their other half is `../src/anchor.rs`.

import * as check from "./arguments.js";
import { type Instance, run } from "./engine.js";
import { wrongArgument } from "./errors.js";
import { ENTRY_POINTS } from "./networks.js";
import { SCRATCH } from "./slots.js";
import type { Commit, Comparison, Entry } from "./types.js";
import type { Question } from "./wallet.js";

/** Sees to it that an anchor is in the instance, and tells in which slot. */
export type Place = (instance: Instance) => number;

export function put(instance: Instance, slot: number, anchor: check.CheckedAnchor): number {
  const { network, trust, config } = anchor;
  if (!instance.networks.includes(network)) {
    throw wrongArgument(`this entry point lacks ${network}: use "${ENTRY_POINTS[network]}"`);
  }
  instance.call((wasm) => wasm.anchor_new(slot, network, trust, config));
  return slot;
}

/** Places an anchor that serves one call. */
export function once(anchor: check.CheckedAnchor): Place {
  return (instance) => put(instance, SCRATCH, anchor);
}

export function verifyAt(place: Place, bundle: unknown): Promise<Commit> {
  const bytes = check.bytes(bundle, "bundle");
  return run((instance) => {
    const slot = place(instance);
    return instance.call((wasm) => wasm.anchor_verify(slot, bytes)) as Commit;
  });
}

export function compareAt(place: Place, a: unknown, b: unknown): Promise<Comparison> {
  const bundles = check.pair(a, b);
  return run((instance) => {
    const slot = place(instance);
    return instance.call((wasm) => wasm.anchor_compare(slot, ...bundles)) as Comparison;
  });
}

export function includeAt(
  place: Place,
  bundle: unknown,
  proof: unknown,
  index: unknown,
): Promise<Entry> {
  const files = [check.bytes(bundle, "bundle"), check.bytes(proof, "proof")] as const;
  const at = check.optional(index, "index", check.uint64);
  return run((instance) => {
    const slot = place(instance);
    return instance.call((wasm) => wasm.anchor_include(slot, ...files, at)) as Entry;
  });
}

/** Answers a wallet's question from the anchor that `given` names. */
export function answerAt<Answer>(
  given: Parameters<typeof check.anchor>[0] & { now?: unknown },
  ask: Question,
  proof: unknown,
): Promise<Answer> {
  const place = once(check.anchor(given));
  const [bytes, now] = [check.bytes(proof, "proof"), check.now(given.now)];
  return run((instance) => {
    const slot = place(instance);
    ask(instance);
    return instance.call((wasm) => wasm.anchor_answer(slot, bytes, now)) as Answer;
  });
}
