import { type ErrorCode, QuorateError } from "../errors.js";

/** `missing` is for what a gateway does not have, and `invalid` for a lie or a garbled answer. */
export type FailureKind = "down" | "slow" | "behind" | "missing" | "invalid";

/** How one gateway failed. */
export interface Failure {
  readonly url: string;
  readonly kind: FailureKind;
  /** It may quote the gateway: show it as text, never as markup. */
  readonly message: string;
  /** The verifier's refusal, if the gateway's bytes got that far. */
  readonly refusal?: QuorateError;
}

/** No gateway served the call. */
export class GatewayError extends Error {
  override readonly name = "GatewayError";
  readonly code = "io";
  readonly failures: readonly Failure[];

  constructor(failures: readonly Failure[]) {
    super(failures.map(({ url, kind, message }) => `${url} (${kind}): ${message}`).join("; "));
    this.failures = failures;
  }
}

/** A failure on its way up to the code that knows whose it is. */
export class Fault extends Error {
  readonly kind: FailureKind;

  constructor(kind: FailureKind, message: string) {
    super(message);
    this.kind = kind;
  }
}

/** Any other refusal is for a file that is `invalid`. */
const KINDS: Partial<Record<ErrorCode, FailureKind>> = {
  too_old: "behind",
  forgotten_epoch: "behind",
  missing_epoch: "behind",
  cannot_tell: "missing",
};

/** No other gateway can mend these. `needs_evidence` means that a quorum has signed two histories. */
const THE_CLIENTS: readonly ErrorCode[] = ["expired", "frozen", "needs_evidence"];

/** These refuse a true proof, and so are worth more to the caller than a list of gateways. */
const VERDICTS: readonly ErrorCode[] = ["too_old", "cannot_tell", "future_commit"];

/** Lays `error` at the door of `url`. It is thrown again if it is no gateway's doing. */
export function blame(url: string, error: unknown): Failure {
  if (error instanceof Fault) return { url, kind: error.kind, message: error.message };
  if (!(error instanceof QuorateError) || THE_CLIENTS.includes(error.code)) throw error;
  return { url, kind: KINDS[error.code] ?? "invalid", message: error.message, refusal: error };
}

/** The error for a call that every gateway failed. `more` are verdicts too, for this call. */
export function allFailed(failures: readonly Failure[], more: readonly ErrorCode[]): Error {
  const verdicts = [...VERDICTS, ...more];
  const verdict = failures.find(({ refusal }) => refusal && verdicts.includes(refusal.code));
  return verdict?.refusal ?? new GatewayError(failures);
}
