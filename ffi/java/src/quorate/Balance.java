package quorate;

import java.math.BigInteger;

/** What an account is proven to have held. */
public final class Balance {
    /** How much, in the asset's smallest unit. */
    public final BigInteger amount;
    /** The signed time at which that was true, in microseconds since 1970. */
    public final long timestamp;
    /** The commit whose state it is. */
    public final Checkpoint checkpoint;

    Balance(long answer) {
        amount = new Struct(Native.answerBalance(answer)).amount();
        timestamp = new Struct(Native.answerDescribe(answer)).int64();
        checkpoint = new Checkpoint(new Struct(Native.answerCheckpoint(answer)));
    }
}
