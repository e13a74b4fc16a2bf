#include "front/sextuple.h"

#include <ctype.h>
#include <string.h>
#include <strings.h>

#include "abi/model.h"
#include "front/characters.h"
#include "front/derivation.h"
#include "front/find.h"
#include "front/search_block.h"

/* In the order of the numbers, or the bits, of abi/model.h. */
#define BRANCH_WORDS "append prepend both"
#define SELECT_WORDS "LLB_FIFO LLB_LIFO FIFO LIFO DFS BEAM CYCLIC"
#define ELIMINATE_WORDS "U/DBAS AS/DB BFS/DB DB/AS TIES"
#define FINISH_WORDS "full early"

const char *const sextuple_line_names[LINE_COUNT] = {"branch", "select", "eliminate", "dominance",
                                                     "bound",  "upper",  "finish"};

enum {
    DOMINANCE_RULES = BBP_AS_DB | BBP_BFS_DB | BBP_DB_AS
};

typedef struct {
    Arena *arena;
    const Model *model;
    const SearchBlock *block;
    Refusal refusal; /* the first */
} Resolver;

static void refuse(Resolver *resolver, SearchLine line, int value, const char *text)
{
    if (!resolver->refusal.text)
        resolver->refusal = (Refusal){text, line, value};
}

static int find_in_any_case(Words words, const char *word)
{
    int found = words_find(words, word);
    for (int i = 0; found < 0 && i < words.count; i++)
        if (strcasecmp(words.at[i], word) == 0)
            found = i;
    return found;
}

static const char *unknown(Arena *arena, const char *noun, const char *value, Words known)
{
    const char *nearest = words_suggest(arena, value, known);
    return arena_format(arena, "unknown %s '%s'%s%s%s", noun, value, nearest,
                        *nearest ? " Use " : "; use ", words_join(arena, known, " or "));
}

static int choose_one(Resolver *resolver, SearchLine line, const char *noun, const char *choices,
                      int otherwise)
{
    Words values = resolver->block->lines[line], known = words_of(resolver->arena, choices);
    if (!values.count)
        return otherwise;
    if (values.count > 1)
        refuse(resolver, line, 1, arena_format(resolver->arena, "a search has one %s", noun));
    if (line == LINE_SELECT && strcasecmp(values.at[0], "LLB") == 0)
        return BBP_SELECT_LLB_FIFO;
    int found = find_in_any_case(known, values.at[0]);
    if (found < 0)
        refuse(resolver, line, 0, unknown(resolver->arena, noun, values.at[0], known));
    return found < 0 ? otherwise : found;
}

typedef struct {
    bool is_none;
    VECTOR(int) chosen;
} Choice;

/* Some of `known`; or `none`; or `all`, the default, which is the first `declared` of them. */
static Choice choose_some(Resolver *resolver, SearchLine line, const char *noun, Words known,
                          int declared)
{
    Arena *arena = resolver->arena;
    Words values = resolver->block->lines[line];
    int count = known.count;
    bool all = !values.count, *taken = NEW_ARRAY(arena, bool, count + 1);
    Choice choice = {0};
    PUSH(arena, known, "none");
    for (int i = 0; i < values.count && !resolver->refusal.text; i++) {
        const char *value = values.at[i];
        int found = find_in_any_case(known, value);
        bool is_all = found < 0 && strcasecmp(value, "all") == 0;
        all |= is_all;
        choice.is_none = found == count;
        if (is_all || choice.is_none) {
            bool is_beside_derived = is_all && values.count == 2 && count > declared &&
                                     find_in_any_case(known, values.at[!i]) == declared;
            if (values.count > 1 && !is_beside_derived)
                refuse(resolver, line, i, arena_format(arena, "'%s' must stand alone", value));
        } else if (found < 0) {
            refuse(resolver, line, i, unknown(arena, noun, value, known));
        } else if (taken[found]) {
            refuse(resolver, line, i, arena_format(arena, "'%s' is named twice", value));
        } else {
            taken[found] = true;
            PUSH(arena, choice.chosen, found);
        }
    }
    for (int i = 0; all && i < declared; i++)
        PUSH(arena, choice.chosen, i);
    return choice;
}

static Words names_of(Arena *arena, Routines routines)
{
    Words names = {0};
    for (int i = 0; i < routines.count; i++)
        PUSH(arena, names, routines.at[i]->name);
    return names;
}

