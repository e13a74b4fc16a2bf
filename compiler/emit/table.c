/* The BbpModel: how the runtime sees the spec. */
#include <inttypes.h>

#include "abi/model.h"
#include "analysis/passes.h"
#include "emit/writer.h"
#include "front/find.h"
#include "ir/linear.h"

typedef struct {
    const Procedures *procedures;
    const char *selector, *call; /* `call` has a %s for the function */
    const char *otherwise;
} Selection;

static void write_selection(Writer *writer, const void *context)
{
    const Selection *selection = context;
    for (int i = 0; i < selection->procedures->count; i++) {
        line(writer, "if (%s == %d) {", selection->selector, i);
        line(writer, selection->call,
             format(writer, "%s_checked", selection->procedures->at[i]->name));
        line(writer, "}");
    }
    if (selection->otherwise)
        line(writer, "%s", selection->otherwise);
}

static void write_state(Writer *writer, const void *context)
{
    const Symbols *states = context;
    for (int i = 0; i < states->count; i++) {
        Var *var = writer->program->bindings[states->at[i]->id].var;
        const char *elements = format(writer, "(void *)%s", variable(writer, var, NODE_A));
        line(writer, "if (state == %d) {", i);
        line(writer, "*value = %s;", value_description(writer, var, elements));
        line(writer, "}");
    }
}

static void write_order(Writer *writer, const void *context)
{
    const Symbols *orders = context;
    for (int i = 0; i < orders->count; i++) {
        line(writer, "if (order == %d) {", i);
        line(writer, "return %s;",
             variable(writer, writer->program->bindings[orders->at[i]->id].var, NODE_SELF));
        line(writer, "}");
    }
    line(writer, "return (BbpList){0, NULL};");
}

static Symbols find_orders(Writer *writer)
{
    Symbols orders = {0};
    for (int i = 0; i < writer->program->instance.count; i++) {
        const Var *var = writer->program->instance.at[i];
        if (var->symbol && var->type == TYPE_INT_LIST && !var->rank)
            PUSH(writer->arena, orders, (Symbol *)var->symbol);
    }
    return orders;
}

static void write_inspection(Writer *writer, const Symbols *orders)
{
    const Plan *plan = writer->plan;
    heading(writer, "Results, and what `bbpc check` looks at. These run on the checked kernel.");
    writer->is_output = true;
    for (int i = 0; i < plan->outputs.count; i++)
        write_procedure(writer, plan->outputs.at[i], "BBP_COLD static void",
                        "const BbpNode *node, const BbpItem *order, BbpValue *value", NULL);
    writer->is_output = false;
    for (int i = 0; i < plan->rules.count; i++) {
        write_procedure(writer, plan->rules.at[i], "BBP_COLD static int64_t",
                        "const BbpNode *a, const BbpNode *b", NULL);
        write_procedure(writer, plan->rule_hashes.at[i], "BBP_COLD static int64_t",
                        "const BbpNode *node", NULL);
    }
    writer->procedure = plan->reference.cost;
    write_function(
        writer,
        "BBP_COLD static void model_output(BbpThread *thread, int output, const BbpNode *node,\n"
        "    const BbpItem *order, BbpValue *value)",
        write_selection,
        &(Selection){&plan->outputs, "output", "%s(thread, node, order, value);", NULL});
    write_function(writer,
                   "static BbpCost model_bound(BbpThread *thread, int bound, const BbpNode *node)",
                   write_selection,
                   &(Selection){&plan->reference.bounds, "bound",
                                "return %s(thread, node, BBP_INFINITE);", "return BBP_UNBOUNDED;"});
    write_function(
        writer,
        "static bool model_rule(BbpThread *thread, int rule, const BbpNode *a, const BbpNode *b)",
        write_selection,
        &(Selection){&plan->rules, "rule", "return %s(thread, a, b) == 0;", "return false;"});
    write_function(
        writer, "static uint64_t model_rule_key(BbpThread *thread, int rule, const BbpNode *node)",
        write_selection,
        &(Selection){&plan->rule_hashes, "rule", "return hash_finish(%s(thread, node));",
                     "return 0;"});
    write_function(writer,
                   "BBP_COLD static void model_state(BbpThread *thread, int state, const BbpNode "
                   "*node, BbpValue *value)",
                   write_state, &writer->program->model->states);
    write_function(writer, "BBP_COLD static BbpList model_order(BbpThread *thread, int order)",
                   write_order, orders);
}

static const char *name_entry(Writer *writer, const char *name, Location at)
{
    return format(writer, "{%s, %d, %d},", c_string(writer, name), at.line, at.column);
}

/* C has no empty array. These return the initialiser of a BbpNames. */
static const char *end_names(Writer *writer, const char *array, int count)
{
    if (count)
        line(writer, "};");
    return count ? format(writer, "{%d, %s}", count, array) : "{0, NULL}";
}

