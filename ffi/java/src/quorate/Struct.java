package quorate;

import java.math.BigInteger;
import java.nio.ByteBuffer;
import java.nio.ByteOrder;
import java.nio.charset.StandardCharsets;

/** Reads a struct of quorate.h, field by field. They have no padding, and never change order. */
final class Struct {
    private static final int NAME_SIZE = 24;
    private static final int TRUST_SIZE = 88;
    private static final int CHAIN_SIZE = 64;
    private static final int ADDRESS_SIZE = 72;
    private static final int AMOUNT_SIZE = 40;

    private final ByteBuffer fields;

    Struct(byte[] bytes) {
        fields = ByteBuffer.wrap(bytes).order(ByteOrder.nativeOrder());
    }

    /** C numbers its constants from 1, in the order of our enums. Any other number is null. */
    static <E> E numbered(E[] values, int number) {
        return number >= 1 && number <= values.length ? values[number - 1] : null;
    }

    <E> E constant(E[] values) {
        return numbered(values, int32());
    }

    long int64() {
        return fields.getLong();
    }

    int int32() {
        return fields.getInt();
    }

    int int16() {
        return fields.getShort();
    }

    boolean bool() {
        return fields.get() != 0;
    }

    byte[] bytes(int size) {
        byte[] bytes = new byte[size];
        fields.get(bytes);
        return bytes;
    }

    /** The first {@code length} bytes of a field of {@code size}. */
    String hex(int size, int length) {
        byte[] bytes = bytes(size);
        StringBuilder hex = new StringBuilder();
        for (int i = 0; i < length; i++) {
            hex.append(Character.forDigit(bytes[i] >> 4 & 15, 16));
            hex.append(Character.forDigit(bytes[i] & 15, 16));
        }
        return hex.toString();
    }

    String hash() {
        return hex(32, 32);
    }

    /** A chain's name, after its length. */
    String chain() {
        int length = int32();
        return new String(bytes(CHAIN_SIZE), 0, length, StandardCharsets.UTF_8);
    }

    String name() {
        return text(NAME_SIZE);
    }

    /** An epoch hash or a waypoint, or null. */
    String trust() {
        return textOrNull(TRUST_SIZE);
    }

    /** An account's address, or null. */
    String address() {
        return textOrNull(ADDRESS_SIZE);
    }

    /** A whole quorate_amount. */
    BigInteger amount() {
        bytes(16);
        return new BigInteger(text(AMOUNT_SIZE));
    }

    private String textOrNull(int size) {
        String text = text(size);
        return text.isEmpty() ? null : text;
    }

    private String text(int size) {
        String padded = new String(bytes(size), StandardCharsets.US_ASCII);
        return padded.substring(0, padded.indexOf(0));
    }
}
