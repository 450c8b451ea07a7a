// What the C tests share.

#ifndef SUPPORT_H
#define SUPPORT_H

#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include <quorate.h>

#define CHECK(condition)                                                        \
    do {                                                                        \
        if (!(condition)) {                                                     \
            fprintf(stderr, "%s:%d: not %s\n", __FILE__, __LINE__, #condition); \
            exit(1);                                                            \
        }                                                                       \
    } while (0)

#define OK(call) CHECK((call) == QUORATE_OK)

// Two accounts of the samples.
#define ALICE "0x25fe237fd132d129a631ac692c35bee84ecc3d4d8835251ff1b2f70c6a02dcc9"
#define SHOP "0x8c16490d65cbd8b533e8a54f6547ffdb00b6aa5f529fe033bbdb52652b290d5b"

typedef struct {
    uint8_t *data;
    size_t len;
} bytes;

// A whole file, in a block with no byte to spare, so that valgrind sees any read past the end.
static inline bytes read_file(const char *path) {
    FILE *file = fopen(path, "rb");
    if (!file) perror(path);
    CHECK(file && fseek(file, 0, SEEK_END) == 0);
    bytes all = {NULL, (size_t)ftell(file)};
    all.data = malloc(all.len ? all.len : 1);
    rewind(file);
    CHECK(all.data && fread(all.data, 1, all.len, file) == all.len);
    fclose(file);
    return all;
}

// Asks `function` for the size, then for the bytes. The arguments are those before the buffer.
#define COPY_OUT(to, function, ...)                                                                \
    do {                                                                                           \
        quorate_result asked = function(__VA_ARGS__, NULL, 0, &(to).len, NULL);                    \
        CHECK(asked == ((to).len ? QUORATE_ERROR_BUFFER_TOO_SMALL : QUORATE_OK));                  \
        (to).data = malloc((to).len);                                                              \
        OK(function(__VA_ARGS__, (to).data, (to).len, &(to).len, NULL));                           \
    } while (0)

#endif
