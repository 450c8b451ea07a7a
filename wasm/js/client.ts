// The light client. Its other half is `../src/client.rs`.

import type { Calls } from "../generated/glue.js";
import { put } from "./anchor.js";
import * as check from "./arguments.js";
import { type Instance, inTurn, run } from "./engine.js";
import { wrongArgument } from "./errors.js";
import { ENTRY_POINTS, NETWORKS } from "./networks.js";
import { SCRATCH } from "./slots.js";
import type * as T from "./types.js";
import * as wallet from "./wallet.js";

/** How a light client starts. */
export type ClientOptions = T.Anchor &
  T.TimeOption & {
    /** `"14d"` by default. Keep it below the time that validators need to withdraw their stake. */
    readonly trustingPeriod?: T.TrustingPeriod | undefined;
  };

/**
 * Which commit a proof was made against, unless `bundle` or `at` names another: for a native proof
 * the latest, and for a network's its own ledger info, which is first taken as an update.
 */
export type ProofOptions = T.IndexOption &
  T.TimeOption &
  (
    | {
        /** The commit's bundle. It is first taken as an update, so save the client afterwards. */
        readonly bundle?: T.Bytes | undefined;
        readonly at?: undefined;
      }
    | {
        readonly bundle?: undefined;
        /** A commit that the client still holds: see {@link LightClient.checkpoint}. */
        readonly at: { readonly epoch: T.Uint64; readonly round: T.Uint64 };
      }
  );

type Call = (wasm: Calls, slot: number) => Uint8Array;

/** The client's state, and what its properties show. */
type Saved = { readonly state: Uint8Array } & Pick<
  LightClient,
  "network" | "latest" | "epoch" | "trust" | "waypoint" | "trustingPeriod" | "expiresAt"
>;

function save(instance: Instance, slot: number): Saved {
  const saved = instance.call((wasm) => wasm.client_export(slot)) as Saved;
  Object.freeze(saved.latest);
  return saved;
}

function restore(instance: Instance, slot: number, state: Uint8Array): void {
  try {
    instance.call((wasm) => wasm.client_import(slot, state));
  } catch (error) {
    if (!(error instanceof TypeError)) throw error;
    // The state is whole, and names a network that this build has not heard of.
    const lacking = NETWORKS.filter((network) => !instance.networks.includes(network));
    const hints = lacking.map((network) => `${network} is in "${ENTRY_POINTS[network]}"`);
    throw wrongArgument(`this entry point lacks the state's network: ${hints.join(", ")}`);
  }
}

/**
 * Follows a chain from an anchor, across epochs, and proves entries against what it has verified.
 *
 * It never moves back, a refused update changes nothing, and a verified conflict freezes it for
 * good. Calls take effect in the order made, and properties show those that have finished. There is
 * nothing to free.
 */
export class LightClient {
  readonly #owner: symbol;
  #saved: Saved;

