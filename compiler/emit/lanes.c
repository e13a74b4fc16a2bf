/* A screen as C: one run for a whole vector of children. Where they part ways, a mask says which of
 * them each step is for. */
#include "emit/lanes.h"

#include "analysis/passes.h"

static const char *push_mask(Writer *writer, const char *value, const Step *owner, bool is_round)
{
    Mask mask = {fresh(writer, owner && !is_round ? "looping" : "mask"), owner, is_round};
    line(writer, "%s %s = %s;", lane_type(writer, TYPE_BOOL), mask.name, value);
    PUSH(writer->arena, writer->lanes->masks, mask);
    return mask.name;
}

static const char *any(Writer *writer, const char *mask)
{
    return lane_call(writer, "any", mask);
}

static const char *masked(Writer *writer, const Value *condition)
{
    const char *code = operand(writer, lane_code(writer, condition), BINDS_UNARY);
    return format(writer, "%s & %s", current_mask(writer), code);
}

static void return_if_none_alive(Writer *writer)
{
    line(writer, "if (!%s) {", any(writer, "alive"));
    line(writer, "return true;");
    line(writer, "}");
}

/* The children in `leaving` take the exit, or are dropped. */
static void leave(Writer *writer, const Step *step, const char *leaving)
{
    const Lanes *lanes = writer->lanes;
    const char *gone = fresh(writer, "gone");
    line(writer, "const %s %s = %s;", lane_type(writer, TYPE_BOOL), gone, leaving);
    for (int i = lanes->masks.count - 1; i >= 0; i--) {
        const Mask *mask = &lanes->masks.at[i];
        line(writer, "%s &= ~%s;", mask->name, gone);
        if (step->kind == STEP_EXIT && mask->owner == step->exited && mask->is_round == step->again)
            return;
    }
    return_if_none_alive(writer);
}

static bool leaves_by_mask(const Step *step)
{
    return step->kind == STEP_DROP || (step->kind == STEP_EXIT && step->exited->varying);
}

static void write_masked(Writer *writer, const Steps *steps, const char *mask)
{
    /* Without a child to run them, a check might fail for nothing, and a loop is a waste. */
    bool is_guarded = steps_degree(steps) > 0 || steps_contain(steps, STEP_CHECK);
    line(writer, "{");
    const char *name = push_mask(writer, mask, NULL, false);
    if (is_guarded)
        line(writer, "if (%s) {", any(writer, name));
    else
        line(writer, "(void)%s;", name);
    write_steps(writer, steps);
    if (is_guarded)
        line(writer, "}");
    line(writer, "}");
    writer->lanes->masks.count--;
}

static void write_if(Writer *writer, const Step *step)
{
    const char *taken = masked(writer, step->value);
    if (!step->otherwise.count && step->body.count == 1 && leaves_by_mask(step->body.at[0])) {
        leave(writer, step->body.at[0], taken);
        return;
    }
    if (!step->otherwise.count) {
        write_masked(writer, &step->body, taken);
        return;
    }
    const char *yes = fresh(writer, "taken");
    line(writer, "const %s %s = %s;", lane_type(writer, TYPE_BOOL), yes, taken);
    write_masked(writer, &step->body, yes);
    write_masked(writer, &step->otherwise, format(writer, "%s & ~%s", current_mask(writer), yes));
}

static void write_round(Writer *writer, const Step *loop)
{
    Program *program = writer->program;
    const char *round = current_mask(writer);
    if (loop->kind == STEP_BLOCK) {
        line(writer, "(void)%s;", round);
        write_steps(writer, &loop->body);
        return;
    }
    line(writer, "if (!%s) {", any(writer, round));
    write_exit(writer, loop, false);
    line(writer, "}");
    Value *inside = value_bool(program, true);
    Value *at = value_read(program, loop->var);
    if (loop->first && value_varies(loop->first))
        inside = value_binary(program, OP_LESS_EQUAL, loop->first, at);
    if (loop->last && value_varies(loop->last))
        inside = value_binary(program, OP_AND, inside,
                              value_binary(program, OP_LESS_EQUAL, at, loop->last));
    line(writer, "(void)%s;",
         push_mask(writer, value_is(inside, true) ? round : masked(writer, inside), loop, true));
    write_steps(writer, &loop->body);
    writer->lanes->masks.count--;
}

/* The outermost of the children's own ends, if they differ; else NULL. */
static const char *widest_end(Writer *writer, const Value *end, int sign)
{
    if (!end || !value_varies(end))
        return NULL;
    const char *name = fresh(writer, sign > 0 ? "from" : "to");
    const char *ends = lane_code(writer, end).text;
    line(writer, "const int64_t %s = %s;", name,
         lane_call(writer, "extreme",
                   format(writer, "%s, %s, %d", current_mask(writer), ends, sign)));
    return name;
}

static void write_varying_loop(Writer *writer, const Step *loop)
{
    const char *first = widest_end(writer, loop->first, 1);
    const char *last = widest_end(writer, loop->last, -1);
    push_mask(writer, current_mask(writer), loop, false);
    write_loop(writer, loop, first, last, write_round);
    writer->lanes->masks.count--;
}

