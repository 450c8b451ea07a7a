// The entry points that are given their module as a file.

import * as check from "./arguments.js";
import { load } from "./engine.js";
import type { Bytes } from "./types.js";

export * from "./api.js";

/** The `.wasm` of this entry point: where to fetch it, a response, its bytes, or it compiled. */
export type WasmSource = string | URL | Response | Bytes | (WebAssembly.Module & object);

/** Loads the `.wasm`. Calls made after this one wait for it. If it fails, it may be tried again. */
export async function init(source: WasmSource | PromiseLike<WasmSource>): Promise<void> {
  return load(compile(source));
}

async function compile(source: unknown): Promise<WebAssembly.Module> {
  if (typeof source === "string") return compile(await fetch(source));
  if (typeof source === "object" && source && "then" in source) {
    return compile(await Promise.resolve<unknown>(source));
  }
  switch (Object.prototype.toString.call(source)) {
    case "[object WebAssembly.Module]":
      return source as WebAssembly.Module;
    case "[object URL]":
      return compile(await fetch(source as URL));
    case "[object Response]": {
      // Not `compileStreaming`, which fails when a server gives the wrong content type.
      const response = source as Response;
      if (response.ok) return compile(await response.arrayBuffer());
      throw new Error(`fetching the .wasm from ${response.url} gave ${String(response.status)}`);
    }
    default:
      return WebAssembly.compile(
        check.bytes(source, "a source that is no URL, Response or Module"),
      );
  }
}
