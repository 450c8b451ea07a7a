// The little that is read of a gateway's files to know what to fetch next. None of it is believed.

import { Fault } from "./failure.js";

const viewOf = (bytes: Uint8Array) => new DataView(bytes.buffer, bytes.byteOffset, bytes.length);

/** The epoch that a signed ledger info says it is of. On every network it follows a one-byte tag. */
export function claimedEpoch(ledgerInfo: Uint8Array): bigint {
  if (ledgerInfo.length < 9) throw new Fault("invalid", "its newest commit is no ledger info");
  return viewOf(ledgerInfo).getBigUint64(1, true);
}

/** A gateway sends no more endings at once. */
const MAX_RECORDS = 100;

/** The whole records at the front of a backup's chunk, each with its length. Joined, they are a chunk. */
export function records(chunk: Uint8Array): Uint8Array[] {
  const found = [];
  for (let rest = chunk; rest.length >= 4 && found.length < MAX_RECORDS;) {
    const end = 4 + viewOf(rest).getUint32(0);
    if (end > rest.length) break;
    found.push(rest.subarray(0, end));
    rest = rest.subarray(end);
  }
  return found;
}

export function join(parts: readonly Uint8Array[]): Uint8Array {
  const joined = new Uint8Array(parts.reduce((length, part) => length + part.length, 0));
  let offset = 0;
  for (const part of parts) {
    joined.set(part, offset);
    offset += part.length;
  }
  return joined;
}

export const same = (a: Uint8Array, b: Uint8Array | undefined): boolean =>
  a.length === b?.length && a.every((byte, i) => byte === b[i]);
