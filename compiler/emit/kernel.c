#include "emit/kernel.h"

#include "abi/base.h"

enum {
    MOST_KNOWN_ELEMENTS = 1 << 20
};

bool kernel_knows(const Program *program, const Kernel *kernel, const Value *value, int64_t *number)
{
    *number = value->integer;
    if (value->kind == VALUE_INT)
        return true;
    if (!kernel->sizes || value->kind != VALUE_READ || !value->var->is_size)
        return false;
    const int64_t *size = kernel->sizes;
    for (int i = 0; program->instance.at[i] != value->var; i++)
        size += program->instance.at[i]->is_size;
    *number = *size;
    return true;
}

const Field *kernel_field(const Kernel *kernel, const Var *var)
{
    const Field *field = kernel->fields.at;
    while (field->var != var)
        field++;
    return field;
}

static int64_t known_count(const Program *program, const Kernel *kernel, const Var *var)
{
    int64_t count = 1;
    int64_t part = 0;
    if (var->type == TYPE_SET && !kernel->one_word) {
        if (!kernel_knows(program, kernel, var->members->count, &part) ||
            part > MOST_KNOWN_ELEMENTS)
            return -1;
        count = BBP_WORDS(part);
    }
    for (int i = 0; i < var->rank; i++) {
        if (!kernel_knows(program, kernel, var->dimensions[i]->count, &part) ||
            part > MOST_KNOWN_ELEMENTS || count * part > MOST_KNOWN_ELEMENTS)
            return -1;
        count *= part;
    }
    return count;
}

static int element_size(const Kernel *kernel, const Var *var)
{
    if (var->role == ROLE_ITEMS)
        return sizeof(BbpItem);
    if (type_is_list(var->type))
        return sizeof(BbpList);
    return var->type == TYPE_INT || var->type == TYPE_BOOL ? kernel->bits / 8 : 8;
}

/* `remaining` is first, for the runtime. Fields of known size follow, so that their offsets are
 * constants, and wide before narrow, so that nothing needs padding. */
static bool lies_before(const Field *a, const Field *b)
{
    if ((a->count < 0) != (b->count < 0))
        return b->count < 0;
    return a->element_size > b->element_size;
}

static int64_t round_up(int64_t offset, int64_t alignment)
{
    return (offset + alignment - 1) / alignment * alignment;
}

static void lay_out_node(const Program *program, Kernel *kernel)
{
    for (int i = 0; i < program->node.count; i++) {
        Var *var = program->node.at[i];
        if (var->role == ROLE_SUM && kernel->number == 0)
            continue;
        Field field = {var, element_size(kernel, var), known_count(program, kernel, var), -1};
        PUSH(program->arena, kernel->fields, field);
        int at = kernel->fields.count - 1;
        for (; at > 1 && lies_before(&field, &kernel->fields.at[at - 1]); at--)
            kernel->fields.at[at] = kernel->fields.at[at - 1];
        kernel->fields.at[at] = field;
    }
    int64_t end = sizeof(BbpNode);
    for (int i = 0; i < kernel->fields.count && end >= 0; i++) {
        Field *field = &kernel->fields.at[i];
        field->offset = round_up(end, field->element_size < 8 ? field->element_size : 8);
        end = field->count < 0 ? -1 : field->offset + field->count * field->element_size;
    }
    kernel->node_size = end < 0 ? -1 : round_up(end, 8);
}

static bool sets_fit_a_word(const Program *program, const Kernel *kernel)
{
    for (int i = 0; i < program->set_ranges.count; i++) {
        int64_t count = 0;
        if (!kernel_knows(program, kernel, program->set_ranges.at[i]->count, &count) || count > 64)
            return false;
    }
    return true;
}

static void add_kernel(const Plan *plan, Kernels *kernels, Kernel shape)
{
    const Program *program = plan->program;
    Kernel *kernel = NEW(program->arena, Kernel);
    *kernel = shape;
    kernel->number = kernels->count;
    kernel->family = kernel->number ? &plan->fast : &plan->reference;
    kernel->one_word |= sets_fit_a_word(program, kernel);
    if (!kernel->name)
        kernel->name =
            arena_format(program->arena, "%d%s", kernel->bits, shape.one_word ? "" : "_long");
    lay_out_node(program, kernel);
    PUSH(program->arena, *kernels, kernel);
}

static bool has_dear_bound(const Plan *plan)
{
    for (int i = plan->lane_bounds; i < plan->fast.bounds.count; i++)
        if (steps_degree(&plan->fast.bounds.at[i]->body) > 1)
            return true;
    return false;
}

/* Every kernel adds to the time of a build, so the rarer shapes share one. Where the time goes
 * into a bound without lanes, the width hardly matters. */
static void add_general_kernels(const Plan *plan, Kernels *kernels)
{
    bool always_short = sets_fit_a_word(plan->program, &(Kernel){0});
    bool is_dear = has_dear_bound(plan);
    int least_bits = plan->real_lanes ? 64 : is_dear ? 32 : 16;
    for (int bits = least_bits; bits <= 64; bits *= 2) {
        if (bits < 64 || bits == least_bits || always_short)
            add_kernel(plan, kernels, (Kernel){.bits = bits, .one_word = true});
        if (!always_short && (bits == 64 || (bits == 32 && !is_dear)))
            add_kernel(plan, kernels,
                       (Kernel){.bits = bits, .is_rare = bits == 64 && least_bits == 16});
    }
}

Kernels choose_kernels(const Plan *plan, const EmitOptions *options)
{
    static const int64_t no_sizes[1];
    Kernels kernels = {0};
    bool sized = options->kernels == EMIT_SIZED || options->kernels == EMIT_GENERAL_AND_SIZED;
    bool general = options->kernels == EMIT_GENERAL || options->kernels == EMIT_GENERAL_AND_SIZED;
    sized = sized && options->proved_bits;
    add_kernel(
        plan, &kernels,
        (Kernel){.name = "checked", .bits = 64, .is_rare = plan->fast.root && (sized || general)});
    if (plan->fast.root && sized)
        add_kernel(plan, &kernels,
                   (Kernel){.name = "sized",
                            .bits = plan->real_lanes ? 64 : options->proved_bits,
                            .sizes = options->sizes ? options->sizes : no_sizes});
    if (plan->fast.root && general)
        add_general_kernels(plan, &kernels);
    return kernels;
}
