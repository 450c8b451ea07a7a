/**
 * A light-client commit verifier for HotStuff / LibraBFT chains. Start from {@link quorate.Anchor}.
 *
 * <ul>
 *   <li>{@code Anchor}, {@code Epoch}, {@code Commit} and {@code LightClient} hold native memory, so
 *       close them. All are safe to share between threads, and to close during another thread's call.
 *       A call after that throws {@code IllegalStateException}. The other classes are plain values.
 *   <li>Every {@code long} that comes from a chain is <b>unsigned</b>, and may look negative: use
 *       {@code Long.compareUnsigned} and {@code Long.toUnsignedString}, or Kotlin's {@code toULong()}.
 *   <li>Hashes, keys and addresses are lower-case hex, and an account's address starts with "0x".
 *       Nothing is null unless its comment says so.
 * </ul>
 */
package quorate;
