/* Resizing an instance. Each size gets a new value, and each dimension that depends on it keeps the
 * same random choice of its indices. */
#include "front/walk.h"
#include "tools/check/variant.h"

enum {
    MOST_IN_OTHER_RANGE = 6, /* of machines, say, where that range is cut */
    MOST_LEFT_WHOLE = 12,
    ELEMENT_WORK = 100
};

/* Marks the sizes that an expression depends on, through any `let`. */
typedef struct {
    Walk walk;
    bool *is_reached; /* by symbol */
} Reach;

static bool note_read(Walk *walk, const Expr *expr)
{
    const Symbol *symbol = expr->symbol;
    bool *is_reached = ((Reach *)walk)->is_reached;
    if (symbol && !symbol->dimensions.count && !is_reached[symbol->id]) {
        is_reached[symbol->id] = true;
        if (symbol->kind == SYMBOL_GLOBAL)
            walk_definition(walk, symbol);
    }
    return true;
}

static const Expr *last_of(Dimension dimension)
{
    return dimension.range ? dimension.range->last : dimension.last;
}

static Dimension members_of(const Symbol *param)
{
    return (Dimension){.range = param->type.range};
}

static void find_sizes(const Tester *tester, Param *params)
{
    const Model *model = tester->findings->model;
    int count = tester->model->parameter_count;
    Reach reach = {{.expr = note_read}, TESTER_ARRAY(tester, bool, model->symbol_count)};
    walk_expr(&reach.walk, model->permuted->last);
    for (int i = 0; i < count; i++)
        params[i].counts_items = reach.is_reached[params[i].symbol->id];
    for (int i = 0; i < count; i++) {
        const Symbol *symbol = params[i].symbol;
        for (int d = 0; d < symbol->dimensions.count; d++)
            walk_expr(&reach.walk, last_of(symbol->dimensions.at[d]));
        if (symbol->type.range)
            walk_expr(&reach.walk, symbol->type.range->last);
    }
    for (int i = 0; i < count; i++)
        params[i].is_size =
            reach.is_reached[params[i].symbol->id] || params[i].symbol == model->decimal_one;
}

static void *new_elements(BbpThread *thread, const BbpValue *value)
{
    return bbp_allocate_or_unwind(thread,
                                  (size_t)(array_count(value) + 1) * array_element_bytes(value));
}

Param *cut_read_params(Tester *tester)
{
    const Model *model = tester->findings->model;
    Param *params = TESTER_ARRAY(tester, Param, tester->model->parameter_count);
    for (int i = 0, index = 0; i < model->instance.count; i++) {
        const Symbol *symbol = model->instance.at[i]->symbol;
        if (!symbol || symbol->kind != SYMBOL_PARAM)
            continue;
        BbpValue value = {tester->model->parameters[index].type, .rank = symbol->dimensions.count};
        for (int d = 0; d < value.rank; d++)
            value.dimensions[d] = sizes_of(tester, symbol->dimensions.at[d]);
        if (value.type == BBP_SET)
            value.members = sizes_of(tester, members_of(symbol));
        bool is_default = !bbp_data_get(tester->thread, tester->data, index, &value) ||
                          symbol == model->decimal_one;
        if (!is_default)
            bbp_data_export(tester->data, index, &value);
        else
            value.elements = new_elements(tester->thread, &value);
        params[index] = (Param){symbol, value, .is_default = is_default};
        properties_note(&params[index++]);
    }
    find_sizes(tester, params);
    return params;
}

/* What becomes of one size. The other ranges that it sets keep their extra members at either end,
 * as `0..n` does beside `1..n`. */
typedef struct {
    BbpRange range;  /* the shortest of them */
    int64_t count;   /* its new count */
    int64_t *origin; /* of each new member, from 0; NULL if the size stays */
} Resizing;

typedef struct {
    Variant *variant;
    Resizing *resizings; /* by param */
} Cut;

/* The param of which the dimension's end is that plus a constant, or -1. */
static int size_behind(const Variant *variant, const Expr *last)
{
    while (last->kind == EXPR_OPERATOR && (last->op == OP_ADD || last->op == OP_SUBTRACT) &&
           last->operands.at[1]->kind == EXPR_INT)
        last = last->operands.at[0];
    for (int i = 0; last->kind == EXPR_READ && i < variant->count; i++)
        if (variant->params[i].symbol == last->symbol && !last->operands.count)
            return i;
    return last->kind == EXPR_READ && last->symbol->kind == SYMBOL_GLOBAL && !last->operands.count
               ? size_behind(variant, last->symbol->value)
               : -1;
}

static BbpRange shortest_range(const Variant *variant, int size)
{
    BbpRange shortest = {1, *(const int64_t *)variant->params[size].value.elements};
    for (int i = 0; i < variant->count; i++) {
        const Param *param = &variant->params[i];
        for (int d = 0; d < param->value.rank; d++)
            if (size_behind(variant, last_of(param->symbol->dimensions.at[d])) == size &&
                param->value.dimensions[d].count <= shortest.count)
                shortest = param->value.dimensions[d];
    }
    return shortest;
}

