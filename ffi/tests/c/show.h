// Every field of every handle, printed as tests/oracle/show.rs prints it.

#ifndef SHOW_H
#define SHOW_H

#include <inttypes.h>

#include "support.h"

#define NAME(names, value) (names[value] ? names[value] : "")

static const char *const BASES[] = {
    [QUORATE_BASIS_THREE_CHAIN] = "three_chain",
    [QUORATE_BASIS_LEDGER_INFO] = "ledger_info",
    [QUORATE_BASIS_WAYPOINT] = "waypoint",
};
static const char *const RELATIONS[] = {
    [QUORATE_RELATION_CONFLICT] = "conflict",
    [QUORATE_RELATION_SAME] = "same",
    [QUORATE_RELATION_EXTENDS] = "extends",
    [QUORATE_RELATION_UNLINKED] = "unlinked",
};
static const char *const KINDS[] = {
    [QUORATE_CONFLICT_DOUBLE_VOTE] = "double_vote",
    [QUORATE_CONFLICT_BROKEN_LOCK] = "broken_lock",
    [QUORATE_CONFLICT_DIVERGED] = "diverged",
};
static const char *const SIDES[] = {[QUORATE_SIDE_A] = "A", [QUORATE_SIDE_B] = "B"};
static const char *const RECORDS[] = {[QUORATE_RECORD_QC] = "qc", [QUORATE_RECORD_BLOCK] = "block"};
static const char *const TRANSACTIONS[] = {
    [QUORATE_TRANSACTION_SUCCESS] = "success",
    [QUORATE_TRANSACTION_OUT_OF_GAS] = "out_of_gas",
    [QUORATE_TRANSACTION_MOVE_ABORT] = "move_abort",
    [QUORATE_TRANSACTION_EXECUTION_FAILURE] = "execution_failure",
    [QUORATE_TRANSACTION_MISCELLANEOUS_ERROR] = "miscellaneous_error",
};
static const char *const UPDATES[] = {
    [QUORATE_UPDATE_ADVANCED] = "advanced",
    [QUORATE_UPDATE_EPOCH_CHANGED] = "epoch_changed",
    [QUORATE_UPDATE_KNOWN] = "known",
    [QUORATE_UPDATE_CONFLICT] = "conflict",
};
static const char *const STATUSES[] = {
    [QUORATE_STATUS_ACTIVE] = "active",
    [QUORATE_STATUS_EXPIRED] = "expired",
    [QUORATE_STATUS_FROZEN] = "frozen",
};

static void show_hex(const char *label, const uint8_t *data, size_t len) {
    printf(" %s=", label);
    for (size_t i = 0; i < len; i++) printf("%02x", data[i]);
}

// Frees the bytes too.
static void show_bytes(const char *label, bytes all) {
    uint32_t sum = 0;
    for (size_t i = 0; i < all.len; i++) sum = sum * 31 + all.data[i];
    printf("%s len=%zu sum=%" PRIu32 "\n", label, all.len, sum);
    free(all.data);
}

static void show_header(const quorate_header *header) {
    printf("block round=%" PRIu64 " timestamp=%" PRIu64 " size=%" PRIu64, header->round,
           header->timestamp, header->size);
    show_hex("id", header->id, 32);
    show_hex("root", header->root, 32);
    show_hex("next", header->next_epoch, header->ends_epoch ? 32 : 0);
    puts("");
}

static void show_checkpoint(const quorate_checkpoint *checkpoint) {
    printf("checkpoint network=%s", checkpoint->network);
    show_hex("chain", checkpoint->chain, checkpoint->chain_len);
    printf(" epoch=%" PRIu64 " basis=%s successor=%s\n", checkpoint->epoch,
           NAME(BASES, checkpoint->basis), checkpoint->successor);
    show_header(&checkpoint->header);
}

