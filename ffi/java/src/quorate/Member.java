package quorate;

/** A validator. */
public final class Member {
    /** Its voting power. */
    public final long power;
    /** Its place in the epoch's list, from 0. */
    public final int index;
    /** Its public key. */
    public final String key;
    /** Its account address, or null on a network that has none. */
    public final String address;

    Member(Struct member) {
        power = member.int64();
        index = member.int32();
        int keyLength = member.int16();
        int addressLength = member.int16();
        key = member.hex(48, keyLength);
        address = addressLength == 0 ? null : member.hex(32, addressLength);
    }
}
