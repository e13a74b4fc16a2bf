#include "ir/print.h"

#include <inttypes.h>

#include "support/text.h"

typedef struct {
    Text text;
    const Procedure *procedure; /* NULL where nodes go unnamed */
    bool is_anonymous;
    Map names; /* of the locals and the steps that have been met */
    Map taken; /* how often each name has been given */
    int depth;
} Printer;

static Printer printer_new(Arena *arena)
{
    return (Printer){{.arena = arena}, .names.arena = arena, .taken = {arena, .by_text = true}};
}

static const char *name_of(Printer *printer, const void *thing, const char *hint)
{
    if (!map_get(&printer->names, thing)) {
        hint = printer->is_anonymous ? "v" : hint;
        int number = ++*MAP_RECORD(&printer->taken, hint, int);
        map_put(&printer->names, thing,
                number == 1 ? hint : arena_format(printer->text.arena, "%s'%d", hint, number));
    }
    return map_get(&printer->names, thing);
}

static void print_var(Printer *printer, const Var *var, NodeRef node)
{
    Text *text = &printer->text;
    if (var->home == HOME_LOCAL) {
        text_add(text, name_of(printer, var, var->name));
    } else if (printer->is_anonymous) {
        text_format(text, "%d.%d", node, var->serial);
    } else if (var->home == HOME_NODE && printer->procedure) {
        const char *name = procedure_node_name(printer->procedure, node);
        text_format(text, "%s.%s", name ? name : "child", var->name);
    } else {
        text_format(text, "%s%s%s", var->home == HOME_ENGINE ? "$" : "",
                    node == NODE_B ? "next_" : "", var->name);
    }
}

static void print_value(Printer *printer, const Value *value);

static void print_operands(Printer *printer, const Value *value, const char *open,
                           const char *close)
{
    text_add(&printer->text, open);
    for (int i = 0; i < value->operands.count; i++) {
        text_add(&printer->text, i ? ", " : "");
        print_value(printer, value->operands.at[i]);
    }
    text_add(&printer->text, close);
}

/* An operator without a level is written as a function. Lower levels bind more loosely. */
static const struct {
    const char *sign;
    int level;
} operators[] = {
    [OP_NEGATE] = {"-", 8},
    [OP_NOT] = {"not ", 8},
    [OP_ABS] = {"abs", 0},
    [OP_TO_REAL] = {"real", 0},
    [OP_FLOOR] = {"floor", 0},
    [OP_CEIL] = {"ceil", 0},
    [OP_ROUND] = {"round", 0},
    [OP_SQRT] = {"sqrt", 0},
    [OP_LENGTH] = {"len", 0},
    [OP_ADD] = {" + ", 6},
    [OP_SUBTRACT] = {" - ", 6},
    [OP_MULTIPLY] = {" * ", 7},
    [OP_DIVIDE] = {" / ", 7},
    [OP_FLOOR_DIVIDE] = {" // ", 7},
    [OP_MODULO] = {" % ", 7},
    [OP_MIN] = {"min", 0},
    [OP_MAX] = {"max", 0},
    [OP_AND] = {" and ", 2},
    [OP_OR] = {" or ", 1},
    [OP_EQUAL] = {" == ", 3},
    [OP_NOT_EQUAL] = {" != ", 3},
    [OP_LESS] = {" < ", 3},
    [OP_LESS_EQUAL] = {" <= ", 3},
    [OP_GREATER] = {" > ", 3},
    [OP_GREATER_EQUAL] = {" >= ", 3},
    [OP_UNION] = {" | ", 4},
    [OP_INTERSECTION] = {" & ", 5},
    [OP_DIFFERENCE] = {" - ", 6},
};

static void print_operand(Printer *printer, const Value *value, int level)
{
    int own = value->kind == VALUE_OPERATOR ? operators[value->op].level
              : value->kind == VALUE_MEMBER ? operators[OP_EQUAL].level
                                            : -(value->kind == VALUE_CHOICE);
    bool is_enclosed = own && own < level;
    text_add(&printer->text, is_enclosed ? "(" : "");
    print_value(printer, value);
    text_add(&printer->text, is_enclosed ? ")" : "");
}

static void print_infix(Printer *printer, const Value *value, const char *sign, int level)
{
    if (value->operands.count > 1)
        print_operand(printer, value->operands.at[0], level + (level == operators[OP_EQUAL].level));
    text_add(&printer->text, sign);
    print_operand(printer, value->operands.at[value->operands.count > 1], level + 1);
}