static void show_commit(const quorate_commit *commit) {
    printf("commit power=%" PRIu64 " of %" PRIu64 "\n", quorate_commit_power(commit),
           quorate_commit_total_power(commit));
    quorate_checkpoint checkpoint;
    OK(quorate_commit_checkpoint(commit, &checkpoint, sizeof checkpoint, NULL));
    show_checkpoint(&checkpoint);
    for (size_t i = 0; i < quorate_commit_ancestor_count(commit); i++) {
        quorate_header header;
        OK(quorate_commit_ancestor(commit, i, &header, sizeof header, NULL));
        show_header(&header);
    }
}

static void show_member(const quorate_member *member) {
    printf("member %" PRIu32 " power=%" PRIu64, member->index, member->power);
    show_hex("key", member->key, member->key_len);
    show_hex("address", member->address, member->address_len);
    puts("");
}

static void show_config(const quorate_epoch *epoch) {
    bytes config;
    COPY_OUT(config, quorate_epoch_encode, epoch);
    show_bytes("config", config);
}

static void show_epoch(const quorate_epoch *epoch) {
    quorate_epoch_info info;
    OK(quorate_epoch_describe(epoch, &info, sizeof info, NULL));
    printf("epoch %" PRIu64 " network=%s", info.number, info.network);
    show_hex("chain", info.chain, info.chain_len);
    printf(" trust=%s power=%" PRIu64 "\n", info.trust, info.total_power);
    for (size_t i = 0; i < info.member_count; i++) {
        quorate_member member;
        OK(quorate_epoch_member(epoch, i, &member, sizeof member, NULL));
        show_member(&member);
    }
    show_config(epoch);
}

static void show_comparison(const quorate_comparison *comparison) {
    quorate_comparison_info info;
    OK(quorate_comparison_describe(comparison, &info, sizeof info, NULL));
    printf("relation=%s kind=%s side=%s", NAME(RELATIONS, info.relation), NAME(KINDS, info.kind),
           NAME(SIDES, info.side));
    printf(" round=%" PRIu64 " committed=%" PRIu64 " power=%" PRIu64 ": %s\n", info.round,
           info.committed_round, info.power, quorate_comparison_message(comparison));
    for (size_t i = 0; i < info.culprit_count; i++) {
        quorate_member culprit;
        OK(quorate_comparison_culprit(comparison, i, &culprit, sizeof culprit, NULL));
        show_member(&culprit);
    }
    for (size_t i = 0; i < info.missing_count; i++) {
        quorate_missing missing;
        OK(quorate_comparison_missing(comparison, i, &missing, sizeof missing, NULL));
        printf("missing %s %s %" PRIu64 "\n", NAME(SIDES, missing.side),
               NAME(RECORDS, missing.record), missing.round);
    }
}

static void show_body(const quorate_entry *entry) {
    quorate_body *body;
    quorate_body_info info;
    if (quorate_entry_body(entry, &body, NULL) == QUORATE_ERROR_NOT_INCLUDED) return;
    OK(quorate_body_describe(body, &info, sizeof info, NULL));
    CHECK(info.has_call == (*quorate_body_function(body) != 0));
    printf("body sender=%s function=%s\n", info.sender, quorate_body_function(body));
    for (size_t i = 0; i < info.type_argument_count; i++) {
        printf("type %s\n", quorate_body_type_argument(body, i));
    }
    for (size_t i = 0; i < info.argument_count; i++) {
        bytes argument;
        COPY_OUT(argument, quorate_body_argument, body, i);
        show_bytes("argument", argument);
    }
    quorate_body_free(body);
}

static void show_events(const quorate_entry *entry) {
    quorate_events *events;
    if (quorate_entry_events(entry, &events, NULL) == QUORATE_ERROR_NOT_INCLUDED) return;
    printf("events %zu\n", quorate_events_count(events));
    for (size_t i = 0; i < quorate_events_count(events); i++) {
        quorate_event_info info;
        bytes data;
        OK(quorate_events_describe(events, i, &info, sizeof info, NULL));
        COPY_OUT(data, quorate_events_data, events, i);
        printf("event %s account=%s creation=%" PRIu64 " sequence=%" PRIu64 "\n",
               quorate_events_type(events, i), info.account, info.creation_number,
               info.sequence_number);
        show_bytes("data", data);
    }
    quorate_events_free(events);
}

