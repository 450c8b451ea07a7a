package quorate;

/** Where a light client stands at one moment. */
public final class ClientInfo {
    /** Whether a client answers. */
    public enum Status {
        /** It takes updates and proves entries. */
        ACTIVE,
        /** Its trust has run out. It does neither, and needs a new anchor. */
        EXPIRED,
        /** It has verified a conflict. It does neither, for good. */
        FROZEN,
    }

    /** Whether it answers. */
    public final Status status;
    /** The number of the epoch whose commits come next, or null while it has only a hash. */
    public final Long epoch;
    /** When trust runs out without a newer commit, in seconds since 1970; null for never. */
    public final Long expiresAt;
    /** The network that it follows. */
    public final Network network;
    /** How long trust lasts, such as "14d". */
    public final String trustingPeriod;
    /** The name of that epoch, from which another client can start. */
    public final String trust;
    /** The waypoint of the newest epoch ending, or else the anchor's; null if there is none. */
    public final String waypoint;

    ClientInfo(Struct info) {
        status = info.constant(Status.values());
        boolean hasEpoch = info.bool();
        info.bytes(3);
        long number = info.int64();
        epoch = hasEpoch ? number : null;
        long end = info.int64();
        expiresAt = end == -1 ? null : end;
        network = Network.named(info.name());
        trustingPeriod = info.name();
        trust = info.trust();
        waypoint = info.trust();
    }
}
