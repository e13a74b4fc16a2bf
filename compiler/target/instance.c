/* The instance as C: its struct, loading it, and choosing the kernel for it. */
#include <inttypes.h>

#include "target/writer.h"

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
    write_line(writer, "extern %s extern_%s_call(%s) __asm__(BBP_EXTERN(\"%s\"));",
               types[function->result.kind], function->name,
               parameters.length ? text_string(&parameters) : "void", function->name);
}

void write_instance_type(Writer *writer)
{
    const Program *program = writer->program;
    write_heading(writer, "The instance");
    write_line(writer, "typedef struct {");
    write_line(writer, "BbpInstance head;");
    for (int i = 0; i < program->instance.count; i++) {
        const Var *var = program->instance.at[i];
        const char *type = var->source ? "const void" : access_type(writer, var);
        const char *note =
            var->formula ? code_format(writer, " /* worked out from %s */", var->source->name)
            : var->source
                ? code_format(writer, " /* %s, with an entry for each child in one load */",
                              var->source->name)
            : var->at.line ? code_format(writer, " /* %s */", code_place(writer, var->at))
                           : "";
        write_line(writer, "%s %s%s;%s", type, var->rank || var->members || var->source ? "*" : "",
                   names_member(writer, var), note);
    }
    Text offsets = {.arena = writer->arena};
    for (int i = 0; i < program->node.count; i++)
        text_format(&offsets, "%s%s[2]", i ? ", " : "", names_member(writer, program->node.at[i]));
    write_line(writer, "/* Where each field lies in a node: on kernel 0, and on the fast one. */");
    write_line(writer, "size_t %s;", text_string(&offsets));
    write_line(writer, "} Instance;");
    write_blank_line(writer);
    for (int i = 0; i < program->model->functions.count; i++)
        if (program->model->functions.at[i]->extern_file)
            declare_extern(writer, program->model->functions.at[i]);
}

/* Its body reaches the instance through its pointer. */
static Text *open_loading(Writer *writer, const Procedure *procedure)
{
    writer->loading = true;
    return write_open_function(writer, procedure);
}

static void close_loading(Writer *writer, Text *outside, const char *signature)
{
    write_close_function(writer, outside, signature);
    writer->loading = false;
}

static void fetch_instance(Writer *writer)
{
    access_fetch(writer, "Instance", "*instance", "(Instance *)thread->instance");
}

void write_lay_out(Writer *writer)
{
    const Kernel *kernel = writer->kernel;
    Text *outside = open_loading(writer, NULL);
    write_line(writer, "size_t end = sizeof(BbpNode);");
    for (int i = 0; i < kernel->fields.count; i++) {
        const Field *field = &kernel->fields.at[i];
        write_line(writer, "end = field_add(&instance->%s[%d], end, %s, %d);",
                   names_member(writer, field->var), kernel->number != 0,
                   access_count(writer, field->var, true), field->element_size);
    }
    write_line(writer, "return %s;", access_padded(writer, "(end + 7) / 8 * 8"));
    close_loading(writer, outside,
                  code_format(writer, "BBP_COLD BBP_STATIC size_t lay_out_%s(Instance *instance)",
                              kernel->name));
}

int write_parameter_number(Writer *writer, const Symbol *symbol)
{
    const Vars *parameters = &writer->program->parameters;
    for (int i = (int)writer->parameters.count; i < parameters->count; i++)
        *MAP_RECORD(&writer->parameters, parameters->at[i]->symbol, int) = i;
    const int *number = map_get(&writer->parameters, symbol);
    return number ? *number : -1;
}

static void take_parameter(Writer *writer, Var *var, int number)
{
    const char *name = access_variable(writer, var, NODE_SELF);
    if (var->rank || var->members)
        write_line(writer, "%s = given[%d].elements;", name, number);
    else
        write_line(writer, "%s = *(%s *)given[%d].elements;", name, access_type(writer, var),
                   number);
}

