// Checks and copies arguments. A public call does this before its first `await`, so nothing that
// the caller changes afterwards can matter, and nothing unchecked reaches the module.

import { QuorateError, wrongArgument } from "./errors.js";
import { toHex } from "./hex.js";
import { NETWORKS } from "./networks.js";
import type { Network } from "./types.js";

// The verifier's own limits, applied here before any copy is made. `tests/constants.rs` holds the
// two in step.
export const MAX_INPUT_BYTES = 16777216;
const MAX_STATE_BYTES = 201326592;

/** Far longer than any hash, waypoint or period. */
const MAX_TEXT_LENGTH = 1024;

/** Far longer than any Move type. */
const MAX_TYPE_LENGTH = 65536;

/** As seconds this is in the year 5138, and as milliseconds in 1973. */
const MILLISECONDS_FROM = 100_000_000_000n;

export const ANCHOR_KEYS = ["trust", "config", "network"] as const;

export interface CheckedAnchor {
  readonly network: Network;
  readonly trust: string | undefined;
  readonly config: Uint8Array | undefined;
}

function expected(name: string, what: string, found: unknown): TypeError {
  const kind = Object.prototype.toString.call(found).slice("[object ".length, -1);
  const shown = typeof found === "number" || typeof found === "bigint" ? String(found) : kind;
  return wrongArgument(`${name} must be ${what}; got ${shown}`);
}

export const isOptions = (value: unknown): boolean =>
  Object.prototype.toString.call(value) === "[object Object]";

/** Reads each option once. An unknown one is refused: a misspelt `trust` must not pass unseen. */
export function options<Key extends string>(
  value: unknown,
  keys: readonly Key[],
  name = "options",
): Partial<Record<Key, unknown>> {
  if (value === undefined) return {};
  if (!isOptions(value)) {
    throw expected(name, `an object like { ${keys.join(", ")} }`, value);
  }
  const given = value as Record<string, unknown>;
  for (const key of Object.keys(given)) {
    if (!keys.includes(key as Key) && given[key] !== undefined) {
      throw wrongArgument(`${name} has no ${JSON.stringify(key)}: it takes ${keys.join(", ")}`);
    }
  }
  return Object.fromEntries(keys.map((key) => [key, given[key]])) as Record<Key, unknown>;
}

export function optional<T>(
  value: unknown,
  name: string,
  check: (value: unknown, name: string) => T,
): T | undefined {
  return value === undefined ? undefined : check(value, name);
}

/** Sees the bytes of `value`, also from another realm, where `instanceof` would say no. */
function view(value: unknown, name: string): Uint8Array {
  try {
    const isArray =
      ArrayBuffer.isView(value) && Reflect.get(value, Symbol.toStringTag) === "Uint8Array";
    // Only a real buffer that is still attached makes a DataView.
    const { buffer, byteOffset, byteLength } = isArray ? value : new DataView(value as ArrayBuffer);
    return new Uint8Array(buffer, byteOffset, byteLength);
  } catch {
    throw expected(name, "a Uint8Array or an ArrayBuffer that has not been transferred", value);
  }
}

function copy(source: Uint8Array, limit: number, what: string): Uint8Array<ArrayBuffer> {
  if (source.length > limit) {
    throw new QuorateError("too_large", `too large: more than ${String(limit)} bytes of ${what}`);
  }
  return source.slice();
}

export function bytes(value: unknown, name: string): Uint8Array<ArrayBuffer> {
  return copy(view(value, name), MAX_INPUT_BYTES, "input");
}

/** The two bundles of a comparison. A refusal says which it is about. */
export function pair(a: unknown, b: unknown): [Uint8Array, Uint8Array] {
  const one = (value: unknown, side: "a" | "b") => {
    try {
      return bytes(value, `bundle ${side}`);
    } catch (error) {
      throw error instanceof QuorateError ? Object.assign(error, { side }) : error;
    }
  };
  return [one(a, "a"), one(b, "b")];
}

export function state(value: unknown): Uint8Array {
  return copy(view(value, "state"), MAX_STATE_BYTES, "saved state");
}

export function text(value: unknown, name: string, limit = MAX_TEXT_LENGTH): string {
  if (typeof value !== "string") throw expected(name, "a string", value);
  if (value.length > limit) throw wrongArgument(`${name} is far too long`);
  return value;
}

export const typeName = (value: unknown, name: string): string =>
  text(value, name, MAX_TYPE_LENGTH);

function unsigned(bits: number): (value: unknown, name: string) => bigint {
  return (value, name) => {
    const whole = Number.isSafeInteger(value) ? BigInt(value as number) : value;
    if (typeof whole === "bigint" && BigInt.asUintN(bits, whole) === whole) return whole;
    throw expected(name, `an unsigned ${String(bits)}-bit bigint, or a safe integer from 0`, value);
  };
}

export const uint64 = unsigned(64);
export const uint128 = unsigned(128);

/** Seconds since 1970. */
export function now(value: unknown = new Date()): bigint {
  const isDate = Object.prototype.toString.call(value) === "[object Date]";
  const time = isDate ? Number(value) / 1000 : value;
  if (typeof time !== "number" && typeof time !== "bigint") {
    throw expected("now", "a Date, or seconds since 1970", value);
  }
  const seconds = uint64(typeof time === "number" ? Math.floor(time) : time, "now");
  if (seconds >= MILLISECONDS_FROM) {
    throw wrongArgument(`now is in seconds, and ${String(seconds)} looks like milliseconds`);
  }
  return seconds;
}

function trust(value: unknown, name: string): string {
  if (typeof value === "string") return text(value, name);
  if (typeof value !== "object" || value === null) {
    throw expected(name, "an epoch hash, as hex or bytes, or a waypoint", value);
  }
  const hash = view(value, name);
  if (hash.length !== 32) throw expected(`the length of ${name}`, "32 bytes", hash.length);
  return toHex(hash);
}

function network(value: unknown, name: string): Network {
  const found = NETWORKS.find((known) => known === value);
  if (!found) throw wrongArgument(`${name} must be one of ${NETWORKS.join(", ")}`);
  return found;
}

export function anchor(
  given: Partial<Record<(typeof ANCHOR_KEYS)[number], unknown>>,
): CheckedAnchor {
  return {
    network: optional(given.network, "network", network) ?? "native",
    trust: optional(given.trust, "trust", trust),
    config: optional(given.config, "config", bytes),
  };
}
