/* The BbpModel: how the runtime sees the spec. */
#include <inttypes.h>

#include "abi/model.h"
#include "analysis/linear.h"
#include "front/find.h"
#include "target/writer.h"

static void write_states(Writer *writer, const Vars *states)
{
    Program *program = writer->program;
    Procedure *reader = program_new_procedure(program, PROCEDURE_MEASURE, "state", (Location){0});
    for (int i = 0; i < states->count; i++)
        step_add(&(Builder){.program = program, .out = &reader->body}, STEP_DO)->value =
            value_of_node(program, states->at[i], NODE_A);
    Text *outside = write_open_function(writer, reader);
    for (int i = 0; i < states->count; i++) {
        const char *elements =
            code_format(writer, "(void *)%s", access_variable(writer, states->at[i], NODE_A));
        write_line(writer, "if (item == %d) *output_value = %s;", i,
                   access_description(writer, states->at[i], elements));
    }
    write_close_function(writer, outside,
                         "BBP_COLD static void model_state(BbpThread *thread, int item, const "
                         "BbpNode *node, BbpValue *output_value)");
}

static bool is_deferred(const Plan *plan, const Var *var)
{
    for (int i = 0; plan->load_rest && i < plan->load_rest->body.count; i++)
        if (step_writes(plan->load_rest->body.at[i], var))
            return true;
    return false;
}

static void write_orders(Writer *writer, const Vars *orders)
{
    Text *outside = write_open_function(writer, NULL);
    for (int i = 0; i < orders->count; i++) {
        if (is_deferred(writer->plan, orders->at[i]))
            write_line(writer, "if (order == %d) model_load_rest(thread);", i);
        write_line(writer, "if (order == %d) return ((const Instance *)thread->instance)->%s;", i,
                   names_member(writer, orders->at[i]));
    }
    write_line(writer, "return (BbpList){0, NULL};");
    write_close_function(writer, outside,
                         "BBP_COLD static BbpList model_order(BbpThread *thread, int order)");
}

/* The spec's own; with `orders_only`, those that `upper` may name. */
static Vars named(Writer *writer, const Vars *vars, bool orders_only)
{
    Vars found = {0};
    for (int i = 0; i < vars->count; i++)
        if (vars->at[i]->symbol &&
            (!orders_only || (vars->at[i]->type == TYPE_INT_LIST && !vars->at[i]->rank)))
            PUSH(writer->arena, found, vars->at[i]);
    return found;
}

static const char *name_entry(Writer *writer, const char *name, Location at)
{
    return code_format(writer, "{%s, %d, %d},", code_string(writer, name), at.line, at.column);
}

/* C has no empty array. These return the initialiser of a BbpNames. */
static const char *end_names(Writer *writer, const char *array, int count)
{
    if (count)
        write_line(writer, "};");
    return count ? code_format(writer, "{%d, %s}", count, array) : "{0, NULL}";
}

static const char *routine_names(Writer *writer, const char *array, const Routines *routines)
{
    if (routines->count)
        write_line(writer, "static const BbpName %s[] = {", array);
    for (int i = 0; i < routines->count; i++)
        write_line(writer, "%s", name_entry(writer, routines->at[i]->name, routines->at[i]->at));
    return end_names(writer, array, routines->count);
}

static const char *variable_names(Writer *writer, const char *array, const Vars *vars)
{
    if (vars->count)
        write_line(writer, "static const BbpName %s[] = {", array);
    for (int i = 0; i < vars->count; i++)
        write_line(writer, "%s", name_entry(writer, vars->at[i]->name, vars->at[i]->at));
    return end_names(writer, array, vars->count);
}

static const char *requirement_names(Writer *writer, const char *array)
{
    int count = writer->program->requirements.count;
    const Site *requirements = writer->program->requirements.at;
    if (count)
        write_line(writer, "static const BbpName %s[] = {", array);
    for (int i = 0; i < count; i++)
        write_line(writer, "%s", name_entry(writer, requirements[i].text, requirements[i].at));
    return end_names(writer, array, count);
}

