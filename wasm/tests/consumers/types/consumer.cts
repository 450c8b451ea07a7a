// Compiled as CommonJS, never run.

import { verify } from "quorate";

export async function round(bundle: Uint8Array, trust: string): Promise<bigint> {
  return (await verify(bundle, { trust })).round;
}