  /** Starts from an anchor, trusted from the time of the ending that it names, or else from `now`. */
  static async create(options: ClientOptions): Promise<LightClient> {
    const given = check.options(options, [...check.ANCHOR_KEYS, "trustingPeriod", "now"]);
    const anchor = check.anchor(given);
    const period = check.optional(given.trustingPeriod, "trustingPeriod", check.text);
    const now = check.now(given.now);
    return LightClient.#open((instance, slot) => {
      put(instance, SCRATCH, anchor);
      instance.call((wasm) => wasm.client_new(slot, SCRATCH, period, now));
    });
  }

  /**
   * Opens what {@link export} returned. Given the `anchor` that the client should have come from,
   * it refuses another chain's state. Do not answer a refusal by starting afresh: that would
   * forget a freeze.
   */
  static async import(state: T.Bytes, anchor?: T.Anchor): Promise<LightClient> {
    const bytes = check.state(state);
    const expected = check.optional(anchor, "anchor", (value, name) =>
      check.anchor(check.options(value, check.ANCHOR_KEYS, name)),
    );
    return LightClient.#open((instance, slot) => {
      if (expected) put(instance, SCRATCH, expected);
      restore(instance, slot, bytes);
      if (expected) instance.call((wasm) => wasm.client_check_anchor(slot, SCRATCH));
    });
  }

  static #open(fill: (instance: Instance, slot: number) => void): Promise<LightClient> {
    return run((instance) => {
      const owner = Symbol();
      const slot = instance.clients.of(owner, (free) => {
        fill(instance, free);
      });
      return new LightClient(owner, save(instance, slot));
    });
  }

  private constructor(owner: symbol, saved: Saved) {
    if (typeof owner !== "symbol") throw wrongArgument("use await LightClient.create(…)");
    this.#owner = owner;
    this.#saved = saved;
    // That also keeps Vue from wrapping it in a proxy, through which private fields do not work.
    Object.freeze(this);
  }

  get network(): T.Network {
    return this.#saved.network;
  }

  /** The newest commit, if there is one yet. A frozen client still shows it: see {@link status}. */
  get latest(): T.Checkpoint | null {
    return this.#saved.latest;
  }

  /** The number of the epoch whose commits come next. An anchor that is only a hash does not tell. */
  get epoch(): bigint | null {
    return this.#saved.epoch;
  }

  /** The name of that epoch, from which another client can start. */
  get trust(): string {
    return this.#saved.trust;
  }

  /** Off the native network, the waypoint of the newest epoch ending, or else the anchor's. */
  get waypoint(): string | null {
    return this.#saved.waypoint;
  }

  get trustingPeriod(): T.TrustingPeriod {
    return this.#saved.trustingPeriod;
  }

  /** When trust runs out unless a newer commit comes, in seconds since 1970. */
  get expiresAt(): bigint | null {
    return this.#saved.expiresAt;
  }

  /**
   * Gives the client its anchor again. One that holds no commit yet starts afresh, so a wrong clock
   * at first use is not fatal. Any other only takes the anchor's config, if it lacks it.
   */
  async takeAnchor(options: T.Anchor & T.TimeOption): Promise<void> {
    const given = check.options(options, [...check.ANCHOR_KEYS, "now"]);
    const [anchor, now] = [check.anchor(given), check.now(given.now)];
    await this.#change(
      (wasm, slot) => wasm.client_take_anchor(slot, SCRATCH, now),
      (instance) => put(instance, SCRATCH, anchor),
    );
  }

  /** Verifies `bundle`, and moves on if it is newer. A conflict is an outcome, not a rejection. */
  async update(bundle: T.Bytes, options?: T.TimeOption): Promise<T.Update> {
    const bytes = check.bytes(bundle, "bundle");
    const now = check.now(check.options(options, ["now"]).now);
    return this.#change((wasm, slot) => wasm.client_update(slot, bytes, now));
  }

  /** Freezes the client with two bundles of a remembered epoch that conflict with each other. */
  async submitEvidence(a: T.Bytes, b: T.Bytes, options?: T.TimeOption): Promise<T.Conflict> {
    const bundles = check.pair(a, b);
    const now = check.now(check.options(options, ["now"]).now);
    return this.#change((wasm, slot) => wasm.client_submit_evidence(slot, ...bundles, now));
  }

  /** Returns the entry that `proof` places in a committed log. Save the client afterwards. */
  async include(proof: T.Bytes, options?: ProofOptions): Promise<T.Entry> {
    const path = check.bytes(proof, "proof");
    const given = check.options(options, ["index", "bundle", "at", "now"]);
    const index = check.optional(given.index, "index", check.uint64);
    const bundle = check.optional(given.bundle, "bundle", check.bytes);
    const now = check.now(given.now);
    if (given.at === undefined) {
      return this.#change((wasm, slot) => wasm.client_include(slot, bundle, path, index, now));
    }
    if (bundle) throw wrongArgument("give bundle or at, not both");
    const at = check.options(given.at, ["epoch", "round"], "at");
    const place = [check.uint64(at.epoch, "at.epoch"), check.uint64(at.round, "at.round")] as const;
    return this.#change((wasm, slot) => wasm.client_include_at(slot, ...place, path, index, now));
  }

  /**
   * Tells whether the transaction in a detailed proof paid `to`. Here and in the three calls below,
   * the proof's ledger info is first taken as an update, so save the client afterwards.
   */
  async payment(
    proof: T.Bytes,
    options: T.PaymentTerms & T.IndexOption & T.TimeOption,
  ): Promise<T.Payment> {
    const given = check.options(options, [...wallet.KEYS.payment, "now"]);
    return this.#answer(wallet.payment(given), proof, given.now);
  }

  /** Tells what `address` holds. */
  async balance(address: string, proof: T.Bytes, options?: T.BalanceOptions): Promise<T.Balance> {
    const given = check.options(options, [...wallet.KEYS.balance, "now"]);
    return this.#answer(wallet.balance(address, given), proof, given.now);
  }

  /** Returns the resource of this type at `address`, or the member of `group`. */
  async resource(
    address: string,
    type: string,
    proof: T.Bytes,
    options?: T.ResourceOptions,
  ): Promise<T.Stored> {
    const given = check.options(options, [...wallet.KEYS.resource, "now"]);
    return this.#answer(wallet.resource(address, type, given), proof, given.now);
  }

  /** Returns a table's item. `key` is the BCS of its Move key. */
  async tableItem(
    handle: string,
    key: T.Bytes,
    proof: T.Bytes,
    options?: T.AgeOption,
  ): Promise<T.Stored> {
    const given = check.options(options, [...wallet.KEYS.tableItem, "now"]);
    return this.#answer(wallet.tableItem(handle, key, given), proof, given.now);
  }

  /** Whether the client answers. */
  async status(options?: T.TimeOption): Promise<T.Status> {
    const now = check.now(check.options(options, ["now"]).now);
    return this.#ask((wasm, slot) => wasm.client_status(slot, now));
  }

  /** The commit of this epoch and round, if it remembers accepting it or it is its epoch's newest. */
  async checkpoint(epoch: T.Uint64, round: T.Uint64): Promise<T.Checkpoint | null> {
    const place = [check.uint64(epoch, "epoch"), check.uint64(round, "round")] as const;
    return this.#ask((wasm, slot) => wasm.client_checkpoint(slot, ...place));
  }

  /** What froze the client, if it is frozen. */
  async evidence(): Promise<T.Evidence | null> {
    return this.#ask((wasm, slot) => wasm.client_evidence(slot));
  }

  /** Changes how long trust lasts. A longer period can revive an expired client, never a frozen one. */
  async setTrustingPeriod(period: T.TrustingPeriod): Promise<void> {
    const text = check.text(period, "period");
    await this.#change((wasm, slot) => wasm.client_set_trusting_period(slot, text));
  }

  /**
   * The whole state, for {@link LightClient.import} in this release or any later one. It holds no
   * secrets, but it is the root of trust: keep it where others cannot write.
   */
  async export(): Promise<Uint8Array> {
    return inTurn(() => this.#saved.state.slice());
  }

  #slot(instance: Instance): number {
    return instance.clients.of(this.#owner, (free) => {
      restore(instance, free, this.#saved.state);
    });
  }

  #ask<Result>(call: Call): Promise<Result> {
    return run((instance) => {
      const slot = this.#slot(instance);
      return instance.call((wasm) => call(wasm, slot)) as Result;
    });
  }

  #answer<Answer>(ask: wallet.Question, proof: unknown, time: unknown): Promise<Answer> {
    const [bytes, now] = [check.bytes(proof, "proof"), check.now(time)];
    return this.#change((wasm, slot) => wasm.client_answer(slot, bytes, now), ask);
  }

  /** Saves after a refusal too: a bundle can move or freeze the client, and its proof then fail. */
  #change<Result>(call: Call, prepare?: (instance: Instance) => void): Promise<Result> {
    return run((instance) => {
      prepare?.(instance);
      const slot = this.#slot(instance);
      try {
        return instance.call((wasm) => call(wasm, slot)) as Result;
      } finally {
        if (!instance.trapped) this.#saved = save(instance, slot);
      }
    });
  }
}
