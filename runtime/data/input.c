#include "data/input.h"

#include "data/detect.h"
#include "data/source/spec.h"

#include <stdlib.h>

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

static void read_file(BbpReader *reader, BbpInput *input, const BbpInputOptions *options)
{
    const BbpLayout *forced = options->layout ? find_forced_layout(reader, options->layout) : NULL;
    if (!options->path)
        return;
    const char *part, *path = bbp_detect_part(reader, options->path, &part);
    bool is_number = part && !part[strspn(part, "0123456789")];
    input->source = bbp_source_load(reader, path);
    input->instances->part = is_number ? NULL : part;
    bbp_detect_and_read(reader, input, forced);
    if (is_number)
        select_instance(reader, input, part);
    bbp_join_spread(reader, input->instances);

    input->names = bbp_reader_allocate(reader, (size_t)input->count, sizeof *input->names);
    for (int i = 0; i < input->count; i++)
        input->names[i] = input->count > 1 ? bbp_reader_format(reader, "%s#%d", path, i + 1)
                                           : bbp_reader_format(reader, "%s", options->path);
}

/* Makes one instance of the file's values and those of -D. Only bare numbers come in several
 * instances, and they have nothing to settle. */
static void settle(BbpReader *reader, BbpInput *input)
{
    const BbpModel *model = reader->model;
    BbpData data = {reader, input, .instance = input->instances};
    for (int i = 0; i < model->parameter_count; i++)
        if (bbp_spec_is_square(&model->parameters[i]) && bbp_data_given(&data, i))
            bbp_square_pad(reader, bbp_data_given(&data, i));
    input->labels = bbp_join_by_label(&data);
    for (int i = 0; i < model->parameter_count; i++)
        if (bbp_spec_is_square(&model->parameters[i]) && bbp_data_given(&data, i))
            bbp_square_complete(reader, i, bbp_data_given(&data, i));
    input->clock = bbp_times_convert(&data);
    for (int i = 0; i < model->parameter_count; i++)
        if (model->parameters[i].is_decimal_one)
            bbp_scale_choose(&data); /* for its warning */
}

BbpInput *bbp_input_open(BbpThread *thread, const BbpInputOptions *options)
{
    BbpReader reader = {thread, thread->model, options->warn, .context = options->context};
    BbpInput *input = bbp_reader_allocate(&reader, 1, sizeof *input);
    input->defined = bbp_defines_read(&reader, options);
    input->count = 1;
    input->instances = bbp_reader_allocate(&reader, 1, sizeof *input->instances);
    *input->instances = bbp_values_new(&reader);
    input->instances->defined = &input->defined;
    read_file(&reader, input, options);
    settle(&reader, input);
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
