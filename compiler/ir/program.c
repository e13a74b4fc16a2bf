#include "ir/program.h"

Program *program_new(Arena *arena, const Model *model)
{
    Program *program = NEW(arena, Program);
    *program = (Program){.arena = arena, .model = model, .site_numbers = {arena, .by_text = true}};
    program->engine.pruning = program_new_var(program, "pruning", HOME_ENGINE, TYPE_BOOL);
    program->engine.cutoff = program_new_var(program, "cutoff", HOME_ENGINE, TYPE_INT);
    program->engine.no_arc = program_new_var(program, "no_arc", HOME_ENGINE, TYPE_INT);
    program->engine.infinite = program_new_var(program, "infinite", HOME_ENGINE, TYPE_INT);
    program->engine.infinite_cost =
        program_new_var(program, "infinite_cost", HOME_ENGINE, TYPE_INT);
    program->engine.order = program_new_var(program, "order", HOME_ENGINE, TYPE_INT);
    program->engine.way = program_new_var(program, "way", HOME_ENGINE, TYPE_INT);
    program->engine.at = program_new_var(program, "at", HOME_ENGINE, TYPE_INT);
    program->engine.children = program_new_var(program, "children", HOME_ENGINE, TYPE_INT);
    program->engine.generated = program_new_var(program, "generated", HOME_ENGINE, TYPE_INT);
    program->engine.alive = program_new_var(program, "survivors", HOME_ENGINE, TYPE_INT);
    program->engine.bounds = program_new_var(program, "bounds", HOME_ENGINE, TYPE_INT);
    program->engine.bounds->form = FORM_LANES;
    program->engine.generated->is_mutable = program->engine.alive->is_mutable = true;
    program->engine.bounds->is_mutable = true;
    return program;
}

Var *program_new_var(Program *program, const char *name, Home home, TypeKind type)
{
    Var *var = NEW(program->arena, Var);
    *var = (Var){.name = name, .home = home, .type = type, .serial = ++program->counter};
    if (home == HOME_INSTANCE)
        PUSH(program->arena, program->instance, var);
    return var;
}

Procedure *program_new_procedure(Program *program, ProcedureKind kind, const char *name,
                                 Location at)
{
    Procedure *procedure = NEW(program->arena, Procedure);
    *procedure = (Procedure){.kind = kind, .name = name, .at = at, .checked = true};
    return procedure;
}

const Range *program_use_sets_of(Program *program, const Range *members)
{
    for (int i = 0; i < program->set_ranges.count; i++)
        if (program->set_ranges.at[i] == members)
            return members;
    PUSH(program->arena, program->set_ranges, members);
    return members;
}

int program_site(Program *program, Location at, const char *text)
{
    const char *key = arena_format(program->arena, "%d:%d:%s", at.line, at.column, text);
    int *number = MAP_RECORD(&program->site_numbers, key, int); /* from 1 */
    if (!*number) {
        PUSH(program->arena, program->sites, ((Site){at, text}));
        *number = program->sites.count;
    }
    return *number - 1;
}

int program_overflow_site(Program *program, const Value *value)
{
    static const char *const forms[] = {
        [OP_NEGATE] = "-({})",     [OP_ABS] = "abs({})",      [OP_ADD] = "{} + {}",
        [OP_SUBTRACT] = "{} - {}", [OP_MULTIPLY] = "{} * {}", [OP_FLOOR_DIVIDE] = "{} // {}",
    };
    const char *form = value->kind == VALUE_CALL ? "the assignment's total" : forms[value->op];
    return program_site(program, value->at,
                        arena_format(program->arena, "overflow: %s does not fit in 64 bits", form));
}

int program_new_guard(Program *program)
{
    return ++program->counter;
}

const char *procedure_node_name(const Procedure *procedure, NodeRef node)
{
    static const char *const names[][3] = {
        [PROCEDURE_ROOT] = {"node"},
        [PROCEDURE_PLACEMENT] = {"child", "parent"},
        [PROCEDURE_STEP] = {"child", "parent"},
        [PROCEDURE_FILTER] = {NULL, "parent"},
        [PROCEDURE_REPLAY] = {"node"},
        [PROCEDURE_MEASURE] = {NULL, "node"},
        [PROCEDURE_BOUND] = {NULL, "node"},
        [PROCEDURE_BATCH] = {NULL, "node"},
        [PROCEDURE_JOIN] = {NULL, "prefix", "suffix"},
        [PROCEDURE_RULE] = {NULL, "a", "b"},
        [PROCEDURE_OUTPUT] = {NULL, "node"},
    };
    return names[procedure->kind][node];
}
