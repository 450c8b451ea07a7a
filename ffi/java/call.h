// How a native makes its call. A handle crosses as a long, and a struct as its bytes, whose layout is
// the same everywhere. A failure becomes a QuorateException.

#ifndef CALL_H
#define CALL_H

#include <jni.h>
#include <stdlib.h>
#include <string.h>

#include <quorate.h>

#define NATIVE(type, name, ...) \
    JNIEXPORT type JNICALL Java_quorate_Native_##name(JNIEnv *env, jclass native, __VA_ARGS__)

#define POINTER(handle) ((void *)(uintptr_t)(handle))
#define HANDLE(pointer) ((jlong)(uintptr_t)(pointer))

// One call, and the copies made of its arguments.
typedef struct {
    JNIEnv *env;
    jclass native;
    quorate_error *error;
    void *copies[3];
    size_t count;
} call;

#define BEGIN call c = {.env = env, .native = native}

static bool thrown(call *c) { return (*c->env)->ExceptionCheck(c->env); }

static void *allocate(call *c, size_t size) {
    void *memory = malloc(size ? size : 1);
    if (memory) return memory;
    jclass type = (*c->env)->FindClass(c->env, "java/lang/OutOfMemoryError");
    if (type) (*c->env)->ThrowNew(c->env, type, "quorate: no memory for a copy");
    return NULL;
}

typedef struct {
    uint8_t *data;
    size_t len;
} bytes;

// A copy, so that no other thread can change the bytes while they are verified. Null stays NULL.
static bytes copy(call *c, jbyteArray array) {
    bytes in = {NULL, 0};
    if (!array || thrown(c)) return in;
    jsize len = (*c->env)->GetArrayLength(c->env, array);
    in = (bytes){allocate(c, (size_t)len), (size_t)len};
    c->copies[c->count++] = in.data;
    if (in.data) (*c->env)->GetByteArrayRegion(c->env, array, 0, len, (jbyte *)in.data);
    return in;
}

// In modified UTF-8, so a NUL in the string is refused and does not cut it short.
static const char *text(call *c, jstring string) {
    if (!string || thrown(c)) return NULL;
    const char *chars = (*c->env)->GetStringUTFChars(c->env, string, NULL);
    if (!chars) return NULL;
    char *own = allocate(c, strlen(chars) + 1);
    c->copies[c->count++] = own;
    if (own) strcpy(own, chars);
    (*c->env)->ReleaseStringUTFChars(c->env, string, chars);
    return own;
}

static jbyteArray array(JNIEnv *env, const void *data, size_t len) {
    jbyteArray made = (*env)->NewByteArray(env, (jsize)len);
    if (made && len) (*env)->SetByteArrayRegion(env, made, 0, (jsize)len, data);
    return made;
}

static void throw_error(call *c) {
    JNIEnv *env = c->env;
    const char *words = quorate_error_message(c->error);
    jbyteArray message = array(env, words, strlen(words));
    jmethodID refuse = message ? (*env)->GetStaticMethodID(env, c->native, "refuse", "(I[B)V") : NULL;
    if (refuse) {
        (*env)->CallStaticVoidMethod(env, c->native, refuse, quorate_error_code(c->error), message);
    }
}

// Throws the call's error if it has one, frees what it holds, and tells whether it succeeded.
static bool finish(call *c) {
    if (c->error) throw_error(c);
    quorate_error_free(c->error);
    while (c->count) free(c->copies[--c->count]);
    return !thrown(c);
}

// Makes the call, unless copying an argument threw, and finishes it.
#define RUN(function, ...) \
    ((void)(thrown(&c) || function(__VA_ARGS__, &c.error) != QUORATE_OK), finish(&c))

#define RETURN_HANDLE(type, function, ...) \
    type *out = NULL;                      \
    return RUN(function, __VA_ARGS__, &out) ? HANDLE(out) : 0

#define RETURN_STRUCT(type, function, ...) \
    BEGIN;                                 \
    type out;                              \
    return RUN(function, __VA_ARGS__, &out, sizeof out) ? array(env, &out, sizeof out) : NULL

// Asks for the size, and then for the bytes, until they fit: another thread may update a client.
#define RETURN_BYTES(function, ...)                                                             \
    BEGIN;                                                                                      \
    bytes out = {NULL, 0};                                                                      \
    while (function(__VA_ARGS__, out.data, out.len, &out.len, &c.error) ==                      \
           QUORATE_ERROR_BUFFER_TOO_SMALL) {                                                    \
        quorate_error_free(c.error);                                                            \
        c.error = NULL;                                                                         \
        free(out.data);                                                                         \
        if (!(out.data = allocate(&c, out.len))) break;                                         \
    }                                                                                           \
    jbyteArray made = finish(&c) ? array(env, out.data, out.len) : NULL;                        \
    free(out.data);                                                                             \
    return made

#endif
