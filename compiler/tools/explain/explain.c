#include "tools/explain/explain.h"

#include <inttypes.h>
#include <stdlib.h>
#include <string.h>

#include "derive/describe.h"
#include "opt/pipeline.h"
#include "support/text.h"

typedef struct {
    Text text;
    const Plan *plan;
    const Shape *shape; /* or NULL */
    bool *remains;      /* by site */
} Explanation;

static bool is_proved(const Explanation *explanation)
{
    return explanation->plan->fast.root && (!explanation->shape || explanation->shape->bits);
}

/* A solver is built for the machine that builds it, unless it is told otherwise. */
static bool machine_has_lanes(void)
{
#ifdef __x86_64__
    return __builtin_cpu_supports("avx2");
#else
    return false;
#endif
}

static bool has_loop_lanes(const Explanation *explanation)
{
    int bits = explanation->plan->real_lanes ? 64
               : explanation->shape          ? explanation->shape->bits
                                             : 0;
    return machine_has_lanes() && kernel_has_loop_lanes(&(Kernel){.bits = bits});
}

static const char *describe(Arena *arena, Obstacle obstacle)
{
    return arena_format(arena, "line %d %s\n      (%s)", obstacle.at.line, obstacle.reason,
                        obstacle.advice);
}

static void explain_search(Text *text, const Sextuple *sextuple)
{
    SextupleFlags lines = sextuple_describe(text->arena, sextuple);
    text_format(text, "Search%s%s\n", sextuple->name ? " " : "",
                sextuple->name ? sextuple->name : "");
    text_format(
        text,
        "  B  branch    = %s\n  S  select    = %s\n  E  eliminate = %s\n  D  dominance = %s\n"
        "  L  bound     = %s\n  U  upper     = %s\n     finish    = %s\n",
        lines.branch, lines.select, lines.eliminate,
        sextuple->complete_dominance && !sextuple->dominances.count ? "complete nodes only"
                                                                    : lines.dominance,
        lines.bound, lines.upper, lines.finish);
}

static void explain_proof(Text *text, const Plan *plan, const Shape *shape)
{
    const BbpInstance *instance = &shape->instance;
    Location at = {shape->widest_line, shape->widest_column, 0};
    const Obstacle obstacles[] = {
        [BBP_UNPROVED_ENDLESS] =
            {at, "has a `while` whose end the proof of width cannot see",
             "write it as a `for` over as many rounds as it can take, with a `break`"},
        [BBP_UNPROVED_SORT] = {at,
                               "fails for some member of a sort that is done once for all nodes",
                               "give every member a key, as in `max(1, w[j])` for a divisor"},
    };
    if (instance->proved_bits) {
        text_format(text, "  %d bits: no number in a node or a lane can pass %" PRId64,
                    plan->real_lanes ? 64 : instance->proved_bits, instance->widest);
        if (at.line)
            text_format(text, ", which line %d, column %d may reach", at.line, at.column);
        text_add(text, "\n");
    } else if (instance->unproved == BBP_UNPROVED_WIDE) {
        text_format(text,
                    "  64 bits, checked: the value at line %d, column %d may reach 2^53 or more\n",
                    at.line, at.column);
    } else {
        text_format(text, "  64 bits, checked: %s\n",
                    instance->unproved == BBP_UNPROVED_LONG
                        ? "the spec's loops are too long for the proof of width to follow"
                        : describe(text->arena, obstacles[instance->unproved]));
    }
}

static void explain_numbers(Explanation *explanation)
{
    Text *text = &explanation->text;
    const Plan *plan = explanation->plan;
    text_add(text, "\nNumbers\n");
    if (!plan->fast.root)
        text_format(text, "  64 bits, checked: %s\n", describe(text->arena, plan->why_not_fast));
    else if (explanation->shape && explanation->shape->instance.scale.no_arc)
        text_add(text, "  64 bits, checked: the data has arcs that do not exist\n");
    else if (explanation->shape)
        explain_proof(text, plan, explanation->shape);
    else
        text_add(text,
                 "  16, 32 or 64 bits, by a proof on each instance; give DATA to see which\n");
    if (is_proved(explanation) && plan->real_lanes)
        text_add(text, "  the lanes hold reals, so they are 64 bits wide whatever the data\n");
}

static const char *field_name(Arena *arena, const Program *program, const Var *var)
{
    if (var->role == ROLE_SUM)
        return arena_format(arena, "the sum at line %d, kept up to date", var->at.line);
    if (var == program->order)
        return "order, which the search reads";
    return var->name;
}

