/* Steps as scalar C. */
#include "emit/writer.h"

void keep_quiet_about(Writer *writer, const Var *var)
{
    if (var->mark != writer->used)
        line(writer, "(void)%s;", var->name);
}

/* What is assigned to, which does not count as a use. */
static const char *target_code(Writer *writer, const Value *target, const char *word)
{
    if (target->kind == VALUE_LIST_AT)
        return scalar(writer, target);
    int mark = target->var->mark;
    const char *code = element(writer, target, word);
    if (!target->var->rank)
        target->var->mark = mark;
    return code;
}

static void assign_set(Writer *writer, const Value *target, const Value *set)
{
    bool adds_one = set->kind == VALUE_OPERATOR && set->op == OP_UNION &&
                    value_equal(set->operands.at[0], target) &&
                    set->operands.at[1]->kind == VALUE_SINGLE;
    if (adds_one) {
        Value *number = set->operands.at[1]->operands.at[0];
        const char *member =
            scalar(writer, value_binary(writer->program, OP_SUBTRACT, number, set->members->first));
        line(writer, "%s |= SET_BIT(%s);",
             target_code(writer, target, format(writer, "((%s) >> 6)", member)), member);
        return;
    }
    const char *word = open_words(writer, target->members);
    const char *value = set_word(writer, set, word);
    line(writer, "%s = %s;", target_code(writer, target, word), value);
    close_words(writer);
}

static void write_assignment(Writer *writer, const Value *target, const Value *value)
{
    if (value_equal(target, value))
        return;
    if (target->type == TYPE_SET) {
        assign_set(writer, target, value);
        return;
    }
    const char *code = scalar(writer, value);
    line(writer, "%s = %s;", target_code(writer, target, NULL), code);
}

static bool needs_room(const Writer *writer, const Var *var)
{
    return var->rank || (var->type == TYPE_SET && !writer->kernel->one_word);
}

static void write_declaration(Writer *writer, const Step *step)
{
    Var *var = step->var;
    const char *type = element_type(writer->kernel, var);
    if (var->home == HOME_INSTANCE) {
        line(writer, "instance->%s = bbp_allocate_or_unwind(thread, (size_t)%s * sizeof(%s));",
             var->name, element_count(writer, var, true), type);
        return;
    }
    if (needs_room(writer, var)) {
        const char *count = element_count(writer, var, true);
        line(writer, "%s *%s = scratch_take(thread, &%s, %s, sizeof(%s));", type, var->name,
             scratch(writer), count, type);
        if (step->value)
            assign_set(writer, value_read(writer->program, var), step->value);
    } else {
        const char *value = var->type == TYPE_SET ? set_word(writer, step->value, "0")
                                                  : scalar(writer, step->value);
        line(writer, "%s%s %s = %s;", var->is_mutable ? "" : "const ", type, var->name, value);
    }
    keep_quiet_about(writer, var);
}

/* Pushes unless the condition, if there is one, is false. A list has room for one element more than
 * it will hold, so the store need not wait for a branch that is hard to predict. */
static void write_push(Writer *writer, const Step *push, const Value *condition)
{
    const char *list = variable(writer, push->var, NODE_SELF);
    const char *value = scalar(writer, push->value);
    const char *member = push->var->type == TYPE_REAL_LIST ? "real" : "integer";
    line(writer, "%s.at[%s.count%s].%s = %s;", list, list, condition ? "" : "++", member, value);
    if (condition)
        line(writer, "%s.count += %s;", list, scalar(writer, condition));
}

static bool is_call_or_may_overflow(const Value *value, void *context)
{
    (void)context;
    return value->kind == VALUE_CALL || value_may_overflow(value);
}

static void write_if(Writer *writer, const Step *step)
{
    const Step *only = step->body.count == 1 && !step->otherwise.count ? step->body.at[0] : NULL;
    if (only && only->kind == STEP_PUSH &&
        !value_search(only->value, is_call_or_may_overflow, NULL)) {
        write_push(writer, only, step->value);
        return;
    }
    line(writer, "if (%s) {", scalar(writer, step->value));
    write_steps(writer, &step->body);
    if (step->otherwise.count) {
        line(writer, "} else {");
        write_steps(writer, &step->otherwise);
    }
    line(writer, "}");
}

