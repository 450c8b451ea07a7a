package quorate;

import static java.util.Objects.requireNonNull;

/** What you trust. Nothing is verified without one. */
public final class Anchor implements AutoCloseable {
    final Handle handle;

    /** Trusts the native epoch with this hash. */
    public Anchor(String trust) throws QuorateException {
        this(Network.NATIVE, trust, null);
    }

    /**
     * Trusts an epoch by its name, its validator set, or both.
     *
     * @param network whose bytes to expect
     * @param trust an epoch hash, a waypoint, or null; never take it from the sender of the bundles
     * @param config the validator set, or null; it is checked against {@code trust} if that is given
     */
    public Anchor(Network network, String trust, byte[] config) throws QuorateException {
        long anchor = Native.anchorNew(network.toString(), trust, config);
        handle = new Handle(this, anchor, Native::anchorFree);
    }

    /** Tells which block {@code bundle} commits. */
    public Commit verify(byte[] bundle) throws QuorateException {
        return handle.use(anchor -> new Commit(Native.anchorVerify(anchor, requireNonNull(bundle))));
    }

    /** Verifies two bundles and compares their commits. One validator set between them is enough. */
    public Comparison compare(byte[] a, byte[] b) throws QuorateException {
        long[] commits = new long[2];
        return handle.use(anchor -> {
            Native.anchorVerifyBoth(anchor, requireNonNull(a), requireNonNull(b), commits);
            try (Commit first = new Commit(commits[0]); Commit second = new Commit(commits[1])) {
                return first.compare(second);
            }
        });
    }

    /** Answers from a detailed proof, with its own ledger info as the bundle. Time is in seconds. */
    public <A> A answer(Question<A> question, byte[] proof, long now) throws QuorateException {
        return question.ask(handle, Native::anchorAnswer, proof, now);
    }

    @Override
    public void close() {
        handle.close();
    }
}
