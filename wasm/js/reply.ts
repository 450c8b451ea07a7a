// Reads what `../src/reply.rs` writes: the same fields, in the same order.

import { type ErrorCode, QuorateError, wrongArgument } from "./errors.js";
import { toHex } from "./hex.js";
import type * as T from "./types.js";

// A chain's name may start with a byte order mark, and that is part of it.
const decoder = new TextDecoder("utf-8", { ignoreBOM: true });

/** An optional key is left out, not set to `undefined`. */
function present<Key extends string, V>(key: Key, value: V | null): Partial<Record<Key, V>> {
  return (value === null ? {} : { [key]: value }) as Partial<Record<Key, V>>;
}

export class Reply {
  readonly #bytes: Uint8Array;
  readonly #view: DataView;
  #offset = 0;

  /** Throws the refusal, if that is what `bytes` hold. */
  constructor(bytes: Uint8Array) {
    this.#bytes = bytes;
    this.#view = new DataView(bytes.buffer, bytes.byteOffset, bytes.length);
    const refusal = this.optional(() => this.#refusal());
    if (refusal) throw refusal;
  }

  #refusal(): Error {
    const code = this.text() as ErrorCode;
    const message = this.text();
    const side = this.optional(() => this.text() as T.Side);
    if (code === "invalid_argument") return wrongArgument(message);
    return new QuorateError(code, message, side ?? undefined);
  }

  number(): bigint {
    this.#offset += 8;
    return this.#view.getBigUint64(this.#offset - 8, true);
  }

  #count(): number {
    return Number(this.number());
  }

  #run(): Uint8Array {
    const length = this.#count();
    this.#offset += length;
    return this.#bytes.subarray(this.#offset - length, this.#offset);
  }

  bytes(): Uint8Array {
    return this.#run().slice();
  }

  text(): string {
    return decoder.decode(this.#run());
  }

  #hex(): string {
    return toHex(this.#run());
  }

  optional<V>(read: () => V): V | null {
    return this.#count() ? read() : null;
  }

  list<V>(read: () => V): V[] {
    return Array.from({ length: this.#count() }, read);
  }

  #header(): T.Header {
    return {
      round: this.number(),
      id: this.#hex(),
      timestamp: this.number(),
      size: this.number(),
      root: this.#hex(),
      nextEpoch: this.optional(() => this.#hex()),
    };
  }

  checkpoint(): T.Checkpoint {
    return {
      network: this.text() as T.Network,
      chain: this.text(),
      epoch: this.number(),
      ...this.#header(),
      basis: this.text() as T.Checkpoint["basis"],
      ...present(
        "waypoint",
        this.optional(() => this.text()),
      ),
    };
  }

  commit(): T.Commit {
    return {
      ...this.checkpoint(),
      power: this.number(),
      totalPower: this.number(),
      origin: this.optional(() => this.#hex()),
      ancestors: this.list(() => this.#header()),
      descendants: this.list(() => this.#header()),
      certificates: this.list(() => ({
        round: this.number(),
        power: this.number(),
        signers: this.list(() => this.#count()),
      })),
    };
  }

  member(): T.Member {
    return {
      member: this.#count(),
      key: this.#hex(),
      power: this.number(),
      ...present(
        "address",
        this.optional(() => this.#hex()),
      ),
    };
  }

  anchor(): T.EpochAnchor {
    return { network: this.text() as T.Network, trust: this.text(), config: this.bytes() };
  }

  conflict(): T.Conflict {
    return {
      relation: "conflict",
      kind: this.text() as T.Conflict["kind"],
      culprits: this.list(() => this.member()),
      power: this.number(),
      missing: this.list(() => ({
        side: this.text() as T.Side,
        record: this.text() as T.Missing["record"],
        round: this.number(),
      })),
      message: this.text(),
    };
  }

  comparison(): T.Comparison {
    const commits = { a: this.commit(), b: this.commit() };
    const relation = this.text() as T.Relation["relation"];
    switch (relation) {
      case "conflict":
        return { ...this.conflict(), ...commits };
      case "extends":
        return { relation, higher: this.text() as T.Side, culprits: [], ...commits };
      default:
        return { relation, culprits: [], ...commits };
    }
  }

  update(): T.Update {
    const outcome = this.text() as T.Update["outcome"];
    return outcome === "conflict" ? { outcome, conflict: this.conflict() } : { outcome };
  }

  evidence(): T.Evidence {
    return { conflict: this.conflict(), a: this.bytes(), b: this.bytes(), anchor: this.anchor() };
  }

  #transaction(): T.Transaction {
    return {
      hash: this.#hex(),
      status: this.text() as T.Transaction["status"],
      gasUsed: this.number(),
      ...present(
        "abortCode",
        this.optional(() => this.number()),
      ),
    };
  }

  entry(): T.Entry {
    return {
      index: this.number(),
      entry: this.#hex(),
      commit: this.checkpoint(),
      ...present(
        "transaction",
        this.optional(() => this.#transaction()),
      ),
    };
  }
}
