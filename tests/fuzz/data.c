/* libFuzzer's entry to the readers. It is linked with the C of data.bbp, whose `main` is renamed
 * and hands its model over by calling bbp_main. */
#include "core/guard.h"
#include "core/pool.h"
#include "data/input.h"

#include <stdio.h>
#include <stdlib.h>
#include <sys/mman.h>
#include <unistd.h>
#include <zlib.h>

enum {
    MEMORY_LIMIT = 8 << 20,
    MOST_INSTANCES = 3,
    ZIP_OVERHEAD = 1024
};

int solver_main(int argc, char **argv);

static const BbpModel *model;

int bbp_main(const BbpModel *solver_model, int argc, char **argv)
{
    (void)argc;
    (void)argv;
    model = solver_model;
    return 0;
}

static void check_message(void *context, const char *message)
{
    (void)context;
    if (!strstr(message, "error: ") && !strstr(message, "warning: ") && !strstr(message, "note: "))
        abort();
    for (const char *c = message; *c; c++)
        if ((unsigned char)*c < ' ' && *c != '\n')
            abort();
}

static void load(BbpThread *thread, void *options)
{
    BbpInput *input = bbp_input_open(thread, options);
    for (int i = 0; i < bbp_input_count(input) && i < MOST_INSTANCES; i++) {
        BbpData *data = bbp_input_data(thread, input, i);
        bbp_data_load(thread, data);
        for (int parameter = 0; parameter < model->parameter_count; parameter++)
            bbp_data_describe(data, parameter);
        bbp_data_labels(thread, data);
        bbp_data_fingerprint(thread, data);
    }
}

/* `failing` is the allocation from which memory runs out, or 0. */
static void try_options(BbpInputOptions options, int64_t failing)
{
    BbpPool *pool = bbp_pool_new(MEMORY_LIMIT);
    BbpThread *thread = bbp_thread_new(model, pool);
    bbp_pool_fail_from(pool, failing);
    options.warn = check_message;
    if (bbp_guard(thread, load, &options) == BBP_DATA_ERROR)
        check_message(NULL, bbp_fault_message(thread));
    bbp_pool_free(pool);
}

static void read_order(BbpThread *thread, void *path)
{
    bbp_order_file_read(thread, path, NULL, (BbpRange){1, 3});
}

static void try_order(char *path)
{
    BbpPool *pool = bbp_pool_new(MEMORY_LIMIT);
    bbp_guard(bbp_thread_new(model, pool), read_order, path);
    bbp_pool_free(pool);
}

static void try_file(const uint8_t *bytes, size_t size)
{
    int file = memfd_create("data", 0);
    if (file < 0 || write(file, bytes, size) != (ssize_t)size)
        abort();
    char path[32], define[64];
    snprintf(path, sizeof path, "/proc/self/fd/%d", file);
    snprintf(define, sizeof define, "%s=@%s", (const char *[]){"p", "after", "d", "due"}[size % 4],
             path);
    try_options((BbpInputOptions){.path = path}, 0);
    try_options((BbpInputOptions){.path = path}, 1 + (int64_t)(size % 12));
    try_options((BbpInputOptions){.defines = (const char *[]){define}, .define_count = 1}, 0);
    try_options((BbpInputOptions){.path = path,
                                  .defines = (const char *[]){"p=[[1,2],[3,4]]", define},
                                  .define_count = 1 + (int)(size % 3 == 0)},
                0);
    try_order(path);
    close(file);
}

static void put(unsigned char **to, uint32_t number, int bytes)
{
    for (; bytes > 0; bytes--, number >>= 8)
        *(*to)++ = (unsigned char)number;
}

static void put_text(unsigned char **to, const void *text, size_t length)
{
    *to = mempcpy(*to, text, length);
}

/* The fields that a file's header and its entry in the directory share. */
static void put_fields(unsigned char **to, const char *name, const uint8_t *bytes, size_t size)
{
    put(to, 20, 4);
    put(to, 0, 2);
    put(to, 0, 4);
    put(to, (uint32_t)crc32(0, bytes, (unsigned)size), 4);
    put(to, (uint32_t)size, 4);
    put(to, (uint32_t)size, 4);
    put(to, (uint32_t)strlen(name), 4);
}

/* A fuzzer cannot guess a checksum, so the bytes are tried as three files of an archive at once. */
static size_t make_zip(unsigned char *zip, const char *const names[3], const uint8_t *bytes,
                       size_t size)
{
    unsigned char *to = zip;
    uint32_t starts[4];
    for (int i = 0; i < 3; i++) {
        starts[i] = (uint32_t)(to - zip);
        put_text(&to, "PK\3\4", 4);
        put_fields(&to, names[i], bytes, size);
        put_text(&to, names[i], strlen(names[i]));
        put_text(&to, bytes, size);
    }
    starts[3] = (uint32_t)(to - zip);
    for (int i = 0; i < 3; i++) {
        put_text(&to, "PK\1\2\0", 6);
        put_fields(&to, names[i], bytes, size);
        put_text(&to, (char[10]){0}, 10);
        put(&to, starts[i], 4);
        put_text(&to, names[i], strlen(names[i]));
    }
    uint32_t directory = (uint32_t)(to - zip) - starts[3];
    put_text(&to, "PK\5\6\0\0\0\0\3\0\3", 12);
    put(&to, directory, 4);
    put(&to, starts[3], 4);
    put(&to, 0, 2);
    return (size_t)(to - zip);
}

int LLVMFuzzerTestOneInput(const uint8_t *bytes, size_t size)
{
    if (!model)
        solver_main(0, NULL);
    static const char *const workbook[] = {"xl/workbook.xml", "xl/_rels/workbook.xml.rels", "xl/s"};
    static const char *const arrays[][3] = {{"d.npy", "p.npy", "x.npy"},
                                            {"kind.npy", "index.npy", "labels.npy"},
                                            {"sizes.npy", "due.npy", "due.index.npy"}};
    static const char *const texts[][3] = {{"a", "d.csv", "jobs.tsv"}, {"a", "b", "p.json"}};
    int first = size ? *bytes : 0;
    const char *const *names = first == '<'    ? workbook
                               : first == 0x93 ? arrays[bytes[size - 1] % 3]
                                               : texts[first == '{' || first == '['];
    if (names != workbook)
        try_file(bytes, size);
    unsigned char *zip = malloc(3 * size + ZIP_OVERHEAD);
    try_file(zip, make_zip(zip, names, bytes, size));
    free(zip);
    return 0;
}
