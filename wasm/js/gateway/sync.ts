// Brings a client up to date from every gateway, so that a fork or a gateway that withholds shows.

import { type Download, whole } from "./download.js";
import { Fault } from "./failure.js";
import { claimedEpoch, join, records, same } from "./files.js";
import type { Session } from "./session.js";

/** Endings in one update: enough to be checked as a batch, and few enough not to hold the page up. */
export const RUN = 8;

/** How far a sync has come. One that has no endings to fetch reports none. */
export interface Progress {
  /** The client's epoch when the sync began. */
  readonly first: bigint;
  /** The client's epoch. */
  readonly epoch: bigint;
  /** The newest epoch that a gateway says there is. It is not verified yet. */
  readonly target: bigint;
}

/** A gateway's newest commit. */
interface Tip {
  readonly gateway: string;
  readonly file: Uint8Array;
  /** The epoch that it claims, or that of a later ending which the gateway has sent since. */
  epoch: bigint;
}

/** Resolves to the gateways that were followed as far as the client's epoch. */
export async function sync(
  session: Session,
  gateways: readonly string[],
  onProgress: (progress: Progress) => void,
): Promise<string[]> {
  await session.requireActive();
  const followed = await new Sync(session, onProgress).run(gateways);
  await session.requireActive();
  return followed;
}

class Sync {
  readonly #session: Session;
  readonly #onProgress: (progress: Progress) => void;
  /** The gateways that have not failed. */
  readonly #tips = new Set<Tip>();
  #first: bigint | null = null;

  constructor(session: Session, onProgress: (progress: Progress) => void) {
    this.#session = session;
    this.#onProgress = onProgress;
  }

  get #epoch(): bigint {
    return this.#session.client.epoch ?? 0n;
  }

  async run(gateways: readonly string[]): Promise<string[]> {
    const session = this.#session;
    await this.#fetchTips(gateways);
    await this.#learnEpoch();
    this.#showProgress();
    while ([...this.#tips].some((tip) => tip.epoch > this.#epoch)) await this.#takeEndings();
    for (const tip of this.#tips) {
      await this.#dropIfItFails(tip, () => session.update(tip.gateway, tip.file));
    }
    this.#showProgress();

    const newest = session.client.latest?.epoch ?? 0n;
    for (const { gateway, epoch } of this.#tips) {
      const message = `it is at epoch ${String(epoch)}, and the chain at ${String(newest)}`;
      if (epoch < newest) session.report(gateway, new Fault("behind", message));
    }
    // The newest commit of one that keeps up may be the ending before the client's epoch.
    return [...this.#tips]
      .filter(({ epoch }) => epoch + 1n >= this.#epoch)
      .map((tip) => tip.gateway);
  }

  /** They are fetched before the endings, so that those reach at least as far. */
  async #fetchTips(gateways: readonly string[]): Promise<void> {
    const session = this.#session;
    const ask = async (gateway: string) => [gateway, await session.get(gateway, "latest")] as const;
    for (const [gateway, answer] of await Promise.all(gateways.map(ask))) {
      await session.attempt(gateway, () =>
        this.#tips.add({ gateway, file: whole(answer), epoch: claimedEpoch(answer.bytes) }),
      );
    }
  }

  /** A waypoint does not say which epoch it starts. The ending that it names does. */
  async #learnEpoch(): Promise<void> {
    const session = this.#session;
    const route = `waypoint/${session.client.trust.replace(/:.*/, "")}`;
    for (const tip of this.#tips) {
      if (session.client.epoch !== null) return;
      await this.#dropIfItFails(tip, async () => {
        await session.update(tip.gateway, whole(await session.get(tip.gateway, route)));
        if (session.client.epoch === null) throw new Fault("invalid", "it sent no ending");
      });
    }
  }

  /** Asks all who are ahead for the same endings. Each either moves the client on, or is dropped. */
  async #takeEndings(): Promise<void> {
    const start = this.#epoch;
    const ask = async (tip: Tip) =>
      [tip, await this.#session.get(tip.gateway, `endings/${String(start)}`)] as const;
    const taken: Uint8Array[] = [];
    const ahead = [...this.#tips].filter(({ epoch }) => epoch > start);
    for (const [tip, page] of await Promise.all(ahead.map(ask))) {
      await this.#dropIfItFails(tip, () => this.#takePage(tip, start, page, taken));
    }
  }

  /** `taken` has the endings from `start` on that the client has accepted, which it need not see again. */
  async #takePage(tip: Tip, start: bigint, page: Download, taken: Uint8Array[]) {
    const [before, endings] = [this.#epoch, records(page.bytes)];
    let done = endings.findIndex((ending, i) => !same(ending, taken[i]));
    while (done >= 0 && done < endings.length) {
      const run = endings.slice(done, done + RUN);
      await this.#session.update(tip.gateway, join(run));
      taken.splice(done, run.length, ...run);
      done += run.length;
      if (this.#epoch < start + BigInt(done)) throw new Fault("invalid", "it sent other endings");
      this.#showProgress();
    }
    const last = start + BigInt(endings.length - 1);
    if (last > tip.epoch) tip.epoch = last;
    if (page.fault) {
      // A connection that drops is worth another try for as long as it brings something new.
      if (this.#epoch === before) throw page.fault;
      this.#session.report(tip.gateway, page.fault);
    } else if (page.bytes.length === 0) {
      throw new Fault("behind", `it withholds the ending of epoch ${String(start)}`);
    } else if (endings.length === 0) {
      throw new Fault("invalid", "its endings are no chunk");
    }
  }

  async #dropIfItFails(tip: Tip, work: () => Promise<void>): Promise<void> {
    try {
      await work();
    } catch (error) {
      this.#tips.delete(tip);
      this.#session.report(tip.gateway, error);
    }
  }

  #showProgress(): void {
    const { epoch } = this.#session.client;
    if (epoch === null) return;
    const target = [...this.#tips].reduce(
      (most, tip) => (tip.epoch > most ? tip.epoch : most),
      epoch,
    );
    if (target > epoch) this.#first ??= epoch;
    if (this.#first !== null) this.#onProgress({ first: this.#first, epoch, target });
  }
}