typedef struct {
    bool is_none;
    bool asks_derived;
    bool may_derive; /* neither this line nor `select` is stated */
} RoutineChoice;

static RoutineChoice choose_routines(Resolver *resolver, SearchLine line, const char *noun,
                                     Routines declared, Routines *chosen)
{
    const Words *lines = resolver->block->lines;
    Words known = names_of(resolver->arena, declared);
    bool is_free = find_in_any_case(known, SEXTUPLE_DERIVED) < 0;
    if (is_free)
        PUSH(resolver->arena, known, SEXTUPLE_DERIVED);
    Choice choice = choose_some(resolver, line, noun, known, declared.count);
    RoutineChoice result = {choice.is_none, false,
                            is_free && !lines[line].count && !lines[LINE_SELECT].count};
    for (int i = 0; i < choice.chosen.count; i++)
        if (choice.chosen.at[i] < declared.count)
            PUSH(resolver->arena, *chosen, declared.at[choice.chosen.at[i]]);
        else
            result.asks_derived = true;
    return result;
}

static void warn_underived(const Resolver *resolver, Sextuple *sextuple, const char *noun,
                           Hindrance obstacle)
{
    PUSH(resolver->arena, sextuple->warnings,
         arena_format(resolver->arena, "%s:%d:%d: warning: no %s can be derived: %s",
                      resolver->model->path, obstacle.at.line, obstacle.at.column, noun,
                      obstacle.text));
}

/* The model has no derivation yet while its own blocks are checked. */
static void choose_dominances(Resolver *resolver, Sextuple *sextuple)
{
    const Model *model = resolver->model;
    const Derivation *derived = model->derived;
    RoutineChoice choice = choose_routines(resolver, LINE_DOMINANCE, "dominance", model->dominances,
                                           &sextuple->dominances);
    sextuple->complete_dominance = !choice.is_none;
    /* Beside the spec's own rule it would mostly test the same pairs again, on a shorter key. */
    bool by_default = derived && choice.may_derive && derived->dominance_pays &&
                      !model->dominances.count && sextuple->eliminate & DOMINANCE_RULES;
    if (!derived || !(choice.asks_derived || by_default))
        return;
    bool has_rival = sextuple->dominances.count ||
                     block_has_stmt(&model->placement[BBP_APPEND].body, STMT_PRUNE);
    const Routine *rule = has_rival ? derived->strict_dominance : derived->dominance;
    Hindrance obstacle = derived->no_dominance;
    if (!obstacle.text && sextuple->branch != BBP_BRANCH_APPEND)
        obstacle = (Hindrance){model->placement[BBP_PREPEND].at,
                               "it follows from `append`, and needs branch 'append'"};
    if (!obstacle.text && !rule)
        obstacle = (Hindrance){
            model->cost->at,
            "beside a `prune` or another rule it needs a lower total, and the cost adds up none"};
    sextuple->derives_dominance = !obstacle.text;
    if (!obstacle.text)
        PUSH(resolver->arena, sextuple->dominances, rule);
    else if (choice.asks_derived)
        warn_underived(resolver, sextuple, "dominance", obstacle);
}

static void choose_bounds(Resolver *resolver, Sextuple *sextuple)
{
    const Model *model = resolver->model;
    RoutineChoice choice =
        choose_routines(resolver, LINE_BOUND, "bound", model->bounds, &sextuple->bounds);
    if (!model->derived)
        return;
    sextuple->derives_bound =
        (choice.asks_derived || choice.may_derive) && !model->derived->no_bound.text;
    if (choice.asks_derived && !sextuple->derives_bound)
        warn_underived(resolver, sextuple, "bound", model->derived->no_bound);
}

const char *sextuple_why_append_only(const Model *model)
{
    if (model->complete)
        return "with 'complete if' an order has no known end for a suffix to start from";
    return model->placement[BBP_APPEND].choices.count
               ? "the choices of 'append' are made from the state before the item"
               : NULL;
}

static bool choose_finish(Resolver *resolver)
{
    const Model *model = resolver->model;
    bool is_early = choose_one(resolver, LINE_FINISH, "finish", FINISH_WORDS, 0);
    if (is_early && (model->complete || model->placement[BBP_APPEND].choices.count))
        refuse(resolver, LINE_FINISH, 0,
               arena_format(resolver->arena,
                            "finish 'early' needs a node with one item left to have one "
                            "completion, but %s; use 'full'",
                            model->complete ? "with 'complete if' it may stop as well"
                                            : "that item may be placed in several ways"));
    return is_early;
}

