package quorate;

import static java.util.Objects.requireNonNull;

/**
 * Follows a chain across epochs, and proves entries against what it has verified.
 *
 * <p>It never moves back, a refused update changes nothing, and a verified conflict freezes it for
 * good. It has no clock: {@code now} is <b>seconds</b> since 1970, and may not be negative.
 */
public final class LightClient implements AutoCloseable {
    /** What an update did. */
    public enum Update {
        /** There is a newer commit, in the same epoch. */
        ADVANCED,
        /** An epoch ended, and the next is now the trusted one. */
        EPOCH_CHANGED,
        /** The commit is the latest one, or older. */
        KNOWN,
        /** The commit conflicts with one that the client held. It is frozen, and has evidence. */
        CONFLICT,
    }

    private final Handle handle;

    /** Starts from {@code anchor}, with a trusting period of 14 days. */
    public LightClient(Anchor anchor, long now) throws QuorateException {
        this(anchor, null, now);
    }

    /**
     * Starts from {@code anchor}, which may be closed afterwards.
     *
     * @param anchor what to trust
     * @param trustingPeriod how long after its newest commit a validator set is believed: like "14d",
     *     "12h", "30m" or "90s", or null for 14 days; "none" is for archives, not for money
     * @param now the time
     */
    public LightClient(Anchor anchor, String trustingPeriod, long now) throws QuorateException {
        this(anchor.handle.<Long, QuorateException>use(
                from -> Native.clientNew(from, trustingPeriod, time(now))));
    }

    private LightClient(long client) {
        handle = new Handle(this, client, Native::clientFree);
    }

    /** Opens what {@link #exportState} wrote. Do not start afresh on failure: that forgets a freeze. */
    public static LightClient importState(byte[] state) throws QuorateException {
        return new LightClient(Native.clientImport(requireNonNull(state)));
    }

    /** The whole state. It is the root of trust: keep it where other apps cannot write. */
    public byte[] exportState() {
        return handle.use(Native::clientExport);
    }

    /** Checks that the client started from {@code anchor}, or remembers its epoch. */
    public void checkAnchor(Anchor anchor) throws QuorateException {
        handle.use(client -> anchor.handle.use(from -> {
            Native.clientCheckAnchor(client, from);
            return null;
        }));
    }

    /**
     * As {@link #checkAnchor}, and keeps the anchor's validator set if the client lacks it. A client
     * that holds no commit yet starts afresh, so a wrong clock at first use is not fatal.
     */
    public void takeAnchor(Anchor anchor, long now) throws QuorateException {
        handle.use(client -> anchor.handle.use(from -> {
            Native.clientTakeAnchor(client, from, time(now));
            return null;
        }));
    }

    /** Verifies {@code bundle}, and moves on if it is newer. A conflict is returned, not thrown. */
    public Update update(byte[] bundle, long now) throws QuorateException {
        int update = handle.use(client -> Native.clientUpdate(client, requireNonNull(bundle), time(now)));
        return Struct.numbered(Update.values(), update);
    }

    /** Freezes the client with two bundles of a remembered epoch that conflict with each other. */
    public Comparison submitEvidence(byte[] a, byte[] b, long now) throws QuorateException {
        return handle.use(client -> new Comparison(
                Native.clientSubmitEvidence(client, requireNonNull(a), requireNonNull(b), time(now))));
    }

    /**
     * As {@link Commit#include}: in the native format against the latest commit, and elsewhere against
     * the proof's own ledger info, as {@link #includeIn} does. A frozen or expired client refuses. It
     * remembers the answer, so as never to give another for that index: save the state.
     */
    public Entry include(byte[] proof, Long index, long now) throws QuorateException {
        return handle.use(client -> new Entry(Native.clientInclude(
                client, requireNonNull(proof), index != null, Entry.orZero(index), time(now))));
    }

    /** As {@link #include}, against a commit that the client still holds. */
    public Entry includeAt(long epoch, long round, byte[] proof, Long index, long now)
            throws QuorateException {
        requireNonNull(proof);
        return handle.use(client -> new Entry(Native.clientIncludeAt(
                client, epoch, round, proof, index != null, Entry.orZero(index), time(now))));
    }

    /**
     * As {@link #include}, against the commit of {@code bundle}. That is first taken as an update,
     * which stays even if the proof then fails: save the state either way.
     */
    public Entry includeIn(byte[] bundle, byte[] proof, Long index, long now) throws QuorateException {
        requireNonNull(bundle);
        requireNonNull(proof);
        return handle.use(client -> new Entry(Native.clientIncludeIn(
                client, bundle, proof, index != null, Entry.orZero(index), time(now))));
    }

    /**
     * Answers from a detailed proof. Its ledger info is first taken as an update, which stays even if
     * the proof then fails: save the state either way.
     */
    public <A> A answer(Question<A> question, byte[] proof, long now) throws QuorateException {
        return question.ask(handle, Native::clientAnswer, proof, now);
    }

    /** Where the client stands at {@code now}. */
    public ClientInfo describe(long now) {
        return handle.use(client -> new ClientInfo(new Struct(Native.clientDescribe(client, time(now)))));
    }

    /** The newest commit, or null. A frozen or expired client still shows it: check the status. */
    public Checkpoint getLatest() {
        return handle.orNull(ErrorCode.UNKNOWN_COMMIT,
                client -> new Checkpoint(new Struct(Native.clientLatest(client))));
    }

    /** What froze the client, or null if it is not frozen. */
    public Evidence getEvidence() {
        return handle.orNull(ErrorCode.NO_CONFLICT, client -> new Evidence(Native.clientEvidence(client)));
    }

    /** Changes how long trust lasts. That can revive an expired client, never a frozen one. */
    public void setTrustingPeriod(String trustingPeriod) throws QuorateException {
        handle.use(client -> {
            Native.clientSetTrustingPeriod(client, trustingPeriod);
            return null;
        });
    }

    @Override
    public void close() {
        handle.close();
    }

    /** C would take a negative time for one far in the future, where no commit is too early. */
    static long time(long now) {
        if (now < 0) {
            throw new IllegalArgumentException("now is before 1970: " + now);
        }
        return now;
    }
}
