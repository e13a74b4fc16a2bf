/* How C reaches each variable. A function starts by fetching what it uses from the instance and the
 * nodes into locals that have the spec's names. */
#include <inttypes.h>

#include "emit/writer.h"

const char *element_type(const Kernel *kernel, const Var *var)
{
    if (var->role == ROLE_ITEMS)
        return "BbpItem";
    if (var->type == TYPE_REAL)
        return "double";
    if (var->type == TYPE_SET)
        return "uint64_t";
    if (type_is_list(var->type))
        return "BbpList";
    if (var->home == HOME_NODE && kernel->bits < 64)
        return kernel->bits == 16 ? "int16_t" : "int32_t";
    return var->type == TYPE_BOOL && var->home == HOME_LOCAL && !var->rank ? "bool" : "int64_t";
}

const char *runtime_type(TypeKind type)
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
    return fetch(writer, "instance",
                 "const Instance *instance = (const Instance *)thread->instance;");
}

static bool is_plain(const Writer *writer, const Var *var)
{
    if (var->rank || var->home == HOME_NODE)
        return false;
    return var->type != TYPE_SET || (writer->kernel->one_word && !writer->loading) ||
           (writer->kernel->one_word && var->home == HOME_LOCAL);
}

static const char *instance_variable(Writer *writer, Var *var)
{
    int64_t known = 0;
    const char *type = element_type(writer->kernel, var);
    if (writer->loading)
        return format(writer, "instance->%s", var->name);
    if (kernel_knows(writer->program, writer->kernel, value_read(writer->program, var), &known)) {
        const char *number = scalar(writer, value_int(writer->program, known));
        return fetch(writer, var->name,
                     format(writer, "const int64_t %s = %s;", var->name, number));
    }
    bool plain = is_plain(writer, var);
    return fetch(writer, var->name,
                 format(writer, "const %s %s%s = %s%s->%s;", type, plain ? "" : "*", var->name,
                        plain && var->type == TYPE_SET ? "*" : "", instance(writer), var->name));
}

static const char *node_field(Writer *writer, Var *var, NodeRef node)
{
    const char *const *nodes = writer->procedure->node_names;
    bool is_only_node = !!nodes[0] + !!nodes[1] + !!nodes[2] == 1;
    const char *name = is_only_node ? var->name : format(writer, "%s_%s", var->name, nodes[node]);
    const Field *field = kernel_field(writer->kernel, var);
    const char *offset = field->offset >= 0 ? format(writer, "%" PRId64, field->offset)
                                            : format(writer, "%s->%s_at[%d]", instance(writer),
                                                     var->name, writer->kernel->number != 0);
    const char *constant = node == NODE_SELF ? "" : "const ";
    return fetch(writer, name,
                 format(writer, "%s%s *%s = (%svoid *)((%schar *)%s + %s);", constant,
                        element_type(writer->kernel, var), name, constant, constant, nodes[node],
                        offset));
}

const char *variable(Writer *writer, Var *var, NodeRef node)
{
    if (var->home == HOME_INSTANCE)
        return instance_variable(writer, var);
    if (var->home == HOME_NODE)
        return node_field(writer, var, node);
    var->mark = writer->used;
    return var->name;
}

Value *flat_position(Program *program, const Value *read, int without_axis)
{
    Value *position = NULL;
    for (int i = 0; i < read->var->rank; i++) {
        if (i == without_axis)
            continue;
        const Range *range = read->var->dimensions[i];
        Value *along = value_binary(program, OP_SUBTRACT, read->operands.at[i], range->first);
        position =
            position
                ? value_binary(program, OP_ADD,
                               value_binary(program, OP_MULTIPLY, position, range->count), along)
                : along;
    }
    return position ? position : value_int(program, 0);
}

const char *word_count(Writer *writer, const Range *members)
{
    if (writer->kernel->one_word)
        return "1";
    const char *words = format(writer, "BBP_WORDS(%s)", scalar(writer, members->count));
    if (writer->loading)
        return words;
    const char *name = format(writer, "words_of_%s_set", members->name);
    return fetch(writer, name, format(writer, "const int64_t %s = %s;", name, words));
}

const char *element(Writer *writer, const Value *read, const char *word)
{
    Var *var = read->var;
    if (var->role == ROLE_DEPTH)
        return format(writer, "BBP_DEPTH(%s)", writer->procedure->node_names[read->node]);
    if (var->role == ROLE_HEAD)
        return format(writer, "%s->%s", writer->procedure->node_names[read->node], var->name);
    const char *name = variable(writer, var, read->node);
    if (is_plain(writer, var))
        return name;
    Code position = scalar_code(writer, flat_position(writer->program, read, -1));
    if (var->type == TYPE_SET && !writer->kernel->one_word) {
        Code words = var->rank ? primary(word_count(writer, var->members)) : position;
        position = var->rank ? infix(writer, infix(writer, position, "*", words, BINDS_PRODUCT),
                                     "+", primary(word), BINDS_SUM)
                             : primary(word);
    }
    return format(writer, "%s[%s]", name, position.text);
}

const char *element_count(Writer *writer, const Var *var, bool in_words)
{
    const char *count = NULL;
    if (in_words && var->type == TYPE_SET && !writer->kernel->one_word)
        count = word_count(writer, var->members);
    for (int i = 0; i < var->rank; i++) {
        const char *part = scalar(writer, var->dimensions[i]->count);
        count = count ? format(writer, "size_times(%s, %s)", count, part) : part;
    }
    return count ? count : "1";
}

const char *scratch(Writer *writer)
{
    return fetch(writer, "scratch", "Scratch scratch = {thread->scratch, thread->scratch_end};");
}

const char *node_size(Writer *writer)
{
    int64_t size = writer->kernel->node_size;
    return size < 0 ? "thread->node_size" : format(writer, "%" PRId64, size);
}

static const char *range_description(Writer *writer, const Range *range)
{
    const char *first = scalar(writer, range->first);
    return format(writer, "{%s, %s}", first, scalar(writer, range->count));
}

const char *value_description(Writer *writer, const Var *var, const char *elements)
{
    Text text = {.arena = writer->arena};
    text_format(&text, "(BbpValue){.type = %s", runtime_type(var->type));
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
