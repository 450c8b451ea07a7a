package quorate;

/** The two bundles that froze a client. Anyone can compare them, and gets the same conflict. */
public final class Evidence {
    /** What they show. */
    public final Comparison conflict;
    /** The epoch hash or waypoint of their epoch. */
    public final String trust;

    private final byte[] config;
    private final byte[] a;
    private final byte[] b;

    /** Reads the handle, and frees it. */
    Evidence(long evidence) {
        try (Epoch epoch = new Epoch(Native.evidenceEpoch(evidence))) {
            conflict = new Comparison(Native.evidenceComparison(evidence));
            trust = epoch.trust;
            config = epoch.encode();
            a = Native.evidenceBundle(evidence, 1);
            b = Native.evidenceBundle(evidence, 2);
        } finally {
            Native.evidenceFree(evidence);
        }
    }

    /** Their validator set. With {@link #trust} it makes the anchor that someone else needs. */
    public byte[] getConfig() {
        return config.clone();
    }

    /** The bundle that the client held. */
    public byte[] getA() {
        return a.clone();
    }

    /** The bundle that it was offered. */
    public byte[] getB() {
        return b.clone();
    }
}
