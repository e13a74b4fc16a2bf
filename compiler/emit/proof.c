/* The fast procedures once more, on spans of numbers: the proof of width of abi/builtin.h. Sets and
 * bools are not followed. A list is the span of its elements and the span of its length. */
#include "emit/writer.h"

typedef enum {
    PART_NUMBER, /* or a list's elements */
    PART_LENGTH,
} Part;

static const char *span(Writer *writer, const Value *value, Part part);

static bool is_followed(TypeKind type)
{
    return type != TYPE_BOOL && type != TYPE_SET;
}

static int parts_of(TypeKind type)
{
    return is_followed(type) + type_is_list(type);
}

/* Where the report will say that an int came from. */
static int site_of(Writer *writer, const Value *value, Part part)
{
    if (part == PART_NUMBER && (value->type == TYPE_REAL || value->type == TYPE_REAL_LIST))
        return -1;
    if (value_may_overflow(value))
        return overflow_site(writer->program, value);
    Location at = value->var && value->var->symbol ? value->var->symbol->at : writer->procedure->at;
    return program_site(writer->program, at.line ? at : writer->program->model->permuted->at, "");
}

static const char *between(Writer *writer, int site, const char *low, const char *high)
{
    return format(writer, "bbp_interval(proof, %d, %s, %s)", site, low, high);
}

static const char *apply(Writer *writer, int site, const char *op, const char *a, const char *b)
{
    return format(writer, "bbp_interval_apply(proof, %d, BBP_INTERVAL_%s, %s, %s)", site, op, a, b);
}

static bool reads_local(const Value *value, void *context)
{
    (void)context;
    return value->var && value->var->home != HOME_INSTANCE;
}

/* Whether each element has a span of its own; else one span stands for all. */
static bool is_spread(const Var *var)
{
    for (int i = 0; i < var->rank; i++)
        if (value_search(var->dimensions[i]->first, reads_local, NULL) ||
            value_search(var->dimensions[i]->count, reads_local, NULL))
            return false;
    return var->rank && !type_is_list(var->type);
}

static const char *span_name(Writer *writer, const Var *var, Part part)
{
    const char *name = format(writer, "%s%s", var->name, part == PART_LENGTH ? "_length" : "");
    if (var->home == HOME_INSTANCE) {
        const char *elements = format(writer, "%sinstance->%s", var->rank ? "" : "&", var->name);
        return fetch(
            writer, name,
            format(writer, "BbpIntervalTable %s = {.elements = %s, .count = %s, .type = %s%s};",
                   name, elements, element_count(writer, var, false), runtime_type(var->type),
                   part == PART_LENGTH ? ", .lengths = true" : ""));
    }
    if (!is_spread(var))
        return name;
    name = format(writer, "%s_spans%d", name, var->serial);
    return fetch(writer, name, format(writer, "BbpIntervalArray %s = {NULL, 0};", name));
}

/* Looks at the numbers inside a value whose own span is of no use. */
static void visit(Writer *writer, const Value *value)
{
    if (!value || (value->kind == VALUE_READ && !value->operands.count &&
                   value->var->home != HOME_INSTANCE && value->var->role == ROLE_PLAIN))
        return;
    if (value->kind == VALUE_CALL && value->callee == CALL_COST_OF_REAL)
        visit(writer, value->operands.at[0]);
    else if (is_followed(value->type))
        line(writer, "(void)%s;", span(writer, value, PART_NUMBER));
    else
        for (int i = 0; i < value->operands.count; i++)
            visit(writer, value->operands.at[i]);
}

static const char *position(Writer *writer, const Value *read)
{
    const char *at = "origin";
    for (int i = 0; i < read->operands.count; i++) {
        if (read->var->home != HOME_INSTANCE && !is_spread(read->var)) {
            visit(writer, read->operands.at[i]);
            continue;
        }
        const Range *range = read->var->dimensions[i];
        const char *index = span(writer, read->operands.at[i], PART_NUMBER);
        const char *first = scalar(writer, range->first);
        at = format(writer, "bbp_interval_index(%s, %s, %s, %s)", at, index, first,
                    scalar(writer, range->count));
    }
    return at;
}