static bool takes_scratch(const Value *value, void *context)
{
    (void)context;
    return value->kind == VALUE_CALL &&
           (value->callee == CALL_LIST_NEW || value->callee == CALL_LIST_COPY);
}

static bool step_takes_scratch(Step *step, void *writer)
{
    return (step->kind == STEP_DECLARE && needs_room(writer, step->var)) ||
           step_search_own(step, takes_scratch, NULL);
}

static bool declares(Step *step, void *var)
{
    return step->kind == STEP_DECLARE && step->var == var;
}

static bool keeps_a_list(Step *step, void *body)
{
    return step->kind == STEP_ASSIGN && type_is_list(step->target->type) &&
           step->target->var->home == HOME_LOCAL &&
           !steps_search(body, declares, step->target->var);
}

/* Each round frees what the one before took, unless a list may outlive its round. */
static bool rounds_share_scratch(Writer *writer, const Step *loop)
{
    return steps_search(&loop->body, step_takes_scratch, writer) &&
           !steps_search(&loop->body, keeps_a_list, (void *)&loop->body);
}

/* A proved procedure ends soon. In any other, a time limit must be able to stop a long loop. */
static bool may_run_long(const Writer *writer, const Step *loop)
{
    if (!writer->procedure->checked)
        return false;
    bool ends_with_a_size = loop->last && loop->last->var && loop->last->var->is_size;
    return loop->kind == STEP_LOOP || steps_degree(&loop->body) > 0 ||
           (loop->last && (writer->loading || !ends_with_a_size));
}

/* The innermost loops of the hot path, where a known size makes them short. */
static void ask_to_unroll(Writer *writer, const Step *loop)
{
    enum {
        MOST_ROUNDS = 32,
        MOST_STEPS = 8
    };
    int64_t first = 0;
    int64_t last = 0;
    if (writer->kernel->sizes && writer->procedure->is_hot && loop->body.count <= MOST_STEPS &&
        steps_degree(&loop->body) == 0 &&
        kernel_knows(writer->program, writer->kernel, loop->first, &first) &&
        kernel_knows(writer->program, writer->kernel, loop->last, &last) && first < last &&
        (uint64_t)last - (uint64_t)first < MOST_ROUNDS)
        line(writer, "#pragma GCC unroll %d", MOST_ROUNDS);
}

static void open_span_loop(Writer *writer, const Step *loop, const char *first, const char *last)
{
    const char *name = loop->var->name;
    ask_to_unroll(writer, loop);
    first = first ? first : scalar(writer, loop->first);
    last = last ? last : scalar(writer, loop->last);
    if (loop->reversed)
        line(writer, "for (int64_t %s = %s; %s >= %s; %s--) {", name, last, name, first, name);
    else
        line(writer, "for (int64_t %s = %s; %s <= %s; %s++) {", name, first, name, last, name);
}

static void open_counting_loop(Writer *writer, const char *name, const char *count, bool reversed)
{
    if (reversed)
        line(writer, "for (int64_t %s = %s - 1; %s >= 0; %s--) {", name, count, name, name);
    else
        line(writer, "for (int64_t %s = 0; %s < %s; %s++) {", name, name, count, name);
}

static void open_list_loop(Writer *writer, const Step *loop)
{
    const char *list = scalar(writer, loop->value);
    const char *at = fresh(writer, "at");
    open_counting_loop(writer, at, format(writer, "%s.count", list), loop->reversed);
    line(writer, "const %s %s = %s.at[%s].%s;", element_type(writer->kernel, loop->var),
         loop->var->name, list, at, loop->value->type == TYPE_REAL_LIST ? "real" : "integer");
    keep_quiet_about(writer, loop->var);
}