static const char *routine_names(Writer *writer, const char *array, const Routines *routines)
{
    if (routines->count)
        line(writer, "static const BbpName %s[] = {", array);
    for (int i = 0; i < routines->count; i++)
        line(writer, "%s", name_entry(writer, routines->at[i]->name, routines->at[i]->at));
    return end_names(writer, array, routines->count);
}

static const char *symbol_names(Writer *writer, const char *array, const Symbols *symbols)
{
    if (symbols->count)
        line(writer, "static const BbpName %s[] = {", array);
    for (int i = 0; i < symbols->count; i++)
        line(writer, "%s", name_entry(writer, symbols->at[i]->name, symbols->at[i]->at));
    return end_names(writer, array, symbols->count);
}

static int parameter_of(const Program *program, const Symbol *symbol)
{
    for (int i = 0; i < program->parameters.count; i++)
        if (program->parameters.at[i]->symbol == symbol)
            return i;
    return -1;
}

static const char *dimension_entry(Writer *writer, const Range *range)
{
    const Var *size = NULL;
    int64_t offset = 0;
    int parameter = linear_count(range->first, range->last, &size, &offset)
                        ? parameter_of(writer->program, size->symbol)
                        : -1;
    return format(writer, "{%s, %d, %" PRId64 "}", c_string(writer, range->name), parameter,
                  parameter < 0 ? 0 : offset);
}

static void write_parameters(Writer *writer)
{
    const Vars *parameters = &writer->program->parameters;
    if (!parameters->count)
        return;
    line(writer, "static const BbpParameter model_parameters[] = {");
    for (int i = 0; i < parameters->count; i++) {
        const Var *var = parameters->at[i];
        const Symbol *symbol = var->symbol;
        Text dimensions = {.arena = writer->arena};
        for (int axis = 0; axis < var->rank; axis++)
            text_format(&dimensions, "%s%s", axis ? ", " : "",
                        dimension_entry(writer, var->dimensions[axis]));
        line(writer, "{%s, %s, %s, %d, %d, %d, {%s}},", c_string(writer, symbol->name),
             runtime_type(var->type), symbol->value ? "true" : "false", symbol->at.line,
             symbol->at.column, var->rank, var->rank ? text_string(&dimensions) : "{NULL, 0, 0}");
    }
    line(writer, "};");
}

static void write_layouts(Writer *writer)
{
    const Model *model = writer->program->model;
    if (!model->layouts.count)
        return;
    line(writer, "static const BbpLayout model_layouts[] = {");
    for (int i = 0; i < model->layouts.count; i++) {
        const Layout *layout = &model->layouts.at[i];
        const Procedure *read = writer->plan->layouts.at[i];
        line(writer, "{%s, %s%s, %d, %d},", c_string(writer, layout->name),
             read ? read->name : "NULL", read ? "_read" : "",
             parameter_of(writer->program, layout->tsplib_size),
             parameter_of(writer->program, layout->tsplib_matrix));
    }
    line(writer, "};");
}

static void write_sites(Writer *writer)
{
    Program *program = writer->program;
    program_site(program, program->model->permuted->at, ""); /* so that there is one */
    line(writer, "static const BbpSite model_sites[] = {");
    for (int i = 0; i < program->sites.count; i++) {
        const Site *site = &program->sites.at[i];
        line(writer, "/* %d */ {%d, %d, %s},", i, site->at.line, site->at.column,
             c_string(writer, site->text));
    }
    line(writer, "};");
}

/* FNV-1a. A change of line endings makes no other spec. */
static uint64_t hash_text(const char *text)
{
    uint64_t hash = 0xcbf29ce484222325U;
    for (; *text; text++)
        if (*text != '\r')
            hash = (hash ^ (unsigned char)*text) * 0x100000001b3U;
    return hash;
}

static const char *placements_have(const Model *model, StmtKind kind)
{
    return block_has_stmt(&model->placement[END_APPEND].body, kind) ||
                   block_has_stmt(&model->placement[END_PREPEND].body, kind)
               ? "true"
               : "false";
}

/* Leaves out what the bound as a whole may or may not do. */
static int usual_degree(Writer *writer, const Steps *steps)
{
    Steps certain = {0};
    for (int i = 0; i < steps->count; i++)
        if (steps->at[i]->kind != STEP_IF)
            PUSH(writer->arena, certain, steps->at[i]);
    return steps_degree(&certain);
}

