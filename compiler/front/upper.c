/* The values of `upper`. What depends on the data is checked when the solver starts. */
#include <ctype.h>
#include <errno.h>
#include <inttypes.h>
#include <math.h>
#include <stdlib.h>
#include <string.h>
#include <strings.h>

#include "front/order_literal.h"
#include "front/search_block.h"
#include "support/text.h"

static const char *skip_spaces(const char *at)
{
    while (isspace((unsigned char)*at))
        at++;
    return at;
}

static bool parse_order(Arena *arena, const char *text, Items *items)
{
    const char *at = skip_spaces(text + 1);
    while (*at != ']') {
        char *end;
        errno = 0;
        PUSH(arena, *items, strtoll(at, &end, 10));
        if (errno || end == at || (*end != ',' && *end != ']' && !isspace((unsigned char)*end)))
            return false;
        at = skip_spaces(end);
        at = skip_spaces(at + (*at == ','));
    }
    return at[1] == '\0';
}

static const char *check_order(Arena *arena, const Model *model, const char *value,
                               const char **standard)
{
    Items items = {0};
    if (!parse_order(arena, value, &items))
        return "an order is its items written out, as in [3, 1, 2]; compute any other in a 'let' "
               "and give its name";
    const char *problem = order_literal_problem(arena, model, items, true);
    if (problem && (model->times || model->complete))
        return arena_format(arena, "this is no order: %s", problem);
    if (problem)
        return arena_format(arena, "an order has every item once, but %s", problem);
    Text text = {.arena = arena};
    for (int i = 0; i < items.count; i++)
        text_format(&text, "%s%" PRId64, i ? ", " : "", items.at[i]);
    *standard = arena_format(arena, "[%s]", text_string(&text));
    return NULL;
}

/* How many numbers it lists, as in 3:1200; 0 if it is something else. */
static int count_numbers(const char *value)
{
    if (value[strspn(value, "0123456789+-.eE:")])
        return 0;
    for (int count = 1;; count++) {
        char *end;
        if (!isfinite(strtod(value, &end)) || end == value || (*end && *end != ':'))
            return 0;
        if (!*end)
            return count;
        value = end + 1;
    }
}

static const char *check_name(Arena *arena, const Model *model, const char *value)
{
    Words known = words_of(arena, "none greedy local");
    for (int i = 0; i < model->instance.count; i++) {
        const Symbol *symbol = model->instance.at[i]->symbol;
        if (!symbol)
            continue;
        if (symbol->kind == SYMBOL_GLOBAL && symbol->type.kind == TYPE_INT_LIST &&
            !symbol->dimensions.count)
            PUSH(arena, known, symbol->name);
        if (strcmp(symbol->name, value) != 0)
            continue;
        if (known.at[known.count - 1] == symbol->name)
            return NULL;
        return arena_format(arena,
                            "'%s' cannot be an upper bound: only a 'let' that is a list of "
                            "int can be named",
                            value);
    }
    const char *nearest = words_suggest(arena, value, known);
    if (*nearest)
        return arena_format(arena, "unknown upper '%s'%s", value, nearest);
    return arena_format(arena, "unknown upper '%s'; use %s, a number or an order such as [3, 1, 2]",
                        value, words_join(arena, known, ", "));
}

const char *upper_check(Arena *arena, const Model *model, const char *value, const char **standard)
{
    static const char *const keywords[] = {"none", "greedy", "local"};
    *standard = value;
    if (value[0] == '[')
        return check_order(arena, model, value, standard);
    int numbers = count_numbers(value), terms = routine_term_count(model->cost);
    if ((value[0] == '@' && value[1]) || (numbers && (numbers == terms || !terms)))
        return NULL;
    if (numbers)
        return terms == 1 ? "the cost has one term, so an upper is one number"
                          : arena_format(arena,
                                         "the cost has %d terms, so an upper has a number for "
                                         "each, as in 3:1200",
                                         terms);
    const char *problem = check_name(arena, model, value);
    for (int i = 0; i < COUNT_OF(keywords); i++) {
        if (strcmp(value, keywords[i]) == 0 || (problem && strcasecmp(value, keywords[i]) == 0)) {
            *standard = keywords[i];
            return NULL;
        }
    }
    return problem;
}