static void write_read(Writer *writer, const Value *target)
{
    if (!target) {
        write_line(writer, "bbp_layout_skip(thread, data);");
        return;
    }
    Var *var = target->var;
    int number = write_parameter_number(writer, var->symbol);
    if (target->kind == VALUE_ARRAY && var->rank)
        write_line(writer, "bbp_layout_read_all(thread, data, %d); /* %s */", number, var->name);
    else
        write_line(writer, "bbp_layout_read(thread, data, %d, %s); /* %s */", number,
                   code_text(writer, access_position(writer->program, target)), var->name);
    if (!var->rank)
        take_parameter(writer, var, number);
}

void write_data_step(Writer *writer, const Step *step)
{
    if (step->kind == STEP_READ) {
        write_read(writer, step->target);
        return;
    }
    int number = write_parameter_number(writer, step->var->symbol);
    access_fetch(writer, "BbpValue",
                 code_format(writer, "given[%d]", writer->program->parameters.count), NULL);
    write_line(writer, "given[%d] = %s;", number, access_description(writer, step->var, NULL));
    const char *call =
        code_format(writer, "%s(thread, data, %d, &given[%d])",
                    step->kind == STEP_OPEN ? "bbp_layout_open" : "bbp_data_get", number, number);
    write_line(writer, step->body.count ? "if (%s) {" : "%s;", call);
    take_parameter(writer, step->var, number);
    if (step->body.count) {
        int names = writer->function.scope.count;
        write_line(writer, "} else {");
        write_steps(writer, &step->body);
        write_line(writer, "}");
        names_close_scope(writer, names);
    }
}

static void write_layout(Writer *writer, const Procedure *layout)
{
    write_line(writer, "/* %s */", code_place(writer, layout->at));
    Text *outside = open_loading(writer, layout);
    access_fetch(writer, "Instance", "instance[1]", NULL);
    write_line(writer, "memset(instance, 0, sizeof instance);");
    write_steps(writer, &layout->body);
    close_loading(writer, outside,
                  code_format(writer,
                              "BBP_COLD static void %s_read(BbpThread *thread, BbpData *data)",
                              layout->name));
}

static void write_load(Writer *writer)
{
    const Plan *plan = writer->plan;
    const Program *program = writer->program;
    const Range *items = program->items;
    Text *outside = open_loading(writer, plan->load);
    access_fetch(writer, "Instance", "*instance",
                 "bbp_allocate_or_unwind(thread, sizeof *instance)");
    write_steps(writer, &plan->load->body);
    write_line(writer, "instance->head.items.first = %s;", code_text(writer, items->first));
    write_line(writer, "instance->head.items.count = %s;", code_text(writer, items->count));
    write_line(writer, "instance->head.length = %s;", code_text(writer, program->positions->count));
    write_line(writer, "instance->head.ways = %s;", code_text(writer, program->ways));
    for (int i = 0; i < program->choices.count; i++)
        write_line(writer, "instance->head.strides[%d] = %s;", i + 1,
                   code_text(writer, program->choices.at[i].stride));
    if (program->times)
        write_line(writer, "instance->head.copies = %s;",
                   access_variable(writer, program->times, NODE_SELF));
    write_line(writer, "instance_begin(thread, &instance->head, lay_out_checked(instance));");
    close_loading(writer, outside,
                  "static void model_load_first(BbpThread *thread, BbpData *data)");
}

/* `setup` can be long, so it is built beside the main part. */
static void write_load_rest(Writer *writer)
{
    const Plan *plan = writer->plan;
    write_line(writer, "#if IN_PART(SECOND_PART)");
    Text *outside = open_loading(writer, plan->load_rest);
    if (plan->load_rest) {
        fetch_instance(writer);
        write_line(writer, "if (instance->head.is_whole) return;");
        write_steps(writer, &plan->load_rest->body);
        write_line(writer, "instance->head.is_whole = true;");
    }
    close_loading(writer, outside, "SETUP_FUNCTION void model_load_rest(BbpThread *thread)");
    write_line(writer, "#endif");
}