static const char *dimension_entry(Writer *writer, const Dimension *dimension, const Range *range)
{
    Linear count = {.constant = 1};
    bool is_plain = linear_add_defined(&count, range->last, 1) &&
                    linear_add_defined(&count, range->first, -1) && count.count == 1 &&
                    count.terms[0].factor == 1 && count.terms[0].value->var;
    int parameter =
        is_plain ? write_parameter_number(writer, count.terms[0].value->var->symbol) : -1;
    return code_format(writer, "{%s, %d, %" PRId64 "}",
                       code_string(writer, dimension->range ? dimension->range->name : NULL),
                       parameter, parameter < 0 ? 0 : count.constant);
}

static void write_parameters(Writer *writer)
{
    const Vars *parameters = &writer->program->parameters;
    if (!parameters->count)
        return;
    write_line(writer, "static const BbpParameter model_parameters[] = {");
    for (int i = 0; i < parameters->count; i++) {
        const Var *var = parameters->at[i];
        const Symbol *symbol = var->symbol;
        Text dimensions = {.arena = writer->arena};
        for (int axis = 0; axis < var->rank; axis++)
            text_format(
                &dimensions, "%s%s", axis ? ", " : "",
                dimension_entry(writer, &symbol->dimensions.at[axis], var->dimensions[axis]));
        const Symbol *members = symbol->indexes ? symbol->indexes : symbol->type.range;
        write_line(writer, "{%s, %s, %s, %d, %d, %d, {%s}, %s, %" PRId64 ", %s, %s},",
                   code_string(writer, symbol->name), access_runtime_type(var->type),
                   symbol->value ? "true" : "false", symbol->at.line, symbol->at.column, var->rank,
                   var->rank ? text_string(&dimensions) : "{NULL, 0, 0}",
                   code_string(writer, members ? members->name : NULL),
                   symbol->indexes ? members->first->integer : 0,
                   symbol->is_decimal ? "true" : "false",
                   symbol == writer->program->model->decimal_one ? "true" : "false");
    }
    write_line(writer, "};");
}

static void write_quantities(Writer *writer)
{
    const Model *model = writer->program->model;
    Routines quantities = {0};
    for (int i = 0; i <= model->outputs.count; i++)
        PUSH(writer->arena, quantities, i ? model->outputs.at[i - 1] : model->cost);
    for (const Routine *term = model->cost->next_term; term; term = term->next_term)
        PUSH(writer->arena, quantities, term);
    write_line(writer, "static const BbpQuantity model_quantities[] = {");
    for (int i = 0; i < quantities.count; i++) {
        const Routine *routine = quantities.at[i];
        write_line(writer, "{%d, 0x%" PRIx64 "U, 0x%" PRIx64 "U},", routine->degree, routine->adds,
                   routine->takes);
    }
    write_line(writer, "};");
}

static bool is_indexed_by(const Expr *expr, void *choice)
{
    for (int i = 0; expr->kind == EXPR_READ && i < expr->operands.count; i++)
        if (expr->operands.at[i]->symbol == choice)
            return true;
    return false;
}

static const char *meaning_of_choice(const Placement *append, const Clause *choice)
{
    const Domain *domain = &choice->domain;
    const Expr *first = domain->range ? domain->range->first : domain->first;
    const Expr *last = domain->range ? domain->range->last : domain->last;
    ModelSearch indexing = {.expr = is_indexed_by, .context = choice->variable};
    if (find_in_block(&append->body, &indexing))
        return "GROUPS";
    if (first && first->kind == EXPR_INT && last->kind == EXPR_INT && first->integer == 0 &&
        last->integer == 1)
        return "CUTS";
    return domain->kind == DOMAIN_RANGE || domain->kind == DOMAIN_SET ? "GROUPS" : "NUMBER";
}

