// Tells which block a bundle commits. Exits with 0 if one is committed, and with 1 if not.
//
//     cc verify.c $(pkg-config --cflags --libs quorate) -o verify
//     ./verify TRUST_HEX BUNDLE_FILE

#include <inttypes.h>
#include <stdio.h>
#include <stdlib.h>

#include <quorate.h>

// One byte more than the library takes, so that it can refuse a file that is too large.
#define CAPACITY ((16 << 20) + 1)

static uint8_t *read_file(const char *path, size_t *len) {
    FILE *file = fopen(path, "rb");
    uint8_t *bytes = file ? malloc(CAPACITY) : NULL;
    if (bytes) *len = fread(bytes, 1, CAPACITY, file);
    if (!bytes || ferror(file)) {
        perror(path);
        free(bytes);
        bytes = NULL;
    }
    if (file) fclose(file);
    return bytes;
}

int main(int argc, char **argv) {
    if (argc != 3) {
        fputs("usage: verify TRUST_HEX BUNDLE_FILE\n", stderr);
        return 1;
    }
    size_t len = 0;
    uint8_t *bundle = read_file(argv[2], &len);
    if (!bundle) return 1;

    quorate_anchor *anchor = NULL;
    quorate_commit *commit = NULL;
    quorate_error *error = NULL;
    quorate_checkpoint block;

    quorate_result result = quorate_anchor_new("native", argv[1], NULL, 0, &anchor, &error);
    if (result == QUORATE_OK) result = quorate_anchor_verify(anchor, bundle, len, &commit, &error);
    if (result == QUORATE_OK) result = quorate_commit_checkpoint(commit, &block, sizeof block, &error);

    if (result == QUORATE_OK) {
        printf("committed: epoch %" PRIu64 ", round %" PRIu64 ", id ", block.epoch, block.header.round);
        for (size_t i = 0; i < sizeof block.header.id; i++) printf("%02x", block.header.id[i]);
        putchar('\n');
    } else {
        fprintf(stderr, "%s: %s\n", quorate_result_name(result), quorate_error_message(error));
    }

    quorate_error_free(error);
    quorate_commit_free(commit);
    quorate_anchor_free(anchor);
    free(bundle);
    return result == QUORATE_OK ? 0 : 1;
}
