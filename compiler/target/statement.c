/* Steps as C. */
#include "target/writer.h"

static const char *target_code(Writer *writer, const Value *target)
{
    if (target->kind == VALUE_READ)
        return access_element(writer, target, NULL);
    if (target->kind == VALUE_LIST_AT)
        return code_text(writer, target);
    if (value_is_call(target, CALL_LOAD))
        return code_format(writer, "*(Stored%d *)&%s", writer->kernel->bits,
                           code_text(writer, target->operands.at[0]));
    const char *lanes = code_text(writer, target->operands.at[0]);
    return code_format(writer, "%s[%s]", lanes, code_text(writer, target->operands.at[1]));
}

static void write_assignment(Writer *writer, const Value *target, Value *value)
{
    static const char *const signs[] = {[OP_ADD] = "+", [OP_SUBTRACT] = "-", [OP_AND] = "&"};
    if (target->members) {
        write_set_assignment(writer, target, value);
        return;
    }
    if (target->var && target->var->role == ROLE_ITEMS)
        value = value_binary(writer->program, OP_SUBTRACT, value, target->var->low);
    if (target->var && target->var->is_narrow && value->kind == VALUE_EXTREME) {
        write_line(writer, "%s = INT%d_%s;", target_code(writer, target), writer->kernel->bits,
                   value->integer < 0 ? "MIN" : "MAX");
        return;
    }
    bool is_update =
        value->kind == VALUE_OPERATOR && value->form <= FORM_LANES &&
        (value->op == OP_ADD || value->op == OP_SUBTRACT || (value->op == OP_AND && value->form)) &&
        value_equal(value->operands.at[0], target) && target->kind == VALUE_READ &&
        !(writer->procedure->checked && value_may_overflow(value));
    const char *code = code_text(writer, is_update ? value->operands.at[1] : value);
    write_line(writer, "%s %s= %s;", target_code(writer, target), is_update ? signs[value->op] : "",
               code);
}

static void write_masked_store(Writer *writer, const Step *store)
{
    const char *element = code_text(writer, store->target->operands.at[0]);
    const char *mask = code_text(writer, store->condition);
    const char *arguments =
        code_format(writer, "&%s, %s, %s", element, mask, code_text(writer, store->value));
    write_line(writer, "%s;", code_lane_call(writer, "store_if", arguments));
}

static void write_declaration(Writer *writer, const Step *step)
{
    Var *var = step->var;
    const char *type = access_type(writer, var);
    if (var->home == HOME_INSTANCE) {
        write_line(writer, "%s = bbp_allocate_or_unwind(thread, (size_t)%s * sizeof(%s));",
                   access_variable(writer, var, NODE_SELF), access_count(writer, var, true), type);
    } else if (!access_needs_room(writer, var)) {
        const char *value =
            (var->members ? code_word(writer, step->value, "0") : code_of(writer, step->value))
                .text;
        write_line(writer, "%s%s %s = %s;", var->is_mutable ? "" : "const ", type,
                   names_declare(writer, var), value);
    } else {
        const char *count = access_count(writer, var, true);
        const char *name = names_declare(writer, var);
        if (var->form && var->members)
            count = code_format(writer, "size_times(%s, 64 / %d)", count, writer->lane_bits);
        if (var->form)
            write_line(writer, "%s *%s = lanes_array(thread, &%s, %s);", type, name,
                       access_scratch(writer), count);
        else if (var->is_narrow)
            write_line(writer, "%s *%s = scratch_take_lines(thread, &%s, %s);", type, name,
                       access_scratch(writer), count);
        else
            write_line(writer, "%s *%s = scratch_take(thread, &%s, %s, sizeof(%s));", type, name,
                       access_scratch(writer), count, type);
        if (step->value)
            write_set_assignment(writer, value_read(writer->program, var), step->value);
    }
}

