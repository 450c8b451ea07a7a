// Calls every function of the release, and prints every field. Run it in samples/.

#include <inttypes.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include "quorate.h"

#define NOW 1790000060
#define CHECK(condition) ((condition) ? (void)0 : (printf("line %d fails\n", __LINE__), exit(1)))
#define OK(function, ...) CHECK(function(__VA_ARGS__, NULL) == QUORATE_OK)
#define BYTES(name) file(name)->data, file(name)->len
// Declares a struct and has it filled. What lies after it must stay as it is.
#define FILLED(type, name, function, ...)                     \
    struct { type value; char fence[8]; } name##_box;         \
    strcpy(name##_box.fence, "fence");                        \
    OK(function, __VA_ARGS__, &name##_box.value, sizeof(type)); \
    CHECK(!strcmp(name##_box.fence, "fence"));                \
    type name = name##_box.value

typedef struct {
    const char *name;
    uint8_t data[1 << 16];
    size_t len;
} bytes;

static const bytes *file(const char *name) {
    static bytes files[32];
    bytes *found = files;
    while (found->name && strcmp(found->name, name)) found++;
    if (!found->name) {
        FILE *in = fopen(found->name = name, "rb");
        CHECK(in);
        found->len = fread(found->data, 1, sizeof found->data, in);
        fclose(in);
    }
    return found;
}

static void hex(const uint8_t *data, size_t len) {
    printf(len ? " " : " -");
    for (size_t i = 0; i < len; i++) printf("%02x", data[i]);
}

static const char *or_dash(const char *text) { return *text ? text : "-"; }

static void show_header(quorate_header h) {
    printf("block %" PRIu64 " %" PRIu64 " %" PRIu64, h.round, h.timestamp, h.size);
    hex(h.id, 32), hex(h.root, 32), hex(h.next_epoch, h.ends_epoch ? 32 : 0), puts("");
}

static void show_checkpoint(quorate_checkpoint c) {
    printf("checkpoint %s %.*s %" PRIu64 " %d %s\n", c.network, (int)c.chain_len, c.chain, c.epoch,
           c.basis, or_dash(c.successor));
    show_header(c.header);
}

static void show_member(quorate_member m) {
    printf("member %" PRIu32 " %" PRIu64, m.index, m.power);
    hex(m.key, m.key_len), hex(m.address, m.address_len), puts("");
}

static void show_epoch(quorate_epoch *epoch) {
    FILLED(quorate_epoch_info, e, quorate_epoch_describe, epoch);
    printf("epoch %s %.*s %" PRIu64 " %" PRIu64 " %" PRIu32 " %s\n", e.network, (int)e.chain_len,
           e.chain, e.number, e.total_power, e.member_count, e.trust);
    FILLED(quorate_member, member, quorate_epoch_member, epoch, 1);
    show_member(member);
    quorate_epoch_free(epoch);
}

static void show_comparison(quorate_comparison *comparison) {
    FILLED(quorate_comparison_info, c, quorate_comparison_describe, comparison);
    printf("comparison %d %d %d %" PRIu64 " %" PRIu64 " %" PRIu64 "\n", c.relation, c.kind, c.side,
           c.power, c.round, c.committed_round);
    for (size_t i = 0; i < c.culprit_count; i++) {
        FILLED(quorate_member, culprit, quorate_comparison_culprit, comparison, i);
        show_member(culprit);
    }
    for (size_t i = 0; i < c.missing_count; i++) {
        FILLED(quorate_missing, missing, quorate_comparison_missing, comparison, i);
        printf("missing %d %d %" PRIu64 "\n", missing.side, missing.record, missing.round);
    }
    CHECK(*quorate_comparison_message(comparison));
    quorate_comparison_free(comparison);
}

static void show_entry(quorate_entry *entry) {
    static bytes held;
    FILLED(quorate_entry_info, e, quorate_entry_describe, entry);
    FILLED(quorate_checkpoint, at, quorate_entry_checkpoint, entry);
    OK(quorate_entry_bytes, entry, held.data, sizeof held.data, &held.len);
    printf("entry %" PRIu64 " %zu %" PRIu64 "\n", e.index, held.len, at.header.round);
    if (e.status != QUORATE_TRANSACTION_NONE) {
        printf("transaction %d %" PRIu64 " %" PRIu64, e.status, e.gas_used, e.abort_code);
        hex(e.transaction_hash, 32), puts("");
    }
    quorate_entry_free(entry);
}

static void show_client(const quorate_client *client, uint64_t now) {
    FILLED(quorate_client_info, c, quorate_client_describe, client, now);
    CHECK(c.has_epoch && c.has_latest);
    printf("client %d %s %" PRIu64 " %" PRIu64 " %s %s %s\n", c.status, c.network, c.epoch,
           c.expires_at, c.trusting_period, c.trust, or_dash(c.waypoint));
    FILLED(quorate_checkpoint, latest, quorate_client_latest, client);
    show_checkpoint(latest);
}

static void update(const quorate_client *client, const char *name) {
    int32_t outcome;
    OK(quorate_client_update, client, BYTES(name), NOW, &outcome);
    printf("update %d\n", outcome);
}

static void native(const char *trust) {
    quorate_anchor *anchor;
    quorate_epoch *epoch;
    quorate_commit *a, *b;
    quorate_comparison *comparison;
    quorate_entry *entry;
    OK(quorate_anchor_new, NULL, trust, NULL, 0, &anchor);
    OK(quorate_anchor_verify, anchor, BYTES("commit.cbor"), &a);
    FILLED(quorate_checkpoint, checkpoint, quorate_commit_checkpoint, a);
    FILLED(quorate_header, ancestor, quorate_commit_ancestor, a, 0);
    printf("commit %" PRIu64 " %" PRIu64 " %zu\n", quorate_commit_power(a),
           quorate_commit_total_power(a), quorate_commit_ancestor_count(a));
    show_checkpoint(checkpoint), show_header(ancestor);
    OK(quorate_commit_epoch, a, &epoch);
    show_epoch(epoch);
    OK(quorate_commit_include, a, BYTES("proof.cbor"), NULL, &entry);
    show_entry(entry);
    quorate_commit_free(a);

    OK(quorate_anchor_verify_both, anchor, BYTES("commit.cbor"), BYTES("broken-lock-compact.cbor"), &a, &b);
    OK(quorate_commit_compare, a, b, &comparison);
    show_comparison(comparison);
    quorate_commit_free(a), quorate_commit_free(b);

    quorate_error *error;
    quorate_result result = quorate_anchor_verify(anchor, BYTES("bad-quorum.cbor"), &a, &error);
    CHECK(result == quorate_error_code(error) && *quorate_error_message(error));
    printf("refused %d %s\n", result, quorate_result_name(result));
    quorate_error_free(error);

    static bytes copy;
    quorate_client *client;
    OK(quorate_client_import, BYTES("saved.state"), &client);
    OK(quorate_client_check_anchor, client, anchor);
    OK(quorate_client_include, client, BYTES("proof.cbor"), NULL, NOW, &entry);
    show_entry(entry);
    OK(quorate_client_include_at, client, 1, 5, BYTES("proof.cbor"), NULL, NOW, &entry);
    show_entry(entry);
    update(client, "commit-later.cbor");
    OK(quorate_client_include_in, client, BYTES("commit.cbor"), BYTES("proof.cbor"), NULL, NOW, &entry);
    show_entry(entry);
    update(client, "epoch-1-end.cbor");
    OK(quorate_client_set_trusting_period, client, "12h");
    OK(quorate_client_export, client, copy.data, sizeof copy.data, &copy.len);
    quorate_client_free(client);
    OK(quorate_client_import, copy.data, copy.len, &client);
    show_client(client, NOW + 86400);
    quorate_client_free(client);

    quorate_evidence *evidence;
    OK(quorate_client_new, anchor, NULL, NOW - 60, &client);
    update(client, "commit.cbor");
    OK(quorate_client_submit_evidence, client, BYTES("commit.cbor"), BYTES("double-vote-b.cbor"), NOW,
       &comparison);
    show_comparison(comparison);
    show_client(client, NOW);
    OK(quorate_client_evidence, client, &evidence);
    OK(quorate_evidence_comparison, evidence, &comparison);
    show_comparison(comparison);
    OK(quorate_evidence_epoch, evidence, &epoch);
    OK(quorate_epoch_encode, epoch, copy.data, sizeof copy.data, &copy.len);
    quorate_epoch_free(epoch);
    OK(quorate_epoch_new, "native", trust, copy.data, copy.len, &epoch);
    OK(quorate_evidence_bundle, evidence, QUORATE_SIDE_B, copy.data, sizeof copy.data, &copy.len);
    OK(quorate_epoch_verify, epoch, copy.data, copy.len, &b);
    printf("evidence %" PRIu64 "\n", quorate_commit_power(b));
    quorate_commit_free(b), quorate_epoch_free(epoch), quorate_evidence_free(evidence);
    quorate_client_free(client), quorate_anchor_free(anchor);
}

static void network(const char *name, const char *genesis, const char *bundle, const char *proof) {
    quorate_anchor *anchor;
    quorate_epoch *epoch;
    quorate_client *client;
    quorate_entry *entry;
    OK(quorate_epoch_new, name, NULL, BYTES(genesis), &epoch);
    show_epoch(epoch);
    OK(quorate_anchor_new, name, NULL, BYTES(genesis), &anchor);
    OK(quorate_client_new, anchor, "none", NOW, &client);
    update(client, bundle);
    OK(quorate_client_include, client, BYTES(proof), &(uint64_t){1}, NOW, &entry);
    show_entry(entry);
    show_client(client, NOW);
    quorate_client_free(client), quorate_anchor_free(anchor);
}

int main(void) {
    char trust[65] = "";
    memcpy(trust, file("epoch.txt")->data, 64);
    CHECK(*quorate_version() && quorate_test_panic(NULL) == QUORATE_ERROR_PANIC);
    native(trust);
    network("diem", "diem-genesis.bcs", "diem-ledger-info.bcs", "diem-transaction.proof");
    network("aptos", "aptos-genesis.bcs", "aptos-ledger-info.bcs", "aptos-transaction.proof");
    for (quorate_result code = 1; code <= 24; code++) printf("code %d %s\n", code, quorate_result_name(code));
    return 0;
}
