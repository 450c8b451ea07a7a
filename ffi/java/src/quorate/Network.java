package quorate;

/** Whose bytes to expect. Files do not say, so the caller does. */
public enum Network {
    /** quorate's own format. */
    NATIVE("native"),
    /** Libra, and 0L v4. */
    LIBRA("libra"),
    /** Diem, and 0L v5. */
    DIEM("diem"),
    /** 0L v6.9 and v7. */
    OPEN_LIBRA("open-libra"),
    /** Aptos. */
    APTOS("aptos");

    private final String text;

    Network(String text) {
        this.text = text;
    }

    /** The network that the command line calls {@code text}. */
    public static Network named(String text) {
        for (Network network : values()) {
            if (network.text.equals(text)) {
                return network;
            }
        }
        throw new IllegalArgumentException("no such network: " + text);
    }

    @Override
    public String toString() {
        return text;
    }
}