static void open_set_loop(Writer *writer, const Step *loop)
{
    const Range *members = loop->value->members;
    const char *word = writer->kernel->one_word ? "0" : fresh(writer, "word");
    const char *rest = fresh(writer, "rest");
    Code member =
        primary(format(writer, "set_%s(%s)", loop->reversed ? "highest" : "lowest", rest));
    const char *next = loop->reversed ? format(writer, "%s ^= SET_BIT(%s)", rest, member.text)
                                      : format(writer, "%s &= %s - 1", rest, rest);
    if (!writer->kernel->one_word) {
        open_counting_loop(writer, word, word_count(writer, members), loop->reversed);
        member.text = format(writer, "64 * %s + %s", word, member.text);
    }
    line(writer, "for (uint64_t %s = %s; %s; %s) {", rest, set_word(writer, loop->value, word),
         rest, next);
    if (!value_is(members->first, 0))
        member.text = format(writer, "%s + %s", member.text, scalar(writer, members->first));
    line(writer, "const int64_t %s = %s;", loop->var->name, member.text);
    keep_quiet_about(writer, loop->var);
}

void write_loop(Writer *writer, const Step *loop, const char *first, const char *last,
                void (*body)(Writer *writer, const Step *loop))
{
    bool over_set = loop->value && loop->value->type == TYPE_SET;
    bool is_nested = over_set && !writer->kernel->one_word;
    Frame frame = {writer->frame, loop, ++writer->numbers, step_is_loop(loop) && !is_nested,
                   false,         false};
    const char *start =
        step_is_loop(loop) && rounds_share_scratch(writer, loop) ? fresh(writer, "start") : NULL;
    if (start)
        line(writer, "const Scratch %s = %s;", start, scratch(writer));
    if (loop->kind != STEP_FOR)
        line(writer, loop->kind == STEP_LOOP ? "for (;;) {" : "{");
    else if (over_set)
        open_set_loop(writer, loop);
    else if (loop->value)
        open_list_loop(writer, loop);
    else
        open_span_loop(writer, loop, first, last);
    if (start)
        line(writer, "scratch = %s;", start);
    if (step_is_loop(loop) && may_run_long(writer, loop))
        line(writer, "STOP_IF_ABORTED(thread);");
    writer->frame = &frame;
    body(writer, loop);
    writer->frame = frame.outer;
    if (frame.repeated)
        line(writer, "next%d:;", frame.label);
    for (int i = 0; i <= is_nested; i++)
        line(writer, "}");
    if (frame.left)
        line(writer, "done%d:;", frame.label);
    if (start)
        line(writer, "scratch = %s;", start);
}

static void write_body(Writer *writer, const Step *loop)
{
    write_steps(writer, &loop->body);
}

void write_exit(Writer *writer, const Step *exited, bool again)
{
    Frame *frame = writer->frame;
    bool is_innermost = true;
    for (; frame->step != exited; frame = frame->outer)
        is_innermost &= !step_is_loop(frame->step);
    if (is_innermost && (again || frame->can_break)) {
        line(writer, again ? "continue;" : "break;");
        return;
    }
    *(again ? &frame->repeated : &frame->left) = true;
    line(writer, "goto %s%d;", again ? "next" : "done", frame->label);
}

static void write_check(Writer *writer, const Step *step)
{
    line(writer, "if (%s) {", scalar(writer, value_unary(writer->program, OP_NOT, step->value)));
    const char *shown[3];
    for (int i = 0; i < 3; i++) {
        const Value *value = step->shown[i];
        shown[i] = value ? scalar(writer, value) : "0";
        if (value && value->type == TYPE_REAL)
            shown[i] = format(writer, "real_bits(%s)", shown[i]);
    }
    if (writer->lanes)
        line(writer, "return false;");
    else
        line(writer, "bbp_fail(thread, %d, %s, %s, %s); /* line %d */", step->site, shown[0],
             shown[1], shown[2], step->at.line);
    line(writer, "}");
}

