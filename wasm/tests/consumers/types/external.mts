// Compiled, never run.

import { init as initAptos } from "quorate/aptos/external";
import { init as initDiem } from "quorate/diem/external";
import { init, verify } from "quorate/external";

await Promise.all([
  init(fetch("quorate.wasm")),
  initDiem("diem.wasm"),
  initAptos(new Uint8Array()),
]);
export const round: bigint = (await verify(new Uint8Array(), { trust: "" })).round;

// @ts-expect-error: a number is no source
await init(1);