static const char *callee_name(const Value *call)
{
    static const char *const names[] = {
        [CALL_LIST_NEW] = "new_list",
        [CALL_LIST_COPY] = "copy",
        [CALL_LIST_OWN] = "own",
        [CALL_LIST_KEEP] = "keep",
        [CALL_LIST_SORT] = "sort",
        [CALL_LIST_EQUAL] = "equal",
        [CALL_ASSIGNMENT] = "assignment",
        [CALL_IS_WATCHED] = "is_watched",
        [CALL_NOTE_MISS] = "note_miss",
        [CALL_COUNT_WORK] = "count_work",
        [CALL_PRODUCT] = "product",
        [CALL_LIST_OF] = "list",
        [CALL_RECALL_LIST] = "recall_list",
        [CALL_RECALL] = "recall",
        [CALL_REMEMBER] = "remember",
        [CALL_BITS_OF_REAL] = "real_bits",
        [CALL_REAL_OF_BITS] = "real_of_bits",
        [CALL_COST_OF_REAL] = "as_cost",
        [CALL_COST_OF_TERMS] = "terms",
        [CALL_REAL_OF_COST] = "as_real",
        [CALL_SET_FROM] = "members_from",
        [CALL_SET_IF] = "only_if",
        [CALL_HASH] = "hash",
        [CALL_SPLAT] = "splat",
        [CALL_SATURATE] = "saturate",
        [CALL_COUNT_FROM] = "count_from",
        [CALL_MEMBERS] = "members",
        [CALL_MASK] = "mask",
        [CALL_BITS] = "bits",
        [CALL_WITH_BIT] = "with_bit",
        [CALL_ANY] = "any",
        [CALL_LANE_COUNT] = "lanes",
        [CALL_LOAD] = "load",
        [CALL_SCAN] = "scan",
        [CALL_TOTAL] = "total",
        [CALL_SAME] = "same",
        [CALL_BOTH] = "both",
        [CALL_SELECT] = "select",
        [CALL_LEAST] = "least",
        [CALL_GREATEST] = "greatest",
        [CALL_TAG_OF_LEAST] = "tag_of_least",
        [CALL_EACH_NODE] = "of_each_node",
        [CALL_ANY_NODE] = "of_any_node",
        [CALL_SPREAD_SET] = "spread",
        [CALL_LANE] = "lane",
        [CALL_INTERVAL] = "interval",
        [CALL_NO_INTERVAL] = "nothing",
        [CALL_LOW] = "low",
        [CALL_HIGH] = "high",
        [CALL_INDEX] = "index",
        [CALL_TABLE] = "table",
        [CALL_TIMES] = "times",
        [CALL_DIVIDE_BY_INT] = "divide_by_int",
        [CALL_ARRAY] = "array",
        [CALL_CLEAR] = "clear",
        [CALL_LOOK_UP] = "look_up",
        [CALL_WIDEN] = "widen",
        [CALL_NARROW] = "narrow",
        [CALL_GIVE_UP] = "give_up",
        [CALL_GOES_ON] = "goes_on",
    };
    return call->function ? call->function->name : names[call->callee];
}

static void print_ends(Printer *printer, const Value *first, const Value *last)
{
    print_value(printer, first);
    text_add(&printer->text, "..");
    print_value(printer, last);
}

static void print_value(Printer *printer, const Value *value)
{
    Text *text = &printer->text;
    switch (value->kind) {
    case VALUE_INT:
        if (value->type == TYPE_BOOL)
            text_add(text, value->integer ? "true" : "false");
        else
            text_format(text, "%" PRId64, value->integer);
        break;
    case VALUE_REAL:
        text_format(text, printer->is_anonymous ? "%a" : "%#g", value->real);
        break;
    case VALUE_EXTREME:
        text_add(text, value->integer < 0 ? "-infinity" : "infinity");
        break;
    case VALUE_READ:
    case VALUE_ARRAY:
        print_var(printer, value->var, value->node);
        if (value->operands.count)
            print_operands(printer, value, "[", "]");
        break;
    case VALUE_OPERATOR:
        if (operators[value->op].level) {
            print_infix(printer, value, operators[value->op].sign, operators[value->op].level);
            break;
        }
        text_add(text, operators[value->op].sign);
        print_operands(printer, value, "(", ")");
        break;
    case VALUE_CHOICE:
        print_infix(printer, value, " ? ", 0);
        text_add(text, " : ");
        print_operand(printer, value->operands.at[2], 0);
        break;
    case VALUE_LIST_AT:
        print_infix(printer, value, "[", 0);
        text_add(text, "]");
        break;
    case VALUE_MEMBER:
        print_infix(printer, value, " in ", operators[OP_EQUAL].level);
        break;
    case VALUE_EMPTY:
        text_add(text, value->members ? "{}" : "[]");
        break;
    case VALUE_FULL:
        text_add(text, "{");
        print_ends(printer, value->members->first, value->members->last);
        text_add(text, "}");
        break;
    case VALUE_SINGLE:
        print_operands(printer, value, "{", "}");
        break;
    case VALUE_CALL:
        text_add(text, callee_name(value));
        print_operands(printer, value, "(", ")");
        break;
    }
}

static void print_part(Printer *printer, const char *before, const Value *value)
{
    text_add(&printer->text, value ? before : "");
    if (value)
        print_value(printer, value);
}

