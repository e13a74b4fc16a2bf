/* The instance as C: its struct, loading it, and choosing the kernel for it. */
#include <inttypes.h>

#include "emit/writer.h"

static void declare_extern(Writer *writer, const Function *function)
{
    static const char *const types[] = {
        [TYPE_INT] = "int64_t",
        [TYPE_REAL] = "double",
        [TYPE_BOOL] = "bool",
        [TYPE_INT_LIST] = "const int64_t *",
        [TYPE_REAL_LIST] = "const double *",
    };
    Text parameters = {.arena = writer->arena};
    for (int i = 0; i < function->parameters.count; i++)
        text_format(&parameters, "%s%s", i ? ", " : "",
                    types[function->parameters.at[i]->type.kind]);
    /* The label lets the function have a name that this file already uses. */
    line(writer, "extern %s extern_%s_call(%s) __asm__(BBP_EXTERN(\"%s\"));",
         types[function->result.kind], function->name,
         parameters.length ? text_string(&parameters) : "void", function->name);
}

void write_instance_type(Writer *writer)
{
    const Program *program = writer->program;
    heading(writer, "The instance. The spec's own names end in an underscore.");
    line(writer, "typedef struct {");
    line(writer, "BbpInstance head;");
    for (int i = 0; i < program->instance.count; i++) {
        const Var *var = program->instance.at[i];
        line(writer, "%s %s%s;", element_type(writer->kernel, var),
             var->rank || var->type == TYPE_SET ? "*" : "", var->name);
    }
    line(writer,
         "/* Where each field lies in a node: on the checked kernel, and on the fast one. */");
    for (int i = 0; i < program->node.count; i++)
        line(writer, "size_t %s_at[2];", program->node.at[i]->name);
    if (writer->lane_tables.count)
        line(writer, "/* Tables turned so that one load gives an entry for each child. */");
    for (int i = 0; i < writer->lane_tables.count; i++)
        line(writer, "const void *%s;", lane_table_name(writer, &writer->lane_tables.at[i]));
    line(writer, "} Instance;");
    blank_line(writer);
    for (int i = 0; i < program->model->functions.count; i++)
        if (program->model->functions.at[i]->extern_file)
            declare_extern(writer, program->model->functions.at[i]);
}

static void write_load(Writer *writer, const void *context)
{
    const Range *items = writer->program->items;
    fetch(writer, "instance",
          "Instance *instance = bbp_allocate_or_unwind(thread, sizeof *instance);");
    write_steps(writer, context);
    line(writer, "instance->head.items.first = %s;", scalar(writer, items->first));
    line(writer, "instance->head.items.count = %s;", scalar(writer, items->count));
    line(writer, "instance->head.reference_node_size = lay_out_checked(instance);");
    line(writer, "instance->head.fast_node_size = instance->head.reference_node_size;");
    line(writer, "instance->head.widest_site = -1;");
    line(writer, "thread->instance = &instance->head;");
    line(writer, "bbp_thread_use_kernel(thread, false);");
}

static void write_layout(Writer *writer, const void *context)
{
    fetch(writer, "instance", "Instance instance[1];");
    line(writer, "memset(instance, 0, sizeof instance);");
    write_steps(writer, context);
}

static void write_sizes(Writer *writer, const void *context)
{
    const Vars *vars = context;
    int count = 0;
    line(writer, "if (sizes) {");
    for (int i = 0; i < vars->count; i++)
        if (vars->at[i]->is_size)
            line(writer, "sizes[%d] = ((const Instance *)thread->instance)->%s;", count++,
                 vars->at[i]->name);
    line(writer, "}");
    line(writer, "return %d;", count);
}

void write_loading(Writer *writer, const Kernel *reference)
{
    const Plan *plan = writer->plan;
    heading(writer, "Loading an instance.");
    line(writer, "BEGIN_QUICK_BUILD");
    writer->kernel = reference;
    writer->loading = true;
    for (int i = 0; i < plan->layouts.count; i++) {
        writer->procedure = plan->layouts.at[i];
        if (writer->procedure)
            write_function(writer,
                           format(writer,
                                  "BBP_COLD static void %s_read(BbpThread *thread, BbpData *data)",
                                  writer->procedure->name),
                           write_layout, &writer->procedure->body);
    }
    writer->procedure = plan->load;
    write_function(writer, "static void model_load(BbpThread *thread, BbpData *data)", write_load,
                   &plan->load->body);
    write_function(writer, "BBP_COLD static int model_sizes(BbpThread *thread, int64_t *sizes)",
                   write_sizes, &writer->program->instance);
    line(writer, "END_QUICK_BUILD");
    writer->loading = false;
}

