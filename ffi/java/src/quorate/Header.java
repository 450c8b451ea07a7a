package quorate;

/** A block. */
public final class Header {
    /** The round in which it was proposed. */
    public final long round;
    /** Microseconds since 1970. */
    public final long timestamp;
    /** How many entries the log holds. Outside the native format, the ledger version plus one. */
    public final long size;
    /** Its id. */
    public final String id;
    /** The Merkle root of the log. */
    public final String root;
    /** If it ends its epoch, the next epoch's hash, or the hash in its waypoint; else null. */
    public final String nextEpoch;

    Header(Struct header) {
        round = header.int64();
        timestamp = header.int64();
        size = header.int64();
        id = header.hash();
        root = header.hash();
        String next = header.hash();
        nextEpoch = header.bool() ? next : null;
        header.bytes(7);
    }
}