/* The first and the last mostly stay: a spec that singles any out usually means those. */
static void choose_members(Variant *variant, Resizing *resizing, bool repeats)
{
    Tester *tester = variant->given;
    int old = (int)resizing->range.count, count = (int)resizing->count;
    int ends = count >= 2 && tester_random(tester, 4);
    resizing->origin = bbp_allocate_or_unwind(variant->thread, (size_t)count * sizeof(int64_t));
    for (int member = ends, kept = ends; !repeats && kept < count - ends; member++)
        if (tester_random(tester, old - ends - member) < count - ends - kept)
            resizing->origin[kept++] = member;
    for (int kept = ends; repeats && kept < count - ends; kept++)
        resizing->origin[kept] = kept > ends && tester_random(tester, 2)
                                     ? resizing->origin[ends + tester_random(tester, kept - ends)]
                                     : tester_random(tester, old);
    if (ends)
        resizing->origin[count - 1] = old - 1;
    variant->is_cut |= count < old;
    variant->is_invented |= repeats;
    tester->work += old;
}

static Resizing resize(Variant *variant, int size, int items, bool invents)
{
    Tester *tester = variant->given;
    const Param *param = &variant->params[size];
    if (!param->is_size || param->is_default || param->value.type != BBP_INT)
        return (Resizing){0};
    Resizing resizing = {tester->thread->instance->items, .count = items};
    if (size_behind(variant, tester->findings->model->permuted->last) != size) {
        resizing.range = shortest_range(variant, size);
        if (param->counts_items) /* with another, as in n * m */
            resizing.count = 2 + tester_random(tester, 1 + items / 5);
        else if (resizing.range.count <= MOST_LEFT_WHOLE && tester_random(tester, 2))
            resizing.count = resizing.range.count;
        else
            resizing.count = 1 + tester_random(tester, MOST_IN_OTHER_RANGE);
    }
    int64_t old = resizing.range.count;
    if (!invents && resizing.count > old)
        resizing.count = old;
    if (old > 0 && old <= INT32_MAX)
        choose_members(variant, &resizing,
                       resizing.count > old || (invents && !tester_random(tester, 5)));
    return resizing;
}

static const Resizing *resizing_of(const Cut *cut, Dimension dimension)
{
    int size = size_behind(cut->variant, last_of(dimension));
    return size >= 0 && cut->resizings[size].origin ? &cut->resizings[size] : NULL;
}

static BbpRange new_range(const Resizing *resizing, BbpRange old)
{
    int64_t count = old.count + (resizing ? resizing->count - resizing->range.count : 0);
    return (BbpRange){old.first, count > 0 && old.count > 0 ? count : 0};
}

/* Both are counted from the start of the dimension. */
static int64_t old_index(const Resizing *resizing, BbpRange old, int64_t index)
{
    if (!resizing)
        return index;
    int64_t before = old.count > resizing->range.count ? resizing->range.first - old.first : 0;
    if (index >= before + resizing->count)
        index += resizing->range.count - resizing->count;
    else if (index >= before)
        index = before + resizing->origin[index - before];
    return index < 0 ? 0 : index < old.count ? index : old.count - 1;
}

static BbpValue cut_value(const Cut *cut, const Param *param)
{
    const BbpValue *whole = &param->value;
    const Resizing *axes[BBP_MAX_RANK] = {0};
    const Resizing *members =
        whole->type == BBP_SET ? resizing_of(cut, members_of(param->symbol)) : NULL;
    BbpValue part = *whole;
    for (int d = 0; d < whole->rank; d++) {
        axes[d] = resizing_of(cut, param->symbol->dimensions.at[d]);
        part.dimensions[d] = new_range(axes[d], whole->dimensions[d]);
    }
    part.members = new_range(members, whole->members);
    part.elements = new_elements(cut->variant->thread, &part);
    cut->variant->given->work += ELEMENT_WORK * array_count(&part);
    for (int64_t i = 0; i < array_count(&part); i++) {
        int64_t origin = 0, stride = 1, rest = i;
        for (int d = whole->rank - 1; d >= 0; d--) {
            origin +=
                stride * old_index(axes[d], whole->dimensions[d], rest % part.dimensions[d].count);
            rest /= part.dimensions[d].count;
            stride *= whole->dimensions[d].count;
        }
        const char *from = (char *)whole->elements + (size_t)origin * array_element_bytes(whole);
        char *to = (char *)part.elements + (size_t)i * array_element_bytes(&part);
        if (whole->type != BBP_SET)
            memcpy(to, from, array_element_bytes(whole));
        for (int64_t bit = 0; whole->type == BBP_SET && bit < part.members.count; bit++) {
            int64_t old = old_index(members, whole->members, bit);
            ((uint64_t *)to)[bit / 64] |= (((const uint64_t *)from)[old / 64] >> old % 64 & 1)
                                          << bit % 64;
        }
    }
    return part;
}

void cut_variant(Variant *variant, int items, bool invents)
{
    size_t count = (size_t)variant->count;
    Cut cut = {variant, bbp_allocate_or_unwind(variant->thread, count * sizeof(Resizing))};
    variant->values = bbp_allocate_or_unwind(variant->thread, count * sizeof(BbpValue));
    for (int i = 0; i < variant->count; i++)
        cut.resizings[i] = resize(variant, i, items, invents);
    for (int i = 0; i < variant->count; i++) {
        variant->values[i] = cut_value(&cut, &variant->params[i]);
        if (cut.resizings[i].origin)
            *(int64_t *)variant->values[i].elements +=
                cut.resizings[i].count - cut.resizings[i].range.count;
    }
}