static const char *product(Writer *writer, const Var *var, int from, int to)
{
    Value *count = value_int(writer->program, 1);
    for (int i = from; i < to; i++)
        count = value_binary(writer->program, OP_MULTIPLY, count, var->dimensions[i]->count);
    return scalar(writer, count);
}

static void write_transposition(Writer *writer, const LaneTable *table)
{
    Program *program = writer->program;
    const Var *var = table->var;
    const Range *axis = var->dimensions[table->axis];
    line(writer, "instance->%s = bbp_transpose(thread, &(BbpTransposition){",
         lane_table_name(writer, table));
    line(writer, ".elements = instance->%s,", var->name);
    line(writer, ".outer = %s,", product(writer, var, 0, table->axis));
    line(writer, ".extent = %s,", scalar(writer, axis->count));
    line(writer, ".inner = %s,", product(writer, var, table->axis + 1, var->rank));
    line(writer, ".shift = %s,",
         scalar(writer, value_binary(program, OP_SUBTRACT, program->items->first, axis->first)));
    if (var->members && !table->as_words)
        line(writer, ".members = int_max(%s, 1),", scalar(writer, var->members->count));
    line(writer, ".bits = %s,", table->as_words ? "64" : "head->lane_bits");
    line(writer, "});");
}

static const char *kernel_condition(Writer *writer, const Kernel *kernel)
{
    Program *program = writer->program;
    Text text = {.arena = writer->arena};
    text_format(&text, "bits <= %d", kernel->bits);
    for (int i = 0; kernel->sizes && i < program->instance.count; i++) {
        Value *size = value_read(program, program->instance.at[i]);
        int64_t known = 0;
        if (kernel_knows(program, kernel, size, &known))
            text_format(
                &text, " && %s",
                scalar(writer, value_binary(program, OP_EQUAL, size, value_int(program, known))));
    }
    for (int i = 0; !kernel->sizes && kernel->one_word && i < program->set_ranges.count; i++)
        text_format(&text, " && %s <= 64", scalar(writer, program->set_ranges.at[i]->count));
    return text_string(&text);
}

static void write_prepare_body(Writer *writer, const void *context)
{
    const Kernels *kernels = context;
    if (writer->plan->fast.root)
        line(writer, "bbp_prove_width(thread, model_prove);");
    if (kernels->count == 1)
        return;
    line(writer, "BbpInstance *head = thread->instance;");
    line(writer, "Instance *instance = (Instance *)head;");
    line(writer, "const int64_t bits = int_max(head->proved_bits, least_bits);");
    line(writer, "if (!head->proved_bits%s) {",
         writer->plan->presort ? " || !presort(thread, instance)" : "");
    line(writer, "return;");
    for (int i = 1; i < kernels->count; i++) {
        const Kernel *kernel = kernels->at[i];
        line(writer, "} else if (%s) {", kernel_condition(writer, kernel));
        line(writer, "head->fast_kernel = %d;", kernel->number);
        line(writer, "head->fast_node_size = lay_out_%s(instance);", kernel->name);
        if (writer->plan->has_lanes)
            line(writer, "head->lane_bits = LANE_BYTES ? %d : 0;", kernel->bits);
    }
    line(writer, "}");
    if (!writer->lane_tables.count)
        return;
    line(writer, "if (head->lane_bits) {");
    for (int i = 0; i < writer->lane_tables.count; i++)
        write_transposition(writer, &writer->lane_tables.at[i]);
    line(writer, "}");
}

static void write_presort(Writer *writer, const void *steps)
{
    write_steps(writer, steps);
}

void write_prepare(Writer *writer, const Kernels *kernels)
{
    writer->kernel = kernels->at[0];
    writer->loading = true;
    writer->procedure = writer->plan->presort;
    if (writer->procedure && kernels->count > 1)
        write_function(writer,
                       "BBP_COLD static bool presort(BbpThread *thread, Instance *instance)",
                       write_presort, &writer->procedure->body);
    writer->procedure = writer->plan->load;
    write_function(writer, "BBP_COLD static void model_prepare(BbpThread *thread, int least_bits)",
                   write_prepare_body, kernels);
    writer->loading = false;
}
