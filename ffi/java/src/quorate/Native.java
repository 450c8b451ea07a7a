package quorate;

import java.nio.charset.StandardCharsets;

/** The functions of quorate.h, by way of quorate_jni.c. */
final class Native {
    static {
        System.loadLibrary("quorate");
        System.loadLibrary("quorate_jni");
    }

    private Native() {}

    /** Called from C. A panic is a bug and no verdict, so it is not a QuorateException. */
    private static void refuse(int result, byte[] utf8) throws QuorateException {
        String message = new String(utf8, StandardCharsets.UTF_8);
        ErrorCode code = Struct.numbered(ErrorCode.values(), result);
        if (code == null) {
            throw new IllegalStateException(resultName(result) + ": " + message);
        }
        throw new QuorateException(code, message);
    }

    static native String version();
    static native void testPanic();
    static native String resultName(int result);
    static native long anchorNew(String network, String trust, byte[] config)
            throws QuorateException;
    static native long anchorVerify(long anchor, byte[] bundle) throws QuorateException;
    static native void anchorVerifyBoth(long anchor, byte[] first, byte[] second, long[] out)
            throws QuorateException;
    static native long epochNew(String network, String trust, byte[] config)
            throws QuorateException;
    static native long epochVerify(long epoch, byte[] bundle) throws QuorateException;
    static native byte[] epochDescribe(long epoch);
    static native byte[] epochMember(long epoch, int index);
    static native byte[] epochEncode(long epoch);
    static native byte[] commitCheckpoint(long commit);
    static native long commitPower(long commit);
    static native long commitTotalPower(long commit);
    static native int commitAncestorCount(long commit);
    static native byte[] commitAncestor(long commit, int index);
    static native long commitEpoch(long commit);
    static native long commitCompare(long a, long b) throws QuorateException;
    static native long commitInclude(long commit, byte[] proof, boolean hasIndex, long index)
            throws QuorateException;
    static native byte[] comparisonDescribe(long comparison);
    static native byte[] comparisonCulprit(long comparison, int index);
    static native byte[] comparisonMissing(long comparison, int index);
    static native byte[] comparisonMessage(long comparison);
    static native byte[] entryDescribe(long entry);
    static native byte[] entryBytes(long entry);
    static native byte[] entryCheckpoint(long entry);
    static native long clientNew(long anchor, String period, long now) throws QuorateException;
    static native int clientUpdate(long client, byte[] bundle, long now) throws QuorateException;
    static native byte[] clientDescribe(long client, long now);
    static native byte[] clientLatest(long client) throws QuorateException;
    static native void clientSetTrustingPeriod(long client, String period) throws QuorateException;
    static native long clientInclude(
            long client, byte[] proof, boolean hasIndex, long index, long now)
            throws QuorateException;
    static native long clientIncludeAt(
            long client, long epoch, long round, byte[] proof, boolean hasIndex, long index, long now)
            throws QuorateException;
    static native long clientIncludeIn(
            long client, byte[] bundle, byte[] proof, boolean hasIndex, long index, long now)
            throws QuorateException;
    static native byte[] clientExport(long client);
    static native long clientImport(byte[] state) throws QuorateException;
    static native void clientCheckAnchor(long client, long anchor) throws QuorateException;
    static native void clientTakeAnchor(long client, long anchor, long now) throws QuorateException;
    static native long clientSubmitEvidence(long client, byte[] first, byte[] second, long now)
            throws QuorateException;
    static native long clientEvidence(long client) throws QuorateException;
    static native long evidenceComparison(long evidence);
    static native long evidenceEpoch(long evidence);
    static native byte[] evidenceBundle(long evidence, int side);
    static native long entryBody(long entry) throws QuorateException;
    static native byte[] bodyDescribe(long body);
    static native String bodyFunction(long body);
    static native String bodyTypeArgument(long body, int index);
    static native byte[] bodyArgument(long body, int index);
    static native long entryEvents(long entry) throws QuorateException;
    static native int eventsCount(long events);
    static native String eventsType(long events, int index);
    static native byte[] eventsData(long events, int index);
    static native byte[] eventsDescribe(long events, int index);
    static native boolean entryPaid(long entry, String to, String asset, long low, long high)
            throws QuorateException;
    static native byte[] entryReceived(long entry, String to, String asset) throws QuorateException;
    static native long questionBalance(String owner, String asset) throws QuorateException;
    static native long questionResource(String address, String type) throws QuorateException;
    static native long questionMember(String address, String group, String type)
            throws QuorateException;
    static native long questionTableItem(String handle, byte[] key) throws QuorateException;
    static native long anchorAnswer(
            long anchor, long question, byte[] proof, boolean hasAge, long age, long now)
            throws QuorateException;
    static native long commitAnswer(
            long commit, long question, byte[] proof, boolean hasAge, long age, long now)
            throws QuorateException;
    static native long clientAnswer(
            long client, long question, byte[] proof, boolean hasAge, long age, long now)
            throws QuorateException;
    static native byte[] answerDescribe(long answer);
    static native byte[] answerBalance(long answer);
    static native byte[] answerValue(long answer);
    static native byte[] answerCheckpoint(long answer);

    static native void anchorFree(long anchor);
    static native void epochFree(long epoch);
    static native void commitFree(long commit);
    static native void comparisonFree(long comparison);
    static native void entryFree(long entry);
    static native void clientFree(long client);
    static native void evidenceFree(long evidence);
    static native void bodyFree(long body);
    static native void eventsFree(long events);
    static native void questionFree(long question);
    static native void answerFree(long answer);
}