static void write_traits(Writer *writer)
{
    const Plan *plan = writer->plan;
    const Model *model = writer->program->model;
    const Family *family = plan->fast.root ? &plan->fast : &plan->reference;
    int child_degree = steps_degree(&family->place[END_APPEND]->body);
    for (int i = 0; i < family->bounds.count; i++) {
        /* Most children are dominated before they meet a bound that waits for that test. */
        int degree = usual_degree(writer, &family->bounds.at[i]->body) - (i >= plan->quick_bounds);
        child_degree = degree > child_degree ? degree : child_degree;
    }
    line(writer, ".real_cost = MODEL_REAL_COST,");
    line(writer, ".real_guide = %s,",
         (model->guide ? model->guide : model->cost)->type.kind == TYPE_REAL ? "true" : "false");
    line(writer, ".has_prepend = MODEL_HAS_PREPEND,");
    line(writer, ".has_prune = %s,", placements_have(model, STMT_PRUNE));
    line(writer, ".has_require = %s,", placements_have(model, STMT_REQUIRE));
    bool has_externs = false;
    for (int i = 0; i < model->functions.count; i++)
        has_externs |= model->functions.at[i]->extern_file != NULL;
    line(writer, ".has_externs = %s,", has_externs ? "true" : "false");
    line(writer, ".joins_partial_orders = %s,",
         join_takes_partial_orders(model, plan->reference.join) ? "true" : "false");
    line(writer, ".step_degree = %d,", steps_degree(&family->step[END_APPEND]->body));
    line(writer, ".child_degree = %d,", child_degree);
}

static void write_functions(Writer *writer)
{
    static const char *const functions[][2] = {
        {"load", "model_load"},      {"prepare", "model_prepare"},
        {"root", "model_root"},      {"root_state", "model_root_state"},
        {"place", "model_place"},    {"cost", "model_cost"},
        {"guide", "model_guide"},    {"expand", "model_expand_whole"},
        {"step", "model_step"},      {"bound", "model_bound"},
        {"dominates", "model_rule"}, {"dominance_key", "model_rule_key"},
        {"state", "model_state"},    {"output", "model_output"},
        {"order", "model_order"},    {"sizes", "model_sizes"},
    };
    line(writer, ".search = %s_search,", engine_name(writer->plan->sextuple));
    for (size_t i = 0; i < sizeof functions / sizeof *functions; i++)
        line(writer, ".%s = %s,", functions[i][0], functions[i][1]);
    if (writer->plan->reference.join)
        line(writer, ".join = model_join,");
}

const char *engine_name(const Sextuple *sextuple)
{
    if (sextuple->select == BBP_SELECT_DFS)
        return "dfs";
    return sextuple->select == BBP_SELECT_BEAM ? "beam" : "best_first";
}

void write_model_table(Writer *writer, const Kernel *reference, bool is_static)
{
    const Model *model = writer->program->model;
    const Sextuple *sextuple = writer->plan->sextuple;
    Symbols order_symbols = find_orders(writer);
    writer->kernel = reference;
    write_inspection(writer, &order_symbols);

    heading(writer, "The model, as the runtime sees it.");
    write_sites(writer);
    write_parameters(writer);
    write_layouts(writer);
    const char *bounds = routine_names(writer, "model_bounds", &sextuple->bounds);
    const char *dominances = routine_names(writer, "model_dominances", &sextuple->dominances);
    const char *outputs = routine_names(writer, "model_outputs", &model->outputs);
    const char *states = symbol_names(writer, "model_states", &model->states);
    const char *orders = symbol_names(writer, "model_orders", &order_symbols);
    blank_line(writer);
    line(writer, "%sconst BbpModel BBP_MODEL = {", is_static ? "static " : "");
    line(writer, ".problem = %s,", c_string(writer, model->name));
    line(writer, ".spec_path = %s,", c_string(writer, model->path));
    line(writer, ".spec_hash = 0x%" PRIx64 "U,", hash_text(model->text));
    line(writer, ".sites = model_sites,");
    if (writer->program->parameters.count)
        line(writer, ".parameter_count = %d, .parameters = model_parameters,",
             writer->program->parameters.count);
    if (model->layouts.count)
        line(writer, ".layout_count = %d, .layouts = model_layouts,", model->layouts.count);
    line(writer, ".permuted = %s,", c_string(writer, model->permuted->name));
    line(writer, ".branch = MODEL_BRANCH, .select = MODEL_SELECT, .eliminate = MODEL_ELIMINATE,");
    line(writer,
         ".complete_dominance = MODEL_COMPLETE_DOMINANCE, .finish_early = MODEL_FINISH_EARLY,");
    line(writer, ".bounds = %s, .dominances = %s,", bounds, dominances);
    line(writer, ".upper = %s,", c_string(writer, sextuple->upper));
    line(writer, ".states = %s, .outputs = %s, .orders = %s,", states, outputs, orders);
    write_traits(writer);
    write_functions(writer);
    line(writer, "};");
}