static const char *read_span(Writer *writer, const Value *read, Part part)
{
    const Var *var = read->var;
    int site = site_of(writer, read, part);
    if (var->role == ROLE_HEAD || var->role == ROLE_DEPTH || var->role == ROLE_ITEMS) {
        visit(writer, var->rank ? read->operands.at[0] : NULL);
        return between(writer, site, "0", scalar(writer, writer->program->items->count));
    }
    if (var->role == ROLE_PRESORTED) { /* not there yet, but some members of a range */
        const char *low = scalar(writer, var->low);
        const char *high = scalar(writer, var->high);
        return part == PART_LENGTH
                   ? between(writer, site, "0",
                             format(writer, "(double)%s - (double)%s + 1", high, low))
                   : between(writer, site, low, high);
    }
    const char *at = position(writer, read);
    const char *name = span_name(writer, var, part);
    if (var->home == HOME_INSTANCE)
        return format(writer, "bbp_interval_look_up(proof, %d, &%s, %s)", site, name, at);
    return is_spread(var) ? format(writer, "bbp_interval_get(proof, &%s, %s)", name, at) : name;
}

static const char *operator_span(Writer *writer, const Value *value)
{
    static const char *const names[] = {
        [OP_NEGATE] = "NEGATE",
        [OP_ABS] = "ABS",
        [OP_FLOOR] = "ROUND",
        [OP_CEIL] = "ROUND",
        [OP_ROUND] = "ROUND",
        [OP_SQRT] = "SQRT",
        [OP_ADD] = "ADD",
        [OP_SUBTRACT] = "SUBTRACT",
        [OP_MULTIPLY] = "MULTIPLY",
        [OP_DIVIDE] = "DIVIDE",
        [OP_FLOOR_DIVIDE] = "FLOOR_DIVIDE",
        [OP_MODULO] = "MODULO",
        [OP_MIN] = "MIN",
        [OP_MAX] = "MAX",
    };
    const Value *first = value->operands.at[0];
    int site = site_of(writer, value, PART_NUMBER);
    if (first->type == TYPE_SET) {
        visit(writer, first);
        return between(writer, site, "0", scalar(writer, first->members->count));
    }
    if (value->op == OP_LENGTH || value->op == OP_TO_REAL)
        return span(writer, first, value->op == OP_LENGTH ? PART_LENGTH : PART_NUMBER);
    const char *a = span(writer, first, PART_NUMBER);
    const char *b =
        value->operands.count == 2 ? span(writer, value->operands.at[1], PART_NUMBER) : "origin";
    /* A running min or max may have skipped any term so far, and then takes the next as it is. */
    bool is_running = (value->op == OP_MIN || value->op == OP_MAX) && !value->at.line;
    const Value *last = value->operands.at[value->operands.count - 1];
    if (value->op == OP_DIVIDE && last->kind == VALUE_OPERATOR && last->op == OP_TO_REAL)
        return apply(writer, site, "DIVIDE_BY_INT", a, b);
    return apply(writer, site, is_running ? "EITHER" : names[value->op], a, b);
}

static const char *product_span(Writer *writer, const Value *call)
{
    int site = site_of(writer, call, PART_NUMBER);
    const char *spans[6];
    for (int i = 0; i < 6; i++)
        spans[i] = span(writer, call->operands.at[i], PART_NUMBER);
    const char *term = apply(writer, site, "EITHER",
                             apply(writer, site, "MULTIPLY", spans[1], spans[2]), "origin");
    return apply(writer, site, "ADD", spans[0], apply(writer, site, "MULTIPLY", term, spans[5]));
}

static const char *call_span(Writer *writer, const Value *value, Part part)
{
    const Value *first = value->operands.at[0];
    switch (value->callee) {
    case CALL_LIST_NEW:
        visit(writer, first);
        return part == PART_LENGTH ? "origin" : "bbp_interval_empty()";
    case CALL_COST_OF_REAL: /* only ever compared */
        visit(writer, first);
        return "origin";
    case CALL_ASSIGNMENT: {
        int site = site_of(writer, value, part);
        const char *entry =
            apply(writer, site, "EITHER", span(writer, first, PART_NUMBER), "origin");
        return apply(writer, site, "MULTIPLY", entry,
                     span(writer, value->operands.at[1], PART_NUMBER));
    }
    case CALL_ADD_PRODUCT:
        return part == PART_LENGTH ? span(writer, first, part) : product_span(writer, value);
    default: /* a copy of a list, in some order */
        return span(writer, first, part);
    }
}

