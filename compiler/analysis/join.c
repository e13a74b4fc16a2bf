/* Where what the cost needs of the prefix and of the suffix never meet, any prefix can be costed
 * against any suffix at once. That makes trying an item in every position linear, as Taillard found
 * for the flow shop. */
#include "analysis/passes.h"

static bool writes(Step *step, void *var)
{
    return step_written(step) == var;
}

static bool is_written_by(const Value *value, void *procedure)
{
    return value->var && value->var->home == HOME_NODE &&
           (value->var->role == ROLE_DEPTH ||
            steps_search(&((Procedure *)procedure)->body, writes, value->var));
}

typedef struct {
    Program *program;
    Procedure *prepend;
} Suffix;

static Value *read_from_suffix(Value *value, void *context)
{
    const Suffix *suffix = context;
    if (!is_written_by(value, suffix->prepend))
        return value;
    value = value_copy(suffix->program, value);
    value->node = NODE_B;
    return value;
}

Procedure *make_join(Program *program, bool fast)
{
    if (!program->model->placement[END_PREPEND].declared)
        return NULL;
    Procedure *parts[] = {lower_place(program, END_APPEND, PLACE_WITHOUT_PRUNE, fast),
                          lower_place(program, END_PREPEND, PLACE_WITHOUT_PRUNE, fast),
                          lower_cost(program, fast)};
    Procedure *join = parts[2];
    slice(program, 3, parts, NULL, false);
    if (steps_search_values(&join->body, is_written_by, &(Procedure){0})) /* it reads the depth */
        return NULL;
    for (int end = 0; end < 2; end++)
        if (steps_contain(&parts[end]->body, STEP_DROP) ||
            steps_search_values(&parts[end]->body, is_written_by, parts[!end]))
            return NULL;
    steps_rewrite(program, &join->body, read_from_suffix, &(Suffix){program, parts[END_PREPEND]});
    join->name = "join";
    join->node_names[NODE_A] = "prefix";
    join->node_names[NODE_B] = "suffix";
    return join;
}

static bool is_beyond_instance(const Value *value, void *context)
{
    (void)context;
    return value->var && value->var->home != HOME_INSTANCE;
}

static bool checks_the_node(Step *step, void *context)
{
    return step->kind == STEP_LOOP ||
           (step->kind == STEP_CHECK && step_search_own(step, is_beyond_instance, context)) ||
           (step->kind == STEP_IF && steps_contain(&step->body, STEP_CHECK)) ||
           steps_contain(&step->otherwise, STEP_CHECK);
}

bool join_takes_partial_orders(const Model *model, const Procedure *join)
{
    return join && block_is_provable(&model->cost->body) &&
           !steps_search(&join->body, checks_the_node, NULL);
}
