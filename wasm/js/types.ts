// What calls take and return. Results are plain objects: every 64-bit number is a bigint, and every
// hash, key and address is lower-case hex.

/** Bytes. They are copied during the call, so the caller may reuse them at once. */
export type Bytes = Uint8Array | ArrayBuffer;

/** A 64-bit number as an argument. A `number` must be a safe integer. */
export type Uint64 = bigint | number;

/** Whose bytes to expect. The Diem pair needs `quorate/diem`, and the Aptos pair `quorate/aptos`. */
export type Network = "native" | "libra" | "diem" | "open-libra" | "aptos";

/** The root of trust: an epoch's name, its validator set, or both. */
export type Anchor = {
  /** `"native"` by default. */
  readonly network?: Network | undefined;
} & (
  | {
      /** An epoch hash, as hex or 32 bytes, or a waypoint. Never take it from the bundle's sender. */
      readonly trust: string | Bytes;
      /** The validator set. It may come from anyone, since it is checked against `trust`. */
      readonly config?: Bytes | undefined;
    }
  | {
      readonly trust?: undefined;
      /** A validator set that you trust as it is. */
      readonly config: Bytes;
    }
);

/** Where in the log an entry is said to be. */
export interface IndexOption {
  /** A native proof holds its index. So does a detailed one; else give the transaction's version. */
  readonly index?: Uint64 | undefined;
}

/** The time of a call. */
export interface TimeOption {
  /** A `Date`, or **seconds** since 1970. The clock by default. */
  readonly now?: Date | number | bigint | undefined;
}

/** How long trust lasts, such as `"14d"`. `"none"` is for archives and tests, not for money. */
export type TrustingPeriod = `${number}${"d" | "h" | "m" | "s"}` | "none";

/** A block. */
export interface Header {
  readonly round: bigint;
  readonly id: string;
  /** Microseconds since 1970. */
  readonly timestamp: bigint;
  /** How many entries the log holds. */
  readonly size: bigint;
  /** The Merkle root of those entries. */
  readonly root: string;
  /** If the block ends its epoch, the next epoch's hash, or the hash in its waypoint. */
  readonly nextEpoch: string | null;
}

/** A block that was verified as committed, and its place in a chain. */
export interface Checkpoint extends Header {
  readonly network: Network;
  /** The chain's name. It may hold any characters: show it as text, never as markup. */
  readonly chain: string;
  readonly epoch: bigint;
  /**
   * Whether the verifier saw the 3-chain, or took a quorum's word for it. `waypoint` is for the
   * very ending that the anchor names, whose round and id are not known, and are zero.
   */
  readonly basis: "three_chain" | "ledger_info" | "waypoint";
  /** Off the native network, for a block that ends its epoch: the waypoint of the next. */
  readonly waypoint?: string;
}

/** A quorum certificate (QC) whose signatures were all checked. */
export interface Certificate {
  readonly round: bigint;
  /** The power of the signers together. */
  readonly power: bigint;
  /** The signers, by their place in the epoch's list. */
  readonly signers: readonly number[];
}

/** The committed block, and the records that prove it. */
export interface Commit extends Checkpoint {
  /** The power that signed the last QC. */
  readonly power: bigint;
  /** The power of the whole epoch. */
  readonly totalPower: bigint;
  /** The id of the block that the bundle's first block extends, if it names one. */
  readonly origin: string | null;
  /** The bundle's blocks before this one, oldest first. They are committed too. */
  readonly ancestors: readonly Header[];
  /** The two blocks that complete the 3-chain. They are **not** committed. */
  readonly descendants: readonly Header[];
  /** The bundle's QCs, oldest first. */
  readonly certificates: readonly Certificate[];
}

/** A validator. */
export interface Member {
  /** Its place in the epoch's list, from 0. */
  readonly member: number;
  readonly key: string;
  readonly power: bigint;
  /** Its account, on the networks that have them. */
  readonly address?: string;
}

/** The first or the second of two bundles. To a light client, the one held or the one offered. */
export type Side = "a" | "b";

/** A record that one side left out, and that would name the culprits. */
export interface Missing {
  readonly side: Side;
  readonly record: "qc" | "block";
  readonly round: bigint;
}

/** Proof that more than a third of an epoch's power is faulty. */
export interface Conflict {
  readonly relation: "conflict";
  readonly kind: "double_vote" | "broken_lock" | "diverged";
  /** Those whose own signatures break a voting rule. Empty if the bundles do not show who did it. */
  readonly culprits: readonly Member[];
  /** The culprits' power together. */
  readonly power: bigint;
  readonly missing: readonly Missing[];
  readonly message: string;
}

