/* Cutting a small instance from a large one, by leaving items out of every param that they index.
 * A rule must hold on any data that the spec accepts, and a small instance can be enumerated right
 * up to its root. This needs the item count to come from one int param. */
#include "front/walk.h"
#include "tools/check/tester.h"

typedef struct {
    Walk walk;
    const Symbol *param;
    int count; /* of distinct params and other values of the instance */
} Mentions;

typedef struct {
    Tester *tester;
    BbpThread *thread; /* of the part */
    const Symbol *size;
    bool *is_left_out; /* by item */
    int left_out;
} Cut;

static bool note_mention(Walk *walk, const Expr *expr)
{
    Mentions *mentions = (Mentions *)walk;
    if (expr->symbol && expr->symbol != mentions->param) {
        mentions->param = expr->symbol;
        mentions->count++;
    }
    return true;
}

/* The one param that the dimension's last number depends on, or NULL. */
static const Symbol *size_of(Dimension dimension)
{
    Mentions mentions = {.walk = {.expr = note_mention}};
    walk_expr(&mentions.walk, dimension.range ? dimension.range->last : dimension.last);
    const Symbol *param = mentions.param;
    return mentions.count == 1 && param->kind == SYMBOL_PARAM && param->type.kind == TYPE_INT &&
                   !param->dimensions.count
               ? param
               : NULL;
}

static bool is_kept(const Cut *cut, Dimension dimension, int64_t number)
{
    int64_t item = number - cut->tester->thread->instance->items.first;
    return item < 0 || item >= cut->tester->n || !cut->is_left_out[item] ||
           size_of(dimension) != cut->size;
}

static BbpRange cut_range(const Cut *cut, Dimension dimension, BbpRange whole)
{
    return (BbpRange){whole.first,
                      whole.count - (size_of(dimension) == cut->size ? cut->left_out : 0)};
}

static void copy_element(const Cut *cut, const Symbol *param, const BbpValue *whole,
                         const char *from, const BbpValue *part, char *to)
{
    if (whole->type != BBP_SET) {
        memcpy(to, from, element_bytes(whole));
        return;
    }
    for (int64_t bit = 0, kept = 0; bit < whole->members.count && kept < part->members.count;
         bit++) {
        if (!is_kept(cut, (Dimension){.range = param->type.range}, whole->members.first + bit))
            continue;
        ((uint64_t *)to)[kept / 64] |= (((const uint64_t *)from)[bit / 64] >> bit % 64 & 1)
                                       << kept % 64;
        kept++;
    }
}

static int64_t element_count(const BbpValue *value)
{
    int64_t count = 1;
    for (int d = 0; d < value->rank; d++)
        count *= value->dimensions[d].count > 0 ? value->dimensions[d].count : 0;
    return count;
}

static bool keeps_element(const Cut *cut, const Symbol *param, const BbpValue *whole, int64_t index)
{
    for (int d = whole->rank - 1; d >= 0; d--) {
        BbpRange range = whole->dimensions[d];
        if (!is_kept(cut, param->dimensions.at[d], range.first + index % range.count))
            return false;
        index /= range.count;
    }
    return true;
}

static BbpValue cut_value(const Cut *cut, const Symbol *param, const BbpValue *whole)
{
    BbpValue part = *whole;
    for (int d = 0; d < whole->rank; d++)
        part.dimensions[d] = cut_range(cut, param->dimensions.at[d], whole->dimensions[d]);
    if (whole->type == BBP_SET)
        part.members = cut_range(cut, (Dimension){.range = param->type.range}, whole->members);
    int64_t room = element_count(&part), kept = 0;
    char *elements = bbp_allocate_or_unwind(cut->thread, (size_t)(room + 1) * element_bytes(&part));
    part.elements = elements;
    work_spend(cut->tester, 20 * element_count(whole));
    for (int64_t i = 0; i < element_count(whole) && kept < room; i++)
        if (keeps_element(cut, param, whole, i))
            copy_element(cut, param, whole,
                         (char *)whole->elements + (size_t)i * element_bytes(whole), &part,
                         elements + (size_t)kept++ * element_bytes(&part));
    if (param == cut->size)
        *(int64_t *)part.elements -= cut->left_out;
    return part;
}

/* Its elements are NULL where it was left to its default. */
static BbpValue given_value(Tester *tester, const Symbol *param, int index)
{
    BbpValue value = {tester->model->parameters[index].type, .rank = param->dimensions.count};
    for (int d = 0; d < value.rank; d++)
        value.dimensions[d] = sizes_of(tester, param->dimensions.at[d]);
    if (value.type == BBP_SET)
        value.members = sizes_of(tester, (Dimension){.range = param->type.range});
    if (!bbp_data_get(tester->thread, tester->data, index, &value))
        value.elements = NULL;
    return value;
}

/* The first two items and the last stay: a spec that singles any out usually means those. */
static void choose_items(Cut *cut, int items)
{
    int n = cut->tester->n;
    cut->is_left_out = bbp_allocate_or_unwind(cut->thread, (size_t)n);
    cut->left_out = n - items;
    for (int item = 2, to_go = cut->left_out; item < n - 1; item++) {
        cut->is_left_out[item] = tester_random(cut->tester, n - 1 - item) < to_go;
        to_go -= cut->is_left_out[item];
    }
}

bool can_cut_parts(const Tester *tester)
{
    return size_of((Dimension){.range = tester->findings->model->permuted}) != NULL;
}

BbpValue *cut_part(Tester *tester, BbpThread *thread, int items)
{
    const Model *model = tester->findings->model;
    Cut cut = {tester, thread, .size = size_of((Dimension){.range = model->permuted})};
    choose_items(&cut, items);
    size_t count = (size_t)tester->model->parameter_count;
    BbpValue *part = bbp_allocate_or_unwind(thread, count * sizeof *part);
    for (int i = 0, index = 0; i < model->instance.count; i++) {
        const Symbol *param = model->instance.at[i]->symbol;
        if (!param || param->kind != SYMBOL_PARAM)
            continue;
        const BbpValue *whole = &tester->params[index];
        if (whole->elements)
            part[index] = cut_value(&cut, param, whole);
        index++;
    }
    return part;
}

void fetch_params(Tester *tester)
{
    const Model *model = tester->findings->model;
    tester->params = TESTER_ARRAY(tester, BbpValue, tester->model->parameter_count);
    for (int i = 0, index = 0; i < model->instance.count; i++) {
        const Symbol *param = model->instance.at[i]->symbol;
        if (param && param->kind == SYMBOL_PARAM) {
            tester->params[index] = given_value(tester, param, index);
            index++;
        }
    }
}
