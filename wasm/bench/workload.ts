// Signs a full native bundle, and keeps its signatures apart for the peers, which read no bundles.

import { createHash, createPrivateKey, createPublicKey, sign } from "node:crypto";

type Bytes = Uint8Array<ArrayBuffer>;

export interface Signed {
  readonly key: Bytes;
  readonly message: Bytes;
  readonly signature: Bytes;
}

export interface Workload {
  readonly validators: number;
  readonly trust: Bytes;
  readonly bundle: Bytes;
  readonly signatures: readonly Signed[];
}

type Cbor = number | string | Uint8Array | Cbor[] | { [key: string]: Cbor };

const join = (...parts: Uint8Array[]): Bytes => new Uint8Array(Buffer.concat(parts));
const uint = (value: number, width = 8): Buffer =>
  Buffer.from(value.toString(16).padStart(2 * width, "0"), "hex");

function head(major: number, length: number): Uint8Array {
  if (length < 24) return uint((major << 5) | length, 1);
  const width = length < 256 ? 1 : 2;
  return join(uint((major << 5) | (23 + width), 1), uint(length, width));
}

function cbor(value: Cbor): Bytes {
  if (typeof value === "number") return join(head(0, value));
  if (value instanceof Uint8Array) return join(head(2, value.length), value);
  if (typeof value === "string") return join(head(3, value.length), Buffer.from(value));
  if (Array.isArray(value)) return join(head(4, value.length), ...value.map(cbor));
  return join(head(5, Object.keys(value).length), ...Object.entries(value).flat().map(cbor));
}

function hash(name: string, ...parts: Uint8Array[]): Bytes {
  return join(
    createHash("sha3-256")
      .update(`quorate.v1.${name}\0`)
      .update(join(...parts))
      .digest(),
  );
}

const PKCS8_ED25519 = Buffer.from("302e020100300506032b657004220420", "hex");

function validator(index: number) {
  const der = Buffer.concat([PKCS8_ED25519, hash("seed", uint(index))]);
  const secret = createPrivateKey({ key: der, format: "der", type: "pkcs8" });
  const spki = createPublicKey(secret).export({ format: "der", type: "spki" });
  return { index, secret, key: join(spki.subarray(-32)) };
}

/** Three blocks, each certified by the smallest quorum, and by a different one each time. */
export function workload(validators: number): Workload {
  const members = Array.from({ length: validators }, (_, index) => validator(index));
  const chain = "bench";
  const trust = hash(
    "epoch",
    ...[uint(chain.length, 1), Buffer.from(chain), uint(1), uint(validators, 4)],
    ...members.flatMap(({ key }) => [key, uint(1)]),
  );
  const quorum = Math.floor((2 * validators) / 3) + 1;
  const zero = new Uint8Array(32);
  const records: Cbor[] = [];
  const signatures: Signed[] = [];
  let parent: Bytes | undefined;
  for (const round of [1, 2, 3]) {
    const link = parent ? join(uint(1, 1), parent) : uint(0, 1);
    const id = hash("block", trust, uint(round), link, uint(0), zero, uint(1), zero, uint(0, 1));
    const message = hash("vote", trust, uint(round), id);
    const shift = Math.floor((round * validators) / 3);
    const signers = members.filter(({ index }) => (index + shift) % validators < quorum);
    const votes = signers.map(({ index, secret, key }) => {
      const signature = join(sign(null, message, secret));
      signatures.push({ key, message, signature });
      return [index, signature];
    });
    const block = {
      round,
      ...(parent && { parent }),
      timestamp: 0,
      payload: zero,
      size: 1,
      root: zero,
    };
    records.push({ block }, { qc: { round, block: id, votes } });
    parent = id;
  }
  const config = { chain, epoch: 1, validators: members.map(({ key }) => ({ key, power: 1 })) };
  return { validators, trust, bundle: cbor({ version: 1, config, records }), signatures };
}
