/* Chooses the kernels, and lays out the node of each. */
#include "abi/base.h"
#include "opt/passes.h"

enum {
    MOST_KNOWN_ELEMENTS = 1 << 20
};

static int64_t known_count(const Kernel *kernel, const Var *var)
{
    int64_t count = 1;
    int64_t part = 0;
    if (var->type == TYPE_SET && !kernel->one_word) {
        if (!kernel_knows(kernel, var->members->count, &part) || part > MOST_KNOWN_ELEMENTS)
            return -1;
        count = BBP_WORDS(part);
    }
    for (int i = 0; i < var->rank; i++) {
        if (!kernel_knows(kernel, var->dimensions[i]->count, &part) || part > MOST_KNOWN_ELEMENTS ||
            count * part > MOST_KNOWN_ELEMENTS)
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
static int rank_in_node(const Program *program, const Field *field)
{
    if (field->var == program->remaining)
        return 0;
    return (field->count < 0 ? 9 : 5) - __builtin_ctz((unsigned)field->element_size);
}

static int64_t round_up(int64_t offset, int64_t alignment)
{
    return (offset + alignment - 1) / alignment * alignment;
}

static void lay_out_node(const Program *program, Kernel *kernel)
{
    enum {
        RANKS = 9
    };
    for (int rank = 0; rank < RANKS; rank++) {
        for (int i = 0; i < program->node.count; i++) {
            Var *var = program->node.at[i];
            Field field = {var, element_size(kernel, var), known_count(kernel, var), -1};
            if (rank_in_node(program, &field) == rank && (var->role != ROLE_SUM || kernel->number))
                PUSH(program->arena, kernel->fields, field);
        }
    }
    kernel->field_of.arena = program->arena;
    for (int i = 0; i < kernel->fields.count; i++)
        map_put(&kernel->field_of, kernel->fields.at[i].var, &kernel->fields.at[i]);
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
        if (!kernel_knows(kernel, program->set_ranges.at[i]->count, &count) || count > 64)
            return false;
    }
    return true;
}

static void add_kernel(Plan *plan, Kernel shape)
{
    const Program *program = plan->program;
    Kernel *kernel = NEW(program->arena, Kernel);
    *kernel = shape;
    kernel->number = plan->kernels.count;
    kernel->family = kernel->number ? &plan->fast : &plan->reference;
    kernel->one_word |= sets_fit_a_word(program, kernel);
    if (!kernel->name)
        kernel->name =
            arena_format(program->arena, "%d%s", kernel->bits, shape.one_word ? "" : "_long");
    lay_out_node(program, kernel);
    PUSH(program->arena, plan->kernels, kernel);
}

static bool has_expensive_bound(const Plan *plan)
{
    for (int i = plan->lane_bounds; i < plan->fast.bounds.count; i++)
        if (steps_degree(&plan->fast.bounds.at[i]->body) > 1)
            return true;
    return false;
}

/* Every kernel adds to the time of a build, so the rarer shapes share one. Where the time goes
 * into a bound without lanes, the width hardly matters. */
static void add_general_kernels(Plan *plan)
{
    bool always_short = sets_fit_a_word(plan->program, &(Kernel){0});
    bool is_expensive = has_expensive_bound(plan);
    bool has_narrow_lanes = plan->has_loop_lanes || (plan->has_batches && !plan->real_batches);
    int least_bits = plan->real_lanes ? 64 : is_expensive ? 32 : 16;
    for (int bits = least_bits; bits <= 64; bits *= 2) {
        if (bits < 64 || bits == least_bits || always_short)
            add_kernel(plan, (Kernel){.bits = bits, .one_word = true});
        if (!always_short && (bits == 64 || (bits == 32 && (!is_expensive || has_narrow_lanes))))
            add_kernel(plan, (Kernel){.bits = bits, .is_rare = bits == 64 && least_bits == 16});
    }
}

static void add_sized_kernel(Plan *plan)
{
    const Vars *instance = &plan->program->instance;
    const int64_t *size = plan->options.sizes;
    Kernel kernel = {.name = "sized",
                     .bits = plan->real_lanes ? 64 : plan->options.proved_bits,
                     .is_sized = true,
                     .sizes.arena = plan->program->arena};
    for (int i = 0; i < instance->count; i++)
        if (instance->at[i]->is_size)
            map_put(&kernel.sizes, instance->at[i], size++);
    add_kernel(plan, kernel);
}

void opt_kernels(Plan *plan)
{
    KernelChoice choice = plan->fast.root ? plan->options.kernels : KERNELS_REFERENCE;
    bool sized = choice >= KERNELS_SIZED && plan->options.proved_bits;
    bool general = choice == KERNELS_GENERAL || choice == KERNELS_GENERAL_AND_SIZED;
    add_kernel(plan, (Kernel){.name = "checked", .bits = 64, .is_rare = sized || general});
    if (sized)
        add_sized_kernel(plan);
    if (general)
        add_general_kernels(plan);
}
