import { compareAt, includeAt, type Place, put, verifyAt } from "./anchor.js";
import * as check from "./arguments.js";
import { run } from "./engine.js";
import { wrongArgument } from "./errors.js";
import type * as T from "./types.js";

/** What the module says of a validator set. */
type Described = Pick<Epoch, "chain" | "number" | "totalPower" | "members"> & {
  readonly anchor: T.EpochAnchor;
};

/**
 * A trusted validator set, checked once for any number of bundles, which may then leave it out.
 * There is nothing to free.
 */
export class Epoch {
  readonly network: T.Network;
  /** The epoch hash or waypoint that names it. */
  readonly trust: string;
  /** The chain's name. It may hold any characters: show it as text, never as markup. */
  readonly chain: string;
  readonly number: bigint;
  readonly totalPower: bigint;
  readonly members: readonly T.Member[];

  readonly #config: Uint8Array;
  readonly #place: Place;

  /** Prepares the validator set in `config`. With `trust`, a native bundle that holds it will do. */
  static async prepare(options: T.Anchor & { readonly config: T.Bytes }): Promise<Epoch> {
    const anchor = check.anchor(check.options(options, check.ANCHOR_KEYS));
    if (!anchor.config) throw wrongArgument("an epoch is prepared from a config");
    return run((instance) => {
      const owner = Symbol();
      const slot = instance.anchors.of(owner, (free) => put(instance, free, anchor));
      return new Epoch(owner, instance.call((wasm) => wasm.anchor_epoch(slot)) as Described);
    });
  }

  private constructor(owner: symbol, described: Described) {
    if (typeof owner !== "symbol") throw wrongArgument("use await Epoch.prepare(…)");
    const { anchor } = described;
    this.network = anchor.network;
    this.trust = anchor.trust;
    this.chain = described.chain;
    this.number = described.number;
    this.totalPower = described.totalPower;
    this.members = described.members;
    this.#config = anchor.config;
    this.#place = (instance) => instance.anchors.of(owner, (free) => put(instance, free, anchor));
    Object.freeze(this);
  }

  /** The validator set alone, as the `config` option takes it. */
  get config(): Uint8Array {
    return this.#config.slice();
  }

  /** Tells which block `bundle` commits. */
  async verify(bundle: T.Bytes): Promise<T.Commit> {
    return verifyAt(this.#place, bundle);
  }

  /** Verifies two bundles, and tells whether they conflict and who is to blame. */
  async compare(a: T.Bytes, b: T.Bytes): Promise<T.Comparison> {
    return compareAt(this.#place, a, b);
  }

  /** Verifies `bundle`, and returns the entry that `proof` places in the log that it commits. */
  async include(bundle: T.Bytes, proof: T.Bytes, options?: T.IndexOption): Promise<T.Entry> {
    return includeAt(this.#place, bundle, proof, check.options(options, ["index"]).index);
  }
}
