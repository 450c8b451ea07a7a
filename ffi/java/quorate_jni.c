// The natives of quorate.Native. Each is one call to the C library.

#include "call.h"

#define INDEX (has_index ? &(uint64_t){(uint64_t)index} : NULL)

#define FREE(name)                              \
    NATIVE(void, name##Free, jlong handle) {    \
        (void)env, (void)native;                \
        quorate_##name##_free(POINTER(handle)); \
    }

FREE(anchor)
FREE(epoch)
FREE(commit)
FREE(comparison)
FREE(entry)
FREE(client)
FREE(evidence)

JNIEXPORT jstring JNICALL Java_quorate_Native_version(JNIEnv *env, jclass native) {
    (void)native;
    return (*env)->NewStringUTF(env, quorate_version());
}

JNIEXPORT void JNICALL Java_quorate_Native_testPanic(JNIEnv *env, jclass native) {
    BEGIN;
    quorate_test_panic(&c.error);
    finish(&c);
}

NATIVE(jstring, resultName, jint result) {
    (void)native;
    return (*env)->NewStringUTF(env, quorate_result_name(result));
}

// ---- Anchors and epochs

NATIVE(jlong, anchorNew, jstring network, jstring trust, jbyteArray config) {
    BEGIN;
    const char *name = text(&c, network), *hash = text(&c, trust);
    bytes in = copy(&c, config);
    RETURN_HANDLE(quorate_anchor, quorate_anchor_new, name, hash, in.data, in.len);
}

NATIVE(jlong, anchorVerify, jlong anchor, jbyteArray bundle) {
    BEGIN;
    bytes in = copy(&c, bundle);
    RETURN_HANDLE(quorate_commit, quorate_anchor_verify, POINTER(anchor), in.data, in.len);
}

NATIVE(void, anchorVerifyBoth, jlong anchor, jbyteArray first, jbyteArray second, jlongArray out) {
    BEGIN;
    bytes a = copy(&c, first), b = copy(&c, second);
    quorate_commit *x = NULL, *y = NULL;
    if (RUN(quorate_anchor_verify_both, POINTER(anchor), a.data, a.len, b.data, b.len, &x, &y)) {
        (*env)->SetLongArrayRegion(env, out, 0, 2, (jlong[]){HANDLE(x), HANDLE(y)});
    }
}

NATIVE(jlong, epochNew, jstring network, jstring trust, jbyteArray config) {
    BEGIN;
    const char *name = text(&c, network), *hash = text(&c, trust);
    bytes in = copy(&c, config);
    RETURN_HANDLE(quorate_epoch, quorate_epoch_new, name, hash, in.data, in.len);
}

NATIVE(jlong, epochVerify, jlong epoch, jbyteArray bundle) {
    BEGIN;
    bytes in = copy(&c, bundle);
    RETURN_HANDLE(quorate_commit, quorate_epoch_verify, POINTER(epoch), in.data, in.len);
}

NATIVE(jbyteArray, epochDescribe, jlong epoch) {
    RETURN_STRUCT(quorate_epoch_info, quorate_epoch_describe, POINTER(epoch));
}

NATIVE(jbyteArray, epochMember, jlong epoch, jint index) {
    RETURN_STRUCT(quorate_member, quorate_epoch_member, POINTER(epoch), (size_t)index);
}

NATIVE(jbyteArray, epochEncode, jlong epoch) { RETURN_BYTES(quorate_epoch_encode, POINTER(epoch)); }

// ---- Commits

NATIVE(jbyteArray, commitCheckpoint, jlong commit) {
    RETURN_STRUCT(quorate_checkpoint, quorate_commit_checkpoint, POINTER(commit));
}

NATIVE(jlong, commitPower, jlong commit) {
    (void)env, (void)native;
    return (jlong)quorate_commit_power(POINTER(commit));
}

NATIVE(jlong, commitTotalPower, jlong commit) {
    (void)env, (void)native;
    return (jlong)quorate_commit_total_power(POINTER(commit));
}

NATIVE(jint, commitAncestorCount, jlong commit) {
    (void)env, (void)native;
    return (jint)quorate_commit_ancestor_count(POINTER(commit));
}

NATIVE(jbyteArray, commitAncestor, jlong commit, jint index) {
    RETURN_STRUCT(quorate_header, quorate_commit_ancestor, POINTER(commit), (size_t)index);
}

NATIVE(jlong, commitEpoch, jlong commit) {
    BEGIN;
    RETURN_HANDLE(quorate_epoch, quorate_commit_epoch, POINTER(commit));
}

NATIVE(jlong, commitCompare, jlong a, jlong b) {
    BEGIN;
    RETURN_HANDLE(quorate_comparison, quorate_commit_compare, POINTER(a), POINTER(b));
}

NATIVE(jlong, commitInclude, jlong commit, jbyteArray proof, jboolean has_index, jlong index) {
    BEGIN;
    bytes in = copy(&c, proof);
    RETURN_HANDLE(quorate_entry, quorate_commit_include, POINTER(commit), in.data, in.len, INDEX);
}

// ---- Comparisons and entries

NATIVE(jbyteArray, comparisonDescribe, jlong comparison) {
    RETURN_STRUCT(quorate_comparison_info, quorate_comparison_describe, POINTER(comparison));
}

