/* Which rules are tested, under which searches and on which instances. */
#include "tools/check/check.h"

#include "cli/signals.h"
#include "core/machine.h"
#include "derive/describe.h"
#include "derive/implies.h"
#include "driver/jit.h"
#include "front/find.h"
#include "output/print.h"
#include "output/write.h"
#include "tools/check/tester.h"

/* Many instances share the effort, but each gets at least this much of it. */
static const double LEAST_SHARE = 0.02;
/* Of the effort on the first search, what each other gets. */
static const double OTHER_SEARCH_SHARE = 0.5;
/* Per unit of effort. It only stops a spec whose work was badly misjudged, or that never ends. */
static const double SAFETY_SECONDS = 120;

typedef VECTOR(Check) Checks;

/* A search block's choice of rules does not narrow the check; only a flag does. */
static Check check_of(const Invocation *invocation, const Model *model, const Sextuple *search)
{
    Arena *arena = invocation->arena;
    const SextupleFlags *flags = &invocation->sextuple;
    Routines rules = flags->search || flags->dominance ? search->dominances : model->dominances;
    Check check = {arena, .branch = search->branch, .in_force = search->bounds};
    check.bounds = flags->search || flags->bound ? search->bounds : model->bounds;
    for (int i = 0; i < rules.count; i++) {
        const Routine *rule = rules.at[i];
        if (!flags->dominance && !sextuple_includes(model->dominances, (Routines){&rule, 1, 0}))
            continue; /* the derived rule is true by construction */
        if ((rule->listed.count && search->branch != BBP_BRANCH_APPEND) ||
            (!flags->bound && !flags->dominance && !sextuple_suits(arena, model, search, rule)))
            continue;
        PUSH(arena, check.dominances, rule);
        check.dominance_reads_bound |= block_has_expr(&rule->body, EXPR_BOUND);
    }
    SextupleFlags lines = sextuple_describe(arena, search);
    check.search = arena_format(arena, "branch %s%s%s", lines.branch,
                                check.dominance_reads_bound ? ", bound " : "",
                                check.dominance_reads_bound ? lines.bound : "");
    return check;
}

/* Searches differ, for a rule, only in where they branch and in what `a.bound` means. */
static void add_if_new(Checks *checks, Check check)
{
    for (int i = 0; i < checks->count; i++)
        if (checks->at[i].branch == check.branch &&
            (!check.dominance_reads_bound || strcmp(checks->at[i].search, check.search) == 0))
            return;
    PUSH(check.arena, *checks, check);
}

static Checks plan_checks(const Invocation *invocation, const Compilation *compilation)
{
    const Model *model = compilation->model;
    Checks checks = {0};
    add_if_new(&checks, check_of(invocation, model, &compilation->sextuple));
    SextupleFlags flags = invocation->sextuple;
    for (int i = 1; !invocation->sextuple.search && i < model->searches.count; i++) {
        Sextuple search;
        flags.search = sextuple_block_name(model->searches.at[i]);
        if (!sextuple_resolve(invocation->arena, model, &flags, &search))
            add_if_new(&checks, check_of(invocation, model, &search));
    }
    return checks;
}

/* With every rule in force, and the engine that is quickest to compile: it is never run. */
static Module *compile(Compilation compilation, const Check *check)
{
    compilation.model = check->findings->model;
    compilation.sextuple = (Sextuple){.branch = check->branch,
                                      .select = BBP_SELECT_DFS,
                                      .eliminate = BBP_U_DBAS | BBP_AS_DB | BBP_TIES,
                                      .complete_dominance = true,
                                      .dominances = check->dominances,
                                      .bounds = check->bounds,
                                      .upper = "none"};
    return jit_load(check->arena, &compilation);
}

