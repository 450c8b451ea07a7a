// Compiled, never run. It pins the types that a user sees.

import { compare, Epoch, include, LightClient, QuorateError, verify } from "quorate";
import type { Commit, ErrorCode, Member } from "quorate";
import * as aptos from "quorate/aptos";
import * as diem from "quorate/diem";

type Equal<A, B> =
  (<T>() => T extends A ? 1 : 2) extends <T>() => T extends B ? 1 : 2 ? true : false;
declare function exactly<Wanted>(): <Found>(
  value: Found,
  ...mismatch: Equal<Found, Wanted> extends true ? [] : [never]
) => void;
declare const bundle: Uint8Array, buffer: ArrayBuffer, trust: string;

const commit = await verify(bundle, { trust });
exactly<bigint>()(commit.round);
exactly<string>()(commit.id);
exactly<string | null>()(commit.nextEpoch);
exactly<Commit>()(await diem.verify(buffer, { network: "libra", trust: bundle, config: buffer }));
exactly<Commit>()(await aptos.verify(buffer, { network: "aptos", config: bundle }));
exactly<bigint>()((await include(bundle, buffer, { trust, index: 1 })).index);

const found = await compare(bundle, buffer, { trust });
exactly<"same" | "extends" | "unlinked" | "conflict">()(found.relation);
exactly<readonly Member[]>()(found.culprits);
if (found.relation === "conflict") exactly<bigint>()(found.power);

const epoch = await Epoch.prepare({ trust, config: bundle });
exactly<Commit>()(await epoch.verify(bundle));

const client = await LightClient.create({ trust, trustingPeriod: "14d", now: new Date() });
const update = await client.update(bundle);
if (update.outcome === "conflict") exactly<readonly Member[]>()(update.conflict.culprits);
exactly<LightClient>()(await LightClient.import(await client.export(), { trust }));

await client.include(bundle).catch((error: unknown) => {
  if (error instanceof QuorateError) exactly<ErrorCode>()(error.code);
});

const onAptos = { network: "aptos", config: bundle } as const;
exactly<bigint>()((await aptos.balance("0x1", bundle, { ...onAptos, maxAge: 60 })).balance);
exactly<string | null>()((await client.resource("0x1", "0x1::m::T", bundle)).value);
exactly<boolean>()((await client.payment(bundle, { to: "0x1", amount: 1n })).paid);
exactly<string | undefined>()((await aptos.include(bundle, onAptos)).transaction?.call?.function);

// @ts-expect-error: a payment has an amount
await client.payment(bundle, { to: "0x1" });
// @ts-expect-error: nothing is verified without an anchor
await verify(bundle, {});
// @ts-expect-error: a bundle is bytes
await verify("a1", { trust });
// @ts-expect-error: there is no such network
await verify(bundle, { trust, network: "bitcoin" });
// @ts-expect-error: a period has a unit
await LightClient.create({ trust, trustingPeriod: "14" });
// @ts-expect-error: a proof is against one commit
await client.include(bundle, { bundle, at: { epoch: 1, round: 1 } });
// @ts-expect-error: the check of exact types can fail
exactly<number>()(commit.round);
