// The rules at the top of the header, held against every function. Run it in fixtures/samples.

#include <pthread.h>

#include "support.h"

#define NOW 1790000060
#define BYTES(all) (all).data, (all).len

static char trust[65];
static bytes bundle, config, proof, fork_a, fork_b, state;

static quorate_anchor *anchor;
static quorate_epoch *epoch;
static quorate_commit *commit;
static quorate_comparison *comparison, *unproven;
static quorate_entry *entry;
static quorate_client *client;
static quorate_evidence *evidence;

// Every output of a call that must fail. None of it may change.
static struct {
    quorate_anchor *anchor;
    quorate_epoch *epoch;
    quorate_commit *commit, *other;
    quorate_comparison *comparison;
    quorate_entry *entry;
    quorate_client *client;
    quorate_evidence *evidence;
    quorate_epoch_info epoch_info;
    quorate_member member;
    quorate_header header;
    quorate_checkpoint checkpoint;
    quorate_comparison_info comparison_info;
    quorate_missing missing;
    quorate_entry_info entry_info;
    quorate_client_info client_info;
    quorate_body *body;
    quorate_events *events;
    quorate_question *question;
    quorate_answer *answer;
    quorate_body_info body_info;
    quorate_event_info event_info;
    quorate_answer_info answer_info;
    quorate_amount amount;
    bool paid;
    int32_t update;
    size_t len;
    uint8_t buffer[4096];
} out, untouched;