static void write_push(Writer *writer, const Step *push)
{
    const char *list = code_text(writer, push->target);
    const char *value = code_text(writer, push->value);
    if (push->value->form) {
        const char *arguments =
            code_format(writer, "%s, %s, %s", list, code_text(writer, push->condition), value);
        write_line(writer, "%s.count = %s;", list, code_lane_call(writer, "push", arguments));
        return;
    }
    const char *member = push->value->type == TYPE_REAL ? "real" : "integer";
    bool counts_apart = push->condition || value_reads(push->value, step_written(push));
    write_line(writer, "%s.at[%s.count%s].%s = %s;", list, list, counts_apart ? "" : "++", member,
               value);
    if (counts_apart)
        write_line(writer, "%s.count += %s;", list,
                   push->condition ? code_text(writer, push->condition) : "1");
}

static void write_inside(Writer *writer, const Steps *steps)
{
    int names = writer->function.scope.count;
    write_steps(writer, steps);
    names_close_scope(writer, names);
}

static const char *exit_code(Writer *writer, const Step *exit)
{
    Frame *frame = writer->function.frame;
    bool is_innermost = true;
    for (; frame->step != exit->exited; frame = frame->outer)
        is_innermost &= !step_is_loop(frame->step);
    if (is_innermost && (exit->again || frame->can_break))
        return exit->again ? "continue" : "break";
    *(exit->again ? &frame->repeated : &frame->left) = true;
    return code_format(writer, "goto %s%d", exit->again ? "next" : "done", frame->label);
}

static const char *jump_code(Writer *writer, const Step *jump)
{
    if (jump->kind == STEP_EXIT)
        return exit_code(writer, jump);
    if (jump->kind == STEP_DROP && jump->fate >= FATE_NO_WAY)
        return code_format(writer, "return BBP_NO_WAY + %d", jump->fate - FATE_NO_WAY);
    if (jump->kind == STEP_DROP)
        return jump->fate == FATE_PRUNED ? "return BBP_PRUNED" : "return BBP_INFEASIBLE";
    return code_format(writer, "return %s", code_text(writer, jump->value));
}

static void write_two_forms(Writer *writer, const Step *step)
{
    if (!kernel_has_loop_lanes(writer->kernel)) {
        write_steps(writer, &step->otherwise);
        return;
    }
    write_line(writer, "#if LANE_BYTES");
    if (value_is(step->value, true)) {
        write_steps(writer, &step->body);
        write_line(writer, "#else");
        write_steps(writer, &step->otherwise);
        write_line(writer, "#endif");
        return;
    }
    write_line(writer, "if (%s) {", code_text(writer, step->value));
    write_inside(writer, &step->body);
    write_line(writer, "} else");
    write_line(writer, "#endif");
    write_line(writer, "{");
    write_inside(writer, &step->otherwise);
    write_line(writer, "}");
}

static void write_if(Writer *writer, const Step *step)
{
    const char *condition = code_text(writer, step->value);
    if (step_is_jump(step_conditional(step))) {
        write_line(writer, "if (%s) %s;", condition, jump_code(writer, step->body.at[0]));
        return;
    }
    write_line(writer, "if (%s) {", condition);
    write_inside(writer, &step->body);
    if (step->otherwise.count) {
        write_line(writer, "} else {");
        write_inside(writer, &step->otherwise);
    }
    write_line(writer, "}");
}

static bool takes_scratch(const Value *value, void *context)
{
    (void)context;
    return value->kind == VALUE_CALL &&
           (value->callee == CALL_LIST_NEW || value->callee == CALL_LIST_COPY ||
            value->callee == CALL_PRODUCT);
}

static bool step_takes_scratch(Step *step, void *writer)
{
    return (step->kind == STEP_DECLARE && access_needs_room(writer, step->var)) ||
           step_search_own(step, takes_scratch, NULL);
}

static bool keeps_a_list(Step *step, void *body)
{
    return step->kind == STEP_ASSIGN && type_is_list(step->target->type) &&
           step->target->var->home == HOME_LOCAL && !steps_declare(body, step->target->var);
}

/* Each round frees what the one before took, unless a list may outlive its round. */
static bool rounds_share_scratch(Writer *writer, const Step *loop)
{
    return steps_search(&loop->body, step_takes_scratch, writer) &&
           !steps_search(&loop->body, keeps_a_list, (void *)&loop->body);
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
    if (writer->kernel->is_sized && writer->procedure->is_hot && loop->body.count <= MOST_STEPS &&
        steps_degree(&loop->body) == 0 && kernel_knows(writer->kernel, loop->first, &first) &&
        kernel_knows(writer->kernel, loop->last, &last) && first < last &&
        (uint64_t)last - (uint64_t)first < MOST_ROUNDS)
        write_line(writer, "#pragma GCC unroll %d", MOST_ROUNDS);
}