static int choose_branch(Resolver *resolver)
{
    bool has_prepend = resolver->model->placement[BBP_PREPEND].declared;
    int branch = choose_one(resolver, LINE_BRANCH, "branching rule", BRANCH_WORDS,
                            has_prepend ? BBP_BRANCH_BOTH : BBP_BRANCH_APPEND);
    const char *why = sextuple_why_append_only(resolver->model);
    if (branch != BBP_BRANCH_APPEND && why)
        refuse(resolver, LINE_BRANCH, 0,
               arena_format(resolver->arena, "the branch must be 'append': %s", why));
    if (branch != BBP_BRANCH_APPEND && !has_prepend)
        refuse(resolver, LINE_BRANCH, 0,
               arena_format(resolver->arena,
                            "branch '%s' needs a 'prepend' block; add one, or use 'append'",
                            branch == BBP_BRANCH_BOTH ? "both" : "prepend"));
    return branch;
}

static bool applies_dominance(const Sextuple *sextuple)
{
    return sextuple->dominances.count && (sextuple->eliminate & DOMINANCE_RULES);
}

static void refuse_listed_pairs(Resolver *resolver, const Sextuple *sextuple)
{
    if (sextuple->branch == BBP_BRANCH_APPEND || !applies_dominance(sextuple))
        return;
    bool is_named = resolver->block->lines[LINE_DOMINANCE].count == sextuple->dominances.count;
    for (int i = 0; i < sextuple->dominances.count; i++)
        if (sextuple->dominances.at[i]->listed.count)
            refuse(resolver, LINE_DOMINANCE, is_named ? i : 0,
                   arena_format(resolver->arena,
                                "dominance '%s' lists prefixes, which say nothing of a node with a "
                                "suffix; use branch 'append', or leave the dominance out",
                                sextuple->dominances.at[i]->name));
}

static const char *choose_upper(Resolver *resolver)
{
    Words values = resolver->block->lines[LINE_UPPER], standard = {0};
    for (int i = 0; i < values.count && !resolver->refusal.text; i++) {
        const char *value;
        const char *problem = upper_check(resolver->arena, resolver->model, values.at[i], &value);
        if (!problem && values.count > 1 && strcmp(value, "none") == 0)
            problem = "'none' must stand alone";
        if (problem)
            refuse(resolver, LINE_UPPER, i, problem);
        PUSH(resolver->arena, standard, value);
    }
    return standard.count ? words_join(resolver->arena, standard, ", ") : "local";
}

Refusal sextuple_of_block(Arena *arena, const Model *model, const SearchBlock *block,
                          Sextuple *sextuple)
{
    Resolver resolver = {arena, model, .block = block};
    *sextuple = (Sextuple){.name = block->name, .branch = choose_branch(&resolver)};
    Words every_rule = words_of(arena, ELIMINATE_WORDS);
    Choice rules =
        choose_some(&resolver, LINE_ELIMINATE, "elimination rule", every_rule, every_rule.count);
    for (int i = 0; i < rules.chosen.count; i++)
        sextuple->eliminate |= 1 << rules.chosen.at[i];
    choose_dominances(&resolver, sextuple);
    refuse_listed_pairs(&resolver, sextuple);
    sextuple->selects_for_derived = !block->lines[LINE_SELECT].count &&
                                    sextuple->derives_dominance && sextuple->dominances.count == 1;
    sextuple->select = choose_one(&resolver, LINE_SELECT, "selection rule", SELECT_WORDS,
                                  applies_dominance(sextuple) ? BBP_SELECT_BEAM : BBP_SELECT_DFS);
    choose_bounds(&resolver, sextuple);
    sextuple->upper = choose_upper(&resolver);
    sextuple->finish_early = choose_finish(&resolver);
    return resolver.refusal;
}

/* At the commas outside brackets, trimmed. */
static Words split_flag(Arena *arena, const char *text)
{
    Words values = {0};
    for (const char *at = text;; at++) {
        while (isspace((unsigned char)*at))
            at++;
        const char *begin = at;
        for (bool inside = false; *at && (inside || *at != ','); at++)
            inside = *at == '[' || (inside && *at != ']');
        int length = (int)(at - begin);
        while (length && isspace((unsigned char)begin[length - 1]))
            length--;
        PUSH(arena, values, arena_format(arena, "%.*s", length, begin));
        if (!*at)
            return values;
    }
}

