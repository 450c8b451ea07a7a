// Asks a client's questions with proofs from gateways. The routes are those of `quorate serve`.

import * as check from "../arguments.js";
import type { LightClient } from "../client.js";
import { QuorateError, wrongArgument } from "../errors.js";
import { toHex } from "../hex.js";
import type * as T from "../types.js";
import { KEYS } from "../wallet.js";
import { whole } from "./download.js";
import { type Failure, Fault } from "./failure.js";
import { Session } from "./session.js";
import { type Progress, sync } from "./sync.js";

const DEFAULT_TIMEOUT_MS = 30_000;

/** Timers take no longer delay. */
const MAX_TIMEOUT_MS = 2 ** 31 - 1;

/** For this long, questions do not wait again for a gateway that was slow, if there is another. */
const REST_MS = 60_000;

/** What every call takes. */
export interface CallOptions extends T.TimeOption {
  /** Rejects the call with the signal's reason. The client keeps what it has verified. */
  readonly signal?: AbortSignal | undefined;
}

const CALL_KEYS = ["signal", "now"] as const;

/** How to follow. `signal` and `now` are for the first sync, and the rest hold for every call. */
export interface FollowOptions extends CallOptions {
  /** Milliseconds for each whole answer: 30,000 by default. */
  readonly timeout?: number | undefined;
  /** Stores the client's state. It is awaited after each step, and so after a freeze too. */
  readonly save?: ((state: Uint8Array) => unknown) | undefined;
  readonly onProgress?: ((progress: Progress) => void) | undefined;
  /** Hears of each gateway that fails, also when another serves the call. */
  readonly onFailure?: ((failure: Failure) => void) | undefined;
}

/** Brings `client` up to date from one gateway or several. None of them is trusted. */
export async function follow(
  client: LightClient,
  urls: string | URL | readonly (string | URL)[],
  options?: FollowOptions,
): Promise<Follower> {
  const keys = [...CALL_KEYS, "timeout", "save", "onProgress", "onFailure"] as const;
  const { signal, now, ...lasting } = check.options(options, keys) as FollowOptions;
  const follower = new Follower(client, [urls].flat(), lasting);
  await follower.sync({ signal, now });
  return follower;
}

/** An address without the last slash. A page may give one relative to itself. */
function gatewayAt(given: unknown): string {
  const text = given instanceof URL ? given.href : check.text(given, "a gateway's URL");
  const page = (globalThis as { location?: Location }).location?.href;
  try {
    const url = new URL(text, page);
    const isPlain = url.href === url.origin + url.pathname;
    if (text && isPlain && /^https?:$/.test(url.protocol)) return url.href.replace(/\/+$/, "");
  } catch {
    // It is refused below, in the same words.
  }
  throw wrongArgument("a gateway's URL is http or https, with no query, fragment or password");
}

const part = encodeURIComponent;
const query = (name: string, value?: string) => (value ? `?${name}=${part(value)}` : "");

/** A client and its gateways. A gateway that fails is passed over; a conflict freezes the client. */
export class Follower {
  readonly #client: LightClient;
  readonly #gateways: readonly string[];
  readonly #options: FollowOptions & { readonly timeout: number };
  readonly #slowAt = new Map<string, number>();
  #saving: Promise<unknown> = Promise.resolve();

  /** @internal Use {@link follow}. */
  constructor(client: LightClient, urls: readonly unknown[], options: FollowOptions) {
    const { network } = Object(client) as Partial<LightClient>;
    if (!network) throw wrongArgument("client must be a LightClient");
    if (network === "native") throw wrongArgument("no gateway serves the native format");
    if (client.epoch === null && !client.trust.includes(":")) {
      throw wrongArgument("gateways need the whole waypoint, VERSION:HASH");
    }
    if (urls.length === 0) throw wrongArgument("give at least one gateway's URL");
    const { timeout = DEFAULT_TIMEOUT_MS, ...callbacks } = options;
    if (!(Number.isFinite(timeout) && timeout >= 1 && timeout <= MAX_TIMEOUT_MS)) {
      throw wrongArgument(`timeout must be from 1 to ${String(MAX_TIMEOUT_MS)} milliseconds`);
    }
    for (const [name, callback] of Object.entries(callbacks)) {
      if (callback && typeof callback !== "function") throw wrongArgument(`${name} is no function`);
    }
    this.#client = client;
    this.#gateways = [...new Set(urls.map(gatewayAt))];
    this.#options = { ...callbacks, timeout };
    // That keeps Vue from wrapping it in a proxy, through which private fields do not work.
    Object.freeze(this);
  }

  /** Brings the client up to date from every gateway. It rejects if none could be followed. */
  async sync(options?: CallOptions): Promise<void> {
    const [session] = this.#begin(options, []);
    const followed = await this.#sync(session, this.#gateways);
    if (followed.length === 0) session.fail();
  }

  /** What `address` holds. Like each question about state, it syncs first. */
  async balance(address: string, options?: T.BalanceOptions & CallOptions): Promise<T.Balance> {
    const [session, given] = this.#begin(options, KEYS.balance);
    const route = () => `balance/${part(address)}${query("asset", given.asset)}`;
    return this.#state(session, route, (proof) => this.#client.balance(address, proof, given));
  }