static void explain_node(Explanation *explanation)
{
    Text *text = &explanation->text;
    const Plan *plan = explanation->plan;
    const BbpInstance *instance = explanation->shape ? &explanation->shape->instance : NULL;
    const Kernel *kernel = plan->kernels.at[plan->kernels.count - 1];
    int64_t size = kernel->node_size < 0 && instance && plan->kernels.count == 1
                       ? (int64_t)instance->reference_node_size
                       : kernel->node_size;
    int64_t used = sizeof(BbpNode);
    text_add(text, "\nNode");
    if (size >= 0)
        text_format(text, ": %" PRId64 " bytes", size);
    text_format(text, "%s\n  %8zu  L, the depth and a link\n", instance ? "" : ", at 64 bits",
                sizeof(BbpNode));
    for (int i = 0; i < kernel->fields.count; i++) {
        const Field *field = &kernel->fields.at[i];
        const char *name = field_name(text->arena, explanation->plan->program, field->var);
        if (field->count >= 0)
            text_format(text, "  %8" PRId64 "  %s\n", field->count * field->element_size, name);
        else
            text_format(text, "  %8d  for each %s of %s\n", field->element_size,
                        field->var->type == TYPE_SET ? "64 possible members" : "element", name);
        used += field->count * field->element_size;
    }
    if (kernel->node_size > used)
        text_format(text, "  %8" PRId64 "  padding\n", kernel->node_size - used);
}

static bool explain_loop(Step *step, void *context)
{
    Explanation *explanation = context;
    if (step->has_lanes && has_loop_lanes(explanation))
        text_format(&explanation->text, "    the loop at line %d has a lane for each round\n",
                    step->at.line);
    if (step->kind == STEP_DECLARE && step_calls(step, CALL_RECALL))
        text_format(&explanation->text,
                    "    the work from line %d on is remembered, by the state that it reads\n",
                    step->at.line);
    return false;
}

static void explain_loops(Explanation *explanation, const Procedure *procedure)
{
    steps_search(&procedure->body, explain_loop, explanation);
}

static void explain_bound(Explanation *explanation, int index)
{
    Text *text = &explanation->text;
    const Plan *plan = explanation->plan;
    text_format(text, "  bound %s: %s", plan->sextuple->bounds.at[index]->name,
                index >= plan->quick_bounds ? "only after the dominance test, and " : "");
    if (!is_proved(explanation) || !machine_has_lanes())
        text_add(text, "one child at a time");
    else if (index < plan->lane_bounds)
        text_add(text, "in lanes");
    else if (plan->has_batches && plan->fast.batches.at[index])
        text_add(text, "in lanes, a batch of nodes at a time");
    else if (index == plan->lane_bounds && plan->placement_has_lanes)
        text_format(text, "one child at a time, as %s", describe(text->arena, plan->lane_obstacle));
    else
        text_add(text, "one child at a time, as what comes before it has no lanes");
    text_add(text, "\n");
    if (is_proved(explanation))
        explain_loops(explanation, plan->fast.bounds.at[index]);
}

static void explain_lanes(Explanation *explanation)
{
    static const char *const placements[] = {"append", "prepend", "append and prepend"};
    Text *text = &explanation->text;
    const Plan *plan = explanation->plan;
    text_format(text, "\nLanes\n  %s: ", placements[plan->sextuple->branch]);
    if (!is_proved(explanation))
        text_add(text, "one child at a time, as checked numbers have no lanes\n");
    else if (!machine_has_lanes())
        text_add(text, "one child at a time, as this processor has neither AVX2 nor AVX-512\n");
    else if (plan->has_lanes)
        text_add(text, "in lanes; only a child that survives them gets a state of its own\n");
    else if (plan->placement_has_lanes)
        text_add(text,
                 "one child at a time, as no `require`, `prune` or bound in lanes needs it\n");
    else
        text_format(text, "one child at a time, as %s\n",
                    describe(text->arena, plan->lane_obstacle));
    if (is_proved(explanation) && machine_has_lanes() && plan->fast.sketch)
        text_add(text,
                 "    under DFS and BEAM it is first sketched, as far as the rules read it\n");
    if (is_proved(explanation))
        explain_loops(explanation, plan->fast.place[plan->sextuple->branch == BBP_BRANCH_PREPEND]);
    for (int i = 0; i < plan->sextuple->bounds.count; i++)
        explain_bound(explanation, i);
}

static void explain_key(Text *text, const DominanceKey *key)
{
    const char *separator = "  key: ";
    if (key->same_set) {
        text_format(text, "%splaced", separator);
        separator = ", ";
    }
    for (int i = 0; i < key->parts.count; i++, separator = ", ") {
        const KeyPart *part = &key->parts.at[i];
        if (i && !strcmp(part->name, part[-1].name) && part->why_added)
            continue;
        text_format(text, "%s%s", separator, part->name);
        if (part->why_added)
            text_format(text, " (added, as %s)", part->why_added);
    }
    text_add(text,
             key->same_set || key->parts.count
                 ? "\n"
                 : "  no key: no `a.x == b.x` holds for every rule, so each test is a scan\n");
    if (key->obstacle.reason)
        text_format(text, "  %s\n", describe(text->arena, key->obstacle));
}

static void explain_dominance(Text *text, const Plan *plan)
{
    text_add(text, "\nDominance\n");
    if (plan->sextuple->dominances.count)
        explain_key(text, &plan->key);
    else
        text_add(text, "  no rule is in force\n");
}

static bool note_check(Step *step, void *context)
{
    if (step->kind == STEP_CHECK)
        ((Explanation *)context)->remains[step->site] = true;
    return false;
}