static void write_sizes(Writer *writer)
{
    const Vars *vars = &writer->program->instance;
    int count = 0;
    Text *outside = open_loading(writer, NULL);
    fetch_instance(writer);
    for (int i = 0; i < vars->count; i++)
        if (vars->at[i]->is_size)
            write_line(writer, "if (sizes) sizes[%d] = instance->%s;", count++,
                       names_member(writer, vars->at[i]));
    write_line(writer, "return %d;", count);
    close_loading(writer, outside,
                  "BBP_COLD static int model_sizes(BbpThread *thread, int64_t *sizes)");
}

void write_loading(Writer *writer)
{
    const Plan *plan = writer->plan;
    write_heading(writer, "Loading an instance");
    write_line(writer, "BEGIN_QUICK_BUILD");
    write_load_rest(writer);
    write_line(writer, "#if IN_PART(MAIN_PART)");
    write_load(writer);
    for (int i = 0; i < plan->layouts.count; i++)
        if (plan->layouts.at[i])
            write_layout(writer, plan->layouts.at[i]);
    write_sizes(writer);
    write_line(writer, "#endif");
    write_line(writer, "END_QUICK_BUILD");
    write_blank_line(writer);
}

static const char *product(Writer *writer, const Var *var, int from, int to)
{
    Value *count = value_int(writer->program, 1);
    for (int i = from; i < to; i++)
        count = value_binary(writer->program, OP_MULTIPLY, count, var->dimensions[i]->count);
    return code_text(writer, count);
}

static void write_transposition(Writer *writer, Var *table)
{
    Program *program = writer->program;
    Var *source = table->source;
    const Range *axis = source->dimensions[table->axis];
    Value *shift =
        value_binary(program, OP_SUBTRACT,
                     value_offset(program, program->items->first, table->shift), axis->first);
    bool is_narrowed = table->role == ROLE_NARROWED;
    const char *inner = product(writer, source, table->axis + 1, source->rank);
    const char *kind =
        is_narrowed ? ".bits = head->lane_bits, .is_whole = true" : ".bits = head->lane_bits";
    if (table->role == ROLE_TRANSPOSED_BITS) {
        kind = code_format(writer, ".members = int_max(%s, 1)",
                           code_text(writer, source->members->count));
    } else if (source->members) {
        inner = code_format(writer, "%s * %s", inner, access_word_count(writer, source->members));
        kind = ".bits = 64";
    }
    write_line(
        writer,
        "%s = bbp_transpose(thread, &(BbpTransposition){.elements = %s, .outer = %s, .extent = %s, "
        ".inner = %s, .shift = %s, %s});",
        access_variable(writer, table, NODE_SELF), access_variable(writer, source, NODE_SELF),
        product(writer, source, 0, table->axis), code_text(writer, axis->count), inner,
        is_narrowed ? "0" : code_text(writer, shift), kind);
}

/* It wraps, since the proof of width may not have seen the elements that no node reads. */
static const char *wrapping(Writer *writer, const Value *value)
{
    if (value->kind != VALUE_OPERATOR)
        return code_text(writer, value);
    static const char *const names[] = {[OP_ADD] = "wrapping_add",
                                        [OP_SUBTRACT] = "wrapping_subtract",
                                        [OP_MULTIPLY] = "wrapping_multiply",
                                        [OP_MIN] = "min",
                                        [OP_MAX] = "max"};
    return code_format(writer, "int_%s(%s, %s)", names[value->op],
                       wrapping(writer, value->operands.at[0]),
                       wrapping(writer, value->operands.at[1]));
}

