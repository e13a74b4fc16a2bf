#include "opt/elements.h"

static Value *use_variable(Value *value, void *context)
{
    Element *element = context;
    if (value->var != element->element->var || value->node != element->element->node)
        return value;
    element->has_other |= !value_equal(value, element->element);
    return element->variable;
}

static bool is_own_element(Program *program, const Step *loop, const Effects *effects,
                           const Value *element)
{
    int last = element->operands.count - 1;
    int64_t shift = 0;
    for (int i = 0; i < last; i++)
        if (!effects_preserve(effects, element->operands.at[i]))
            return false;
    return element->type == TYPE_INT &&
           linear_difference(element->operands.at[last], value_read(program, loop->var), &shift);
}

bool elements_find(Program *program, Step *loop, const Effects *effects, Elements *found)
{
    for (int i = 0; i < effects->vars.count; i++) {
        Var *array = effects->vars.at[i];
        const Step *write = effects_usage(effects, array)->write;
        if (!array->rank || !write)
            continue;
        if (!is_own_element(program, loop, effects, write->target))
            return false;
        Var *var = program_new_var(program, array->name, HOME_LOCAL, TYPE_INT);
        var->is_mutable = true;
        Element element = {write->target, value_read(program, var), false};
        steps_rewrite(program, &loop->body, use_variable, &element);
        if (element.has_other)
            return false;
        PUSH(program->arena, *found, element);
    }
    return true;
}

/* Idle lanes may lie in the next array of the node, which the loop changes too. Otherwise they
 * store what they loaded, which the next round can load again sooner. */
static bool is_stored_by_mask(const Elements *elements, const Element *one)
{
    return elements->count > 1 &&
           (one > elements->at || one->element->operands.at[0]->var->home == HOME_NODE);
}

void elements_load(Vectoriser *vectoriser, const Step *loop, const Elements *elements)
{
    for (Element *one = elements->at; one < elements->at + elements->count; one++) {
        Var *var = one->variable->var;
        one->element = lanes_in_memory(vectoriser, one->element);
        if (!one->element) {
            vectoriser->has_failed = true;
            return;
        }
        var->form = FORM_LANES;
        /* A load from the child would wait for the stores of the copy. */
        step_declare(&vectoriser->to, var,
                     loop->finds_copy && elements->count == 1
                         ? value_on_node(vectoriser->program, one->element, NODE_SELF, NODE_A)
                         : one->element);
        if (is_stored_by_mask(elements, one))
            *MAP_RECORD(&vectoriser->masks_at, var, int) = vectoriser->masks.count;
    }
}

/* The step that gives the variable a value which only its store needs; or NULL. */
static Step *only_use(Program *program, const Steps *steps, const Var *var)
{
    Effects effects = effects_of(program, steps);
    const Usage *usage = effects_usage(&effects, var);
    for (int i = 0; !usage->reads && usage->writes == 1 && i < steps->count; i++)
        if (steps->at[i] == usage->write)
            return usage->write;
    return NULL;
}

void elements_store(Vectoriser *vectoriser, const Elements *elements)
{
    Program *program = vectoriser->program;
    for (const Element *one = elements->at; one < elements->at + elements->count; one++) {
        Step *store = only_use(program, vectoriser->to.out, one->variable->var);
        if (!store) {
            store = step_add(&vectoriser->to, STEP_ASSIGN);
            store->value = value_read(program, one->variable->var);
        }
        store->target = one->element;
        store->condition = is_stored_by_mask(elements, one) ? lanes_mask(vectoriser) : NULL;
    }
}

static bool writes_other_row(Step *step, void *row)
{
    const Value *target = step->target;
    return target && target->var && target->var->rank &&
           !(target->var->rank == 2 && value_is_read_of(target->operands.at[0], row));
}

/* Its one loop for each row, if the rows go upwards and no lane lies before its row; or NULL. */
static Step *loop_for_each_row(const Step *rows)
{
    Step *row = steps_last(&rows->body);
    if (!row || !row->has_lanes || row->value || steps_contain(&row->body, STEP_IF) ||
        rows->reversed || (rows->value && !rows->value->members) ||
        steps_search(&rows->body, writes_other_row, rows->var))
        return NULL;
    for (int i = 0; i + 1 < rows->body.count; i++)
        if (rows->body.at[i]->kind != STEP_DECLARE && rows->body.at[i]->kind != STEP_CHECK)
            return NULL;
    return row;
}

/* Straight after the child's copy, idle lanes store what nothing has yet changed. */
static void find_loop_on_copy(Steps *steps, void *context)
{
    (void)context;
    for (int i = 1; i < steps->count; i++) {
        Step *loop = steps->at[i];
        if (steps->at[i - 1]->kind != STEP_COPY || loop->kind != STEP_FOR)
            continue;
        Step *row = loop->has_lanes ? NULL : loop_for_each_row(loop);
        (row ? row : loop)->finds_copy = true;
    }
}

void elements_find_copies(Steps *steps)
{
    steps_visit_lists(steps, find_loop_on_copy, NULL);
}
