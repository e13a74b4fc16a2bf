#include "derive/executor.h"

enum {
    MOST_STEPS = 400000
};

int executor_slot(const Executor *executor, const Symbol *symbol)
{
    return SLOT_COUNT + executor->effects->requirements.count + symbol->id;
}

void executor_obstruct(Executor *executor, Location at, const char *text)
{
    if (!executor->effects->obstacle.text)
        executor->effects->obstacle = (Hindrance){at, text};
}

bool executor_is_obstructed(Executor *executor, Location at, int steps)
{
    executor->steps += steps;
    if (executor->steps > MOST_STEPS)
        executor_obstruct(executor, at, "the step is too long to follow");
    return executor->effects->obstacle.text;
}

Term *executor_opaque(Executor *executor, TypeKind type, Terms operands)
{
    return term_make(executor->table, (Term){.kind = TERM_OPAQUE, .type = type}, operands.count,
                     operands.at);
}

void executor_check(Executor *executor, int count, Term *const *terms)
{
    Arena *arena = executor->table->arena;
    if (executor->place == AT_ROOT || !count ||
        executor_is_obstructed(executor, executor->table->at, executor->path.count))
        return;
    PUSH(arena, executor->effects->checks, executor->slots[SLOT_ALIVE]);
    for (int i = 0; i < count; i++)
        PUSH(arena, executor->effects->checks, terms[i]);
    for (int i = 0; i < executor->path.count; i++)
        PUSH(arena, executor->effects->checks, executor->path.at[i]);
}

Term *executor_carry(Executor *executor, Term *first, Term *control)
{
    return term_make(executor->table, (Term){.kind = TERM_CARRIED, .type = first->type}, 3,
                     (Term *[]){first, first, control});
}

Terms executor_terms(Executor *executor, Term *first)
{
    Terms terms = {0};
    PUSH(executor->table->arena, terms, first);
    return terms;
}

void executor_read_arc(Executor *executor, Term *entry)
{
    TermTable *table = executor->table;
    if (executor->place == AT_ROOT ||
        executor_is_obstructed(executor, table->at, executor->path.count + executor->arcs.count))
        return;
    Term *is_read = executor->slots[SLOT_ALIVE];
    for (int i = 0; i < executor->path.count; i++) {
        Term *step = executor->path.at[i];
        if (step->type != TYPE_BOOL)
            step = executor_opaque(executor, TYPE_BOOL, executor_terms(executor, step));
        is_read = term_and(table, is_read, step);
    }
    /* What both arms of an `if` read does not depend on its condition. */
    for (int i = executor->first_arc; i < executor->arcs.count; i++) {
        ArcRead *read = &executor->arcs.at[i];
        if (read->entry == entry) {
            read->is_read = term_or(table, read->is_read, is_read);
            return;
        }
    }
    Term *exists = executor_opaque(executor, TYPE_BOOL, executor_terms(executor, entry));
    PUSH(table->arena, executor->arcs, ((ArcRead){exists, entry, is_read}));
}
