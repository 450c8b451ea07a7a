// Runs the oracle's script from standard input, on a thread with a 128 KiB stack.
//
// With --measure, it also says how much of that stack was used.

#define _DEFAULT_SOURCE

#include <pthread.h>
#include <sys/mman.h>

#include "show.h"

enum { STACK = 128 << 10, GUARD = 1 << 20, PAINT = 0xa5, WORDS = 5 };

// What lasts from one command to the next.
static quorate_anchor *anchor;
static quorate_client *client;
static quorate_entry *entry;
static quorate_question *question;
static uint64_t now;

// What one command makes. It is all freed afterwards, however far the command got.
static struct command {
    char *words[WORDS];
    bytes files[WORDS];
    uint64_t number;
    quorate_error *error;
    quorate_epoch *epoch;
    quorate_commit *a, *b;
    quorate_comparison *comparison;
    quorate_entry *entry;
    quorate_evidence *evidence;
    quorate_answer *answer;
} c;

#define TRY(function, ...)                                       \
    do {                                                         \
        quorate_result result = function(__VA_ARGS__, &c.error); \
        if (result != QUORATE_OK) return result;                 \
    } while (0)

static const char *word(int i) { return strcmp(c.words[i], "-") ? c.words[i] : NULL; }

static const bytes *file(int i) {
    if (word(i) && !c.files[i].data) c.files[i] = read_file(word(i));
    return &c.files[i];
}

#define FILE_AT(i) file(i)->data, file(i)->len

static const uint64_t *number_at(int i) {
    if (!word(i)) return NULL;
    c.number = strtoull(word(i), NULL, 10);
    return &c.number;
}

static bool is(const char *name) { return strcmp(c.words[0], name) == 0; }

static void replace_client(quorate_client *next) {
    quorate_client_free(client);
    client = next;
}

static quorate_result reopen(void) {
    bytes state;
    quorate_client *next;
    COPY_OUT(state, quorate_client_export, client);
    OK(quorate_client_import(state.data, state.len, &next, NULL));
    replace_client(next);
    OK(quorate_client_check_anchor(client, anchor, NULL));
    show_bytes("state", state);
    show_client(client, now);
    quorate_result result = quorate_client_evidence(client, &c.evidence, NULL);
    CHECK(result == QUORATE_OK || result == QUORATE_ERROR_NO_CONFLICT);
    if (c.evidence) show_evidence(c.evidence);
    return QUORATE_OK;
}

static quorate_result pose(const char *kind) {
    quorate_question *next;
    if (!strcmp(kind, "balance")) {
        TRY(quorate_question_balance, word(2), word(3), &next);
    } else if (!strcmp(kind, "resource")) {
        TRY(quorate_question_resource, word(2), word(3), &next);
    } else if (!strcmp(kind, "member")) {
        TRY(quorate_question_member, word(2), word(3), word(4), &next);
    } else {
        TRY(quorate_question_table_item, word(2), FILE_AT(3), &next);
    }
    quorate_question_free(question);
    question = next;
    return QUORATE_OK;
}

static quorate_result ask(const char *whom) {
    if (!strcmp(whom, "anchor")) {
        TRY(quorate_anchor_answer, anchor, question, FILE_AT(2), number_at(3), now, &c.answer);
    } else if (!strcmp(whom, "commit")) {
        TRY(quorate_anchor_verify, anchor, FILE_AT(2), &c.a);
        TRY(quorate_commit_answer, c.a, question, FILE_AT(2), number_at(3), now, &c.answer);
    } else {
        TRY(quorate_client_answer, client, question, FILE_AT(2), number_at(3), now, &c.answer);
    }
    show_answer(c.answer);
    return QUORATE_OK;
}

