import type { Side } from "./types.js";

/** Why something was refused. The codes never change, and are the same in every binding. */
export type ErrorCode =
  | "malformed"
  | "unsupported_version"
  | "too_large"
  | "missing_config"
  | "untrusted_config"
  | "invalid_config"
  | "broken_chain"
  | "invalid_header"
  | "no_commit"
  | "unknown_member"
  | "duplicate_vote"
  | "no_quorum"
  | "bad_signature"
  | "not_included"
  | "missing_epoch"
  | "forgotten_epoch"
  | "expired"
  | "future_commit"
  | "frozen"
  | "invalid_state"
  | "unknown_commit"
  | "no_conflict"
  | "needs_evidence"
  | "invalid_argument"
  | "too_old"
  | "cannot_tell";

// Every entry point has its own copy of the class, for `import` and again for `require`.
const BRAND = Symbol.for("quorate.error");

/** The verifier refused an input. A wrong argument is a `TypeError` instead. */
export class QuorateError extends Error {
  override readonly name = "QuorateError";
  readonly code: ErrorCode;
  /** From `compare`, which bundle was refused. */
  declare readonly side?: Side;

  constructor(code: ErrorCode, message: string, side?: Side) {
    super(message);
    this.code = code;
    if (side) this.side = side;
    Object.defineProperty(this, BRAND, { value: true });
  }

  /** `instanceof` holds whichever entry point threw the error. */
  static override [Symbol.hasInstance](value: unknown): value is QuorateError {
    return typeof value === "object" && value !== null && BRAND in value;
  }
}

/** The error for a call that is wrong whatever its bytes hold. */
export function wrongArgument(message: string): TypeError {
  return Object.assign(new TypeError(message), { code: "invalid_argument" satisfies ErrorCode });
}