/** How two commits relate. `unlinked` means that their records do not meet. */
export type Relation =
  | Conflict
  | { readonly relation: "extends"; readonly higher: Side; readonly culprits: readonly Member[] }
  | { readonly relation: "same" | "unlinked"; readonly culprits: readonly Member[] };

/** Two verified commits, and how they relate. */
export type Comparison = Relation & { readonly a: Commit; readonly b: Commit };

/** A transaction in the log of Diem or a descendant. One that failed is in the log too. */
export interface Transaction {
  readonly hash: string;
  readonly status:
    "success" | "out_of_gas" | "move_abort" | "execution_failure" | "miscellaneous_error";
  readonly gasUsed: bigint;
  /** For `move_abort`. */
  readonly abortCode?: bigint;
  /** If the proof has the transaction: who sent it, or `null` if no user did. */
  readonly sender?: string | null;
  /** If the proof has the transaction: what it called, or `null` for a kind that is not read. */
  readonly call?: Call | null;
}

/** A call of an entry function. Names come from the chain: show them as text, never as markup. */
export interface Call {
  /** Such as `0x1::aptos_account::transfer`. */
  readonly function: string;
  readonly typeArguments: readonly string[];
  /** The BCS of each, as hex. */
  readonly arguments: readonly string[];
}

/** What a transaction emitted. */
export interface Event {
  /** It comes from the chain: show it as text, never as markup. */
  readonly type: string;
  /** Its BCS, as hex. */
  readonly data: string;
  /** For an event sent to a handle: the handle's account and number, and its place there. */
  readonly account?: string;
  readonly creationNumber?: bigint;
  readonly sequenceNumber?: bigint;
}

/** An entry that is proven to be in a committed log. */
export interface Entry {
  readonly index: bigint;
  /** The entry, as hex. Check that it is the one that you expected. */
  readonly entry: string;
  /** The commit that it was proven against. */
  readonly commit: Checkpoint;
  /** Off the native network, what the entry says. */
  readonly transaction?: Transaction;
  /** If the proof has the transaction's events: all of them, in order. */
  readonly events?: readonly Event[];
}

/** What a transaction should have paid. */
export interface PaymentTerms {
  readonly to: string;
  /** In the asset's smallest unit, and not 0. */
  readonly amount: bigint | number;
  /** A fungible asset's address. The network's coin by default. */
  readonly asset?: string | undefined;
}

/** A proven transaction, and what it paid. */
export interface Payment extends Entry {
  /** Whether it succeeded, and left the payee with at least the amount more. */
  readonly paid: boolean;
  /** Deposits less withdrawals, or `null` if an event does not say which coin it is of. */
  readonly received: bigint | null;
}

/** How fresh an answer must be. */
export interface AgeOption extends TimeOption {
  /** State that was signed more **seconds** ago than this is `too_old`. Any age by default. */
  readonly maxAge?: Uint64 | undefined;
}

export interface BalanceOptions extends AgeOption {
  /** A fungible asset's address. The network's coin by default. */
  readonly asset?: string | undefined;
}

export interface ResourceOptions extends AgeOption {
  /** The group that the resource is a member of. Without it, a member is not found. */
  readonly group?: string | undefined;
}

/** What an account held at `commit.timestamp`. */
export interface Balance {
  /** In the asset's smallest unit. */
  readonly balance: bigint;
  readonly commit: Checkpoint;
}

/** What the state held under a key at `commit.timestamp`. */
export interface Stored {
  /** Its BCS as hex, or `null` if it is proven absent. */
  readonly value: string | null;
  readonly commit: Checkpoint;
}

/** What an update did. After `conflict`, the client is frozen. */
export type Update =
  | { readonly outcome: "advanced" | "epoch_changed" | "known" }
  | { readonly outcome: "conflict"; readonly conflict: Conflict };

/** Whether a light client answers. Only an active one takes updates and proves entries. */
export type Status = "active" | "expired" | "frozen";

/** An epoch's name with its validator set: an {@link Anchor} that can be stored or sent. */
export interface EpochAnchor {
  readonly network: Network;
  readonly trust: string;
  readonly config: Uint8Array;
}

/** What froze a client. `compare(a, b, anchor)` gives anyone the same conflict. */
export interface Evidence {
  readonly conflict: Conflict;
  readonly a: Uint8Array;
  readonly b: Uint8Array;
  readonly anchor: EpochAnchor;
}
