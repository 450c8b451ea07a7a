package quorate;

import static java.util.Objects.requireNonNull;

/**
 * A question about state, for {@link LightClient#answer}. The library computes the keys, so a proof
 * of anything else is {@link ErrorCode#NOT_INCLUDED}: never zero, and never absent.
 *
 * <p>An address is hex, short or long. A type is written as Aptos's REST API writes it.
 *
 * @param <A> the kind of answer
 */
public final class Question<A> {
    private interface Maker {
        long make() throws QuorateException;
    }

    /** One of the {@code *Answer} natives. */
    interface Answerer {
        long answer(long whom, long question, byte[] proof, boolean hasMaxAge, long maxAge, long now)
                throws QuorateException;
    }

    // C's question is made for each call, so that this one needs no closing.
    private final Maker maker;
    private final Handle.Call<A, RuntimeException> reader;
    private final Long maxAge;

    private Question(Maker maker, Handle.Call<A, RuntimeException> reader, Long maxAge) {
        this.maker = maker;
        this.reader = reader;
        this.maxAge = maxAge;
    }

    private static <A> Question<A> checked(Maker maker, Handle.Call<A, RuntimeException> reader)
            throws QuorateException {
        Native.questionFree(maker.make());
        return new Question<>(maker, reader, null);
    }

    /** How much of the network's coin {@code owner} holds; for APT, in both of its parts. */
    public static Question<Balance> balance(String owner) throws QuorateException {
        return balance(owner, null);
    }

    /** How much of the fungible asset at that address it holds; null is the network's coin. */
    public static Question<Balance> balance(String owner, String asset) throws QuorateException {
        return checked(() -> Native.questionBalance(requireNonNull(owner), asset), Balance::new);
    }

    /**
     * A resource. A member of a resource group is absent here even though it exists: use {@link
     * #member}. The members that the library knows are refused.
     */
    public static Question<Value> resource(String address, String type) throws QuorateException {
        return checked(
                () -> Native.questionResource(requireNonNull(address), requireNonNull(type)), Value::new);
    }

    /** A member of a resource group, which is most often "0x1::object::ObjectGroup". */
    public static Question<Value> member(String address, String group, String type)
            throws QuorateException {
        return checked(() -> Native.questionMember(
                requireNonNull(address), requireNonNull(group), requireNonNull(type)), Value::new);
    }

    /** An item of a table. {@code handle} is written as an address, and {@code key} is in BCS. */
    public static Question<Value> tableItem(String handle, byte[] key) throws QuorateException {
        byte[] own = key.clone();
        return checked(() -> Native.questionTableItem(requireNonNull(handle), own), Value::new);
    }

    /**
     * The same question, to which a state over this many seconds old is {@link ErrorCode#TOO_OLD}.
     * Without it, the sender of the proof chooses the age.
     */
    public Question<A> maxAge(long seconds) {
        if (seconds < 0) {
            throw new IllegalArgumentException("the greatest age is negative: " + seconds);
        }
        return new Question<>(maker, reader, seconds);
    }

    A ask(Handle whom, Answerer answerer, byte[] proof, long now) throws QuorateException {
        requireNonNull(proof);
        long question = maker.make();
        long answer = 0;
        try {
            answer = whom.use(pointer -> answerer.answer(
                    pointer, question, proof, maxAge != null, Entry.orZero(maxAge), LightClient.time(now)));
            return reader.on(answer);
        } finally {
            Native.answerFree(answer);
            Native.questionFree(question);
        }
    }
}
