/* Inventing values for a variant. Only the spec knows what data it accepts, so this tries anything,
 * and learns which changes to each param get past the asserts. */
#include "data/source/array.h"
#include "heuristic/common/random.h"
#include "tools/check/variant.h"

enum {
    SMALL_BIAS = 20,
    MOST_MULTIPLE = 6,
    LONGEST_METRIC = 32 /* side of a matrix that is worth making metric */
};

static const double LARGEST = 1e15; /* a double holds every int up to here */

/* How often each change is tried, while the spec accepts it. */
static const double WEIGHTS[CHANGES] = {
    [CHANGE_NOTHING] = 3,   [CHANGE_RESAMPLE] = 2, [CHANGE_UNIFORM] = 2,     [CHANGE_SHRINK] = 2,
    [CHANGE_FROM_ZERO] = 4, [CHANGE_FROM_ONE] = 4, [CHANGE_PERMUTATION] = 1, [CHANGE_EQUAL] = 1,
    [CHANGE_ZEROS] = 2,     [CHANGE_EXTREME] = 2,  [CHANGE_NEGATIVE] = 1,
};

/* One change to one param, with all that is drawn once for it. */
typedef struct {
    Tester *tester;
    const Param *param;
    Change change;
    int few;      /* how many small numbers to choose from */
    double scale; /* of an extreme value */
} Recipe;

static double fraction(Tester *tester)
{
    return bbp_random_fraction(&tester->random);
}

static Change choose_change(Tester *tester, const Param *param, bool is_tame, bool is_small)
{
    Change chosen = CHANGE_NOTHING;
    double total = 0;
    for (Change change = 0; change < (is_tame ? CHANGE_RESAMPLE + 1 : CHANGES); change++) {
        double weight =
            WEIGHTS[change] * (param->accepted[change] + 1) / (param->tried[change] + 1);
        if (is_small && (change == CHANGE_FROM_ZERO || change == CHANGE_FROM_ONE))
            weight *= SMALL_BIAS;
        total += weight;
        if (fraction(tester) * total <= weight)
            chosen = change;
    }
    return chosen;
}

static double given_number(const Recipe *recipe)
{
    const BbpValue *given = &recipe->param->value;
    uint64_t count = (uint64_t)array_count(given);
    return array_number(given, (int64_t)(bbp_random_bits(&recipe->tester->random) % count));
}

static double new_number(const Recipe *recipe, double old)
{
    Tester *tester = recipe->tester;
    const Param *param = recipe->param;
    int small = tester_random(tester, recipe->few);
    switch (recipe->change) {
    case CHANGE_RESAMPLE:
        return given_number(recipe);
    case CHANGE_UNIFORM:
        return param->least + (param->greatest - param->least) * fraction(tester);
    case CHANGE_SHRINK:
        return old / recipe->few;
    case CHANGE_FROM_ZERO:
        return small;
    case CHANGE_FROM_ONE:
        return small + 1;
    case CHANGE_EQUAL:
        return recipe->few - 2;
    case CHANGE_EXTREME:
        return recipe->scale * (small + 1) + old;
    case CHANGE_NEGATIVE:
        return old > 0 && small % 2 ? -old : -small - 1;
    default:
        return 0;
    }
}

/* A real is a whole number of quarters, so that no rounding can pass for a fault. */
static void store(BbpValue *value, int64_t index, double number)
{
    BbpNumber *element = (BbpNumber *)value->elements + index;
    if (number >= NO_ARC && value->rank > 1) {
        *element = bbp_array_no_arc(value->type);
        return;
    }
    number = fmax(-LARGEST, fmin(number, LARGEST));
    if (value->type == BBP_REAL)
        element->real = round(4 * number) / 4;
    else
        element->integer = value->type == BBP_BOOL ? llround(number) & 1 : llround(number);
}

/* Each row counts from where the given numbers do, in a random order. */
static void permute_rows(const Recipe *recipe, BbpValue *value)
{
    int64_t length = value->rank ? value->dimensions[value->rank - 1].count : 1;
    for (int64_t i = 0; i < array_count(value); i++) {
        int column = (int)(i % length);
        int64_t other = i - tester_random(recipe->tester, column + 1);
        store(value, i, array_number(value, other));
        store(value, other, column + (recipe->param->least > 0));
    }
}

