package quorate;

/** Why something was refused: the codes of Rust, C, JavaScript and the command line, in capitals. */
public enum ErrorCode {
    /** The bytes do not decode. */
    MALFORMED,
    /** The input is in a format version that this release does not read. */
    UNSUPPORTED_VERSION,
    /** The input, or a list in it, is over a limit. */
    TOO_LARGE,
    /** There is no validator set to check against. */
    MISSING_CONFIG,
    /** The validator set is not the trusted one. */
    UNTRUSTED_CONFIG,
    /** The validator set breaks a rule, as with a key that is listed twice. */
    INVALID_CONFIG,
    /** A record does not extend the one before it. */
    BROKEN_CHAIN,
    /** A block's time, log or hand-over cannot follow its parent's. */
    INVALID_HEADER,
    /** The records do not meet the commit rule. */
    NO_COMMIT,
    /** A QC has a vote from someone who is not in the epoch. */
    UNKNOWN_MEMBER,
    /** A QC has two votes from one member. */
    DUPLICATE_VOTE,
    /** The signers of a QC do not hold over two thirds of the power. */
    NO_QUORUM,
    /** A signature does not verify. That blames nobody: anyone can write a bad one. */
    BAD_SIGNATURE,
    /** The proof does not place its entry in the committed log. */
    NOT_INCLUDED,
    /** The client has not seen the hand-over to the bundle's epoch. */
    MISSING_EPOCH,
    /** Cannot tell: the bundle's epoch is too far back for the client to check. */
    FORGOTTEN_EPOCH,
    /** The client's trust has run out, and it needs a new anchor. */
    EXPIRED,
    /** The commit is dated too far after now. */
    FUTURE_COMMIT,
    /** The client has verified a conflict, and answers nothing more. */
    FROZEN,
    /** The saved state is damaged, or is not a saved state. */
    INVALID_STATE,
    /** Cannot tell: the client does not hold the commit in question. */
    UNKNOWN_COMMIT,
    /** There is no conflict to take or to show. */
    NO_CONFLICT,
    /** It contradicts what the client remembers. Submit both bundles as evidence. */
    NEEDS_EVIDENCE,
    /** The call is wrong, whatever the bytes hold: an unknown network, say. */
    INVALID_ARGUMENT,
    /** The state is older than the greatest age that you set. */
    TOO_OLD,
    /** Cannot tell: an event does not say which coin it moved. */
    CANNOT_TELL,
}
