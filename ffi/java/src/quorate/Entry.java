package quorate;

/** An entry that is proven to be in a committed log. */
public final class Entry {
    /** Its place in the log, from 0. */
    public final long index;
    /** What it says, or null in the native format. A transaction that failed is in the log too. */
    public final Transaction transaction;
    /** The commit that it was proven against. */
    public final Checkpoint checkpoint;

    private final byte[] bytes;

    /** Reads the handle, and frees it. */
    Entry(long entry) {
        try {
            Struct info = new Struct(Native.entryDescribe(entry));
            index = info.int64();
            Transaction found = new Transaction(info);
            transaction = found.status == null ? null : found;
            checkpoint = new Checkpoint(new Struct(Native.entryCheckpoint(entry)));
            bytes = Native.entryBytes(entry);
        } finally {
            Native.entryFree(entry);
        }
    }

    static long orZero(Long index) {
        return index == null ? 0 : index;
    }

    /** The entry itself. Outside the native format it is an encoded TransactionInfo. */
    public byte[] getBytes() {
        return bytes.clone();
    }
}
