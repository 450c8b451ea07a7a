// Compiled, never run.

import { LightClient } from "quorate/aptos";
import { type Failure, follow, GatewayError } from "quorate/gateway";

const client = await LightClient.create({ network: "aptos", trust: "" });
const chain = await follow(client, ["", new URL("")], { signal: AbortSignal.timeout(1) });
export const held: bigint = (await chain.balance("0x1", { maxAge: 60 })).balance;
export const paid: boolean = (await chain.payment(7, { to: "0x1", amount: 1n })).paid;
export const failures = (error: unknown): readonly Failure[] =>
  error instanceof GatewayError ? error.failures : [];

// @ts-expect-error: the gateway brings the proof
await chain.balance("0x1", new Uint8Array());