static void show_amount(const quorate_amount *amount) {
    printf("amount %s low=%" PRIu64 " high=%" PRIu64 "\n", amount->text, amount->low, amount->high);
}

static void show_answer(const quorate_answer *answer) {
    quorate_answer_info info;
    OK(quorate_answer_describe(answer, &info, sizeof info, NULL));
    if (info.kind == QUORATE_ANSWER_BALANCE) {
        quorate_amount amount;
        OK(quorate_answer_balance(answer, &amount, sizeof amount, NULL));
        show_amount(&amount);
    } else if (info.kind == QUORATE_ANSWER_PRESENT) {
        bytes value;
        COPY_OUT(value, quorate_answer_value, answer);
        show_bytes("value", value);
    } else {
        size_t len;
        CHECK(info.kind == QUORATE_ANSWER_ABSENT);
        CHECK(quorate_answer_value(answer, NULL, 0, &len, NULL) == QUORATE_ERROR_INVALID_ARGUMENT);
        puts("absent");
    }
    printf("at %" PRIu64 "\n", info.timestamp);
    quorate_checkpoint checkpoint;
    OK(quorate_answer_checkpoint(answer, &checkpoint, sizeof checkpoint, NULL));
    show_checkpoint(&checkpoint);
}

static void show_entry(const quorate_entry *entry) {
    quorate_entry_info info;
    OK(quorate_entry_describe(entry, &info, sizeof info, NULL));
    printf("entry index=%" PRIu64 "\n", info.index);
    if (info.status != QUORATE_TRANSACTION_NONE) {
        printf("transaction");
        show_hex("hash", info.transaction_hash, 32);
        printf(" status=%s gas=%" PRIu64 " abort=%" PRIu64 "\n", NAME(TRANSACTIONS, info.status),
               info.gas_used, info.abort_code);
    }
    show_body(entry);
    show_events(entry);
    bytes all;
    COPY_OUT(all, quorate_entry_bytes, entry);
    show_bytes("bytes", all);
    quorate_checkpoint checkpoint;
    OK(quorate_entry_checkpoint(entry, &checkpoint, sizeof checkpoint, NULL));
    show_checkpoint(&checkpoint);
}

static void show_client(const quorate_client *client, uint64_t now) {
    quorate_client_info info;
    OK(quorate_client_describe(client, now, &info, sizeof info, NULL));
    printf("client status=%s network=%s epoch=", NAME(STATUSES, info.status), info.network);
    if (info.has_epoch) printf("%" PRIu64, info.epoch);
    printf(" expires=%" PRIu64 " period=%s trust=%s waypoint=%s\n", info.expires_at,
           info.trusting_period, info.trust, info.waypoint);
    quorate_checkpoint latest;
    quorate_result result = quorate_client_latest(client, &latest, sizeof latest, NULL);
    CHECK(result == (info.has_latest ? QUORATE_OK : QUORATE_ERROR_UNKNOWN_COMMIT));
    if (info.has_latest) show_checkpoint(&latest);
}

static void show_evidence(const quorate_evidence *evidence) {
    quorate_epoch *epoch;
    quorate_epoch_info info;
    quorate_comparison *comparison;
    bytes a, b;
    OK(quorate_evidence_epoch(evidence, &epoch, NULL));
    OK(quorate_epoch_describe(epoch, &info, sizeof info, NULL));
    OK(quorate_evidence_comparison(evidence, &comparison, NULL));
    COPY_OUT(a, quorate_evidence_bundle, evidence, QUORATE_SIDE_A);
    COPY_OUT(b, quorate_evidence_bundle, evidence, QUORATE_SIDE_B);
    printf("evidence trust=%s\n", info.trust);
    show_comparison(comparison);
    show_config(epoch);
    show_bytes("a", a);
    show_bytes("b", b);
    quorate_comparison_free(comparison);
    quorate_epoch_free(epoch);
}

#endif
