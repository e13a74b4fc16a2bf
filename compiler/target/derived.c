/* The BbpDerived: what the runtime needs to derive a bound. */
#include <inttypes.h>

#include "front/derivation.h"
#include "target/writer.h"

static const char *truth(bool holds)
{
    return holds ? "true" : "false";
}

static BbpStateFacts facts_of(const Model *model, const Var *var)
{
    int state = 0;
    while (model->states.at[state] != var->symbol)
        state++;
    const Derivation *derived = model->derived;
    BbpStateFacts facts =
        (model == derived->carrying ? derived->relaxed_states : derived->states)[state];
    /* Flags that have become a set are no longer numbers, of which less could be better. */
    if (var->type != var->symbol->type.kind && facts.kind[0] != BBP_STATE_IDLE)
        facts.kind[0] = facts.kind[1] = BBP_STATE_REST;
    return facts;
}

bool write_state_facts(Writer *writer, const Vars *states)
{
    const Derivation *derived = writer->program->model->derived;
    if (!states->count || !derived || !derived->states)
        return false;
    static const char *const kinds[] = {"IDLE", "TOTAL", "LESS", "MORE", "REST"};
    write_line(writer, "static const BbpStateFacts model_state_facts[] = {");
    for (int i = 0; i < states->count; i++) {
        BbpStateFacts facts = facts_of(writer->program->model, states->at[i]);
        write_line(writer, "/* %s */ {{BBP_STATE_%s, BBP_STATE_%s}, %s, %s, %s},",
                   states->at[i]->name, kinds[facts.kind[0]], kinds[facts.kind[1]],
                   truth(facts.is_sum), truth(facts.may_be_clock), truth(facts.is_forgotten));
    }
    write_line(writer, "};");
    return true;
}

static void write_order_offset(Writer *writer, const Field *order)
{
    Text *outside = write_open_function(writer, NULL);
    if (order->offset >= 0)
        write_line(writer, "return %" PRId64 ";", order->offset);
    else
        write_line(writer, "return (size_t)((const Instance *)thread->instance)->%s[0];",
                   names_member(writer, order->var));
    write_close_function(writer, outside, "static size_t model_order_offset(BbpThread *thread)");
}

void write_derived_table(Writer *writer, const Vars *states)
{
    const Plan *plan = writer->plan;
    const Derivation *derived = writer->program->model->derived;
    const Field *order = map_get(&writer->kernel->field_of, writer->program->order);
    write_heading(writer,
                  "For the derived bound: `append` without its tests of which items are placed");
    write_procedure(writer, plan->relaxed_step);
    for (int i = 0; i < plan->totals.count; i++) {
        write_procedure(writer, plan->relaxed_costs.at[i]);
        write_procedure(writer, plan->relaxed_totals.at[i]);
        write_procedure(writer, plan->totals.at[i]);
    }
    write_procedure(writer, plan->signs_hold);
    if (order)
        write_order_offset(writer, order);
    write_line(writer, "static const BbpDerived model_derived = {");
    write_line(writer, ".states = %s, .reads_depth = %s,",
               states->count ? "model_state_facts" : "NULL", truth(derived->reads_depth));
    if (order)
        write_line(writer,
                   ".reads_first_item = %s, .last_items = %d, .order_offset = model_order_offset,",
                   truth(derived->reads_first_item), derived->last_items);
    write_line(writer, ".drops_require = %s, .errors_are_true = %s,", truth(derived->dropped.count),
               truth(derived->errors_are_true));
    write_line(writer, ".step = %s_checked,", plan->relaxed_step->name);
    for (int i = 0; i < plan->totals.count; i++)
        write_line(writer, ".terms[%d] = {%s_checked, %s_checked, %s_checked},", i,
                   plan->relaxed_costs.at[i]->name, plan->relaxed_totals.at[i]->name,
                   plan->totals.at[i]->name);
    if (plan->signs_hold)
        write_line(writer, ".signs_hold = %s_checked,", plan->signs_hold->name);
    write_line(writer, "};");
    write_blank_line(writer);
}
