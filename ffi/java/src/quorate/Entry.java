package quorate;

import static java.util.Objects.requireNonNull;

import java.math.BigInteger;
import java.util.List;

/** An entry that is proven to be in a committed log. */
public final class Entry {
    /** Its place in the log, from 0. */
    public final long index;
    /** What it says, or null in the native format. A transaction that failed is in the log too. */
    public final Transaction transaction;
    /** The commit that it was proven against. */
    public final Checkpoint checkpoint;

    private final byte[] bytes;
    // Only collection frees it. Its users are synchronized, which keeps this object alive meanwhile.
    private final Handle handle;

    Entry(long entry) {
        Struct info = new Struct(Native.entryDescribe(entry));
        index = info.int64();
        Transaction found = new Transaction(info);
        transaction = found.status == null ? null : found;
        checkpoint = new Checkpoint(new Struct(Native.entryCheckpoint(entry)));
        bytes = Native.entryBytes(entry);
        handle = new Handle(this, entry, Native::entryFree);
    }

    static long orZero(Long index) {
        return index == null ? 0 : index;
    }

    /** The entry itself. Outside the native format it is an encoded TransactionInfo. */
    public byte[] getBytes() {
        return bytes.clone();
    }

    /** What the transaction asked for, or null unless a detailed proof carried it. */
    public synchronized Body getBody() {
        return handle.orNull(ErrorCode.NOT_INCLUDED, entry -> new Body(Native.entryBody(entry)));
    }

    /** All of its events, or null unless a detailed proof carried them. */
    public synchronized List<Event> getEvents() {
        return handle.orNull(ErrorCode.NOT_INCLUDED, entry -> Event.list(Native.entryEvents(entry)));
    }

    /**
     * Whether the transaction paid {@code to} at least {@code amount}, less what it took back. One
     * that failed paid nothing. Record {@link #index}, to count a payment only once.
     *
     * @param to the payee's address
     * @param asset a fungible asset's address, or null for the network's coin
     * @param amount in the asset's smallest unit
     * @throws QuorateException {@code NOT_INCLUDED} for a proof without events, and {@code CANNOT_TELL}
     *     if an event does not say which coin it is
     */
    public synchronized boolean paid(String to, String asset, BigInteger amount) throws QuorateException {
        if (amount.signum() < 0 || amount.bitLength() > 128) {
            throw new IllegalArgumentException("not an amount of 128 bits: " + amount);
        }
        return handle.use(entry -> Native.entryPaid(
                entry, requireNonNull(to), asset, amount.longValue(), amount.shiftRight(64).longValue()));
    }

    /** How much it paid {@code to}, by the rule of {@link #paid}: 0 if it took more than it gave. */
    public synchronized BigInteger received(String to, String asset) throws QuorateException {
        return handle.use(entry -> new Struct(Native.entryReceived(entry, requireNonNull(to), asset)).amount());
    }
}
