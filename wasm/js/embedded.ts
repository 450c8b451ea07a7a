// The entry points that carry their module as text. It is compiled on first use, with no fetch, no
// top-level await and no eval, so no bundler or host has anything to configure.

import { BASE64 } from "../generated/build.js";
import { loadLazily } from "./engine.js";

export * from "./api.js";

loadLazily(() => {
  const text = atob(BASE64);
  const bytes = new Uint8Array(text.length);
  for (let i = 0; i < text.length; i++) bytes[i] = text.charCodeAt(i);
  return WebAssembly.compile(bytes);
});
