// One request to a gateway, bounded in time and size.

import { MAX_INPUT_BYTES } from "../arguments.js";
import { type FailureKind, Fault } from "./failure.js";

const MAX_ERROR_BYTES = 4096;
const MAX_QUOTED_LENGTH = 200;

/** A gateway that is busy asks for this pause, and gets it until the timeout. */
const PAUSE_MS = 1000;

const KINDS: readonly FailureKind[] = ["slow", "behind", "missing", "invalid"];

export interface Bounds {
  /** Milliseconds for the whole answer, so that one which drips ends too. */
  readonly timeout: number;
  readonly signal: AbortSignal | undefined;
}

/** What arrived and, if that is not the whole answer, why. */
export interface Download {
  readonly bytes: Uint8Array;
  readonly fault?: Fault;
}

/** It rejects only when `signal` aborts. */
export async function download(url: string, { timeout, signal }: Bounds): Promise<Download> {
  signal?.throwIfAborted();
  const request = new AbortController();
  const stop = () => {
    request.abort();
  };
  const timer = setTimeout(stop, timeout);
  signal?.addEventListener("abort", stop);
  const body = new Body();
  try {
    await body.read(await respond(url, request.signal), MAX_INPUT_BYTES, request.signal);
    return { bytes: body.bytes };
  } catch (error) {
    signal?.throwIfAborted();
    const fault = request.signal.aborted
      ? new Fault("slow", `no whole answer in ${String(timeout)} ms`)
      : error instanceof Fault
        ? error
        : new Fault("down", `the request failed: ${String(error)}`);
    return { bytes: body.bytes, fault };
  } finally {
    clearTimeout(timer);
    signal?.removeEventListener("abort", stop);
    stop();
  }
}

export function whole({ bytes, fault }: Download): Uint8Array {
  if (fault) throw fault;
  return bytes;
}

async function respond(url: string, signal: AbortSignal): Promise<Response> {
  // A gateway may not send the page elsewhere, and is told nothing of its user.
  const guest = { redirect: "error", credentials: "omit", referrerPolicy: "no-referrer" } as const;
  for (;;) {
    const response = await fetch(url, { ...guest, signal });
    if (response.ok) return response;
    const { error, message } = await complaint(response, signal);
    if (error !== "busy") {
      const kind =
        KINDS.find((kind) => kind === error) ?? (response.status === 404 ? "missing" : "down");
      const quote = typeof message === "string" ? `: ${message.slice(0, MAX_QUOTED_LENGTH)}` : "";
      throw new Fault(kind, `status ${String(response.status)}${quote}`);
    }
    await pause(signal);
  }
}

/** What the JSON of an error says, if that is what it has. */
async function complaint(
  response: Response,
  signal: AbortSignal,
): Promise<{ error?: unknown; message?: unknown }> {
  try {
    const body = new Body();
    await body.read(response, MAX_ERROR_BYTES, signal);
    return Object(JSON.parse(new TextDecoder().decode(body.bytes))) as object;
  } catch {
    return {};
  }
}

function pause(signal: AbortSignal): Promise<void> {
  return new Promise((resume) => {
    const end = () => {
      clearTimeout(timer);
      signal.removeEventListener("abort", end);
      resume();
    };
    const timer = setTimeout(end, PAUSE_MS);
    signal.addEventListener("abort", end);
  });
}

class Body {
  #buffer = new Uint8Array();
  #length = 0;

  get bytes(): Uint8Array {
    return this.#buffer.subarray(0, this.#length);
  }

  async read(response: Response, limit: number, signal: AbortSignal): Promise<void> {
    const reader = response.body?.getReader();
    // Node's `fetch` can stop heeding its signal once the headers are in and garbage is collected.
    const cancel = () => void reader?.cancel().catch(() => undefined);
    signal.addEventListener("abort", cancel);
    if (signal.aborted) cancel();
    for (let part; (part = (await reader?.read())?.value);) {
      const length = this.#length + part.length;
      if (length > limit) throw new Fault("invalid", `an answer of over ${String(limit)} bytes`);
      if (length > this.#buffer.length) {
        const before = this.bytes;
        this.#buffer = new Uint8Array(Math.min(2 * length, limit));
        this.#buffer.set(before);
      }
      this.#buffer.set(part, this.#length);
      this.#length = length;
    }
    signal.throwIfAborted();
  }
}
