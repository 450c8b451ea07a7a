// One call on a follower: its bounds, the client that it feeds, and who has failed it.

import type { LightClient } from "../client.js";
import { type ErrorCode, QuorateError } from "../errors.js";
import type { TimeOption } from "../types.js";
import { type Bounds, type Download, download } from "./download.js";
import { allFailed, blame, type Failure } from "./failure.js";

interface Setting extends Bounds {
  readonly client: LightClient;
  readonly time: TimeOption;
  readonly save: () => Promise<void>;
  readonly onFailure: (failure: Failure) => void;
}

export class Session {
  readonly client: LightClient;
  readonly time: TimeOption;
  readonly #failures: Failure[] = [];
  readonly #setting: Setting;

  constructor(setting: Setting) {
    this.client = setting.client;
    this.time = setting.time;
    this.#setting = setting;
  }

  get(gateway: string, route: string): Promise<Download> {
    return download(`${gateway}/v1/${route}`, this.#setting);
  }

  /** The result of `work`, or nothing if `gateway` failed at it. */
  async attempt<T>(gateway: string, work: () => T | Promise<T>): Promise<T | undefined> {
    try {
      return await work();
    } catch (error) {
      this.report(gateway, error);
      return undefined;
    }
  }

  report(gateway: string, error: unknown): void {
    const failure = blame(gateway, error);
    this.#failures.push(failure);
    this.#setting.onFailure(failure);
  }

  /** Ends a call that no gateway served. */
  fail(...verdicts: ErrorCode[]): never {
    throw allFailed(this.#failures, verdicts);
  }

  /** Makes a call that may change the client, even if it is refused. The page gets a turn first. */
  async change<T>(call: () => Promise<T>): Promise<T> {
    await nextTask();
    this.#setting.signal?.throwIfAborted();
    try {
      return await call();
    } finally {
      await this.#setting.save();
    }
  }

  async update(gateway: string, file: Uint8Array): Promise<void> {
    const update = await this.change(() => this.client.update(file, this.time));
    if (update.outcome !== "conflict") return;
    throw new QuorateError("frozen", `${gateway} shows a fork: ${update.conflict.message}`);
  }

  async requireActive(): Promise<void> {
    const status = await this.client.status(this.time);
    if (status !== "active") throw new QuorateError(status, `the client is ${status}`);
  }
}

/** Not a timer, which a hidden tab would hold for a second. */
function nextTask(): Promise<void> {
  return new Promise((resume) => {
    const { port1, port2 } = new MessageChannel();
    port1.onmessage = () => {
      port1.close();
      resume();
    };
    port2.postMessage(null);
  });
}
