// Reads the values that `../src/value.rs` writes.

import { toHex } from "./hex.js";

const HEAD = 5;

// A chain's name may start with a byte order mark, and that is part of it.
const decoder = new TextDecoder("utf-8", { ignoreBOM: true });

const whole = (bytes: Uint8Array) =>
  bytes.reduceRight((sum, byte) => (sum << 8n) | BigInt(byte), 0n);
const small = (bytes: Uint8Array) => bytes.reduceRight((sum, byte) => 256 * sum + byte, 0);

/** The values that stand one after another in `bytes`. */
export function readValues(bytes: Uint8Array): unknown[] {
  const values: unknown[] = [];
  for (let start = 0, end; start < bytes.length; start = end) {
    end = start + HEAD + small(bytes.subarray(start + 1, start + HEAD));
    values.push(read(String.fromCharCode(bytes[start] ?? 0), bytes.subarray(start + HEAD, end)));
  }
  return values;
}

function read(kind: string, body: Uint8Array): unknown {
  switch (kind) {
    case "-":
      return null;
    case "?":
      return body[0] === 1;
    case "n":
      return whole(body);
    case "#":
      return small(body);
    case '"':
      return decoder.decode(body);
    case "x":
      return toHex(body);
    case "y":
      return body.slice();
    case "[":
      return readValues(body);
    case "{": {
      const items = readValues(body);
      const object: Record<string, unknown> = {};
      for (let i = 0; i < items.length; i += 2) object[items[i] as string] = items[i + 1];
      return object;
    }
    default:
      return undefined;
  }
}
