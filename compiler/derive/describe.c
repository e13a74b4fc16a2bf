#include "derive/describe.h"

#include <inttypes.h>
#include <string.h>

#include "front/derivation.h"
#include "support/text.h"

const char *derive_describe_signs(Arena *arena, const Model *model)
{
    Text text = {.arena = arena};
    int count = model->derived->assumed.count;
    for (int i = 0; i < count; i++)
        text_format(&text, "%s%s",
                    !i               ? ""
                    : i == count - 1 ? " and "
                                     : ", ",
                    model->derived->assumed.at[i]->name);
    text_add(&text, count == 1 ? " is never negative" : " are never negative");
    return text_string(&text);
}

static const char *kind_text(BbpStateKind kind)
{
    static const char *const texts[] = {
        [BBP_STATE_IDLE] = "neither the cost nor a `require` depends on it",
        [BBP_STATE_TOTAL] = "a total: it only gains terms, which the cost adds up",
        [BBP_STATE_LESS] = "a resource: less is never worse",
        [BBP_STATE_MORE] = "a resource: more is never worse",
        [BBP_STATE_REST] = "only equal values can be compared",
    };
    return texts[kind];
}

static void describe_states(Text *text, const Model *model)
{
    const Derivation *derived = model->derived;
    int width = 0;
    for (int i = 0; i < model->states.count; i++)
        if ((int)strlen(model->states.at[i]->name) > width)
            width = (int)strlen(model->states.at[i]->name);
    for (int i = 0; i < model->states.count; i++) {
        const BbpStateFacts *facts = &derived->states[i];
        text_format(text, "  %-*s  %s", width, model->states.at[i]->name,
                    facts->is_sum ? "fixed by the set of items placed" : kind_text(facts->kind[1]));
        if (!facts->is_sum && facts->kind[0] != facts->kind[1])
            text_format(text, ", if %s", derive_describe_signs(text->arena, model));
        text_add(text, "\n");
    }
}

static void describe_rule(Text *text, const Model *model, bool is_strict)
{
    const Derivation *derived = model->derived;
    text_add(text, "a.placed == b.placed");
    if (derived->reads_first_item)
        text_add(text, " and the same first item");
    if (derived->last_items)
        text_format(text,
                    derived->last_items > 1 ? " and the same last %d items"
                                            : " and the same last item",
                    derived->last_items);
    Text totals = {.arena = text->arena};
    int total_count = 0, total = 0;
    for (int i = 0; i < model->states.count; i++) {
        const char *name = model->states.at[i]->name;
        BbpStateKind kind = derived->states[i].kind[1];
        if (kind == BBP_STATE_TOTAL) {
            text_format(&totals, "%s%s", total_count++ ? ", " : "", name);
            total = i;
        } else if (kind != BBP_STATE_IDLE && !derived->states[i].is_sum) {
            text_format(text, " and a.%s %s b.%s", name,
                        kind == BBP_STATE_REST   ? "=="
                        : kind == BBP_STATE_LESS ? "<="
                                                 : ">=",
                        name);
        }
    }
    if (total_count == 1 && derived->total_senses[total] != BBP_STATE_REST)
        text_format(text, " and a.%s %s%s b.%s", text_string(&totals),
                    derived->total_senses[total] == BBP_STATE_LESS ? "<" : ">",
                    is_strict ? "" : "=", text_string(&totals));
    else if (total_count)
        text_format(text, " and a has %s cost so far from %s", is_strict ? "less" : "no more",
                    text_string(&totals));
}

static void describe_hindrance(Text *text, Hindrance hindrance)
{
    text_format(text, "none; at line %d, %s\n", hindrance.at.line, hindrance.text);
}

static void describe_graph(Text *text, const BbpRelaxationStatus *graph)
{
    if (graph->gave_up) {
        text_format(text, "    no graph for this instance: %s\n", graph->gave_up);
        return;
    }
    text_format(text, "    %" PRId64 " nodes and %" PRId64 " arcs", graph->first_nodes,
                graph->first_arcs);
    text_format(text, ", of which %" PRId64 " and %" PRId64 " may lie on an order%s%s\n",
                graph->nodes, graph->arcs, graph->counts_depth ? "; the depth is the clock" : "",
                graph->is_rounded ? "; resources are rounded" : "");
}

static void describe_bound(Text *text, const Model *model, const BbpRelaxationStatus *graph)
{
    const Derivation *derived = model->derived;
    Text fields = {.arena = text->arena};
    for (int i = 0; i < derived->relaxed->states.count; i++) {
        const Symbol *state = derived->relaxed->states.at[i];
        const BbpStateFacts *facts = &derived->relaxed_states[i];
        if (facts->kind[0] <= BBP_STATE_TOTAL || facts->is_forgotten)
            continue;
        if (i < model->states.count)
            text_format(&fields, ", %s", state->name);
        else
            text_format(&fields, ", the sum at line %d", state->at.line);
    }
    text_format(&fields, "%s%s%s", derived->reads_first_item ? ", the first item" : "",
                derived->last_items > 1 ? ", the last items"
                : derived->last_items   ? ", the last item"
                                        : "",
                derived->reads_depth || !fields.length ? ", depth" : "");
    text_format(text, "the cheapest path through the values of %s\n", text_string(&fields) + 2);
    for (int i = 0; i < derived->dropped.count; i++)
        if (!i || derived->dropped.at[i].line != derived->dropped.at[i - 1].line)
            text_format(text,
                        "    paths may break the condition at line %d; orders are held to it\n",
                        derived->dropped.at[i].line);
    if (graph)
        describe_graph(text, graph);
}

const char *derive_describe(Arena *arena, const Model *model, const Sextuple *sextuple,
                            const BbpRelaxationStatus *graph)
{
    const Derivation *derived = model->derived;
    Text text = {.arena = arena};
    text_add(&text, "\nDerived from append\n");
    if (derived->no_dominance.text) {
        text_add(&text, "  dominance and bound: ");
        describe_hindrance(&text, derived->no_dominance);
        return text_string(&text);
    }
    describe_states(&text, model);
    bool is_strict = sextuple->derives_dominance &&
                     sextuple->dominances.at[sextuple->dominances.count - 1] != derived->dominance;
    text_format(&text, "  dominance%s: ", sextuple->derives_dominance ? "" : ", not in force");
    describe_rule(&text, model, is_strict);
    text_format(&text, "\n  bound%s: ",
                sextuple->derives_bound || derived->no_bound.text ? "" : ", not in force");
    if (derived->no_bound.text)
        describe_hindrance(&text, derived->no_bound);
    else
        describe_bound(&text, model, graph);
    return text_string(&text);
}
