package quorate;

/** A transaction in the log of Diem or a descendant. */
public final class Transaction {
    /** How a transaction ended. */
    public enum Status { SUCCESS, OUT_OF_GAS, MOVE_ABORT, EXECUTION_FAILURE, MISCELLANEOUS_ERROR }

    /** Its hash. */
    public final String hash;
    /** The gas that it used. */
    public final long gasUsed;
    /** For {@code MOVE_ABORT}, the code with which it aborted; else 0. */
    public final long abortCode;
    /** How it ended. */
    public final Status status;

    Transaction(Struct info) {
        hash = info.hash();
        gasUsed = info.int64();
        abortCode = info.int64();
        status = info.constant(Status.values());
    }
}
