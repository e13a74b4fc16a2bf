/* A list or a set that one loop builds and others only loop over is never built: they loop over
 * what it was built from. Without a list of its own for each child, such a loop can run in lanes.
 */
#include "opt/passes.h"

enum {
    MOST_DISTANCE = 64 /* in steps, from building it to its last use */
};

typedef struct {
    Program *program;
    const Procedure *procedure;
    Effects whole;
    bool changed;
} Forwarder;

typedef struct {
    Var *collection;
    Step *loop;
    Step *add;
    bool is_costly; /* so that it is only worth doing once */
    Steps consumers;
} Producer;

static Value *element_of(const Step *add)
{
    return add->kind == STEP_PUSH ? add->value : add->value->operands.at[1]->operands.at[0];
}

/* A set is only in the order of its loop if it collects that loop's own members. */
static bool adds_own_member(const Producer *producer)
{
    const Step *add = producer->add;
    const Value *domain = producer->loop->value;
    return (!domain || domain->members) && value_is_operator(add->value, OP_UNION) &&
           value_equal(add->value->operands.at[0], add->target) &&
           add->value->operands.at[1]->kind == VALUE_SINGLE &&
           value_is_read_of(element_of(add), producer->loop->var);
}

static bool may_fail(const Value *value, void *procedure)
{
    return value_can_fail(procedure, value);
}

static bool is_producer(const Forwarder *forwarder, Producer *producer, const Effects *effects)
{
    const Usage *usage = effects_usage(effects, producer->collection);
    Step *loop = producer->loop;
    producer->add = steps_last(step_innermost(loop));
    if (!producer->add || producer->add != usage->write || effects_jump(effects) ||
        steps_exit_from(&loop->body, loop) ||
        effects_write_outside(effects, producer->collection) ||
        effects_usage(&forwarder->whole, producer->collection)->writes != 1)
        return false;
    if (forwarder->procedure->checked &&
        (effects->checks || step_search_values(loop, may_fail, (void *)forwarder->procedure)))
        return false;
    bool is_set = producer->collection->members != NULL;
    producer->is_costly =
        steps_degree(&loop->body) > 0 || (is_set && loop->body.at[0] != producer->add);
    return usage->reads == is_set &&
           (is_set ? adds_own_member(producer) : producer->add->kind == STEP_PUSH);
}

static bool find_consumers(const Forwarder *forwarder, Producer *producer, const Steps *steps,
                           bool is_repeated)
{
    for (int i = 0; i < steps->count; i++) {
        Step *step = steps->at[i];
        if (step->kind == STEP_FOR && step->value &&
            value_is_read_of(step->value, producer->collection)) {
            if (producer->is_costly && (is_repeated || producer->consumers.count))
                return false;
            PUSH(forwarder->program->arena, producer->consumers, step);
        }
        if (!find_consumers(forwarder, producer, &step->body, is_repeated || step_is_loop(step)) ||
            !find_consumers(forwarder, producer, &step->otherwise, is_repeated))
            return false;
    }
    return true;
}

static void consume(Program *program, const Producer *producer, Step *consumer)
{
    Copier copier = copier_new(program);
    Step *source = copier_step(&copier, producer->loop);
    Steps *inside = step_innermost(source);
    Builder builder = {program, inside, consumer->at};
    Var *member = consumer->var;
    member->low = member->high = NULL;
    step_declare(&builder, member, element_of(inside->at[--inside->count]));
    steps_append(&builder, &consumer->body);
    source->reversed = consumer->reversed != (source->reversed && !producer->collection->members);
    source->at = consumer->at;
    *consumer = *source;
}

static bool forward(Forwarder *forwarder, Steps *steps, int at)
{
    Program *program = forwarder->program;
    const Step *declaration = steps->at[at];
    Producer producer = {.collection = declaration->var, .loop = steps->at[at + 1]};
    if (declaration->kind != STEP_DECLARE || !declaration->value ||
        producer.loop->kind != STEP_FOR ||
        (declaration->value->kind != VALUE_EMPTY &&
         !value_is_call(declaration->value, CALL_LIST_NEW)))
        return false;
    Effects building = effects_of_step(program, producer.loop);
    if (!is_producer(forwarder, &producer, &building))
        return false;
    int uses = effects_usage(&forwarder->whole, producer.collection)->reads -
               effects_usage(&building, producer.collection)->reads;
    for (int i = at + 2; producer.consumers.count < uses; i++) {
        if (i == steps->count || i > at + MOST_DISTANCE)
            return false;
        Effects later = effects_of_step(program, steps->at[i]);
        if (effects_interfere(&later, &building) ||
            !find_consumers(forwarder, &producer, &(Steps){&steps->at[i], 1, 0}, false))
            return false;
    }
    for (int i = producer.consumers.count - 1; i >= 0; i--)
        consume(program, &producer, producer.consumers.at[i]);
    steps_splice(program, steps, at, 2, NULL);
    return true;
}

static void forward_in(Steps *steps, void *context)
{
    Forwarder *forwarder = context;
    /* Last first: forwarding one may copy a use of another, and then the counts are stale. */
    for (int at = steps->count - 2; at >= 0; at--) {
        if (at + 1 < steps->count && forward(forwarder, steps, at)) {
            forwarder->changed = true;
            forwarder->whole = effects_of(forwarder->program, &forwarder->procedure->body);
        }
    }
}

bool opt_forward(Plan *plan, Procedure *procedure)
{
    Forwarder forwarder = {plan->program, procedure, effects_of(plan->program, &procedure->body),
                           false};
    steps_visit_lists(&procedure->body, forward_in, &forwarder);
    return forwarder.changed;
}