/* The members of the table that the forms beyond a plain permutation fill in. */
static void write_forms(Writer *writer, const char *choices)
{
    const Model *model = writer->program->model;
    const Placement *append = &model->placement[END_APPEND];
    const Procedures *terms = &writer->plan->terms;
    write_line(writer, ".stops = MODEL_STOPS, .repeats = %s, .maximises = %s, .choices = %s,",
               model->times ? "true" : "false", model->maximises ? "true" : "false", choices);
    for (int i = 0; i < append->choices.count; i++)
        write_line(writer, ".choice_meanings[%d] = BBP_CHOICE_%s,", i,
                   meaning_of_choice(append, &append->choices.at[i]));
    write_line(writer, ".term_count = %d,", routine_term_count(model->cost));
    for (int i = 0; i < terms->count; i++)
        write_line(writer, ".terms[%d] = %s_checked,", i, terms->at[i]->name);
}

static const char *choice_names(Writer *writer, const char *array)
{
    const Clauses *choices = &writer->program->model->placement[END_APPEND].choices;
    if (choices->count)
        write_line(writer, "static const BbpName %s[] = {", array);
    for (int i = 0; i < choices->count; i++)
        write_line(writer, "%s",
                   name_entry(writer, choices->at[i].variable->name, choices->at[i].variable->at));
    return end_names(writer, array, choices->count);
}

static void write_layouts(Writer *writer)
{
    const Model *model = writer->program->model;
    if (!model->layouts.count)
        return;
    write_line(writer, "static const BbpLayout model_layouts[] = {");
    for (int i = 0; i < model->layouts.count; i++) {
        const Layout *layout = &model->layouts.at[i];
        const Procedure *read = writer->plan->layouts.at[i];
        write_line(writer, "{%s, %s%s, %d, %d},", code_string(writer, layout->name),
                   read ? read->name : "NULL", read ? "_read" : "",
                   write_parameter_number(writer, layout->tsplib_size),
                   write_parameter_number(writer, layout->tsplib_matrix));
    }
    write_line(writer, "};");
}