/* These three return the count of the names that outlive the loop, as working out its ends may
 * declare some before it. */
static int open_range_loop(Writer *writer, const Step *loop)
{
    const char *start = code_text(writer, loop->reversed ? loop->last : loop->first);
    const char *end =
        code_operand(writer, code_of(writer, loop->reversed ? loop->first : loop->last), BINDS_SUM);
    int names = writer->function.scope.count;
    const char *name = names_declare(writer, loop->var);
    ask_to_unroll(writer, loop);
    write_line(writer,
               loop->reversed ? "for (int64_t %s = %s; %s >= %s; %s--) {"
                              : "for (int64_t %s = %s; %s <= %s; %s++) {",
               name, start, name, end, name);
    return names;
}

static void open_counting_loop(Writer *writer, const char *name, const char *count, bool reversed)
{
    if (reversed)
        write_line(writer, "for (int64_t %s = %s - 1; %s >= 0; %s--) {", name, count, name, name);
    else
        write_line(writer, "for (int64_t %s = 0; %s < %s; %s++) {", name, name, count, name);
}

static int open_list_loop(Writer *writer, const Step *loop)
{
    const char *list = code_text(writer, loop->value);
    int names = writer->function.scope.count;
    const char *at = names_fresh(writer, "index");
    open_counting_loop(writer, at, code_format(writer, "%s.count", list), loop->reversed);
    write_line(writer, "const %s %s = %s.at[%s].%s;", access_type(writer, loop->var),
               names_declare(writer, loop->var), list, at,
               loop->value->type == TYPE_REAL_LIST ? "real" : "integer");
    return names;
}

/* Over a set, or the bits of an int. */
static int open_bit_loop(Writer *writer, const Step *loop, bool has_words)
{
    int names = writer->function.scope.count;
    const Range *members = loop->value->members;
    const char *word = has_words ? names_fresh(writer, "word") : "0";
    const char *rest = names_fresh(writer, "rest");
    const char *member =
        code_format(writer, "set_%s(%s)", loop->reversed ? "highest" : "lowest", rest);
    const char *next = loop->reversed ? code_format(writer, "%s ^= SET_BIT(%s)", rest, member)
                                      : code_format(writer, "%s &= %s - 1", rest, rest);
    if (has_words) {
        open_counting_loop(writer, word, access_word_count(writer, members), loop->reversed);
        member = code_format(writer, "64 * %s + %s", word, member);
    }
    const char *bits =
        (members ? code_word(writer, loop->value, word) : code_of(writer, loop->value)).text;
    write_line(writer, "for (uint64_t %s = %s; %s; %s) {", rest, bits, rest, next);
    if (members && !value_is(members->first, 0))
        member = code_format(writer, "%s + %s", member, code_text(writer, members->first));
    write_line(writer, "const int64_t %s = %s;", names_declare(writer, loop->var), member);
    return names;
}

static void write_loop(Writer *writer, const Step *loop)
{
    Scope *function = &writer->function;
    bool has_words = loop->value && loop->value->members && !writer->kernel->one_word;
    Frame frame = {function->frame, loop, ++function->labels, step_is_loop(loop) && !has_words,
                   false,           false};
    const char *start = step_is_loop(loop) && rounds_share_scratch(writer, loop)
                            ? names_fresh(writer, "start")
                            : NULL;
    if (start)
        write_line(writer, "const Scratch %s = %s;", start, access_scratch(writer));
    int names = function->scope.count;
    if (loop->kind != STEP_FOR)
        write_line(writer, loop->kind == STEP_LOOP ? "for (;;) {" : "{");
    else if (!loop->value)
        names = open_range_loop(writer, loop);
    else if (type_is_list(loop->value->type))
        names = open_list_loop(writer, loop);
    else
        names = open_bit_loop(writer, loop, has_words);
    if (start)
        write_line(writer, "scratch = %s;", start);
    if (loop->polls)
        write_line(writer, "STOP_IF_ABORTED(thread);");
    function->frame = &frame;
    write_steps(writer, &loop->body);
    function->frame = frame.outer;
    names_close_scope(writer, names);
    if (frame.repeated)
        write_line(writer, "next%d:;", frame.label);
    for (int i = 0; i <= has_words; i++)
        write_line(writer, "}");
    if (frame.left)
        write_line(writer, "done%d:;", frame.label);
    if (start)
        write_line(writer, "scratch = %s;", start);
}

