package quorate;

/** A committed block, and its place in a chain. */
public final class Checkpoint {
    /** What a commit rests on. */
    public enum Basis {
        /** The verifier saw three linked blocks in consecutive rounds, and a QC on the last. */
        THREE_CHAIN,
        /** A quorum signed that the block is committed, by a rule that the verifier does not see. */
        LEDGER_INFO,
        /** It is the ending that the anchor's waypoint names. That covers no round or id: they are 0. */
        WAYPOINT,
    }

    /** The block. */
    public final Header header;
    /** The number of the epoch that committed it. */
    public final long epoch;
    /** What the commit rests on. */
    public final Basis basis;
    /** The chain's name, or else the network's. It may hold any characters. */
    public final String chain;
    /** The network that the block is from. */
    public final Network network;
    /** If the block ends its epoch, the epoch hash or waypoint that names the next; else null. */
    public final String successor;

    Checkpoint(Struct checkpoint) {
        header = new Header(checkpoint);
        epoch = checkpoint.int64();
        basis = checkpoint.constant(Basis.values());
        chain = checkpoint.chain();
        network = Network.named(checkpoint.name());
        successor = checkpoint.trust();
    }
}
