package quorate;

/** The native library itself. */
public final class Quorate {
    private Quorate() {}

    /** The release that is loaded, such as "1.2.3". */
    public static String version() {
        return Native.version();
    }
}