// The call fails with `code`, with and without a place for the error, and writes nothing else.
#define FAILS(code, function, ...)                                                   \
    do {                                                                             \
        quorate_error *error = NULL;                                                 \
        CHECK(function(__VA_ARGS__, NULL) == QUORATE_ERROR_##code);                  \
        CHECK(function(__VA_ARGS__, &error) == QUORATE_ERROR_##code);                \
        CHECK(quorate_error_code(error) == QUORATE_ERROR_##code);                    \
        CHECK(*quorate_error_message(error) && !memcmp(&out, &untouched, sizeof out)); \
        quorate_error_free(error);                                                   \
    } while (0)

#define NULLED(...) FAILS(NULL_ARGUMENT, __VA_ARGS__)

// A function that takes a handle and one input, and makes `made`.
#define TAKES_BYTES(function, handle, input, made, ...)                            \
    do {                                                                           \
        NULLED(function, NULL, BYTES(input), __VA_ARGS__ &out.made);               \
        NULLED(function, handle, NULL, 1, __VA_ARGS__ &out.made);                  \
        NULLED(function, handle, BYTES(input), __VA_ARGS__ NULL);                  \
        FAILS(MALFORMED, function, handle, NULL, 0, __VA_ARGS__ &out.made);        \
        FAILS(TOO_LARGE, function, handle, input.data, SIZE_MAX, __VA_ARGS__ &out.made); \
    } while (0)

// A function that fills a struct, which has had `size` bytes since its first release.
#define FILLS(field, size, function, handle, ...)                                           \
    do {                                                                                    \
        NULLED(function, NULL, __VA_ARGS__ &out.field, sizeof out.field);                   \
        NULLED(function, handle, __VA_ARGS__ NULL, sizeof out.field);                       \
        FAILS(BUFFER_TOO_SMALL, function, handle, __VA_ARGS__ &out.field, size - 1);        \
        uint8_t *old = malloc(size), *later = malloc(sizeof out.field + 8);                 \
        memset(later, 0xff, sizeof out.field + 8);                                          \
        OK(function(handle, __VA_ARGS__(void *) old, size, NULL));                          \
        OK(function(handle, __VA_ARGS__(void *) later, sizeof out.field + 8, NULL));        \
        CHECK(!memcmp(old, later, size));                                                   \
        CHECK(!memcmp(later + sizeof out.field, "\0\0\0\0\0\0\0", 8));                      \
        free(old);                                                                          \
        free(later);                                                                        \
    } while (0)

// A function that copies bytes out.
#define COPIES(function, handle, ...)                                                      \
    do {                                                                                   \
        size_t needed = 0, len = 0;                                                        \
        NULLED(function, NULL, __VA_ARGS__ out.buffer, sizeof out.buffer, &out.len);       \
        NULLED(function, handle, __VA_ARGS__ NULL, 1, &out.len);                           \
        NULLED(function, handle, __VA_ARGS__ out.buffer, sizeof out.buffer, NULL);         \
        FAILS(BUFFER_TOO_SMALL, function, handle, __VA_ARGS__ NULL, 0, &needed);           \
        CHECK(needed > 0 && needed < sizeof out.buffer);                                   \
        FAILS(BUFFER_TOO_SMALL, function, handle, __VA_ARGS__ out.buffer, needed - 1, &len); \
        CHECK(len == needed);                                                              \
        OK(function(handle, __VA_ARGS__ out.buffer, sizeof out.buffer, &len, NULL));       \
        CHECK(len == needed && out.buffer[needed] == untouched.buffer[needed]);            \
        memcpy(&out, &untouched, sizeof out);                                              \
    } while (0)

// A function that makes one handle from another.
#define MAKES(made, function, handle)      \
    do {                                   \
        NULLED(function, NULL, &out.made); \
        NULLED(function, handle, NULL);    \
    } while (0)

static quorate_comparison *compare(bytes a, bytes b) {
    quorate_commit *first, *second;
    quorate_comparison *made;
    OK(quorate_anchor_verify_both(anchor, BYTES(a), BYTES(b), &first, &second, NULL));
    OK(quorate_commit_compare(first, second, &made, NULL));
    quorate_commit_free(first);
    quorate_commit_free(second);
    return made;
}

static void set_up(void) {
    bytes text = read_file("epoch.txt");
    bytes full = read_file("broken-lock-a.cbor"), compact = read_file("broken-lock-compact.cbor");
    memcpy(trust, text.data, 64);
    bundle = read_file("commit.cbor");
    config = read_file("config.cbor");
    proof = read_file("proof.cbor");
    fork_a = read_file("double-vote-a.cbor");
    fork_b = read_file("double-vote-b.cbor");
    memset(&out, 0x5a, sizeof out);
    memcpy(&untouched, &out, sizeof out);

    int32_t update;
    quorate_client *frozen;
    OK(quorate_anchor_new(NULL, trust, NULL, 0, &anchor, NULL));
    OK(quorate_epoch_new("native", trust, BYTES(config), &epoch, NULL));
    OK(quorate_anchor_verify(anchor, BYTES(bundle), &commit, NULL));
    OK(quorate_commit_include(commit, BYTES(proof), NULL, &entry, NULL));
    OK(quorate_client_new(anchor, NULL, NOW, &client, NULL));
    OK(quorate_client_update(client, BYTES(bundle), NOW, &update, NULL));
    COPY_OUT(state, quorate_client_export, client);
    OK(quorate_client_import(BYTES(state), &frozen, NULL));
    OK(quorate_client_submit_evidence(frozen, BYTES(fork_a), BYTES(fork_b), NOW, &comparison, NULL));
    OK(quorate_client_evidence(frozen, &evidence, NULL));
    unproven = compare(full, compact);

    quorate_client_free(frozen);
    free(text.data);
    free(full.data);
    free(compact.data);
}

static void calls_that_cannot_fail(void) {
    CHECK(!strcmp(quorate_version(), QUORATE_VERSION));
    CHECK(!strcmp(quorate_result_name(QUORATE_OK), "ok"));
    CHECK(!strcmp(quorate_result_name(QUORATE_ERROR_NO_QUORUM), "no_quorum"));
    CHECK(!strcmp(quorate_result_name(QUORATE_ERROR_NULL_ARGUMENT), "null_argument"));
    CHECK(!strcmp(quorate_result_name(QUORATE_ERROR_BUFFER_TOO_SMALL), "buffer_too_small"));
    CHECK(!strcmp(quorate_result_name(QUORATE_ERROR_PANIC), "panic"));
    const quorate_result unknown[] = {INT32_MIN, -1, 257, 999, 1999, INT32_MAX};
    for (size_t i = 0; i < 6; i++) CHECK(!strcmp(quorate_result_name(unknown[i]), "unknown"));

    CHECK(quorate_error_code(NULL) == QUORATE_ERROR_NULL_ARGUMENT);
    CHECK(!*quorate_error_message(NULL) && !*quorate_comparison_message(NULL));
    CHECK(!quorate_commit_power(NULL) && !quorate_commit_total_power(NULL));
    CHECK(!quorate_commit_ancestor_count(NULL));
    quorate_error_free(NULL);
    quorate_anchor_free(NULL);
    quorate_epoch_free(NULL);
    quorate_commit_free(NULL);
    quorate_comparison_free(NULL);
    quorate_entry_free(NULL);
    quorate_client_free(NULL);
    quorate_evidence_free(NULL);
    CHECK(!*quorate_body_function(NULL) && !*quorate_body_type_argument(NULL, 0));
    CHECK(!quorate_events_count(NULL) && !*quorate_events_type(NULL, 0));
    quorate_body_free(NULL);
    quorate_events_free(NULL);
    quorate_question_free(NULL);
    quorate_answer_free(NULL);
}

static void anchors_and_epochs(void) {
    NULLED(quorate_anchor_new, NULL, trust, NULL, 0, NULL);
    NULLED(quorate_anchor_new, NULL, trust, NULL, 1, &out.anchor);
    FAILS(INVALID_ARGUMENT, quorate_anchor_new, NULL, NULL, NULL, 0, &out.anchor);
    FAILS(INVALID_ARGUMENT, quorate_anchor_new, "\xff", trust, NULL, 0, &out.anchor);
    FAILS(INVALID_ARGUMENT, quorate_anchor_new, NULL, "", NULL, 0, &out.anchor);
    FAILS(MALFORMED, quorate_anchor_new, NULL, trust, config.data, 0, &out.anchor);
    NULLED(quorate_epoch_new, NULL, trust, BYTES(config), NULL);
    NULLED(quorate_epoch_new, NULL, trust, NULL, 0, &out.epoch);

    TAKES_BYTES(quorate_anchor_verify, anchor, bundle, commit, );
    TAKES_BYTES(quorate_epoch_verify, epoch, bundle, commit, );
    TAKES_BYTES(quorate_anchor_verify_both, anchor, bundle, other, BYTES(bundle), &out.commit, );
    NULLED(quorate_anchor_verify_both, anchor, BYTES(bundle), NULL, 1, &out.commit, &out.other);
    NULLED(quorate_anchor_verify_both, anchor, BYTES(bundle), BYTES(bundle), NULL, &out.other);
    FAILS(MALFORMED, quorate_anchor_verify_both, anchor, BYTES(bundle), NULL, 0, &out.commit,
          &out.other);

    FILLS(epoch_info, 200, quorate_epoch_describe, epoch, );
    FILLS(member, 96, quorate_epoch_member, epoch, 0, );
    FAILS(INVALID_ARGUMENT, quorate_epoch_member, epoch, SIZE_MAX, &out.member, sizeof out.member);
    COPIES(quorate_epoch_encode, epoch, );
}

static void commits_and_entries(void) {
    FILLS(checkpoint, 320, quorate_commit_checkpoint, commit, );
    FILLS(header, 128, quorate_commit_ancestor, commit, 0, );
    FAILS(INVALID_ARGUMENT, quorate_commit_ancestor, commit, quorate_commit_ancestor_count(commit),
          &out.header, sizeof out.header);
    MAKES(epoch, quorate_commit_epoch, commit);

    NULLED(quorate_commit_compare, NULL, commit, &out.comparison);
    NULLED(quorate_commit_compare, commit, NULL, &out.comparison);
    NULLED(quorate_commit_compare, commit, commit, NULL);
    FILLS(comparison_info, 48, quorate_comparison_describe, comparison, );
    FILLS(member, 96, quorate_comparison_culprit, comparison, 0, );
    FILLS(missing, 16, quorate_comparison_missing, unproven, 0, );
    FAILS(INVALID_ARGUMENT, quorate_comparison_culprit, unproven, 0, &out.member, sizeof out.member);
    FAILS(INVALID_ARGUMENT, quorate_comparison_missing, comparison, 0, &out.missing, 16);

    TAKES_BYTES(quorate_commit_include, commit, proof, entry, NULL, );
    FILLS(entry_info, 64, quorate_entry_describe, entry, );
    FILLS(checkpoint, 320, quorate_entry_checkpoint, entry, );
    COPIES(quorate_entry_bytes, entry, );
}

static void clients_and_evidence(void) {
    NULLED(quorate_client_new, NULL, NULL, NOW, &out.client);
    NULLED(quorate_client_new, anchor, NULL, NOW, NULL);
    FAILS(INVALID_ARGUMENT, quorate_client_new, anchor, "0d", NOW, &out.client);
    NULLED(quorate_client_set_trusting_period, NULL, "1d");
    FAILS(INVALID_ARGUMENT, quorate_client_set_trusting_period, client, "soon");
    FILLS(client_info, 248, quorate_client_describe, client, NOW, );
    FILLS(checkpoint, 320, quorate_client_latest, client, );

    // Each of these would freeze the client, if a call that fails could change it.
    TAKES_BYTES(quorate_client_update, client, fork_b, update, NOW, );
    TAKES_BYTES(quorate_client_include_in, client, fork_b, entry, BYTES(proof), NULL, NOW, );
    TAKES_BYTES(quorate_client_submit_evidence, client, fork_a, comparison, BYTES(fork_b), NOW, );
    NULLED(quorate_client_include_in, client, BYTES(fork_b), NULL, 1, NULL, NOW, &out.entry);
    NULLED(quorate_client_submit_evidence, client, BYTES(fork_a), NULL, 1, NOW, &out.comparison);
    FAILS(NO_CONFLICT, quorate_client_evidence, client, &out.evidence);

    TAKES_BYTES(quorate_client_include, client, proof, entry, NULL, NOW, );
    NULLED(quorate_client_include_at, NULL, 1, 5, BYTES(proof), NULL, NOW, &out.entry);
    NULLED(quorate_client_include_at, client, 1, 5, NULL, 1, NULL, NOW, &out.entry);
    NULLED(quorate_client_include_at, client, 1, 5, BYTES(proof), NULL, NOW, NULL);

    COPIES(quorate_client_export, client, );
    NULLED(quorate_client_import, NULL, 1, &out.client);
    NULLED(quorate_client_import, BYTES(state), NULL);
    FAILS(INVALID_STATE, quorate_client_import, NULL, 0, &out.client);
    FAILS(INVALID_STATE, quorate_client_import, state.data, state.len - 1, &out.client);
    NULLED(quorate_client_check_anchor, NULL, anchor);
    NULLED(quorate_client_check_anchor, client, NULL);
    NULLED(quorate_client_take_anchor, NULL, anchor, NOW);
    NULLED(quorate_client_take_anchor, client, NULL, NOW);
    quorate_anchor *elsewhere;
    OK(quorate_anchor_new("diem", trust, NULL, 0, &elsewhere, NULL));
    FAILS(UNTRUSTED_CONFIG, quorate_client_check_anchor, client, elsewhere);
    FAILS(UNTRUSTED_CONFIG, quorate_client_take_anchor, client, elsewhere, NOW);
    quorate_anchor_free(elsewhere);

    MAKES(evidence, quorate_client_evidence, client);
    MAKES(comparison, quorate_evidence_comparison, evidence);
    MAKES(epoch, quorate_evidence_epoch, evidence);
    COPIES(quorate_evidence_bundle, evidence, QUORATE_SIDE_B, );
    FAILS(INVALID_ARGUMENT, quorate_evidence_bundle, evidence, 7, out.buffer, 4096, &out.len);
}

static void what_a_transaction_did(const quorate_client *wallet) {
    bytes payment = read_file("wallet-aptos-payment.proof");
    quorate_entry *paying;
    quorate_body *body;
    quorate_events *events;
    OK(quorate_client_include(wallet, BYTES(payment), NULL, NOW, &paying, NULL));
    OK(quorate_entry_body(paying, &body, NULL));
    OK(quorate_entry_events(paying, &events, NULL));
    MAKES(body, quorate_entry_body, paying);
    MAKES(events, quorate_entry_events, paying);
    FAILS(NOT_INCLUDED, quorate_entry_body, entry, &out.body);
    FAILS(NOT_INCLUDED, quorate_entry_events, entry, &out.events);

    NULLED(quorate_entry_paid, NULL, "0x1", NULL, 1, 0, &out.paid);
    NULLED(quorate_entry_paid, paying, NULL, NULL, 1, 0, &out.paid);
    NULLED(quorate_entry_paid, paying, "0x1", NULL, 1, 0, NULL);
    FAILS(INVALID_ARGUMENT, quorate_entry_paid, paying, "0x1", NULL, 0, 0, &out.paid);
    FAILS(INVALID_ARGUMENT, quorate_entry_paid, paying, "0x1", "", 1, 0, &out.paid);
    FILLS(amount, 56, quorate_entry_received, paying, "0x1", NULL, );
    NULLED(quorate_entry_received, paying, NULL, NULL, &out.amount, sizeof out.amount);
    quorate_entry_free(paying);

    FILLS(body_info, 88, quorate_body_describe, body, );
    COPIES(quorate_body_argument, body, 0, );
    FAILS(INVALID_ARGUMENT, quorate_body_argument, body, 2, out.buffer, 4096, &out.len);
    FILLS(event_info, 88, quorate_events_describe, events, 0, );
    COPIES(quorate_events_data, events, 0, );
    FAILS(INVALID_ARGUMENT, quorate_events_describe, events, 2, &out.event_info, 88);
    FAILS(INVALID_ARGUMENT, quorate_events_data, events, 2, out.buffer, 4096, &out.len);
    CHECK(!*quorate_body_type_argument(body, 0) && !*quorate_events_type(events, 2));
    quorate_body_free(body);
    quorate_events_free(events);
    free(payment.data);
}

static void questions(void) {
    const char *group = "0x1::object::ObjectGroup", *type = "0x1::m::T";
    NULLED(quorate_question_balance, NULL, NULL, &out.question);
    NULLED(quorate_question_balance, "0x1", NULL, NULL);
    NULLED(quorate_question_resource, NULL, type, &out.question);
    NULLED(quorate_question_resource, "0x1", NULL, &out.question);
    NULLED(quorate_question_resource, "0x1", type, NULL);
    NULLED(quorate_question_member, NULL, group, type, &out.question);
    NULLED(quorate_question_member, "0x1", NULL, type, &out.question);
    NULLED(quorate_question_member, "0x1", group, NULL, &out.question);
    NULLED(quorate_question_member, "0x1", group, type, NULL);
    NULLED(quorate_question_table_item, NULL, NULL, 0, &out.question);
    NULLED(quorate_question_table_item, "0x1", NULL, 1, &out.question);
    NULLED(quorate_question_table_item, "0x1", NULL, 0, NULL);
    FAILS(INVALID_ARGUMENT, quorate_question_balance, "0x\xff", NULL, &out.question);
    FAILS(INVALID_ARGUMENT, quorate_question_resource, "0x1", "u64", &out.question);
}

#define ANSWERS(function, handle)                                                  \
    do {                                                                           \
        NULLED(function, NULL, asked, BYTES(funds), NULL, NOW, &out.answer);       \
        NULLED(function, handle, NULL, BYTES(funds), NULL, NOW, &out.answer);      \
        NULLED(function, handle, asked, NULL, 1, NULL, NOW, &out.answer);          \
        NULLED(function, handle, asked, BYTES(funds), NULL, NOW, NULL);            \
        FAILS(TOO_OLD, function, handle, asked, BYTES(funds), &(uint64_t){0}, NOW, &out.answer); \
    } while (0)

static void wallets(void) {
    bytes genesis = read_file("wallet-aptos-genesis.bcs");
    bytes funds = read_file("wallet-aptos-balance.proof"), values = read_file("wallet-aptos-values.proof");
    quorate_anchor *aptos;
    quorate_commit *at;
    quorate_client *wallet;
    quorate_question *asked, *item;
    quorate_answer *balance, *value;
    OK(quorate_anchor_new("aptos", NULL, BYTES(genesis), &aptos, NULL));
    OK(quorate_anchor_verify(aptos, BYTES(funds), &at, NULL));
    OK(quorate_client_new(aptos, NULL, NOW, &wallet, NULL));
    OK(quorate_question_balance(ALICE, NULL, &asked, NULL));
    OK(quorate_question_table_item(SHOP, (const uint8_t[8]){7}, 8, &item, NULL));
    OK(quorate_commit_answer(at, asked, BYTES(funds), NULL, 0, &balance, NULL));
    OK(quorate_commit_answer(at, item, BYTES(values), NULL, 0, &value, NULL));
    ANSWERS(quorate_anchor_answer, aptos);
    ANSWERS(quorate_commit_answer, at);
    ANSWERS(quorate_client_answer, wallet);

    FILLS(answer_info, 16, quorate_answer_describe, balance, );
    FILLS(checkpoint, 320, quorate_answer_checkpoint, value, );
    FILLS(amount, 56, quorate_answer_balance, balance, );
    COPIES(quorate_answer_value, value, );
    FAILS(INVALID_ARGUMENT, quorate_answer_balance, value, &out.amount, sizeof out.amount);
    FAILS(INVALID_ARGUMENT, quorate_answer_value, balance, out.buffer, 4096, &out.len);
    what_a_transaction_did(wallet);

    quorate_anchor_free(aptos);
    quorate_commit_free(at);
    quorate_client_free(wallet);
    quorate_question_free(asked);
    quorate_question_free(item);
    quorate_answer_free(balance);
    quorate_answer_free(value);
    free(genesis.data);
    free(funds.data);
    free(values.data);
}

// One of several threads that share an epoch and a client. Only one of them may advance the client.
static void *share(void *advances) {
    bytes later = read_file("commit-later.cbor");
    for (int i = 0; i < 8; i++) {
        quorate_commit *again;
        quorate_error *error = NULL;
        int32_t update;
        OK(quorate_epoch_verify(epoch, BYTES(bundle), &again, &error));
        CHECK(!error && quorate_commit_power(again) == quorate_commit_power(commit));
        quorate_commit_free(again);
        OK(quorate_client_update(client, BYTES(later), NOW, &update, NULL));
        *(int *)advances += update == QUORATE_UPDATE_ADVANCED;
    }
    free(later.data);
    return NULL;
}

static void threads(void) {
    pthread_t all[4];
    int advances[4] = {0};
    for (int i = 0; i < 4; i++) CHECK(pthread_create(&all[i], NULL, share, &advances[i]) == 0);
    for (int i = 0; i < 4; i++) CHECK(pthread_join(all[i], NULL) == 0);
    CHECK(advances[0] + advances[1] + advances[2] + advances[3] == 1);
}

static void a_panic_is_caught(void) {
    quorate_error *error = NULL;
    CHECK(quorate_test_panic(&error) == QUORATE_ERROR_PANIC);
    CHECK(!strcmp(quorate_error_message(error), "quorate panicked: this is a test"));
    quorate_error_free(error);
}

int main(void) {
    set_up();
    a_panic_is_caught();
    calls_that_cannot_fail();
    anchors_and_epochs();
    commits_and_entries();
    clients_and_evidence();
    questions();
    wallets();
    // What was made from the anchor outlives it.
    quorate_anchor_free(anchor);
    threads();

    quorate_epoch_free(epoch);
    quorate_commit_free(commit);
    quorate_comparison_free(comparison);
    quorate_comparison_free(unproven);
    quorate_entry_free(entry);
    quorate_client_free(client);
    quorate_evidence_free(evidence);
    const bytes files[] = {bundle, config, proof, fork_a, fork_b, state};
    for (size_t i = 0; i < 6; i++) free(files[i].data);
    return 0;
}
