const DIGITS = "0123456789abcdef";
const decoder = new TextDecoder();

/** Lower-case hex. It is built as bytes, since an entry can run to megabytes. */
export function toHex(bytes: Uint8Array): string {
  const digits = new Uint8Array(2 * bytes.length);
  bytes.forEach((byte, i) => {
    digits[2 * i] = DIGITS.charCodeAt(byte >> 4);
    digits[2 * i + 1] = DIGITS.charCodeAt(byte & 15);
  });
  return decoder.decode(digits);
}