static void write_formula_table(Writer *writer, Var *table)
{
    int scope = writer->function.scope.count;
    write_line(writer, "{");
    write_line(writer,
               "void *table = bbp_allocate_or_unwind(thread, (size_t)(%s * head->lane_bits / 8) + "
               "BBP_OVERRUN);",
               product(writer, table, 0, table->rank));
    write_line(writer, "int64_t filled = 0;");
    for (int i = 0; i < table->rank; i++) {
        const char *index = names_declare(writer, table->indices[i]);
        write_line(writer, "for (int64_t %s = %s; %s <= %s; %s++) {", index,
                   code_text(writer, table->dimensions[i]->first), index,
                   code_text(writer, table->dimensions[i]->last), index);
    }
    write_line(writer, "bbp_store_lane(table, head->lane_bits, filled++, %s);",
               wrapping(writer, table->formula));
    for (int i = 0; i < table->rank; i++)
        write_line(writer, "}");
    write_line(writer, "%s = table;", access_variable(writer, table, NODE_SELF));
    write_line(writer, "}");
    names_close_scope(writer, scope);
}

static const char *kernel_condition(Writer *writer, const Kernel *kernel)
{
    Program *program = writer->program;
    Text text = {.arena = writer->arena};
    text_format(&text, "bits <= %d", kernel->bits);
    for (int i = 0; i < program->instance.count; i++) {
        Value *size = value_read(program, program->instance.at[i]);
        int64_t known = 0;
        if (kernel_knows(kernel, size, &known))
            text_format(&text, " && %s",
                        code_text(writer, value_binary(program, OP_EQUAL, size,
                                                       value_int(program, known))));
    }
    for (int i = 0; !kernel->is_sized && kernel->one_word && i < program->set_ranges.count; i++)
        text_format(&text, " && %s <= 64", code_text(writer, program->set_ranges.at[i]->count));
    return text_string(&text);
}

static void write_choice_of_kernel(Writer *writer)
{
    const Plan *plan = writer->plan;
    const Vars *instance = &writer->program->instance;
    write_line(writer, "const int64_t bits = int_max(head->proved_bits, least_bits);");
    write_line(writer, "if (!head->proved_bits) {");
    write_line(writer, "return;");
    for (int i = 1; i < plan->kernels.count; i++) {
        const Kernel *kernel = plan->kernels.at[i];
        bool has_lanes = plan->has_lanes || plan->has_batches ||
                         (plan->has_loop_lanes && kernel_has_loop_lanes(kernel));
        write_line(writer, "} else if (%s) {", kernel_condition(writer, kernel));
        write_line(writer, "instance_choose(head, %d, lay_out_%s(instance), %s);", kernel->number,
                   kernel->name,
                   has_lanes ? code_format(writer, "LANE_BYTES ? %d : 0", kernel->bits) : "0");
    }
    write_line(writer, "}");
    if (plan->has_lanes || plan->has_loop_lanes)
        write_line(writer, "if (!head->lane_bits) return;");
    for (int i = 0; i < instance->count; i++)
        if (instance->at[i]->formula)
            write_formula_table(writer, instance->at[i]);
        else if (instance->at[i]->source)
            write_transposition(writer, instance->at[i]);
}

void write_prepare(Writer *writer)
{
    const Plan *plan = writer->plan;
    if (plan->presort) {
        Text *outside = open_loading(writer, plan->presort);
        write_steps(writer, &plan->presort->body);
        close_loading(writer, outside,
                      "BBP_COLD static int presort(BbpThread *thread, Instance *instance)");
    }
    Text *outside = open_loading(writer, NULL);
    fetch_instance(writer);
    access_fetch(writer, "BbpInstance", "*head", "thread->instance");
    if (plan->proof)
        write_line(writer, "bbp_prove_width(thread, model_prove);");
    if (plan->presort)
        write_line(writer,
                   "if (head->proved_bits) instance_presorted(head, presort(thread, instance));");
    if (plan->kernels.count > 1)
        write_choice_of_kernel(writer);
    close_loading(writer, outside,
                  "BBP_COLD static void model_prepare(BbpThread *thread, int least_bits)");
}