static const char *find_block(Arena *arena, const Model *model, const char *name,
                              SearchBlock *block)
{
    Words names = {0};
    for (int i = 0; i < model->searches.count; i++) {
        const SearchBlock *declared = model->searches.at[i];
        if (!name || (declared->name && strcmp(declared->name, name) == 0)) {
            *block = *declared;
            return NULL;
        }
        if (declared->name)
            PUSH(arena, names, declared->name);
    }
    if (!name)
        return NULL;
    return names.count ? unknown(arena, "search", name, names)
                       : arena_format(arena, "unknown search '%s'; the spec names none", name);
}

const char *sextuple_resolve(Arena *arena, const Model *model, const SextupleFlags *flags,
                             Sextuple *sextuple)
{
    SearchBlock block = {0};
    const char *problem = find_block(arena, model, flags->search, &block);
    for (int line = 0; line < LINE_COUNT; line++)
        if (flags->at[line])
            block.lines[line] = split_flag(arena, flags->at[line]);
    if (!problem)
        problem = sextuple_of_block(arena, model, &block, sextuple).text;
    return problem ? characters_visible(arena, problem) : NULL;
}

bool sextuple_includes(Routines all, Routines some)
{
    int found = 0;
    for (int i = 0; i < some.count; i++)
        for (int k = 0; k < all.count; k++)
            found += all.at[k] == some.at[i];
    return found == some.count;
}

bool sextuple_suits(Arena *arena, const Model *model, const Sextuple *sextuple, const Routine *rule)
{
    if (!block_has_expr(&rule->body, EXPR_BOUND))
        return true;
    bool is_used = false, suits_first = false;
    for (int i = 0; i == 0 || i < model->searches.count; i++) {
        Sextuple declared;
        sextuple_of_block(arena, model,
                          model->searches.count ? model->searches.at[i] : &(SearchBlock){0},
                          &declared);
        bool uses = sextuple_includes(declared.dominances, (Routines){&rule, 1, 0});
        bool is_same = declared.bounds.count == sextuple->bounds.count &&
                       sextuple_includes(declared.bounds, sextuple->bounds);
        if (uses && is_same)
            return true;
        is_used |= uses;
        suits_first |= i == 0 && is_same;
    }
    return !is_used && suits_first;
}

const Routine *sextuple_unsuited_rule(Arena *arena, const Model *model, const Sextuple *sextuple)
{
    for (int i = 0; applies_dominance(sextuple) && i < sextuple->dominances.count; i++)
        if (!sextuple_suits(arena, model, sextuple, sextuple->dominances.at[i]))
            return sextuple->dominances.at[i];
    return NULL;
}

const Routine *sextuple_guide(const Model *model, const Sextuple *sextuple)
{
    bool is_blind = !model->guide && !sextuple->bounds.count;
    return is_blind && sextuple->derives_dominance ? model->derived->guide : model->guide;
}

const char *sextuple_with_derived(Arena *arena, const char *names)
{
    return names ? arena_format(arena, "%s, %s", names, SEXTUPLE_DERIVED) : SEXTUPLE_DERIVED;
}

const char *sextuple_block_name(const SearchBlock *block)
{
    return block->name;
}

static const char *list_or(Arena *arena, Words words, const char *if_empty)
{
    return words.count ? words_join(arena, words, ", ") : if_empty;
}

SextupleFlags sextuple_describe(Arena *arena, const Sextuple *sextuple)
{
    Words every_rule = words_of(arena, ELIMINATE_WORDS), rules = {0};
    for (int i = 0; i < every_rule.count; i++)
        if (sextuple->eliminate >> i & 1)
            PUSH(arena, rules, every_rule.at[i]);
    Words bounds = names_of(arena, sextuple->bounds);
    if (sextuple->derives_bound)
        PUSH(arena, bounds, SEXTUPLE_DERIVED);
    return (SextupleFlags){
        .search = sextuple->name,
        .branch = words_of(arena, BRANCH_WORDS).at[sextuple->branch],
        .select = words_of(arena, SELECT_WORDS).at[sextuple->select],
        .eliminate = list_or(arena, rules, "none"),
        .dominance = list_or(arena, names_of(arena, sextuple->dominances),
                             sextuple->complete_dominance ? "all" : "none"),
        .bound = list_or(arena, bounds, "none"),
        .upper = sextuple->upper,
        .finish = words_of(arena, FINISH_WORDS).at[sextuple->finish_early],
    };
}
