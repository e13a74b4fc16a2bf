/* One kernel as C: the spec's procedures at its width, then its copy of kernel/expand.c. */
#include <inttypes.h>

#include "abi/base.h"
#include "emit/paste.h"
#include "emit/writer.h"

static const char child_parameters[] = "const BbpNode *parent, int64_t item_index, BbpNode *child";

static void write_lay_out(Writer *writer, const void *context)
{
    const Kernel *kernel = context;
    line(writer, "size_t end = sizeof(BbpNode);");
    for (int i = 0; i < kernel->fields.count; i++) {
        const Field *field = &kernel->fields.at[i];
        line(writer, "end = field_add(&instance->%s_at[%d], end, %s, %d);", field->var->name,
             kernel->number != 0, element_count(writer, field->var, true), field->element_size);
    }
    line(writer, "return (end + 7) / 8 * 8;");
}

static void write_bound_switch(Writer *writer, const void *context)
{
    const Procedures *bounds = context;
    for (int i = 0; i < bounds->count; i++) {
        line(writer, "if (bound == %d) {", i);
        line(writer, "return %s_%s(thread, node, cutoff);", bounds->at[i]->name,
             writer->kernel->name);
        line(writer, "}");
    }
    line(writer, "return BBP_UNBOUNDED;");
}

static void write_procedures(Writer *writer, const Family *family)
{
    const char *name = writer->kernel->name;
    write_procedure(writer, family->root, "BBP_COLD BBP_STATIC void", "BbpNode *node", NULL);
    for (int end = 0; end < 2; end++) {
        write_procedure(writer, family->place[end], "BBP_INLINE BbpFate", child_parameters,
                        "return BBP_ALIVE;");
        write_procedure(writer, family->step[end], "BBP_INLINE BbpFate", child_parameters,
                        "return BBP_ALIVE;");
    }
    write_procedure(writer, family->cost, "BBP_NOINLINE BbpCost", "const BbpNode *node", NULL);
    write_procedure(writer, family->join, "BBP_STATIC BbpCost",
                    "const BbpNode *prefix, const BbpNode *suffix", NULL);
    write_procedure(writer, family->guide, "BBP_STATIC BbpCost", "const BbpNode *node", NULL);
    for (int i = 0; i < family->bounds.count; i++)
        write_procedure(writer, family->bounds.at[i],
                        steps_degree(&family->bounds.at[i]->body) ? "BBP_NOINLINE BbpCost"
                                                                  : "BBP_INLINE BbpCost",
                        "const BbpNode *node, BbpCost cutoff", NULL);
    write_function(writer,
                   format(writer,
                          "BBP_INLINE BbpCost bound_%s(BbpThread *thread, int bound, const BbpNode "
                          "*node, BbpCost cutoff)",
                          name),
                   write_bound_switch, &family->bounds);
    const char *small =
        steps_degree(&writer->plan->dominates->body) ? "BBP_STATIC int64_t" : "BBP_INLINE int64_t";
    write_procedure(writer, writer->plan->dominates, small, "const BbpNode *a, const BbpNode *b",
                    NULL);
    write_procedure(writer, writer->plan->hash, small, "const BbpNode *node", NULL);
}

static void write_lanes(Writer *writer, const Family *family)
{
    line(writer, "#if LANE_BYTES");
    line(writer, "typedef int%d_t Lane_%s;", writer->kernel->bits, writer->kernel->name);
    blank_line(writer);
    for (int end = 0; end < 2; end++) {
        write_screen(writer, family->screen[end]);
        write_procedure(writer, family->build[end], "BBP_INLINE BbpFate", child_parameters,
                        "return BBP_ALIVE;");
    }
    line(writer, "#endif");
    blank_line(writer);
}

static void write_expand(Writer *writer, bool has_lanes)
{
    const Kernel *kernel = writer->kernel;
    int64_t items = 0;
    bool knows_items = kernel_knows(writer->program, kernel, writer->program->items->count, &items);
    if (!knows_items)
        items = kernel->one_word ? 64 : BBP_MAX_ITEMS;
    line(writer, "#define KERNEL(name) name##_%s", kernel->name);
    line(writer, "#define KERNEL_NODE_SIZE %s", node_size(writer));
    if (knows_items || kernel->one_word)
        line(writer, "#define KERNEL_WORDS %" PRId64, BBP_WORDS(items));
    else
        line(writer, "#define KERNEL_WORDS BBP_WORDS(thread->instance->items.count)");
    line(writer, "#define KERNEL_MOST_ITEMS %" PRId64, items);
    line(writer, "#define KERNEL_LANE_BITS (LANE_BYTES ? %d : 0)", has_lanes ? kernel->bits : 0);
    line(writer, "#define KERNEL_OBSERVES %d", kernel->number == 0);
    paste_again(writer->paster, writer->text, "kernel/expand.c");
}

static void write_entries(Writer *writer, const Kernel *kernel)
{
    line(writer, "#if BBP_PART == LONG_KERNELS_PART");
    line(writer, "KERNEL_ENTRIES(EXPORT_ENTRY, %s)", kernel->name);
    line(writer, "#elif BBP_PART == MAIN_PART");
    line(writer, "KERNEL_ENTRIES(IMPORT_ENTRY, %s)", kernel->name);
    line(writer, "#endif");
}

void write_kernel(Writer *writer, const Kernel *kernel)
{
    bool has_lanes = kernel->number && writer->plan->has_lanes;
    writer->kernel = kernel;
    if (kernel->number == 0)
        heading(
            writer,
            "Kernel 0: 64-bit numbers, every operation checked. The reference, and the fallback.");
    else
        heading(writer,
                format(writer, "Kernel %d: numbers proved to fit in %d bits%s%s.", kernel->number,
                       kernel->bits, kernel->one_word ? ", sets of one word" : "",
                       kernel->sizes ? ", sizes known" : ""));
    bool is_apart = kernel->number && !kernel->one_word && !kernel->sizes;
    line(writer, "#if IN_PART(%s)", is_apart ? "LONG_KERNELS_PART" : "MAIN_PART");
    if (kernel->is_rare)
        line(writer, "BEGIN_QUICK_BUILD");
    writer->loading = true;
    writer->procedure = writer->plan->load;
    write_function(
        writer,
        format(writer, "BBP_COLD BBP_STATIC size_t lay_out_%s(Instance *instance)", kernel->name),
        write_lay_out, kernel);
    writer->loading = false;
    write_procedures(writer, kernel->family);
    if (has_lanes)
        write_lanes(writer, kernel->family);
    write_expand(writer, has_lanes);
    if (kernel->is_rare)
        line(writer, "END_QUICK_BUILD");
    line(writer, "#endif");
    if (is_apart)
        write_entries(writer, kernel);
}