static quorate_result answer(void) {
    if (is("anchor")) {
        quorate_anchor *next;
        TRY(quorate_anchor_new, word(1), word(2), FILE_AT(3), &next);
        quorate_anchor_free(anchor);
        anchor = next;
        if (word(3)) TRY(quorate_epoch_new, word(1), word(2), FILE_AT(3), &c.epoch);
        if (c.epoch) show_epoch(c.epoch);
    } else if (is("verify")) {
        TRY(quorate_anchor_verify, anchor, FILE_AT(1), &c.a);
        TRY(quorate_commit_epoch, c.a, &c.epoch);
        // An epoch that is used again builds tables, which must fit the stack too.
        for (int i = 0; i < 3; i++) {
            quorate_commit_free(c.b);
            c.b = NULL;
            TRY(quorate_epoch_verify, c.epoch, FILE_AT(1), &c.b);
        }
        show_commit(c.a);
        show_epoch(c.epoch);
        show_commit(c.b);
    } else if (is("compare")) {
        TRY(quorate_anchor_verify_both, anchor, FILE_AT(1), FILE_AT(2), &c.a, &c.b);
        TRY(quorate_commit_compare, c.a, c.b, &c.comparison);
    } else if (is("include")) {
        TRY(quorate_anchor_verify, anchor, FILE_AT(1), &c.a);
        TRY(quorate_commit_include, c.a, FILE_AT(2), number_at(3), &c.entry);
    } else if (is("start")) {
        quorate_client *next;
        now = strtoull(word(2), NULL, 10);
        TRY(quorate_client_new, anchor, word(1), now, &next);
        replace_client(next);
        show_client(client, now);
    } else if (is("update")) {
        int32_t update;
        TRY(quorate_client_update, client, FILE_AT(1), now, &update);
        printf("update %s\n", NAME(UPDATES, update));
        show_client(client, now);
    } else if (is("submit")) {
        TRY(quorate_client_submit_evidence, client, FILE_AT(1), FILE_AT(2), now, &c.comparison);
    } else if (is("prove")) {
        TRY(quorate_client_include, client, FILE_AT(1), number_at(2), now, &c.entry);
    } else if (is("prove-in")) {
        TRY(quorate_client_include_in, client, FILE_AT(1), FILE_AT(2), number_at(3), now, &c.entry);
    } else if (is("prove-at")) {
        quorate_checkpoint at = {0};
        quorate_result found = quorate_client_latest(client, &at, sizeof at, NULL);
        CHECK(found == QUORATE_OK || found == QUORATE_ERROR_UNKNOWN_COMMIT);
        TRY(quorate_client_include_at, client, at.epoch, at.header.round, FILE_AT(1), number_at(2),
            now, &c.entry);
    } else if (is("paid")) {
        bool paid;
        uint64_t low = *number_at(3), high = *number_at(4);
        TRY(quorate_entry_paid, entry, word(1), word(2), low, high, &paid);
        printf("paid %s\n", paid ? "true" : "false");
    } else if (is("received")) {
        quorate_amount amount;
        TRY(quorate_entry_received, entry, word(1), word(2), &amount, sizeof amount);
        show_amount(&amount);
    } else if (is("question")) {
        return pose(word(1));
    } else if (is("ask")) {
        return ask(word(1));
    } else if (is("clock")) {
        now = strtoull(word(1), NULL, 10);
    } else if (is("take-anchor")) {
        TRY(quorate_client_take_anchor, client, anchor, now);
        show_client(client, now);
    } else if (is("period")) {
        TRY(quorate_client_set_trusting_period, client, word(1));
    } else {
        CHECK(is("reopen"));
        return reopen();
    }
    if (c.comparison) show_comparison(c.comparison);
    if (c.entry) {
        quorate_entry_free(entry);
        show_entry(entry = c.entry);
    }
    return QUORATE_OK;
}

static void *replay(void *unused) {
    static char line[16384];
    while (fgets(line, sizeof line, stdin)) {
        printf("> %s", line);
        c = (struct command){0};
        for (int i = 0; i < WORDS; i++) c.words[i] = strtok(i ? NULL : line, "\t\n");

        quorate_result result = answer();
        CHECK(c.error ? result == quorate_error_code(c.error) : result == QUORATE_OK);
        if (c.error) {
            printf("error %s: %s\n", quorate_result_name(result), quorate_error_message(c.error));
        }

        for (int i = 0; i < WORDS; i++) free(c.files[i].data);
        quorate_error_free(c.error);
        quorate_epoch_free(c.epoch);
        quorate_commit_free(c.a);
        quorate_commit_free(c.b);
        quorate_comparison_free(c.comparison);
        quorate_answer_free(c.answer);
        quorate_evidence_free(c.evidence);
    }
    quorate_anchor_free(anchor);
    quorate_client_free(client);
    quorate_entry_free(entry);
    quorate_question_free(question);
    return unused;
}

int main(int argc, char **argv) {
    // The stack is our own, so that no system rounds it up. Below it lies memory that faults.
    uint8_t *guard = mmap(NULL, GUARD + STACK, PROT_NONE, MAP_PRIVATE | MAP_ANONYMOUS, -1, 0);
    CHECK(guard != MAP_FAILED);
    uint8_t *stack = guard + GUARD;
    CHECK(mprotect(stack, STACK, PROT_READ | PROT_WRITE) == 0);
    memset(stack, PAINT, STACK);

    pthread_attr_t attributes;
    pthread_t thread;
    CHECK(pthread_attr_init(&attributes) == 0);
    CHECK(pthread_attr_setstack(&attributes, stack, STACK) == 0);
    CHECK(pthread_create(&thread, &attributes, replay, NULL) == 0);
    CHECK(pthread_join(thread, NULL) == 0);
    pthread_attr_destroy(&attributes);

    if (argc > 1 && strcmp(argv[1], "--measure") == 0) {
        size_t unused = 0;
        while (stack[unused] == PAINT) unused++;
        fprintf(stderr, "used %zu KiB of a %d KiB stack\n", (STACK - unused + 1023) >> 10, STACK >> 10);
    }
    return 0;
}
