// Runs calls on the WebAssembly module, one at a time and in the order that they were made.
//
// Nothing of value lives in the module's memory. Epochs and clients own their bytes, on this side,
// and the module only caches what it prepared from them. So there is nothing to free, and an
// instance that has trapped or grown large is simply dropped.

import { type Calls, newGlue } from "../generated/glue.js";
import { VERSION } from "../generated/build.js";
import { type ErrorCode, QuorateError, wrongArgument } from "./errors.js";
import { Slots } from "./slots.js";
import type { Network, Side } from "./types.js";
import { readValues } from "./value.js";

/** WebAssembly memory never shrinks, so an instance that has outgrown this is not kept. */
const KEPT_MEMORY_BYTES = 64 << 20;

/** A separate file can be stale, and its replies would then be misread. */
const wrongFile = () => new Error(`the .wasm is not that of quorate ${VERSION}`);

/** What `../src/reply.rs` writes. */
interface Reply {
  readonly result?: unknown;
  readonly refusal?: { readonly code: ErrorCode; readonly message: string; readonly side?: Side };
}

export class Instance {
  readonly anchors = new Slots();
  readonly clients = new Slots();
  readonly networks: readonly Network[];
  readonly #calls: Calls;
  readonly #memory: WebAssembly.Memory;
  #trapped = false;

  static async of(module: WebAssembly.Module): Promise<Instance> {
    // The glue remembers its instance, so each instance gets its own.
    const glue = newGlue();
    const isOurs = ({ name }: { name: string }) => name === "about";
    const isLent = ({ name }: { name: string }) => name in glue;
    if (!WebAssembly.Module.exports(module).some(isOurs)) throw wrongFile();
    if (!WebAssembly.Module.imports(module).every(isLent)) throw wrongFile();

    const { exports } = await WebAssembly.instantiate(module, { "./quorate_wasm_bg.js": glue });
    glue.__wbg_set_wasm(exports);
    return new Instance(glue, exports["memory"] as WebAssembly.Memory);
  }

  private constructor(calls: Calls, memory: WebAssembly.Memory) {
    this.#calls = calls;
    this.#memory = memory;
    const about = this.call((wasm) => wasm.about()) as
      { version: string; networks: Network[] } | undefined;
    if (about?.version !== VERSION) throw wrongFile();
    this.networks = about.networks;
  }

  /** Makes one call. It throws the verifier's refusal, or a plain `Error` if there was no verdict. */
  call(make: (wasm: Calls) => Uint8Array): unknown {
    let bytes: Uint8Array;
    try {
      bytes = make(this.#calls);
    } catch (cause) {
      this.#trapped = true;
      const message = "quorate stopped without a verdict, most likely for lack of memory";
      throw new Error(message, { cause });
    }
    const { result, refusal } = (readValues(bytes)[0] ?? {}) as Reply;
    if (!refusal) return result;
    const { code, message, side } = refusal;
    throw code === "invalid_argument"
      ? wrongArgument(message)
      : new QuorateError(code, message, side);
  }

  /** After a trap its memory may be in any state, and it must not be called again. */
  get trapped(): boolean {
    return this.#trapped;
  }

  get outgrown(): boolean {
    return this.#memory.buffer.byteLength > KEPT_MEMORY_BYTES;
  }
}

let compile: () => Promise<WebAssembly.Module> = () =>
  Promise.reject(new Error("this entry point takes the .wasm as a file: call init() first"));
let compiled: WebAssembly.Module | undefined;
let current: Instance | undefined;
let queue: Promise<unknown> = Promise.resolve();

/** Runs `task` after every call made before it. */
export function inTurn<T>(task: () => T | Promise<T>): Promise<T> {
  const result = queue.then(task);
  const forget = () => undefined;
  queue = result.then(forget, forget);
  return result;
}

/** Says how to get the module, when a call first needs it. */
export function loadLazily(get: () => Promise<WebAssembly.Module>): void {
  compile = get;
}

/** Takes `module` for every later call. If it does not start, nothing changes. */
export function load(module: Promise<WebAssembly.Module>): Promise<void> {
  // It may fail before its turn, and that is reported then.
  module.catch(() => undefined);
  return inTurn(async () => {
    current = await Instance.of(await module);
    compiled = await module;
  });
}

/** Runs `work` in its turn, on an instance that is fit for use. */
export function run<T>(work: (instance: Instance) => T): Promise<T> {
  return inTurn(async () => {
    current ??= await Instance.of((compiled ??= await compile()));
    try {
      return work(current);
    } finally {
      if (current.trapped || current.outgrown) current = undefined;
    }
  });
}
