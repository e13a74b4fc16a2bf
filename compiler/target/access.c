/* How C reaches each variable. A function starts by fetching what it uses from the instance and the
 * nodes into locals that have the spec's names. */
#include <inttypes.h>
#include <string.h>

#include "target/writer.h"

const char *access_fetch(Writer *writer, const char *type, const char *name, const char *value)
{
    const char *declarator = value ? code_format(writer, "%s = %s", name, value) : name;
    if (map_add(&writer->function.is_fetched, name))
        PUSH(writer->arena, writer->function.fetched, ((Fetched){type, declarator}));
    return name + (name[0] == '*');
}

const char *access_type(Writer *writer, const Var *var)
{
    if (var->form >= FORM_INTERVAL)
        return var->form == FORM_INTERVAL ? "BbpInterval" : "Intervals";
    if (var->type == TYPE_SET)
        return "uint64_t";
    if (var->form == FORM_LANES && var->home != HOME_INSTANCE && var->home != HOME_ENGINE)
        return code_lane_type(writer, var->type);
    if (var->role == ROLE_ITEMS)
        return "BbpItem";
    if (var->type == TYPE_REAL)
        return "double";
    if (type_is_list(var->type))
        return "BbpList";
    if (var->home == HOME_NODE && writer->kernel->number == 0)
        return "int64_t";
    if (var->home == HOME_NODE || var->form == FORM_LANES || var->is_narrow || var->source)
        return code_format(writer, "int%d_t", writer->kernel->bits);
    return var->type == TYPE_BOOL && var->home == HOME_LOCAL && !var->rank ? "bool" : "int64_t";
}

const char *access_runtime_type(TypeKind type)
{
    static const char *const names[] = {
        [TYPE_INT] = "BBP_INT",           [TYPE_REAL] = "BBP_REAL",
        [TYPE_BOOL] = "BBP_BOOL",         [TYPE_SET] = "BBP_SET",
        [TYPE_INT_LIST] = "BBP_INT_LIST", [TYPE_REAL_LIST] = "BBP_REAL_LIST",
    };
    return names[type];
}

static const char *instance(Writer *writer)
{
    if (writer->loading)
        return "instance";
    return access_fetch(writer, "const Instance", "*instance",
                        "(const Instance *)thread->instance");
}

bool access_needs_room(const Writer *writer, const Var *var)
{
    return var->rank || (var->type == TYPE_SET && (!writer->kernel->one_word || var->form));
}

static bool is_pointer(const Writer *writer, const Var *var)
{
    return access_needs_room(writer, var) || var->home == HOME_NODE || var->source ||
           (var->home == HOME_INSTANCE && var->type == TYPE_SET && writer->loading);
}

static const char *instance_variable(Writer *writer, Var *var)
{
    int64_t known = 0;
    const char *name = names_member(writer, var);
    if (writer->loading)
        return code_format(writer, "instance->%s", name);
    const char *type = code_format(writer, "const %s", access_type(writer, var));
    if (kernel_knows(writer->kernel, value_read(writer->program, var), &known))
        return access_fetch(writer, type, name,
                            code_text(writer, value_int(writer->program, known)));
    bool pointer = is_pointer(writer, var);
    const char *value = code_format(writer, "%s%s->%s", !pointer && var->members ? "*" : "",
                                    instance(writer), name);
    return access_fetch(writer, type, pointer ? code_format(writer, "*%s", name) : name, value);
}

/* In C the two of a rule are node_a and node_b, which leaves `a` and `b` to the spec. */
static const char *node_name(Writer *writer, NodeRef node)
{
    const char *name = procedure_node_name(writer->procedure, node);
    return name[1] ? name : code_format(writer, "node_%s", name);
}

const char *access_offset(Writer *writer, const Var *var)
{
    const Field *field = map_get(&writer->kernel->field_of, var);
    return field->offset >= 0 ? code_format(writer, "%" PRId64, field->offset)
                              : code_format(writer, "%s->%s[%d]", instance(writer),
                                            names_member(writer, var), writer->kernel->number != 0);
}

static const char *node_field(Writer *writer, Var *var, NodeRef node)
{
    if (var == writer->program->remaining)
        return code_format(writer, "REMAINING(%s)", node_name(writer, node));
    const char *address =
        var->state ? code_format(writer, "PACKED(pack, %s)", access_offset(writer, var->state))
                   : code_format(writer, "FIELD(%s, %s)", node_name(writer, node),
                                 access_offset(writer, var));
    return access_fetch(
        writer,
        code_format(writer, "%s%s", node == NODE_SELF ? "" : "const ", access_type(writer, var)),
        code_format(writer, "*%s", names_field(writer, var, node)), address);
}