static const char *span(Writer *writer, const Value *value, Part part)
{
    switch (value->kind) {
    case VALUE_INT:
    case VALUE_REAL: {
        const char *number = value->kind == VALUE_INT ? real_literal(writer, (double)value->integer)
                                                      : scalar(writer, value);
        return between(writer, site_of(writer, value, part), number, number);
    }
    case VALUE_READ:
        return read_span(writer, value, part);
    case VALUE_OPERATOR:
        return operator_span(writer, value);
    case VALUE_CHOICE: {
        visit(writer, value->operands.at[0]);
        const char *yes = span(writer, value->operands.at[1], part);
        return apply(writer, site_of(writer, value, part), "EITHER", yes,
                     span(writer, value->operands.at[2], part));
    }
    case VALUE_LIST_AT:
        visit(writer, value->operands.at[1]);
        return span(writer, value->operands.at[0], PART_NUMBER);
    case VALUE_CALL:
        return call_span(writer, value, part);
    default:
        return part == PART_LENGTH ? "origin" : "bbp_interval_empty()";
    }
}

static void declare(Writer *writer, const Var *var, const Value *value)
{
    if (!is_followed(var->type))
        visit(writer, value);
    for (int part = 0; part < parts_of(var->type); part++) {
        const char *name = span_name(writer, var, part);
        if (is_spread(var))
            line(writer, "bbp_interval_clear(proof, &%s, %s);", name,
                 element_count(writer, var, false));
        else
            line(writer, "PROOF_SPAN %s = %s;", name,
                 value ? span(writer, value, part) : "bbp_interval_empty()");
    }
}

static void assign(Writer *writer, const Value *target, const Value *value)
{
    int parts = parts_of(target->type);
    if (target->kind == VALUE_LIST_AT) {
        visit(writer, target->operands.at[1]);
        target = target->operands.at[0];
    }
    const Var *var = target->var;
    if (!parts || var->role == ROLE_HEAD || var->role == ROLE_ITEMS) {
        visit(writer, target);
        visit(writer, value);
        return;
    }
    for (int part = 0; part < parts; part++) {
        const char *more = span(writer, value, part);
        const char *at = position(writer, target);
        if (is_spread(var))
            line(writer, "bbp_interval_put(proof, &%s, %s, %s);", span_name(writer, var, part), at,
                 more);
        else
            line(writer, "bbp_interval_widen(&%s, %s);", span_name(writer, var, part), more);
    }
}

static void push(Writer *writer, const Step *step)
{
    const char *length = span_name(writer, step->var, PART_LENGTH);
    int site = site_of(writer, value_read(writer->program, step->var), PART_LENGTH);
    const char *more = span(writer, step->value, PART_NUMBER);
    line(writer, "bbp_interval_widen(&%s, %s);", span_name(writer, step->var, PART_NUMBER), more);
    line(writer, "%s = %s;", length,
         between(writer, site, "0", format(writer, "%s.high + 1", length)));
}

static void follow(Writer *writer, const Steps *steps);

/* Every round that any node could run, in order. */
static void follow_loop(Writer *writer, const Step *loop)
{
    const Value *collection = loop->value;
    const char *round = fresh(writer, "round");
    const char *ends[2];
    const char *member = NULL;
    if (collection && collection->type != TYPE_SET) {
        ends[0] = "1";
        ends[1] = format(writer, "bbp_interval_last(%s)", span(writer, collection, PART_LENGTH));
        member = span(writer, collection, PART_NUMBER);
    } else {
        visit(writer, collection);
        ends[0] = format(
            writer, "bbp_interval_first(%s)",
            span(writer, collection ? collection->members->first : loop->first, PART_NUMBER));
        ends[1] =
            format(writer, "bbp_interval_last(%s)",
                   span(writer, collection ? collection->members->last : loop->last, PART_NUMBER));
        member =
            between(writer, site_of(writer, value_read(writer->program, loop->var), PART_NUMBER),
                    round, round);
    }
    line(writer, "for (int64_t %s = %s, %s_end = %s;", round, ends[loop->reversed], round,
         ends[!loop->reversed]);
    line(writer, "     %s %s %s_end && bbp_proof_goes_on(proof); %s%s) {", round,
         loop->reversed ? ">=" : "<=", round, round, loop->reversed ? "--" : "++");
    line(writer, "PROOF_SPAN %s = %s;", loop->var->name, member);
    follow(writer, &loop->body);
    line(writer, "}");
}

