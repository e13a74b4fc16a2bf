/* The size of the graph, for `bbpc explain`: a relaxation with no run behind it. */
#include "relaxation/relaxation.h"

static BbpCost anything(BbpThread *thread)
{
    (void)thread;
    return BBP_INFINITE - 1;
}

static void ignore(BbpThread *thread, BbpCost bound)
{
    (void)thread;
    (void)bound;
}

static bool never(BbpThread *thread)
{
    (void)thread;
    return false;
}

BbpRelaxationStatus bbp_relaxation_measure(BbpThread *thread, size_t memory)
{
    static const BbpRelaxationHooks hooks = {
        .wanted = anything, .proved = ignore, .stopping = never};
    bbp_thread_use_kernel(thread, false);
    BbpNode *root = bbp_allocate_or_unwind(thread, thread->node_size);
    thread->model->root_state(thread, root);
    BbpRelaxationOptions options = {memory, BBP_RELAXATION_DEFAULTS};
    BbpRelaxation *relaxation = bbp_relaxation_new(thread, &hooks, root, options);
    BbpRelaxationStatus status = {.gave_up = relaxation ? NULL : "there is too little memory"};
    while (!status.gave_up && !status.has_graph && status.bound != BBP_INFINITE) {
        bbp_relaxation_work(thread, relaxation, status.work + 1, SIZE_MAX);
        status = bbp_relaxation_status(relaxation);
    }
    bbp_relaxation_free(thread, relaxation);
    bbp_release(thread, root);
    return status;
}