static const char *engine_variable(Writer *writer, const Var *var, NodeRef node)
{
    const Program *program = writer->program;
    if (var == program->engine.pruning)
        return "thread->pruning";
    if (var == program->engine.no_arc || var == program->engine.infinite ||
        var == program->engine.infinite_cost)
        return code_format(writer, "thread->instance->scale.%s", var->name);
    int vector = node == NODE_B; /* of a filter's two */
    if (var == program->engine.generated || var == program->engine.alive)
        return code_format(writer, "filtered[%d].%s", vector,
                           var == program->engine.alive ? "alive" : "generated");
    if (var == program->engine.bounds)
        return code_format(writer, "((Stored%d *)bounds)[%d]", writer->lane_bits, vector);
    if (vector)
        return var == program->engine.at
                   ? code_format(writer, "(at + LANES_OF(%d))", writer->kernel->bits)
                   : "next_children";
    return var->name;
}

const char *access_variable(Writer *writer, Var *var, NodeRef node)
{
    switch (var->home) {
    case HOME_INSTANCE:
        return instance_variable(writer, var);
    case HOME_NODE:
        return node_field(writer, var, node);
    case HOME_ENGINE:
        return engine_variable(writer, var, node);
    default:
        return map_get(&writer->function.names, var);
    }
}

Value *access_position(Program *program, const Value *read)
{
    Value *position = NULL;
    for (int i = 0; i < read->var->rank; i++) {
        const Range *range = read->var->dimensions[i];
        Value *index = read->operands.at[i];
        Value *along =
            value_is_operator(index, OP_ADD) && value_equal(index->operands.at[1], range->first)
                ? index->operands.at[0]
                : value_binary(program, OP_SUBTRACT, index, range->first);
        position =
            position
                ? value_binary(program, OP_ADD,
                               value_binary(program, OP_MULTIPLY, position, range->count), along)
                : along;
    }
    return position ? position : value_int(program, 0);
}

const char *access_word_count(Writer *writer, const Range *members)
{
    if (writer->kernel->one_word)
        return "1";
    const char *words = code_format(writer, "BBP_WORDS(%s)", code_text(writer, members->count));
    const char *name = map_get(&writer->members, members);
    return writer->loading || !name ? words : access_fetch(writer, "const int64_t", name, words);
}

Code access_word_position(Writer *writer, const Value *read, const char *word)
{
    Code position = code_of(writer, access_position(writer->program, read));
    if (!read->members || writer->kernel->one_word)
        return position;
    if (!read->var->rank)
        return code_primary(word);
    Code words = code_primary(access_word_count(writer, read->members));
    return code_infix(writer, code_infix(writer, position, "*", words, BINDS_PRODUCT), "+",
                      code_primary(word), BINDS_SUM);
}

const char *access_element(Writer *writer, const Value *read, const char *word)
{
    Var *var = read->var;
    if (var->role == ROLE_DEPTH)
        return code_format(writer, "BBP_DEPTH(%s)", node_name(writer, read->node));
    if (var->role == ROLE_HEAD)
        return code_format(writer, "%s->%s", node_name(writer, read->node), var->name);
    const char *name = access_variable(writer, var, read->node);
    if (!is_pointer(writer, var))
        return name;
    return code_format(writer, "%s[%s]", name, access_word_position(writer, read, word).text);
}

const char *access_count(Writer *writer, const Var *var, bool in_words)
{
    const char *count = NULL;
    if (in_words && var->members && !writer->kernel->one_word)
        count = access_word_count(writer, var->members);
    for (int i = 0; i < var->rank; i++) {
        const char *part = code_text(writer, var->dimensions[i]->count);
        count = count ? code_format(writer, "size_times(%s, %s)", count, part) : part;
    }
    return count ? count : "1";
}

const char *access_scratch(Writer *writer)
{
    return access_fetch(writer, "Scratch", "scratch", "{thread->scratch, thread->scratch_end}");
}

const char *access_node_size(Writer *writer)
{
    int64_t size = writer->kernel->node_size;
    return size < 0 ? "thread->node_size"
                    : access_padded(writer, code_format(writer, "%" PRId64, size));
}

static bool is_padded(const Writer *writer)
{
    return writer->plan->loads_from_nodes && kernel_has_loop_lanes(writer->kernel);
}

const char *access_used_size(Writer *writer)
{
    const char *size = access_node_size(writer);
    return is_padded(writer) ? code_format(writer, "%s - LANE_BYTES", size) : size;
}

const char *access_padded(Writer *writer, const char *node_size)
{
    return is_padded(writer) ? code_format(writer, "(%s + LANE_BYTES)", node_size) : node_size;
}

static const char *range_description(Writer *writer, const Range *range)
{
    const char *first = code_text(writer, range->first);
    return code_format(writer, "{%s, %s}", first, code_text(writer, range->count));
}

const char *access_description(Writer *writer, const Var *var, const char *elements)
{
    Text text = {.arena = writer->arena};
    text_format(&text, "(BbpValue){.type = %s", access_runtime_type(var->type));
    if (var->rank)
        text_format(&text, ", .rank = %d, .dimensions = {", var->rank);
    for (int i = 0; i < var->rank; i++)
        text_format(&text, "%s%s", range_description(writer, var->dimensions[i]),
                    i + 1 < var->rank ? ", " : "}");
    if (var->members)
        text_format(&text, ", .members = %s", range_description(writer, var->members));
    if (elements)
        text_format(&text, ", .elements = %s", elements);
    text_add(&text, "}");
    return text_string(&text);
}