static void follow_block(Writer *writer, const Steps *steps)
{
    if (!steps->count)
        return;
    line(writer, "{");
    follow(writer, steps);
    line(writer, "}");
}

static void follow(Writer *writer, const Steps *steps)
{
    for (int i = 0; i < steps->count; i++) {
        const Step *step = steps->at[i];
        if (step_written(step) && step_written(step)->role == ROLE_PRESORTED)
            continue;
        if (step->kind == STEP_DECLARE) {
            declare(writer, step->var, step->value);
        } else if (step->kind == STEP_ASSIGN) {
            assign(writer, step->target, step->value);
        } else if (step->kind == STEP_PUSH) {
            push(writer, step);
        } else if (step->kind == STEP_FOR) {
            follow_loop(writer, step);
        } else if (!step->is_shortcut) {
            visit(writer, step->value);
            follow_block(writer, &step->body);
            follow_block(writer, &step->otherwise);
        }
    }
}

static void follow_procedure(Writer *writer, const Procedure *procedure)
{
    if (!procedure || procedure->checked)
        return;
    const Range *items = writer->program->items;
    writer->procedure = procedure;
    writer->numbers += procedure->numbers;
    line(writer, "/* %s */", procedure->name);
    line(writer, "{");
    if (procedure->item) {
        int site = site_of(writer, value_read(writer->program, procedure->item), PART_NUMBER);
        const char *first = scalar(writer, items->first);
        line(writer, "PROOF_SPAN %s = %s;", procedure->item->name,
             between(writer, site, first, scalar(writer, items->last)));
    }
    follow(writer, &procedure->body);
    line(writer, "}");
}

static void write_proof_body(Writer *writer, const void *context)
{
    const Plan *plan = context;
    const Family *fast = &plan->fast;
    const Vars *node = &plan->program->node;
    fetch(writer, "instance",
          "const Instance *instance PROOF_MAY_IGNORE = (const Instance *)proof->thread->instance;");
    line(writer, "PROOF_SPAN origin = {0, 0};");
    for (int i = 0; i < node->count; i++)
        if (node->at[i]->role != ROLE_ITEMS)
            declare(writer, node->at[i], NULL);
    line(writer, "proof->narrow = true;");
    follow_procedure(writer, fast->root);
    line(writer, "for (int64_t level = 0; level < %s && bbp_proof_goes_on(proof); level++) {",
         scalar(writer, plan->program->items->count));
    follow_procedure(writer, fast->place[END_APPEND]);
    follow_procedure(writer, fast->place[END_PREPEND]);
    line(writer, "}");
    for (int i = 0; i < plan->lane_bounds; i++)
        follow_procedure(writer, fast->bounds.at[i]);
    line(writer, "proof->narrow = false;");
    for (int i = plan->lane_bounds; i < fast->bounds.count; i++)
        follow_procedure(writer, fast->bounds.at[i]);
    follow_procedure(writer, plan->presort);
    follow_procedure(writer, fast->cost);
    follow_procedure(writer, fast->guide);
    writer->procedure = plan->load;
}

void write_proof(Writer *writer)
{
    heading(writer,
            "The proof of width: the spec run on spans of numbers, once for each instance.");
    writer->loading = true;
    writer->procedure = writer->plan->load;
    line(writer, "#if IN_PART(PROOF_PART)");
    write_function(writer, "PROOF_FUNCTION void model_prove(BbpProof *proof)", write_proof_body,
                   writer->plan);
    line(writer, "#endif");
    writer->loading = false;
}