  /** The resource of this type at `address`, or the member of `group`. */
  async resource(
    address: string,
    type: string,
    options?: T.ResourceOptions & CallOptions,
  ): Promise<T.Stored> {
    const [session, given] = this.#begin(options, KEYS.resource);
    const route = () => `resource/${part(address)}/${part(type)}${query("group", given.group)}`;
    return this.#state(session, route, (proof) =>
      this.#client.resource(address, type, proof, given),
    );
  }

  /** A table's item. `key` is the BCS of its Move key. */
  async tableItem(
    handle: string,
    key: T.Bytes,
    options?: T.AgeOption & CallOptions,
  ): Promise<T.Stored> {
    const [session, given] = this.#begin(options, KEYS.tableItem);
    const bytes = check.bytes(key, "key");
    const route = () => `item/${part(handle)}/${toHex(bytes)}`;
    return this.#state(session, route, (proof) =>
      this.#client.tableItem(handle, bytes, proof, given),
    );
  }

  /** The transaction at version `index`: on Aptos and 0L, with its call and its events. */
  async include(index: T.Uint64, options?: CallOptions): Promise<T.Entry> {
    const [session, given] = this.#begin(options, []);
    const isDetailed = ["aptos", "open-libra"].includes(this.#client.network);
    return this.#transaction(session, check.uint64(index, "index"), async (proof) => {
      const entry = await this.#client.include(proof, { ...given, index });
      if (!isDetailed || (entry.events && entry.transaction?.call !== undefined)) return entry;
      throw new Fault("missing", "it left out the transaction or its events");
    });
  }

  /** Whether the transaction at version `index` paid `to`. */
  async payment(index: T.Uint64, options: T.PaymentTerms & CallOptions): Promise<T.Payment> {
    const [session, given] = this.#begin(options, ["to", "amount", "asset"]);
    const version = check.uint64(index, "index");
    const ask = (proof: Uint8Array) => this.#client.payment(proof, { ...given, index });
    await checkQuestion(ask);
    return this.#transaction(session, version, ask);
  }

  /** Starts a call, and gives the options that are the client's. */
  #begin<Options extends CallOptions>(options: Options | undefined, keys: readonly string[]) {
    const known: unknown = check.options(options, [...keys, ...CALL_KEYS]);
    const { signal, ...given } = known as Options;
    if (signal !== undefined && typeof (Object(signal) as AbortSignal).aborted !== "boolean") {
      throw wrongArgument("signal must be an AbortSignal");
    }
    const session = new Session({
      client: this.#client,
      time: { now: given.now },
      timeout: this.#options.timeout,
      signal,
      save: () => this.#save(),
      onFailure: (failure) => {
        if (failure.kind === "slow") this.#slowAt.set(failure.url, performance.now());
        this.#options.onFailure?.(failure);
      },
    });
    return [session, given] as const;
  }

  /** One save at a time, so that an older state never lands on a newer one. */
  async #save(): Promise<void> {
    const { save } = this.#options;
    if (!save) return;
    const write = async () => save(await this.#client.export());
    await (this.#saving = this.#saving.then(write, write));
  }

  #rested(): readonly string[] {
    const since = performance.now() - REST_MS;
    const rested = this.#gateways.filter((url) => (this.#slowAt.get(url) ?? since) <= since);
    return rested.length > 0 ? rested : this.#gateways;
  }

  #sync(session: Session, gateways: readonly string[]): Promise<string[]> {
    return sync(session, gateways, (progress) => this.#options.onProgress?.(progress));
  }

  /** Several gateways are synced first: otherwise, of two histories the first asked would be believed. */
  async #transaction<Answer>(
    session: Session,
    index: bigint,
    ask: (proof: Uint8Array) => Promise<Answer>,
  ): Promise<Answer> {
    if (this.#gateways.length > 1) await this.#sync(session, this.#rested());
    const found = await this.#prove(session, this.#rested(), `transaction/${String(index)}`, ask);
    return found ?? session.fail("forgotten_epoch");
  }

  /** State from before the newest epoch ending is used only if no gateway has any newer. */
  async #state<Answer extends { readonly commit: T.Checkpoint }>(
    session: Session,
    route: () => string,
    ask: (proof: Uint8Array) => Promise<Answer>,
  ): Promise<Answer> {
    await checkQuestion(ask);
    const followed = await this.#sync(session, this.#rested());
    const epoch = this.#client.epoch ?? 0n;
    let stale: Answer | undefined;
    const fresh = await this.#prove(session, followed, route(), async (proof) => {
      const answer = await ask(proof);
      const { commit } = answer;
      if (commit.epoch + (commit.nextEpoch ? 1n : 0n) >= epoch) return answer;
      if (commit.size > (stale?.commit.size ?? 0n)) stale = answer;
      throw new Fault("behind", `its state is of epoch ${String(commit.epoch)}`);
    });
    return fresh ?? stale ?? session.fail();
  }

  /** The answer from the first gateway whose proof holds, if there is one. */
  async #prove<Answer>(
    session: Session,
    gateways: readonly string[],
    route: string,
    ask: (proof: Uint8Array) => Promise<Answer>,
  ): Promise<Answer | undefined> {
    await session.requireActive();
    for (const gateway of gateways) {
      const answer = await session.attempt(gateway, async () => {
        const proof = whole(await session.get(gateway, route));
        try {
          return await session.change(() => ask(proof));
        } catch (error) {
          if (!(error instanceof QuorateError && error.code === "missing_epoch")) throw error;
          // The chain has moved on since the last sync.
          if ((await this.#sync(session, gateways)).length === 0) return undefined;
          return session.change(() => ask(proof));
        }
      });
      if (answer) return answer;
    }
    return undefined;
  }
}

/** Asks with no proof, so that a malformed question is a `TypeError` before any gateway hears it. */
async function checkQuestion(ask: (proof: Uint8Array) => Promise<unknown>): Promise<void> {
  await ask(new Uint8Array()).catch((error: unknown) => {
    if (!(error instanceof QuorateError)) throw error;
  });
}