static void note_checks(Explanation *explanation, const Procedure *procedure)
{
    if (procedure)
        steps_search(&procedure->body, note_check, explanation);
}

/* The gist of a site's message, without the values that a failure would show. */
static void add_site_text(Text *text, const char *site)
{
    static const char overflow[] = "overflow: ";
    if (!strncmp(site, overflow, strlen(overflow)))
        site += strlen(overflow);
    for (const char *at = site; *at && *at != ':' && strncmp(at, " = ", 3) != 0; at++) {
        if (!strncmp(at, "{}..{}", 6)) {
            text_add(text, "range");
            at += 5;
        } else if (*at == '{') {
            text_add(text, "_");
            at = strchr(at, '}');
        } else {
            text_add_bytes(text, at, 1);
        }
    }
}

static void explain_overflow(Explanation *explanation, const Family *family)
{
    Text *text = &explanation->text;
    if (!is_proved(explanation)) {
        text_add(text, "  overflow, at every operation\n");
        return;
    }
    text_add(text, explanation->shape
                       ? "  not the overflow of ints: the proof of width rules it out\n"
                       : "  not the overflow of ints, where the proof of width holds\n");
    const Procedure *others[] = {family->cost, family->guide};
    for (int i = 0; i < family->bounds.count + 2; i++) {
        const Procedure *procedure = i < 2 ? others[i] : family->bounds.at[i - 2];
        if (procedure && procedure->checked)
            text_format(text, "  except from line %d, which has a `while` loop or calls C\n",
                        procedure->at.line);
    }
}

static int compare_sites(const void *one, const void *other)
{
    const Location *a = &((const Site *)one)->at;
    const Location *b = &((const Site *)other)->at;
    return a->line != b->line ? a->line - b->line : a->column - b->column;
}

static void explain_checks(Explanation *explanation)
{
    Text *text = &explanation->text;
    const Plan *plan = explanation->plan;
    const Program *program = plan->program;
    const Family *family = is_proved(explanation) ? &plan->fast : &plan->reference;
    const Procedure *searching[] = {family->place[0], family->place[1], family->cost, family->guide,
                                    plan->dominates};
    explanation->remains = NEW_ARRAY(text->arena, bool, program->sites.count);
    for (size_t i = 0; i < sizeof searching / sizeof(Procedure *); i++)
        note_checks(explanation, searching[i]);
    for (int i = 0; i < family->bounds.count; i++)
        note_checks(explanation, family->bounds.at[i]);
    text_add(text, "\nErrors that the search still checks for\n");
    explain_overflow(explanation, family);
    VECTOR(Site) sites = {0};
    for (int i = 0; i < program->sites.count; i++)
        if (explanation->remains[i])
            PUSH(text->arena, sites, program->sites.at[i]);
    if (sites.count)
        qsort(sites.at, (size_t)sites.count, sizeof(Site), compare_sites);
    for (int i = 0; i < sites.count; i++) {
        text_format(text, "  line %d, column %d: ", sites.at[i].at.line, sites.at[i].at.column);
        add_site_text(text, sites.at[i].text);
        text_add(text, "\n");
    }
}

/* What the spec asks for beyond a permutation of least cost. */
static void explain_forms(Text *text, const Model *model)
{
    const Clauses *choices = &model->placement[END_APPEND].choices;
    int terms = routine_term_count(model->cost);
    if (!model->maximises && terms == 1 && !model->complete && !model->times && !choices->count)
        return;
    text_add(text, "\nSolutions\n");
    if (model->times)
        text_format(text, "  items repeat, by line %d; copies are not told apart\n",
                    model->times->at.line);
    for (int i = 0; i < choices->count; i++)
        text_format(text, "  each item has a child for each value of %s\n",
                    choices->at[i].variable->name);
    if (model->complete)
        text_format(text, "  a node where line %d holds has one more child, which stops there\n",
                    model->complete->at.line);
    if (terms > 1)
        text_format(text, "  the %s has %d terms, which share 63 bits; the first decides\n",
                    model->cost->name, terms);
    if (model->maximises)
        text_add(text, "  the profit is maximised: the search minimises its negation\n");
}

const char *explain_plan(Arena *arena, const Compilation *compilation, const Shape *shape,
                         const BbpRelaxationStatus *graph)
{
    PlanOptions options = {KERNELS_SIZED, shape ? shape->sizes : NULL, shape ? shape->bits : 0};
    const Plan *plan =
        pipeline_run(arena, compilation->model, &compilation->sextuple, &options, NULL);
    Explanation explanation = {{.arena = arena}, plan, shape, NULL};
    explain_search(&explanation.text, plan->sextuple);
    explain_forms(&explanation.text, compilation->model);
    explain_numbers(&explanation);
    explain_node(&explanation);
    explain_lanes(&explanation);
    explain_dominance(&explanation.text, plan);
    text_add(&explanation.text, derive_describe(arena, compilation->model, plan->sextuple, graph));
    explain_checks(&explanation);
    if (shape && *shape->parameters)
        text_format(&explanation.text, "\nData\n%s", shape->parameters);
    return text_string(&explanation.text);
}