static void write_output(Writer *writer, const Value *value)
{
    Var *var = program_new_var(writer->program, "kept", HOME_LOCAL, value->type);
    var->members = value->members;
    const char *type = value->type == TYPE_BOOL ? "int64_t" : element_type(writer->kernel, var);
    line(writer, "%s *kept = bbp_allocate_or_unwind(thread, (size_t)%s * sizeof *kept);", type,
         element_count(writer, var, true));
    const char *word = var->members ? open_words(writer, var->members) : "0";
    line(writer, "kept[%s] = %s;", word,
         var->members ? set_word(writer, value, word) : scalar(writer, value));
    if (var->members)
        close_words(writer);
    line(writer, "*value = %s;", value_description(writer, var, "kept"));
}

static int parameter_number(const Writer *writer, const Var *var)
{
    int number = 0;
    while (writer->program->parameters.at[number] != var)
        number++;
    return number;
}

static void take_parameter(Writer *writer, const Var *var, int number)
{
    if (var->rank || var->type == TYPE_SET)
        line(writer, "instance->%s = given[%d].elements;", var->name, number);
    else
        line(writer, "instance->%s = *(%s *)given[%d].elements;", var->name,
             element_type(writer->kernel, var), number);
}

static void write_parameter(Writer *writer, const Step *step)
{
    int number = parameter_number(writer, step->var);
    fetch(writer, "given",
          format(writer, "BbpValue given[%d];", writer->program->parameters.count));
    line(writer, "given[%d] = %s;", number, value_description(writer, step->var, NULL));
    const char *call =
        format(writer, "%s(thread, data, %d, &given[%d])",
               step->kind == STEP_OPEN ? "bbp_layout_open" : "bbp_data_get", number, number);
    line(writer, step->body.count ? "if (%s) {" : "%s;", call);
    take_parameter(writer, step->var, number);
    if (step->body.count) {
        line(writer, "} else {");
        write_steps(writer, &step->body);
        line(writer, "}");
    }
}

static void write_read(Writer *writer, const Value *target)
{
    if (!target) {
        line(writer, "bbp_layout_skip(thread, data);");
        return;
    }
    int number = parameter_number(writer, target->var);
    if (target->kind == VALUE_ARRAY && target->var->rank)
        line(writer, "bbp_layout_read_all(thread, data, %d); /* %s */", number,
             target->var->symbol->name);
    else
        line(writer, "bbp_layout_read(thread, data, %d, %s); /* %s */", number,
             scalar(writer, flat_position(writer->program, target, -1)), target->var->symbol->name);
    if (!target->var->rank)
        take_parameter(writer, target->var, number);
}

static void write_step(Writer *writer, const Step *step)
{
    switch (step->kind) {
    case STEP_DECLARE:
        write_declaration(writer, step);
        break;
    case STEP_ASSIGN:
        write_assignment(writer, step->target, step->value);
        break;
    case STEP_PUSH:
        write_push(writer, step, NULL);
        break;
    case STEP_IF:
        write_if(writer, step);
        break;
    case STEP_FOR:
    case STEP_LOOP:
    case STEP_BLOCK:
        write_loop(writer, step, NULL, NULL, write_body);
        break;
    case STEP_EXIT:
        write_exit(writer, step->exited, step->again);
        break;
    case STEP_CHECK:
        write_check(writer, step);
        break;
    case STEP_RETURN:
        if (writer->is_output)
            write_output(writer, step->value);
        else
            line(writer, "return %s;", scalar(writer, step->value));
        break;
    case STEP_DROP:
        line(writer, "return %s;", step->fate == FATE_PRUNED ? "BBP_PRUNED" : "BBP_INFEASIBLE");
        break;
    case STEP_COPY:
        line(writer, "%snode_copy(child, parent, %s);",
             writer->procedure->may_work_in_place ? "if (child != parent) " : "",
             node_size(writer));
        break;
    case STEP_FETCH:
    case STEP_OPEN:
        write_parameter(writer, step);
        break;
    case STEP_READ:
        write_read(writer, step->target);
        break;
    case STEP_BOUND: /* only screens have these */
        break;
    }
}

void write_steps(Writer *writer, const Steps *steps)
{
    for (int i = 0; i < steps->count; i++) {
        const Step *step = steps->at[i];
        if (step->comment)
            line(writer, "/* %s */", step->comment);
        if (!writer->lanes || !write_lane_step(writer, step))
            write_step(writer, step);
    }
}
