// A wallet's questions. Their other half is `../src/wallet.rs`.

import type { Calls } from "../generated/glue.js";
import * as check from "./arguments.js";
import type { Instance } from "./engine.js";
import { wrongArgument } from "./errors.js";
import { ENTRY_POINTS } from "./networks.js";

/** The options that each question takes, besides `now` and any anchor. */
export const KEYS = {
  balance: ["asset", "maxAge"],
  resource: ["group", "maxAge"],
  tableItem: ["maxAge"],
  payment: ["to", "amount", "asset", "index"],
} as const;

type Given<Kind extends keyof typeof KEYS> = Partial<Record<(typeof KEYS)[Kind][number], unknown>>;

/** States a question to an instance, whose next `*_answer` call then answers it. */
export type Question = (instance: Instance) => void;

function question(ask: (wasm: Calls) => Uint8Array): Question {
  return (instance) => {
    if (!instance.networks.includes("aptos")) {
      throw wrongArgument(`only aptos and open-libra answer that: use "${ENTRY_POINTS.aptos}"`);
    }
    instance.call(ask);
  };
}

const maxAgeOf = (given: { maxAge?: unknown }) =>
  check.optional(given.maxAge, "maxAge", check.uint64);

export function balance(address: unknown, given: Given<"balance">): Question {
  const owner = check.text(address, "address");
  const [asset, maxAge] = [check.optional(given.asset, "asset", check.text), maxAgeOf(given)];
  return question((wasm) => wasm.ask_balance(owner, asset, maxAge));
}

export function resource(address: unknown, type: unknown, given: Given<"resource">): Question {
  const names = [check.text(address, "address"), check.typeName(type, "type")] as const;
  const [group, maxAge] = [check.optional(given.group, "group", check.typeName), maxAgeOf(given)];
  return question((wasm) => wasm.ask_resource(...names, group, maxAge));
}

export function tableItem(handle: unknown, key: unknown, given: Given<"tableItem">): Question {
  const item = [check.text(handle, "handle"), check.bytes(key, "key"), maxAgeOf(given)] as const;
  return question((wasm) => wasm.ask_table_item(...item));
}

export function payment(given: Given<"payment">): Question {
  const terms = [
    check.optional(given.index, "index", check.uint64),
    check.text(given.to, "to"),
    check.optional(given.asset, "asset", check.text),
    check.uint128(given.amount, "amount"),
  ] as const;
  return question((wasm) => wasm.ask_payment(...terms));
}
