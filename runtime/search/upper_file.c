/* --upper @FILE: the order in an earlier result. */
#include "search/state.h"
#include "search/upper.h"

#include <errno.h>
#include <jansson.h>
#include <stdio.h>
#include <stdlib.h>

typedef struct {
    const char *path, *instance;
    char *text;
    size_t length;
    json_t *chosen; /* the result whose name fits best, the later of equals */
    int chosen_fit;
    int result_count;
    BbpList *order;
} Reading;

enum {
    FITS_NOT,
    FITS_FILE_NAME,
    FITS_EXACTLY,
    MOST_FILE_BYTES = 1 << 30
};

static const char *file_name(const char *path)
{
    const char *slash = strrchr(path, '/');
    return slash ? slash + 1 : path;
}

static int fit(const json_t *result, const char *instance)
{
    const char *name = json_string_value(json_object_get(result, "instance"));
    if (!name || !instance)
        return name == instance ? FITS_EXACTLY : FITS_NOT;
    if (strcmp(name, instance) == 0)
        return FITS_EXACTLY;
    return strcmp(file_name(name), file_name(instance)) == 0 ? FITS_FILE_NAME : FITS_NOT;
}

static void read_text(BbpThread *thread, Reading *reading)
{
    FILE *file = fopen(reading->path, "re");
    int error = file ? 0 : errno;
    for (size_t size = 1 << 16; file && !error && !feof(file); size *= 2) {
        char *larger = size <= MOST_FILE_BYTES ? realloc(reading->text, size) : NULL;
        if (!larger) {
            error = EFBIG;
            break;
        }
        reading->text = larger;
        reading->length += fread(larger + reading->length, 1, size - reading->length, file);
        error = ferror(file) ? errno : 0;
    }
    if (file)
        fclose(file);
    if (error)
        bbp_unwind(thread, BBP_DATA_ERROR, "%s: error: cannot read it for --upper: %s",
                   reading->path, strerror(error));
}

BBP_NORETURN static void refuse(BbpThread *thread, const Reading *reading, size_t offset,
                                const char *cause)
{
    int line = 1, column = 1;
    for (size_t i = 0; i < offset && i < reading->length; i++) {
        line += reading->text[i] == '\n';
        column = reading->text[i] == '\n' ? 1 : column + 1;
    }
    bbp_unwind(thread, BBP_DATA_ERROR, "%s:%d:%d: error: --upper wants a result from --json: %s",
               reading->path, line, column, cause);
}

static const json_t *order_of(const json_t *result)
{
    return json_is_array(result) ? result : json_object_get(result, "order");
}

static bool is_result(const json_t *result)
{
    const json_t *order = order_of(result);
    for (size_t i = 0; i < json_array_size(order); i++)
        if (!json_is_integer(json_array_get(order, i)))
            return false;
    return json_is_array(order) || json_is_null(order);
}

static size_t skip_spaces(const Reading *reading, size_t at)
{
    while (at < reading->length && reading->text[at] && strchr(" \t\r\n", reading->text[at]))
        at++;
    return at;
}

static void choose_result(BbpThread *thread, Reading *reading)
{
    bool marked = reading->length >= 3 && memcmp(reading->text, "\xEF\xBB\xBF", 3) == 0;
    for (size_t at = marked ? 3 : 0; (at = skip_spaces(reading, at)) < reading->length;) {
        json_error_t error;
        json_t *result =
            json_loadb(reading->text + at, reading->length - at, JSON_DISABLE_EOF_CHECK, &error);
        if (!result)
            refuse(thread, reading, at + (size_t)error.position - (error.position > 0), error.text);
        if (!is_result(result)) {
            json_decref(result);
            refuse(thread, reading, at, "this has no \"order\" that lists whole numbers");
        }
        at += (size_t)error.position;
        reading->result_count++;
        int result_fit = fit(result, reading->instance);
        if (result_fit >= reading->chosen_fit) {
            json_decref(reading->chosen);
            reading->chosen = json_incref(result);
            reading->chosen_fit = result_fit;
        }
        json_decref(result);
    }
    if (reading->result_count == 0)
        refuse(thread, reading, 0, "the file is empty");
}

static void read_order(BbpThread *thread, void *argument)
{
    Reading *reading = argument;
    read_text(thread, reading);
    choose_result(thread, reading);
    /* A file's only result serves whatever its name: yesterday's plan for today's data. */
    bool fits = reading->chosen_fit != FITS_NOT || reading->result_count == 1;
    const json_t *order = order_of(reading->chosen);
    if (!fits || !json_is_array(order))
        return;
    size_t count = json_array_size(order);
    *reading->order =
        (BbpList){(int64_t)count, bbp_allocate_or_unwind(thread, count * sizeof(BbpNumber))};
    for (size_t i = 0; i < count; i++)
        reading->order->at[i].integer = json_integer_value(json_array_get(order, i));
}

bool bbp_upper_read_file(BbpThread *thread, const char *path, BbpList *order)
{
    const BbpSearch *search = bbp_search_of(thread);
    Reading reading = {.path = path, .instance = search->instance_name, .order = order};
    *order = (BbpList){0};
    BbpFault fault = bbp_guard(thread, read_order, &reading);
    free(reading.text);
    json_decref(reading.chosen);
    if (fault != BBP_OK)
        bbp_unwind(thread, fault, "%s", bbp_fault_message(thread));
    if (!order->at)
        bbp_search_warn(search, "%s: warning: it has no order for %s; starting without one", path,
                        reading.instance ? reading.instance : "this instance");
    return order->at != NULL;
}
