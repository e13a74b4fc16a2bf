/* The spec's names stay as they are, unless C or the code around them has a use for one. Then it
 * gains an underscore, which ends no name of theirs. */
#include <ctype.h>
#include <string.h>

#include "target/writer.h"

static const char reserved_words[] =
    " alignas alignof asm auto bool break case char const constexpr continue default do double else"
    " enum extern false float for goto if inline int long nullptr register restrict return short"
    " signed sizeof static struct switch true typedef typeof union unsigned void volatile while"
    " defined errno i386 linux math_errhandling thread_local unix"
    " ceil floor memcpy memset round sqrt"
    " bool_both count_work is_watched note_miss word_of_any_node"
    " at bounds child children cutoff data filtered given head instance inwards item kept"
    " least_bits node node_a node_b nodes order output_value pack parent part prefix proof scratch"
    " suffix thread way ";
static const char *const reserved_prefixes[] = {
    "assignment_", "bbp",      "checked_", "extern_", "field_",  "hash_", "instance_", "int_",
    "lanes",       "lay_out_", "list_",    "matrix_", "model_",  "real_", "reals_",    "replay_",
    "scratch_",    "set_",     "size_",    "static_", "typeof_", "words_"};

static bool ends_with(const char *name, const char *end)
{
    return strlen(name) >= strlen(end) && !strcmp(name + strlen(name) - strlen(end), end);
}

static bool is_reserved(Writer *writer, const char *name)
{
    for (size_t i = 0; i < sizeof reserved_prefixes / sizeof *reserved_prefixes; i++)
        if (!strncmp(name, reserved_prefixes[i], strlen(reserved_prefixes[i])))
            return true;
    bool is_of_range = ends_with(name, "_count") || ends_with(name, "_first") ||
                       ends_with(name, "_last") || ends_with(name, "_words");
    return (isupper((unsigned char)name[0]) && name[1] && !is_of_range) || ends_with(name, "_t") ||
           strstr(reserved_words, code_format(writer, " %s ", name));
}

static const char *allowed(Writer *writer, const char *name)
{
    if (name[0] == '_')
        return code_format(writer, "u%s_", name);
    return is_reserved(writer, name) ? code_format(writer, "%s_", name) : name;
}

static bool is_taken(const Writer *writer, const char *name)
{
    return map_get(&writer->of_name, name) || map_get(&writer->function.taken, name);
}

static const char *numbered(Writer *writer, const char *hint)
{
    int *count = MAP_RECORD(&writer->function.counts, hint, int);
    const char *name = NULL;
    for (int number = ++*count; !name || is_taken(writer, name); number++)
        name = allowed(writer, number == 1 ? hint : code_format(writer, "%s%d", hint, number));
    return name;
}

const char *names_fresh(Writer *writer, const char *hint)
{
    const char *name = numbered(writer, hint);
    map_add(&writer->function.taken, name);
    PUSH(writer->arena, writer->function.scope, hint);
    PUSH(writer->arena, writer->function.scope, name);
    return name;
}

void names_close_scope(Writer *writer, int count)
{
    Scope *function = &writer->function;
    while (function->scope.count > count) {
        map_put(&function->taken, function->scope.at[--function->scope.count], NULL);
        --*MAP_RECORD(&function->counts, function->scope.at[--function->scope.count], int);
    }
}

const char *names_declare(Writer *writer, const Var *local)
{
    const char *name = names_fresh(writer, local->name);
    map_put(&writer->function.names, local, name);
    return name;
}

/* `thing` is a variable, or a range for its count of words. */
static void name_member(Writer *writer, const void *thing, const char *hint)
{
    const char *name = numbered(writer, hint);
    map_put(&writer->members, thing, name);
    map_put(&writer->of_name, name, thing);
}

const char *names_member(Writer *writer, const Var *var)
{
    return map_get(&writer->members, var);
}

static const char *comment_safe(Writer *writer, const char *path)
{
    const char *slash = strrchr(path, '/');
    char *name = arena_format(writer->arena, "%.40s", slash ? slash + 1 : path);
    for (char *at = name; *at; at++)
        if (!isalnum((unsigned char)*at) && !strchr(".-+", *at))
            *at = '_';
    return name;
}

void names_begin_file(Writer *writer)
{
    const Program *program = writer->program;
    writer->spec = comment_safe(writer, program->model->path);
    writer->members = (Map){.arena = writer->arena};
    writer->of_name = (Map){writer->arena, .by_text = true};
    names_begin_function(writer, NULL);
    for (int own = 0; own < 2; own++) /* the spec's have the first choice */
        for (int i = 0; i < program->instance.count; i++)
            if ((program->instance.at[i]->symbol == NULL) == own)
                name_member(writer, program->instance.at[i], program->instance.at[i]->name);
    for (int i = 0; i < program->node.count; i++)
        name_member(writer, program->node.at[i],
                    code_format(writer, "%s_at", program->node.at[i]->name));
    for (int i = 0; i < program->set_ranges.count; i++) {
        const Var *count = program->set_ranges.at[i]->count->var;
        if (count)
            name_member(writer, program->set_ranges.at[i],
                        code_format(writer, "%.*s_words",
                                    (int)(strlen(count->name) - strlen("_count")), count->name));
    }
}

typedef struct {
    const char *of_node[3];
    bool is_used[3];
} FieldNames;

static bool note_field(const Value *value, void *writer)
{
    if (value->var && value->var->home == HOME_NODE)
        MAP_RECORD(&((Writer *)writer)->function.names, value->var, FieldNames)
            ->is_used[value->node] = true;
    return false;
}

/* An array that is read from one node only keeps its name. */
static bool name_field(const Value *value, void *context)
{
    Writer *writer = context;
    const Var *var = value->var;
    if (!var || var->home != HOME_NODE || var->role == ROLE_HEAD || var->role == ROLE_DEPTH)
        return false;
    FieldNames *names = map_get(&writer->function.names, var);
    bool is_plain = var->rank && names->is_used[0] + names->is_used[1] + names->is_used[2] == 1;
    const char *node = procedure_node_name(writer->procedure, value->node);
    if (!names->of_node[value->node])
        names->of_node[value->node] = names_fresh(
            writer, is_plain ? var->name : code_format(writer, "%s_%s", node, var->name));
    return false;
}

const char *names_field(Writer *writer, const Var *var, NodeRef node)
{
    return ((const FieldNames *)map_get(&writer->function.names, var))->of_node[node];
}

void names_begin_function(Writer *writer, const Procedure *procedure)
{
    Arena *arena = writer->arena;
    writer->function = (Scope){{.arena = arena},
                               {arena, .by_text = true},
                               {arena, .by_text = true},
                               .is_fetched = {arena, .by_text = true}};
    writer->procedure = procedure;
    if (!procedure)
        return;
    steps_search_values(&procedure->body, note_field, writer);
    steps_search_values(&procedure->body, name_field, writer);
}
