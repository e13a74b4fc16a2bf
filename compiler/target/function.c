/* Whole C functions: the signature, what the body fetches, and the body. */
#include <string.h>

#include "target/writer.h"

Text *write_open_function(Writer *writer, const Procedure *procedure)
{
    Text *outside = writer->text;
    names_begin_function(writer, procedure);
    writer->text = NEW(writer->arena, Text);
    writer->text->arena = writer->arena;
    writer->indent = 1;
    writer->lane_bits = procedure && procedure->kind == PROCEDURE_BATCH
                            ? plan_batch_bits(writer->plan, writer->kernel)
                            : writer->kernel->bits;
    return outside;
}

static void write_fetched_of(Writer *writer, Map *written, const char *type)
{
    const Scope *function = &writer->function;
    Text line = {.arena = writer->arena};
    for (int i = map_add(written, type) ? 0 : function->fetched.count; i < function->fetched.count;
         i++)
        if (!strcmp(function->fetched.at[i].type, type))
            text_format(&line, "%s%s", line.length ? ", " : " ",
                        function->fetched.at[i].declarator);
    if (line.length)
        write_line(writer, "%s%s;", type, text_string(&line));
}

/* One line for each type, after what the others are fetched from. */
static void write_fetched(Writer *writer)
{
    Map written = {writer->arena, .by_text = true};
    write_fetched_of(writer, &written, "BbpThread");
    write_fetched_of(writer, &written, "const Instance");
    for (int i = 0; i < writer->function.fetched.count; i++)
        write_fetched_of(writer, &written, writer->function.fetched.at[i].type);
}

void write_close_function(Writer *writer, Text *outside, const char *signature)
{
    const char *body = text_string(writer->text);
    writer->text = outside;
    writer->indent = 0;
    write_line(writer, "%s", signature);
    write_line(writer, "{");
    write_fetched(writer);
    text_add(outside, body);
    write_line(writer, "}");
    write_blank_line(writer);
}

static const char *signature_of(Writer *writer, const Procedure *procedure)
{
    static const struct {
        const char *result, *parameters;
    } forms[] = {
        [PROCEDURE_ROOT] = {"BBP_COLD BBP_STATIC void", "BbpNode *node"},
        [PROCEDURE_PLACEMENT] = {"BBP_INLINE BbpFate",
                                 "const BbpNode *parent, int64_t item, BbpNode *child"},
        [PROCEDURE_STEP] = {"BBP_INLINE BbpFate",
                            "const BbpNode *parent, int64_t item, BbpNode *child"},
        [PROCEDURE_FILTER] = {"BBP_INLINE bool",
                              "const BbpNode *parent, int64_t at, uint64_t children, "
                              "uint64_t next_children, int64_t way, BbpCost cutoff, Filtered "
                              "*filtered, void *bounds"},
        [PROCEDURE_REPLAY] = {"BBP_INLINE bool", "BbpNode *node, int64_t item, void *pack, "
                                                 "uint64_t children, Filtered *filtered"},
        [PROCEDURE_MEASURE] = {"BbpCost", "const BbpNode *node"},
        [PROCEDURE_BOUND] = {"BbpCost", "const BbpNode *node, BbpCost cutoff"},
        [PROCEDURE_BATCH] = {"BBP_NOINLINE bool",
                             "const BbpNode *node, BbpNode *const *nodes, void *bounds"},
        [PROCEDURE_JOIN] = {"BBP_STATIC BbpCost", "const BbpNode *prefix, const BbpNode *suffix"},
        [PROCEDURE_RULE] = {"int64_t", "const BbpNode *node_a, const BbpNode *node_b"},
        [PROCEDURE_OUTPUT] = {"BBP_COLD static void",
                              "const BbpNode *node, const BbpItem *order, BbpValue *output_value"},
    };
    const char *result = forms[procedure->kind].result;
    const char *storage = "";
    if (procedure == writer->kernel->family->cost ||
        (procedure->kind == PROCEDURE_BOUND && steps_degree(&procedure->body)))
        storage = "BBP_NOINLINE ";
    else if (strncmp(result, "BBP_", 4) != 0)
        storage = steps_degree(&procedure->body) ? "BBP_STATIC " : "BBP_INLINE ";
    return code_format(writer, "%s%s %s_%s(BbpThread *thread, %s)", storage, result,
                       procedure->name, writer->kernel->name, forms[procedure->kind].parameters);
}

void write_procedure(Writer *writer, const Procedure *procedure)
{
    if (!procedure)
        return;
    write_line(writer, "/* %s */", code_place(writer, procedure->at));
    Text *outside = write_open_function(writer, procedure);
    writer->function.noted_line = procedure->at.line;
    if (procedure->item) {
        Code first = code_of(writer, writer->program->items->first);
        if (writer->program->choices.count) {
            const char *ways = code_text(writer, writer->program->ways);
            write_line(writer, "const int64_t way = (uint32_t)item %% (uint32_t)%s;", ways);
            write_line(writer, "item = (uint32_t)item / (uint32_t)%s;", ways);
        }
        write_line(writer, "const int64_t %s = %s;", names_declare(writer, procedure->item),
                   code_infix(writer, code_primary("item"), "+", first, BINDS_SUM).text);
    }
    write_steps(writer, &procedure->body);
    if (procedure->item && !step_is_jump(steps_last(&procedure->body)))
        write_line(writer, "return BBP_ALIVE;");
    write_close_function(writer, outside, signature_of(writer, procedure));
}