static void print_declaration(Printer *printer, const char *keyword, const Var *var)
{
    static const char *const forms[] = {"", "lanes of ", "interval of ", "intervals of "};
    static const char *const types[] = {"int", "real",        "bool",
                                        "set", "list of int", "list of real"};
    Text *text = &printer->text;
    text_format(text, "%s ", keyword);
    print_var(printer, var, NODE_SELF);
    for (int i = 0; i < var->rank; i++) {
        text_add(text, i ? ", " : "[");
        print_ends(printer, var->dimensions[i]->first, var->dimensions[i]->last);
    }
    text_add(text, var->rank ? "]" : "");
    if (var->form || var->rank || var->home != HOME_LOCAL)
        text_format(text, ": %s%s", var->is_narrow ? "narrow " : forms[var->form],
                    types[var->type]);
}

static void print_header(Printer *printer, const Step *step)
{
    static const char *const keywords[] = {
        [STEP_PUSH] = "push ",   [STEP_DO] = "do ",         [STEP_IF] = "if ",
        [STEP_FOR] = "for ",     [STEP_LOOP] = "loop",      [STEP_BLOCK] = "block",
        [STEP_CHECK] = "check ", [STEP_RETURN] = "return ", [STEP_COPY] = "child = parent",
        [STEP_BOUND] = "bound ", [STEP_FETCH] = "fetch ",   [STEP_OPEN] = "open ",
        [STEP_READ] = "read ",
    };
    Text *text = &printer->text;
    if (step->kind != STEP_IF && steps_exit_from(&step->body, step))
        text_format(text, "%s: ", name_of(printer, step, "out"));
    text_add(text, keywords[step->kind] ? keywords[step->kind] : "");
    if (step->kind == STEP_DECLARE)
        print_declaration(printer, step->var->is_mutable ? "var" : "let", step->var);
    else if (step->var)
        print_var(printer, step->var, NODE_SELF);
    else if (step->kind == STEP_EXIT)
        text_format(text, "%s %s", step->again ? "continue" : "exit",
                    name_of(printer, step->exited, "out"));
    else if (step->kind == STEP_DROP)
        text_add(text, step->fate >= FATE_NO_WAY   ? "drop as no way"
                       : step->fate == FATE_PRUNED ? "drop as pruned"
                                                   : "drop as infeasible");
    text_add(text, step->kind != STEP_FOR ? "" : step->reversed ? " in reversed " : " in ");
    print_part(printer, step->kind == STEP_PUSH ? "onto " : "", step->target);
    print_part(printer, "", step->first);
    print_part(printer, "..", step->last);
    print_part(printer,
               step->kind == STEP_PUSH  ? ": "
               : step->kind < STEP_PUSH ? " = "
                                        : "",
               step->value);
    print_part(printer, " if ", step->condition);
    text_add(text, step->has_lanes ? ", in lanes" : "");
    text_add(text, step->polls ? ", polling" : "");
}

static void print_steps(Printer *printer, const Steps *steps)
{
    printer->depth++;
    for (int i = 0; i < steps->count; i++) {
        const Step *step = steps->at[i];
        text_format(&printer->text, "%*s", 4 * printer->depth, "");
        print_header(printer, step);
        text_add(&printer->text, "\n");
        print_steps(printer, &step->body);
        if (step->otherwise.count)
            text_format(&printer->text, "%*selse\n", 4 * printer->depth, "");
        print_steps(printer, &step->otherwise);
    }
    printer->depth--;
}

static void print_procedure(Text *text, const Procedure *procedure)
{
    Printer printer = printer_new(text->arena);
    printer.procedure = procedure;
    const Var *item = procedure->item;
    text_format(text, "\n%s %s%s%s\n", procedure->checked ? "checked" : "fast", procedure->name,
                item ? " " : "", item ? name_of(&printer, item, item->name) : "");
    print_steps(&printer, &procedure->body);
    text_add(text, text_string(&printer.text));
}

const char *ir_print_plan(const Plan *plan)
{
    const Program *program = plan->program;
    Printer printer = printer_new(program->arena);
    Text *text = &printer.text;
    const Vars *stored[] = {&program->instance, &program->node};
    for (int home = 0; home < 2; home++)
        for (int i = 0; i < stored[home]->count; i++) {
            print_declaration(&printer, home ? "node" : "instance", stored[home]->at[i]);
            text_add(text, "\n");
        }
    if (plan->kernels.count || plan->step_degree || plan->child_degree)
        text_format(text,
                    "%d quick bounds, %d of them in lanes; a step has degree %d, a child %d\n",
                    plan->quick_bounds, plan->lane_bounds, plan->step_degree, plan->child_degree);
    for (int i = 0; i < plan->kernels.count; i++)
        text_format(text, "kernel %s\n", plan->kernels.at[i]->name);
    Procedures procedures = plan_procedures(plan, PLAN_ALL);
    for (int i = 0; i < procedures.count; i++)
        print_procedure(text, procedures.at[i]);
    return text_string(text);
}

const char *ir_print_value(Program *program, const Value *value)
{
    Printer printer = printer_new(program->arena);
    print_value(&printer, value);
    return text_string(&printer.text);
}

const char *ir_fingerprint(Program *program, const Steps *steps)
{
    Printer printer = printer_new(program->arena);
    printer.is_anonymous = true;
    print_steps(&printer, steps);
    return text_string(&printer.text);
}
