/* An expensive bound waits for the dominance test, and so meets nodes of many parents. If all of
 * them go through its loops alike, it gets a second form, a batch, with a lane for each node. The
 * nodes of a batch have the same depth. Like a filter it reports no error, but gives up. */
#include "opt/vectoriser.h"

typedef struct {
    Program *program;
    Map locals; /* that stand for the nodes' state */
    Vars states, seeds;
} Batch;

static Value *read_local(Value *value, void *context)
{
    Batch *batch = context;
    Program *program = batch->program;
    Var *state = value->var;
    if (!state || state->home != HOME_NODE || state->role == ROLE_DEPTH || state->role == ROLE_HEAD)
        return value;
    Var *local = map_get(&batch->locals, state);
    if (!local) {
        local = program_new_var(program, state->name, HOME_LOCAL, state->type);
        var_shape_like(local, state);
        map_put(&batch->locals, state, local);
        PUSH(program->arena, batch->states, state);
        PUSH(program->arena, batch->seeds, local);
    }
    return value_guarded(program, value_element(program, local, NODE_SELF, value->operands.at),
                         value->guard);
}

/* A set that has only been given a name need not be built for each node. */
static Value *spell_out_set(Value *value, void *program)
{
    Value *definition = value->var && value->members ? value->var->definition : NULL;
    if (!definition || value->var->home != HOME_LOCAL || !value_is_fixed(definition))
        return value;
    return value_rewrite(program, definition, spell_out_set, program);
}

static Value *of_each_node(Program *program, Value *read)
{
    Value *lanes =
        lanes_call(program, CALL_EACH_NODE, read->type == TYPE_BOOL ? TYPE_INT : read->type, read);
    Value *base = read->var->role == ROLE_ITEMS ? read->var->low : value_int(program, 0);
    Value *bases = lanes_call(program, CALL_SPLAT, TYPE_INT, base);
    if (read->type == TYPE_BOOL)
        return value_binary(program, OP_NOT_EQUAL, lanes, bases);
    return value_is(base, 0) ? lanes : value_binary(program, OP_ADD, lanes, bases);
}

/* A mask for each member makes a question about the set one load. */
static void spread_set(Vectoriser *vectoriser, Var *local, Value *set)
{
    Program *program = vectoriser->program;
    SpreadSet *spread = MAP_RECORD(&vectoriser->spread_sets, local, SpreadSet);
    Value *any = VALUE_CALL_OF(program, CALL_ANY_NODE, TYPE_SET, set);
    any->members = set->members;
    spread->superset =
        step_constant(&vectoriser->to, arena_format(program->arena, "%s_in_any", local->name), any);
    spread->masks = program_new_var(program, arena_format(program->arena, "is_%s", local->name),
                                    HOME_LOCAL, TYPE_BOOL);
    spread->masks->form = FORM_LANES;
    spread->masks->dimensions[spread->masks->rank++] = set->members;
    step_declare(&vectoriser->to, spread->masks, NULL);
    step_add(&vectoriser->to, STEP_DO)->value =
        VALUE_CALL_OF(program, CALL_SPREAD_SET, TYPE_INT, value_array(program, spread->masks), set);
}

static void load_state(Vectoriser *vectoriser, Var *local, Var *state)
{
    Program *program = vectoriser->program;
    Builder to = vectoriser->to;
    Value *indices[MAX_RANK] = {0};
    local->form = FORM_LANES;
    if (state->rank) {
        step_declare(&to, local, NULL);
        step_open_elements(&to, state, indices);
        step_assign(&to, value_element(program, local, NODE_SELF, indices),
                    of_each_node(program, value_element(program, state, NODE_A, indices)));
        return;
    }
    Value *read = value_of_node(program, state, NODE_A);
    step_declare(&to, local, of_each_node(program, read));
    if (state->members)
        spread_set(vectoriser, local, read);
}

/* NULL where lanes would be of no use. */
static Procedure *make_batch(Plan *plan, const Procedure *bound, bool *has_reals)
{
    Program *program = plan->program;
    Procedure *procedure = procedure_copy(program, bound);
    Steps body = procedure->body;
    Batch batch = {program, .locals.arena = program->arena};
    steps_rewrite(program, &body, spell_out_set, program);
    opt_slice(1, (Steps *[]){&body}, NULL, KEEP_JUMPS | KEEP_CHECKS);
    steps_rewrite(program, &body, read_local, &batch);
    steps_last(&body)->kind = STEP_BOUND;
    Vectoriser vectoriser = {plan,
                             program,
                             {program, &procedure->body, procedure->at},
                             varying_find(program, &body, &batch.seeds),
                             .masks_at.arena = program->arena,
                             .spread_sets.arena = program->arena};
    if (opt_lane_obstacle(&body, &vectoriser.varying, true).reason)
        return NULL;
    for (int i = 0; i < batch.states.count; i++)
        if (type_is_list(batch.states.at[i]->type))
            return NULL;

    procedure->kind = PROCEDURE_BATCH;
    procedure->name = arena_format(program->arena, "batch_%s", bound->name);
    procedure->body = (Steps){0};
    for (int i = 0; i < batch.states.count; i++)
        load_state(&vectoriser, batch.seeds.at[i], batch.states.at[i]);
    *has_reals = lanes_widen_set_loops(&vectoriser, &body, &batch.seeds);
    lanes_push_mask(&vectoriser,
                    lanes_call(program, CALL_SPLAT, TYPE_BOOL, value_bool(program, true)), NULL,
                    false);
    Value *result = body.at[--body.count]->value;
    lanes_vectorise_steps(&vectoriser, &body);
    step_assign(&vectoriser.to, value_read(program, program->engine.bounds),
                lanes_of(&vectoriser, result));
    step_return(&vectoriser.to, value_bool(program, true));
    opt_slice(1, (Steps *[]){&procedure->body}, NULL, KEEP_JUMPS | KEEP_STORES);
    /* It is deeper if its innermost loop has to go lane by lane. */
    return steps_degree(&procedure->body) > steps_degree(&bound->body) ? NULL : procedure;
}

void opt_batches(Plan *plan)
{
    Family *fast = &plan->fast;
    for (int i = 0; plan_tests_dominance_first(plan) && i < fast->bounds.count; i++) {
        const Procedure *bound = fast->bounds.at[i];
        bool has_reals = false;
        Procedure *batch =
            i >= plan->lane_bounds && !bound->checked && steps_degree(&bound->body) > 1
                ? make_batch(plan, bound, &has_reals)
                : NULL;
        PUSH(plan->program->arena, fast->batches, batch);
        plan->has_batches |= batch != NULL;
        plan->real_batches |= batch && has_reals;
    }
}