static void write_check(Writer *writer, const Step *step)
{
    const char *fails = code_text(writer, value_not(writer->program, step->value));
    const char *shown[3];
    for (int i = 0; i < 3; i++) {
        const Value *value = step->shown[i];
        shown[i] = value ? code_text(writer, value) : "0";
        if (value && value->type == TYPE_REAL)
            shown[i] = code_format(writer, "real_bits(%s)", shown[i]);
    }
    write_line(writer, "if (%s) bbp_fail(thread, %d, %s, %s, %s);", fails, step->site, shown[0],
               shown[1], shown[2]);
}

static void write_output(Writer *writer, const Value *value)
{
    Var *var = program_new_var(writer->program, "kept", HOME_LOCAL, value->type);
    var->members = value->members;
    const char *type = value->type == TYPE_BOOL ? "int64_t" : access_type(writer, var);
    write_line(writer, "%s *kept = bbp_allocate_or_unwind(thread, (size_t)%s * sizeof *kept);",
               type, access_count(writer, var, true));
    const char *word = var->members ? code_open_words(writer, var->members) : "0";
    write_line(writer, "kept[%s] = %s;", word,
               var->members ? code_word(writer, value, word).text : code_text(writer, value));
    if (var->members)
        code_close_words(writer);
    write_line(writer, "*output_value = %s;", access_description(writer, var, "kept"));
}

static void write_step(Writer *writer, const Step *step)
{
    switch (step->kind) {
    case STEP_DECLARE:
        write_declaration(writer, step);
        break;
    case STEP_ASSIGN:
        if (step->condition)
            write_masked_store(writer, step);
        else
            write_assignment(writer, step->target, step->value);
        break;
    case STEP_PUSH:
        write_push(writer, step);
        break;
    case STEP_DO:
        write_line(writer, "%s;", code_text(writer, step->value));
        break;
    case STEP_IF:
        (step->has_lanes ? write_two_forms : write_if)(writer, step);
        break;
    case STEP_FOR:
    case STEP_LOOP:
    case STEP_BLOCK:
        write_loop(writer, step);
        break;
    case STEP_CHECK:
        write_check(writer, step);
        break;
    case STEP_COPY:
        write_line(writer, "%sbbp_node_copy(child, parent, %s);",
                   writer->procedure->kind == PROCEDURE_STEP ? "if (child != parent) " : "",
                   access_used_size(writer));
        break;
    case STEP_FETCH:
    case STEP_OPEN:
    case STEP_READ:
        write_data_step(writer, step);
        break;
    default:
        if (writer->procedure->kind == PROCEDURE_OUTPUT && step->kind == STEP_RETURN)
            write_output(writer, step->value);
        else
            write_line(writer, "%s;", jump_code(writer, step));
    }
}

/* The checked code says where each part of a function comes from. */
static void note_place(Writer *writer, const Step *step)
{
    bool is_part = writer->procedure->kind == PROCEDURE_PROOF
                       ? step->kind == STEP_BLOCK
                       : writer->indent == 1 && writer->procedure->checked;
    if (!is_part || !step->at.line || step->at.line == writer->function.noted_line ||
        (step->at.line == writer->procedure->at.line && writer->procedure->item))
        return;
    writer->function.noted_line = step->at.line;
    write_line(writer, "/* %s */", code_place(writer, step->at));
}

void write_steps(Writer *writer, const Steps *steps)
{
    for (int i = 0; i < steps->count; i++) {
        note_place(writer, steps->at[i]);
        write_step(writer, steps->at[i]);
    }
}