/* Where the given matrix has a structure, the spec may well insist on it. */
static void restore_structure(const Recipe *recipe, BbpValue *value)
{
    Tester *tester = recipe->tester;
    unsigned given = recipe->param->properties;
    BbpNumber *cells = value->elements;
    int64_t side = array_side(value);
    if (tester_random(tester, given >> PROPERTY_SYMMETRIC & 1 ? 2 : 8) == 0)
        for (int64_t i = 0; i < side * side; i++)
            cells[i] = cells[i / side < i % side ? i : i % side * side + i / side];
    if (!(given >> PROPERTY_METRIC & 1) || side > LONGEST_METRIC || tester_random(tester, 2))
        return;
    for (int64_t via = 0; via < side; via++) {
        for (int64_t i = 0; i < side * side; i++) {
            double first = array_number(value, i - i % side + via);
            double second = array_number(value, via * side + i % side);
            if (i / side != i % side && fmin(first, second) >= 0 &&
                first + second < array_number(value, i))
                store(value, i, first + second);
        }
    }
}

static void change_numbers(const Recipe *recipe, BbpValue *value)
{
    Tester *tester = recipe->tester;
    Change change = recipe->change;
    int64_t count = array_count(value), side = array_side(value);
    if (change == CHANGE_PERMUTATION) {
        permute_rows(recipe, value);
        return;
    }
    bool is_partial =
        change >= CHANGE_ZEROS || (change != CHANGE_SHRINK && !tester_random(tester, 4));
    double share = !is_partial ? 1 : tester_random(tester, 2) ? 0.5 : 1.5 / (double)count;
    bool keeps_diagonal = side && tester_random(tester, 4);
    /* Zeros and negative numbers often mark what is missing or forbidden. */
    bool keeps_marks = !recipe->param->is_default && !tester_random(tester, 4);
    for (int64_t i = 0; i < count; i++) {
        double old = array_number(value, i);
        if (fraction(tester) <= share && !(keeps_diagonal && i / side == i % side) &&
            !(keeps_marks && old <= 0) && old < NO_ARC)
            store(value, i, new_number(recipe, old));
    }
    if (side)
        restore_structure(recipe, value);
}

/* Sets of earlier members only are precedences without a cycle. */
static void change_sets(const Recipe *recipe, BbpValue *value)
{
    Tester *tester = recipe->tester;
    bool only_earlier = value->rank && recipe->change % 2;
    int64_t words = BBP_WORDS(value->members.count);
    uint64_t *sets = value->elements;
    memset(sets, 0, (size_t)array_count(value) * array_element_bytes(value));
    for (int64_t i = 0; i < array_count(value); i++)
        for (int64_t bit = 0; bit < value->members.count && (bit < i || !only_earlier); bit++)
            if (tester_random(tester, recipe->few) == 0)
                sets[i * words + bit / 64] |= (uint64_t)1 << bit % 64;
}

static bool may_change(const Param *param, bool is_tame)
{
    BbpType type = param->value.type;
    return !param->is_size && type != BBP_INT_LIST && type != BBP_REAL_LIST &&
           array_count(&param->value) && !(is_tame && (param->is_default || type == BBP_SET));
}

/* The greatest number of the param whose numbers are the smallest, flags apart. */
static double least_magnitude(const Variant *variant)
{
    double least = INFINITY;
    for (int i = 0; i < variant->count; i++)
        if (!variant->params[i].is_size && variant->params[i].greatest > 1)
            least = fmin(least, variant->params[i].greatest);
    return least;
}

void invent_values(Variant *variant, bool is_tame)
{
    static const int FEW[] = {2, 2, 3, 3, 4, 5, 10, 10, 30, 100};
    static const double SCALES[] = {1e2, 1e4, 1e6, 1e9};
    Tester *tester = variant->given;
    /* Sums meet deadlines exactly only where all the numbers are small, and in proportion. */
    int unit = tester_random(tester, 3) ? 0 : 2 + tester_random(tester, 4);
    for (int i = 0; i < variant->count; i++) {
        const Param *param = &variant->params[i];
        BbpValue *value = &variant->values[i];
        if (!may_change(param, is_tame))
            continue;
        Recipe recipe = {tester, param, .change = choose_change(tester, param, is_tame, unit)};
        double multiple = fmin(param->greatest / least_magnitude(variant),
                               1 + tester_random(tester, MOST_MULTIPLE));
        recipe.few = unit ? (int)(unit * fmax(multiple, 1))
                          : FEW[tester_random(tester, sizeof FEW / sizeof *FEW)];
        recipe.scale = SCALES[tester_random(tester, value->type == BBP_REAL ? 2 : 4)];
        variant->changes[i] = recipe.change;
        variant->is_invented |= recipe.change != CHANGE_NOTHING;
        if (recipe.change != CHANGE_NOTHING)
            (value->type == BBP_SET ? change_sets : change_numbers)(&recipe, value);
    }
}

void invent_learn(const Variant *variant, bool is_accepted)
{
    for (int i = 0; i < variant->count; i++) {
        variant->params[i].tried[variant->changes[i]]++;
        variant->params[i].accepted[variant->changes[i]] += is_accepted;
    }
}