static void test_instances(const Invocation *invocation, CheckOptions options, Checks checks,
                           const Instances *instances)
{
    Findings *findings = checks.at[0].findings;
    double limit = invocation->run.options.time_limit, started = bbp_clock();
    double effort = options.effort * fmax(1.0 / instances->count, LEAST_SHARE);
    double shares_left = instances->count * (1 + OTHER_SEARCH_SHARE * (checks.count - 1));
    const volatile int *cancel = bbp_signals_catch();
    for (int i = 0; i < instances->count && !*cancel; i++) {
        Trial *first = NULL;
        int errors = findings->errors.count;
        for (int k = 0; k < checks.count && !*cancel && findings->errors.count == errors; k++) {
            Check *check = &checks.at[k];
            double share = k ? OTHER_SEARCH_SHARE : 1;
            check->options = (CheckOptions){share * effort, options.as_given};
            check->cancel = cancel;
            check->time_limit = isfinite(limit)
                                    ? (limit - (bbp_clock() - started)) * share / shares_left
                                    : SAFETY_SECONDS * fmax(effort, 1);
            shares_left -= share;
            Trial *trial = instance_test(check, &instances->at[i]);
            if (first)
                PUSH(check->arena, first->others, trial);
            else
                PUSH(check->arena, findings->trials, first = trial);
        }
    }
    bbp_signals_release();
}

static int show(const Invocation *invocation, const Findings *findings)
{
    for (int i = 0; i < findings->errors.count; i++)
        bbp_write_message(stderr, findings->errors.at[i]);
    if (findings->errors.count && !invocation->data.count && !findings->trials.at[0]->bounds)
        fprintf(stderr, "%s: note: rules are tested on instances, so give one: %s SPEC DATA\n",
                invocation->program, invocation->program);
    if (invocation->request) {
        fputs("result ", invocation->request->replies);
        findings_print_json(findings, invocation->request->replies);
    }
    if (invocation->run.json)
        findings_print_json(findings, stdout);
    else if (!invocation->run.quiet || !findings_ok(findings))
        findings_print_text(invocation->arena, findings, stdout);
    bool saved = !invocation->run.report ||
                 invocation_save_report(invocation, findings_page(invocation->arena, findings));
    return bbp_output_flush(invocation->program, stdout) && saved && findings_ok(findings)
               ? BBP_EXIT_OK
               : BBP_EXIT_ERROR;
}

/* A proved rule is still tested: it may clash with a `prune`, or be used at the other end. */
static void find_proofs(Arena *arena, const Model *model, const Checks *checks, Findings *findings)
{
    for (int k = 0; k < checks->count; k++) {
        const Check *check = &checks->at[k];
        for (int i = 0; check->branch == BBP_BRANCH_APPEND && i < check->dominances.count; i++) {
            const Routine *rule = check->dominances.at[i];
            bool is_known = false, always = derive_proves(arena, model, rule, false);
            for (int proof = 0; proof < findings->proofs.count; proof++)
                is_known |= findings->proofs.at[proof].name == rule->name;
            if (!is_known && (always || derive_proves(arena, model, rule, true)))
                PUSH(arena, findings->proofs,
                     ((Proof){rule->name, always ? NULL : derive_describe_signs(arena, model)}));
        }
    }
}

int check_run(const Invocation *invocation, CheckOptions options)
{
    Arena *arena = invocation->arena;
    Compilation compilation;
    int status = invocation_read_compilation(invocation, &compilation);
    if (!status)
        status = invocation_check_report(invocation, compilation.model);
    if (status)
        return status;
    Checks checks = plan_checks(invocation, &compilation);
    Findings findings = {sizes_as_outputs(arena, compilation.model), checks.at[0].bounds,
                         sextuple_describe(arena, &compilation.sextuple).branch,
                         .seed = invocation->run.options.seed, .has_variants = !options.as_given};
    find_proofs(arena, compilation.model, &checks, &findings);
    Module **modules = NEW_ARRAY(arena, Module *, checks.count);
    int compiled = 0;
    for (; compiled < checks.count; compiled++) {
        checks.at[compiled].findings = &findings;
        if (!(modules[compiled] = compile(compilation, &checks.at[compiled])))
            break;
        checks.at[compiled].compiled = modules[compiled]->model;
    }
    status = BBP_EXIT_ERROR;
    if (compiled == checks.count) {
        Instances instances = instances_read(invocation, modules[0]->model);
        if (!instances.unreadable) {
            test_instances(invocation, options, checks, &instances);
            status = show(invocation, &findings);
        }
        instances_free(&instances);
    }
    while (compiled--)
        module_free(modules[compiled]);
    return status;
}
