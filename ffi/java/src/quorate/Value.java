package quorate;

/** A resource, a member of a resource group or an item of a table, or its proven absence. */
public final class Value {
    /** As {@code QUORATE_ANSWER_*}. */
    enum Kind { BALANCE, PRESENT, ABSENT }

    /** The signed time at which it was true, in microseconds since 1970. */
    public final long timestamp;
    /** The commit whose state it is. */
    public final Checkpoint checkpoint;

    private final byte[] data;

    Value(long answer) {
        Struct info = new Struct(Native.answerDescribe(answer));
        timestamp = info.int64();
        data = info.constant(Kind.values()) == Kind.ABSENT ? null : Native.answerValue(answer);
        checkpoint = new Checkpoint(new Struct(Native.answerCheckpoint(answer)));
    }

    /** The value in BCS, or null if it is proven not to exist. */
    public byte[] getData() {
        return data == null ? null : data.clone();
    }
}
