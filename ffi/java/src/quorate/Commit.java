package quorate;

import static java.util.Objects.requireNonNull;

import java.util.ArrayList;
import java.util.List;

/** Proof that a block is committed, as long as no more than a third of the power is faulty. */
public final class Commit implements AutoCloseable {
    /** The committed block. */
    public final Checkpoint checkpoint;
    /** The power of the signers of the QC that makes the commit. */
    public final long power;
    /** The power of the whole epoch. */
    public final long totalPower;

    private final Handle handle;

    Commit(long commit) {
        checkpoint = new Checkpoint(new Struct(Native.commitCheckpoint(commit)));
        power = Native.commitPower(commit);
        totalPower = Native.commitTotalPower(commit);
        handle = new Handle(this, commit, Native::commitFree);
    }

    /** The blocks before it in the bundle, oldest first. They are committed too. */
    public List<Header> getAncestors() {
        return handle.use(commit -> {
            List<Header> ancestors = new ArrayList<>();
            for (int i = 0, count = Native.commitAncestorCount(commit); i < count; i++) {
                ancestors.add(new Header(new Struct(Native.commitAncestor(commit, i))));
            }
            return ancestors;
        });
    }

    /** The epoch that committed the block, prepared for more bundles. Close it separately. */
    public Epoch openEpoch() {
        return handle.use(commit -> new Epoch(Native.commitEpoch(commit)));
    }

    /** Tells how this commit, side A, relates to {@code other}, side B, of the same epoch. */
    public Comparison compare(Commit other) throws QuorateException {
        return handle.use(a -> other.handle.use(b -> new Comparison(Native.commitCompare(a, b))));
    }

    /**
     * Checks that the entry in {@code proof} is in the committed log. Go on to check that it is the
     * entry that you expect.
     *
     * @param proof the proof
     * @param index the entry's index; null will do for a native or a detailed proof, which holds it
     */
    public Entry include(byte[] proof, Long index) throws QuorateException {
        requireNonNull(proof);
        return handle.use(commit ->
                new Entry(Native.commitInclude(commit, proof, index != null, Entry.orZero(index))));
    }

    /** Answers from a detailed proof of this commit's state. Time is in seconds. */
    public <A> A answer(Question<A> question, byte[] proof, long now) throws QuorateException {
        return question.ask(handle, Native::commitAnswer, proof, now);
    }

    @Override
    public void close() {
        handle.close();
    }
}