static void write_sites(Writer *writer)
{
    Program *program = writer->program;
    program_site(program, program->model->permuted->at, ""); /* so that there is one */
    write_line(writer, "static const BbpSite model_sites[] = {");
    for (int i = 0; i < program->sites.count; i++) {
        const Site *site = &program->sites.at[i];
        write_line(writer, "/* %d */ {%d, %d, %s},", i, site->at.line, site->at.column,
                   code_string(writer, site->text));
    }
    write_line(writer, "};");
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

static void write_traits(Writer *writer)
{
    const Plan *plan = writer->plan;
    const Model *model = writer->program->model;
    write_line(writer, ".quantities = model_quantities,");
    write_line(writer, ".real_cost = MODEL_REAL_COST,");
    write_line(writer, ".real_guide = %s,",
               (model->guide ? model->guide : model->cost)->type.kind == TYPE_REAL ? "true"
                                                                                   : "false");
    write_line(writer, ".has_prepend = MODEL_HAS_PREPEND,");
    write_line(writer, ".has_prune = %s,", plan->has_prune ? "true" : "false");
    write_line(writer, ".has_require = %s,", plan->has_require ? "true" : "false");
    bool has_externs = false;
    for (int i = 0; i < model->functions.count; i++)
        has_externs |= model->functions.at[i]->extern_file != NULL;
    write_line(writer, ".has_externs = %s,", has_externs ? "true" : "false");
    write_line(writer, ".joins_partial_orders = %s,",
               plan->joins_partial_orders ? "true" : "false");
    write_line(writer, ".survives_misses = %s,", plan->survives_misses ? "true" : "false");
    write_line(writer, ".costs_prefixes = %s,", plan->costs_prefixes ? "true" : "false");
    write_line(writer, ".cost_reads_progress = %s,", plan->cost_reads_progress ? "true" : "false");
    write_line(writer, ".step_makes_lists = %s,", plan->step_makes_lists ? "true" : "false");
    if (plan->opening_cost)
        write_line(writer, ".opening_cost = opening_cost_checked,");
    if (plan->replay.step)
        write_line(writer, ".replays_side_by_side = true, .replay_reads_remaining = %s,",
                   plan->replay.reads_remaining ? "true" : "false");
    if (writes_replay(plan))
        write_line(writer, ".replay = MODEL_REPLAY,");
    write_line(writer, ".step_degree = %d,", plan->step_degree);
    write_line(writer, ".cost_degree = %d,", plan->cost_degree);
    write_line(writer, ".child_degree = %d,", plan->child_degree);
}

const char *write_engine_name(const Sextuple *sextuple)
{
    if (sextuple->select == BBP_SELECT_DFS)
        return "dfs";
    return sextuple->select == BBP_SELECT_BEAM ? "beam" : "best_first";
}

void write_model_table(Writer *writer, bool is_static)
{
    const Model *model = writer->program->model;
    const Sextuple *sextuple = writer->plan->sextuple;
    Vars state_vars = named(writer, &writer->program->node, false);
    Vars order_vars = named(writer, &writer->program->instance, true);
    bool has_facts = write_state_facts(writer, &state_vars);
    if (sextuple->derives_bound)
        write_derived_table(writer, &state_vars);
    write_heading(writer, "The model, as the runtime sees it");
    write_states(writer, &state_vars);
    write_orders(writer, &order_vars);
    write_sites(writer);
    write_parameters(writer);
    write_quantities(writer);
    write_layouts(writer);
    const char *bounds = routine_names(writer, "model_bounds", &sextuple->bounds);
    const char *dominances = routine_names(writer, "model_dominances", &sextuple->dominances);
    const char *outputs = routine_names(writer, "model_outputs", &model->outputs);
    const char *states = variable_names(writer, "model_states", &state_vars);
    const char *orders = variable_names(writer, "model_orders", &order_vars);
    const char *requirements = requirement_names(writer, "model_requirements");
    const char *choices = choice_names(writer, "model_choices");
    write_blank_line(writer);
    write_line(writer, "%sconst BbpModel BBP_MODEL = {", is_static ? "static " : "");
    write_line(writer, ".problem = %s,", code_string(writer, model->name));
    write_line(writer, ".spec_path = %s,", code_string(writer, model->path));
    write_line(writer, ".spec_hash = 0x%" PRIx64 "U,", hash_text(model->text));
    write_line(writer, ".sites = model_sites,");
    if (writer->program->parameters.count)
        write_line(writer, ".parameter_count = %d, .parameters = model_parameters,",
                   writer->program->parameters.count);
    if (model->layouts.count)
        write_line(writer, ".layout_count = %d, .layouts = model_layouts,", model->layouts.count);
    write_line(writer, ".permuted = %s,", code_string(writer, model->permuted->name));
    write_line(writer,
               ".branch = MODEL_BRANCH, .select = MODEL_SELECT, .eliminate = MODEL_ELIMINATE,");
    write_line(
        writer,
        ".complete_dominance = MODEL_COMPLETE_DOMINANCE, .finish_early = MODEL_FINISH_EARLY,");
    write_line(writer, ".bounds = %s, .dominances = %s,", bounds, dominances);
    if (sextuple->derives_dominance)
        write_line(writer, ".derives_dominance = true,");
    if (sextuple->derives_bound)
        write_line(writer, ".derived = &model_derived,");
    write_line(writer, ".upper = %s,", code_string(writer, sextuple->upper));
    write_line(writer, ".states = %s, .outputs = %s, .orders = %s,", states, outputs, orders);
    write_line(writer, ".requirements = %s,", requirements);
    if (has_facts)
        write_line(writer, ".state_facts = model_state_facts,");
    write_forms(writer, choices);
    write_traits(writer);
    write_line(writer, ".search = %s_search,", write_engine_name(sextuple));
    write_line(writer, "MODEL_FUNCTIONS");
    write_line(writer, "};");
}