static void write_declaration(Writer *writer, const Step *step)
{
    Var *var = step->var;
    const char *type = lane_type(writer, var->type);
    if (var->rank) {
        const char *count = element_count(writer, var, false);
        line(writer, "%s *%s = lanes_array(thread, &%s, %s);", type, var->name, scratch(writer),
             count);
    } else {
        const char *value = lane_code(writer, step->value).text;
        line(writer, "%s%s %s = %s;", var->is_mutable ? "" : "const ", type, var->name, value);
    }
    keep_quiet_about(writer, var);
    PUSH(writer->arena, writer->lanes->declared, ((Declared){var, writer->lanes->masks.count}));
}

/* Whether children that skip this step will see the variable again. */
static bool must_mask(const Writer *writer, const Var *var)
{
    const Lanes *lanes = writer->lanes;
    const Declared *declared = lanes->declared.at;
    while (declared->var != var)
        declared++;
    return lanes->masks.count > declared->masks;
}

static void write_assignment(Writer *writer, const Step *step)
{
    const Value *target = step->target;
    Code value = lane_code(writer, step->value);
    if (value_varies(flat_position(writer->program, target, -1))) {
        const char *stored = fresh(writer, "stored");
        line(writer, "const %s %s = %s;", lane_type(writer, target->type), stored, value.text);
        open_each_lane(writer);
        line(writer, "%s[lane] = %s[lane];", element(writer, target, NULL), stored);
        line(writer, "}");
    } else if (!value_equal(target, step->value)) {
        const char *place = element(writer, target, NULL);
        line(writer, "%s = %s;", place,
             must_mask(writer, target->var)
                 ? lane_select(writer, target->type, current_mask(writer), value.text, place)
                 : value.text);
    }
}

static void write_bound(Writer *writer, const Value *value)
{
    const char *code = lane_code(writer, value).text;
    if (writer->lanes->has_bound) {
        line(writer, "bound = %s;", lane_call(writer, "max", format(writer, "bound, %s", code)));
    } else {
        line(writer, "screened->generated = %s;", lane_call(writer, "bits", "alive"));
        line(writer, "%s bound = %s;", lane_type(writer, TYPE_INT), code);
    }
    writer->lanes->has_bound = true;
    line(writer, "alive &= %s;",
         lane_call(writer, "less",
                   format(writer, "bound, %s", lane_call(writer, "cutoff", "cutoff"))));
}

static bool write_varying_step(Writer *writer, const Step *step)
{
    switch (step->kind) {
    case STEP_DECLARE:
    case STEP_ASSIGN:
        if (!step_written(step)->varying)
            return false;
        (step->kind == STEP_DECLARE ? write_declaration : write_assignment)(writer, step);
        return true;
    case STEP_CHECK:
        if (!value_varies(step->value))
            return false;
        line(writer, "if (%s) {",
             any(writer, masked(writer, value_unary(writer->program, OP_NOT, step->value))));
        line(writer, "return false;");
        line(writer, "}");
        return true;
    default:
        if (step->varying)
            (step->kind == STEP_IF ? write_if : write_varying_loop)(writer, step);
        return step->varying;
    }
}

bool write_lane_step(Writer *writer, const Step *step)
{
    if (leaves_by_mask(step)) {
        leave(writer, step, current_mask(writer));
    } else if (step->kind == STEP_BOUND) {
        write_bound(writer, step->value);
        const Steps *all = &writer->procedure->body;
        if (step != all->at[all->count - 1] && steps_degree(all) > 0)
            return_if_none_alive(writer);
    } else {
        return write_varying_step(writer, step);
    }
    return true;
}

static void write_screen_body(Writer *writer, const void *context)
{
    const Procedure *screen = context;
    Lanes lanes = {.bits = writer->kernel->bits};
    writer->lanes = &lanes;
    PUSH(writer->arena, lanes.masks, ((Mask){"alive", NULL, false}));
    const char *first = format(writer, "%s + at", scalar(writer, writer->program->items->first));
    line(writer, "%s alive = %s;", lane_type(writer, TYPE_BOOL),
         lane_call(writer, "mask", "children"));
    line(writer, "const %s %s = %s;", lane_type(writer, TYPE_INT), screen->item->name,
         lane_call(writer, "count_from", first));
    keep_quiet_about(writer, screen->item);
    write_steps(writer, &screen->body);
    line(writer, "screened->alive = %s;", lane_call(writer, "bits", "alive"));
    line(writer, lanes.has_bound ? "memcpy(bounds, &bound, sizeof bound);"
                                 : "screened->generated = screened->alive;");
    line(writer, "return true;");
    writer->lanes = NULL;
}

void write_screen(Writer *writer, const Procedure *screen)
{
    if (!screen)
        return;
    writer->procedure = screen;
    line(writer, "/* The children from item `at` on, one in each lane. */");
    write_function(
        writer,
        format(writer,
               "BBP_INLINE bool %s_%s(BbpThread *thread, const BbpNode *parent, int64_t at, "
               "uint64_t children,\n    BbpCost cutoff, Screened *screened, void *bounds)",
               screen->name, writer->kernel->name),
        write_screen_body, screen);
}
