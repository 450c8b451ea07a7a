// The natives of quorate.Native. Each is one call to the C library.

#include "call.h"

#define OPTIONAL(name) (has_##name ? &(uint64_t){(uint64_t)name} : NULL)
#define INDEX OPTIONAL(index)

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
FREE(body)
FREE(events)
FREE(question)
FREE(answer)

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

NATIVE(void, clientTakeAnchor, jlong client, jlong anchor, jlong now) {
    BEGIN;
    RUN(quorate_client_take_anchor, POINTER(client), POINTER(anchor), (uint64_t)now);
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

// ---- What a transaction did. Its names are ASCII, which JNI's modified UTF-8 leaves as it is.

NATIVE(jlong, entryBody, jlong entry) {
    BEGIN;
    RETURN_HANDLE(quorate_body, quorate_entry_body, POINTER(entry));
}

NATIVE(jbyteArray, bodyDescribe, jlong body) {
    RETURN_STRUCT(quorate_body_info, quorate_body_describe, POINTER(body));
}

NATIVE(jstring, bodyFunction, jlong body) {
    (void)native;
    return (*env)->NewStringUTF(env, quorate_body_function(POINTER(body)));
}

NATIVE(jstring, bodyTypeArgument, jlong body, jint index) {
    (void)native;
    return (*env)->NewStringUTF(env, quorate_body_type_argument(POINTER(body), (size_t)index));
}

NATIVE(jbyteArray, bodyArgument, jlong body, jint index) {
    RETURN_BYTES(quorate_body_argument, POINTER(body), (size_t)index);
}

NATIVE(jlong, entryEvents, jlong entry) {
    BEGIN;
    RETURN_HANDLE(quorate_events, quorate_entry_events, POINTER(entry));
}

NATIVE(jint, eventsCount, jlong events) {
    (void)env, (void)native;
    return (jint)quorate_events_count(POINTER(events));
}

NATIVE(jstring, eventsType, jlong events, jint index) {
    (void)native;
    return (*env)->NewStringUTF(env, quorate_events_type(POINTER(events), (size_t)index));
}

NATIVE(jbyteArray, eventsData, jlong events, jint index) {
    RETURN_BYTES(quorate_events_data, POINTER(events), (size_t)index);
}

NATIVE(jbyteArray, eventsDescribe, jlong events, jint index) {
    RETURN_STRUCT(quorate_event_info, quorate_events_describe, POINTER(events), (size_t)index);
}

NATIVE(jboolean, entryPaid, jlong entry, jstring to, jstring asset, jlong low, jlong high) {
    BEGIN;
    const char *whom = text(&c, to), *what = text(&c, asset);
    bool out = false;
    return RUN(quorate_entry_paid, POINTER(entry), whom, what, (uint64_t)low, (uint64_t)high, &out) && out;
}

NATIVE(jbyteArray, entryReceived, jlong entry, jstring to, jstring asset) {
    BEGIN;
    const char *whom = text(&c, to), *what = text(&c, asset);
    quorate_amount out;
    bool done = RUN(quorate_entry_received, POINTER(entry), whom, what, &out, sizeof out);
    return done ? array(env, &out, sizeof out) : NULL;
}

// ---- Questions and answers

NATIVE(jlong, questionBalance, jstring owner, jstring asset) {
    BEGIN;
    const char *who = text(&c, owner), *what = text(&c, asset);
    RETURN_HANDLE(quorate_question, quorate_question_balance, who, what);
}

NATIVE(jlong, questionResource, jstring address, jstring type) {
    BEGIN;
    const char *at = text(&c, address), *what = text(&c, type);
    RETURN_HANDLE(quorate_question, quorate_question_resource, at, what);
}

NATIVE(jlong, questionMember, jstring address, jstring group, jstring type) {
    BEGIN;
    const char *at = text(&c, address), *in = text(&c, group), *what = text(&c, type);
    RETURN_HANDLE(quorate_question, quorate_question_member, at, in, what);
}

NATIVE(jlong, questionTableItem, jstring handle, jbyteArray key) {
    BEGIN;
    const char *table = text(&c, handle);
    bytes in = copy(&c, key);
    RETURN_HANDLE(quorate_question, quorate_question_table_item, table, in.data, in.len);
}

#define ANSWER(name)                                                                             \
    NATIVE(jlong, name##Answer, jlong name, jlong question, jbyteArray proof, jboolean has_age,  \
           jlong age, jlong now) {                                                               \
        BEGIN;                                                                                   \
        bytes in = copy(&c, proof);                                                              \
        RETURN_HANDLE(quorate_answer, quorate_##name##_answer, POINTER(name), POINTER(question), \
                      in.data, in.len, OPTIONAL(age), (uint64_t)now);                            \
    }

ANSWER(anchor)
ANSWER(commit)
ANSWER(client)

NATIVE(jbyteArray, answerDescribe, jlong answer) {
    RETURN_STRUCT(quorate_answer_info, quorate_answer_describe, POINTER(answer));
}

NATIVE(jbyteArray, answerBalance, jlong answer) {
    RETURN_STRUCT(quorate_amount, quorate_answer_balance, POINTER(answer));
}

NATIVE(jbyteArray, answerValue, jlong answer) { RETURN_BYTES(quorate_answer_value, POINTER(answer)); }

NATIVE(jbyteArray, answerCheckpoint, jlong answer) {
    RETURN_STRUCT(quorate_checkpoint, quorate_answer_checkpoint, POINTER(answer));
}
