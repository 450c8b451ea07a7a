package quorate;

import java.util.ArrayList;
import java.util.List;

/** What a transaction emitted. Anyone can emit one that looks like a payment: use {@link Entry#paid}. */
public final class Event {
    /** Its type, such as "0x1::fungible_asset::Deposit". Never show it as markup. */
    public final String type;
    /** The account whose stream it belongs to, or null: only the older kind of event has a stream. */
    public final String account;
    /** Which of that account's streams it is, or 0. */
    public final long creationNumber;
    /** Its place in the stream, or 0. */
    public final long sequenceNumber;

    private final byte[] data;

    private Event(long events, int index) {
        type = Native.eventsType(events, index);
        data = Native.eventsData(events, index);
        Struct info = new Struct(Native.eventsDescribe(events, index));
        creationNumber = info.int64();
        sequenceNumber = info.int64();
        account = info.address();
    }

    /** Reads the handle, and frees it. */
    static List<Event> list(long events) {
        try {
            List<Event> list = new ArrayList<>();
            for (int i = 0, count = Native.eventsCount(events); i < count; i++) {
                list.add(new Event(events, i));
            }
            return list;
        } finally {
            Native.eventsFree(events);
        }
    }

    /** Its data, in BCS. */
    public byte[] getData() {
        return data.clone();
    }
}