NATIVE(jbyteArray, comparisonCulprit, jlong comparison, jint index) {
    RETURN_STRUCT(quorate_member, quorate_comparison_culprit, POINTER(comparison), (size_t)index);
}

NATIVE(jbyteArray, comparisonMissing, jlong comparison, jint index) {
    RETURN_STRUCT(quorate_missing, quorate_comparison_missing, POINTER(comparison), (size_t)index);
}

NATIVE(jbyteArray, comparisonMessage, jlong comparison) {
    (void)native;
    const char *message = quorate_comparison_message(POINTER(comparison));
    return array(env, message, strlen(message));
}

NATIVE(jbyteArray, entryDescribe, jlong entry) {
    RETURN_STRUCT(quorate_entry_info, quorate_entry_describe, POINTER(entry));
}

NATIVE(jbyteArray, entryBytes, jlong entry) { RETURN_BYTES(quorate_entry_bytes, POINTER(entry)); }

NATIVE(jbyteArray, entryCheckpoint, jlong entry) {
    RETURN_STRUCT(quorate_checkpoint, quorate_entry_checkpoint, POINTER(entry));
}

// ---- The light client

NATIVE(jlong, clientNew, jlong anchor, jstring period, jlong now) {
    BEGIN;
    const char *in = text(&c, period);
    RETURN_HANDLE(quorate_client, quorate_client_new, POINTER(anchor), in, (uint64_t)now);
}

NATIVE(jint, clientUpdate, jlong client, jbyteArray bundle, jlong now) {
    BEGIN;
    bytes in = copy(&c, bundle);
    int32_t out = 0;
    return RUN(quorate_client_update, POINTER(client), in.data, in.len, (uint64_t)now, &out) ? out : 0;
}

NATIVE(jbyteArray, clientDescribe, jlong client, jlong now) {
    RETURN_STRUCT(quorate_client_info, quorate_client_describe, POINTER(client), (uint64_t)now);
}

NATIVE(jbyteArray, clientLatest, jlong client) {
    RETURN_STRUCT(quorate_checkpoint, quorate_client_latest, POINTER(client));
}

NATIVE(void, clientSetTrustingPeriod, jlong client, jstring period) {
    BEGIN;
    const char *in = text(&c, period);
    RUN(quorate_client_set_trusting_period, POINTER(client), in);
}

NATIVE(jlong, clientInclude, jlong client, jbyteArray proof, jboolean has_index, jlong index,
       jlong now) {
    BEGIN;
    bytes in = copy(&c, proof);
    RETURN_HANDLE(quorate_entry, quorate_client_include, POINTER(client), in.data, in.len, INDEX,
                  (uint64_t)now);
}

NATIVE(jlong, clientIncludeAt, jlong client, jlong epoch, jlong round, jbyteArray proof,
       jboolean has_index, jlong index, jlong now) {
    BEGIN;
    bytes in = copy(&c, proof);
    RETURN_HANDLE(quorate_entry, quorate_client_include_at, POINTER(client), (uint64_t)epoch,
                  (uint64_t)round, in.data, in.len, INDEX, (uint64_t)now);
}

NATIVE(jlong, clientIncludeIn, jlong client, jbyteArray bundle, jbyteArray proof,
       jboolean has_index, jlong index, jlong now) {
    BEGIN;
    bytes at = copy(&c, bundle), in = copy(&c, proof);
    RETURN_HANDLE(quorate_entry, quorate_client_include_in, POINTER(client), at.data, at.len,
                  in.data, in.len, INDEX, (uint64_t)now);
}

NATIVE(jbyteArray, clientExport, jlong client) {
    RETURN_BYTES(quorate_client_export, POINTER(client));
}

NATIVE(jlong, clientImport, jbyteArray state) {
    BEGIN;
    bytes in = copy(&c, state);
    RETURN_HANDLE(quorate_client, quorate_client_import, in.data, in.len);
}

NATIVE(void, clientCheckAnchor, jlong client, jlong anchor) {
    BEGIN;
    RUN(quorate_client_check_anchor, POINTER(client), POINTER(anchor));
}

// ---- Evidence

NATIVE(jlong, clientSubmitEvidence, jlong client, jbyteArray first, jbyteArray second, jlong now) {
    BEGIN;
    bytes a = copy(&c, first), b = copy(&c, second);
    RETURN_HANDLE(quorate_comparison, quorate_client_submit_evidence, POINTER(client), a.data, a.len,
                  b.data, b.len, (uint64_t)now);
}

NATIVE(jlong, clientEvidence, jlong client) {
    BEGIN;
    RETURN_HANDLE(quorate_evidence, quorate_client_evidence, POINTER(client));
}

NATIVE(jlong, evidenceComparison, jlong evidence) {
    BEGIN;
    RETURN_HANDLE(quorate_comparison, quorate_evidence_comparison, POINTER(evidence));
}

NATIVE(jlong, evidenceEpoch, jlong evidence) {
    BEGIN;
    RETURN_HANDLE(quorate_epoch, quorate_evidence_epoch, POINTER(evidence));
}

NATIVE(jbyteArray, evidenceBundle, jlong evidence, jint side) {
    RETURN_BYTES(quorate_evidence_bundle, POINTER(evidence), side);
}
