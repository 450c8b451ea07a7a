// The calls that keep nothing.

import { answerAt, compareAt, includeAt, once, verifyAt } from "./anchor.js";
import * as check from "./arguments.js";
import type * as T from "./types.js";
import * as wallet from "./wallet.js";

/** Tells which block `bundle` commits, or rejects with the first rule that it breaks. */
export async function verify(bundle: T.Bytes, options: T.Anchor): Promise<T.Commit> {
  return verifyAt(once(check.anchor(check.options(options, check.ANCHOR_KEYS))), bundle);
}

/** Verifies two bundles of one epoch, and tells whether they conflict and who is to blame. */
export async function compare(a: T.Bytes, b: T.Bytes, options: T.Anchor): Promise<T.Comparison> {
  return compareAt(once(check.anchor(check.options(options, check.ANCHOR_KEYS))), a, b);
}

type IncludeOptions = T.Anchor & T.IndexOption;

/** Verifies `bundle`, and returns the entry that `proof` places in the log that it commits. */
export function include(bundle: T.Bytes, proof: T.Bytes, options: IncludeOptions): Promise<T.Entry>;
/** Off the native network a proof has its own ledger info, which is then the bundle. */
export function include(proof: T.Bytes, options: IncludeOptions): Promise<T.Entry>;
export async function include(bundle: unknown, second: unknown, third?: unknown): Promise<T.Entry> {
  const isAlone = third === undefined && check.isOptions(second);
  const [proof, options] = isAlone ? [bundle, second] : [second, third];
  const given = check.options(options, [...check.ANCHOR_KEYS, "index"]);
  return includeAt(once(check.anchor(given)), bundle, proof, given.index);
}

const anchored = <Key extends string>(options: unknown, keys: readonly Key[]) =>
  check.options(options, [...check.ANCHOR_KEYS, ...keys, "now"]);

/** Tells whether the transaction in a detailed proof paid `to`. */
export async function payment(
  proof: T.Bytes,
  options: IncludeOptions & T.PaymentTerms,
): Promise<T.Payment> {
  const given = anchored(options, wallet.KEYS.payment);
  return answerAt(given, wallet.payment(given), proof);
}

/** Tells what `address` holds, by a detailed proof. */
export async function balance(
  address: string,
  proof: T.Bytes,
  options: T.Anchor & T.BalanceOptions,
): Promise<T.Balance> {
  const given = anchored(options, wallet.KEYS.balance);
  return answerAt(given, wallet.balance(address, given), proof);
}

/** Returns the resource of this type at `address`, or the member of `group`, by a detailed proof. */
export async function resource(
  address: string,
  type: string,
  proof: T.Bytes,
  options: T.Anchor & T.ResourceOptions,
): Promise<T.Stored> {
  const given = anchored(options, wallet.KEYS.resource);
  return answerAt(given, wallet.resource(address, type, given), proof);
}

/** Returns a table's item, by a detailed proof. `key` is the BCS of its Move key. */
export async function tableItem(
  handle: string,
  key: T.Bytes,
  proof: T.Bytes,
  options: T.Anchor & T.AgeOption,
): Promise<T.Stored> {
  const given = anchored(options, wallet.KEYS.tableItem);
  return answerAt(given, wallet.tableItem(handle, key, given), proof);
}
