#include "data/input.h"

#include "data/detect.h"
#include "data/formats.h"

#include <stdlib.h>
#include <unistd.h>

static const BbpLayout *find_forced_layout(BbpReader *reader, const char *name)
{
    const BbpModel *model = reader->model;
    const char *names = model->layout_count ? "" : "none";
    for (int i = 0; i < model->layout_count; i++) {
        if (strcmp(model->layouts[i].name, name) == 0)
            return &model->layouts[i];
        names = bbp_reader_format(reader, "%s%s%s", names, i ? ", " : "", model->layouts[i].name);
    }
    bbp_reader_fail(reader, &(BbpSource){.name = "--layout"}, NULL,
                    "%s is not a layout; the spec has %s",
                    bbp_reader_quote(reader, name, strlen(name)), names);
}

/* The number in FILE#3, unless a file has that very name; else NULL. */
static const char *find_selector(const char *path)
{
    const char *hash = strrchr(path, '#');
    if (!hash || !hash[1] || hash[1 + strspn(hash + 1, "0123456789")] || access(path, F_OK) == 0)
        return NULL;
    return hash + 1;
}

static void select_instance(BbpReader *reader, BbpInput *input, const char *selector)
{
    long long number = strtoll(selector, NULL, 10);
    if (number < 1 || number > input->count)
        bbp_reader_fail(reader, input->source, NULL,
                        "there is no instance #%s: the file holds %d, counted from 1", selector,
                        input->count);
    input->instances += number - 1;
    input->count = 1;
}

BbpInput *bbp_input_open(BbpThread *thread, const BbpInputOptions *options)
{
    BbpReader reader = {.thread = thread, .model = thread->model, .options = options};
    const BbpLayout *forced = options->layout ? find_forced_layout(&reader, options->layout) : NULL;
    BbpInput *input = bbp_reader_allocate(&reader, 1, sizeof *input);
    input->defined = bbp_read_defines(&reader);
    input->count = 1;
    input->instances = bbp_reader_allocate(&reader, 1, sizeof *input->instances);
    *input->instances = bbp_values_new(&reader);
    if (!options->path)
        return input;

    const char *selector = find_selector(options->path);
    size_t length = selector ? (size_t)(selector - 1 - options->path) : strlen(options->path);
    const char *path = bbp_reader_copy(&reader, options->path, length);
    input->source = bbp_source_load(&reader, path);
    bbp_read_instances(&reader, input, forced);
    if (selector)
        select_instance(&reader, input, selector);

    input->names = bbp_reader_allocate(&reader, (size_t)input->count, sizeof *input->names);
    for (int i = 0; i < input->count; i++)
        input->names[i] = input->count > 1 ? bbp_reader_format(&reader, "%s#%d", path, i + 1)
                                           : bbp_reader_format(&reader, "%s", options->path);
    return input;
}

int bbp_input_count(const BbpInput *input)
{
    return input->count;
}

const char *bbp_input_name(const BbpInput *input, int instance)
{
    return input->names ? input->names[instance] : NULL;
}
