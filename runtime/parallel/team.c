#include "parallel/team.h"

#include "core/machine.h"

#include <sched.h>

enum {
    /* A beam posts a few jobs for each layer, and waking a thread takes longer than a thin layer.
     */
    YIELDS_BEFORE_SLEEPING = 200
};

typedef struct BbpMember {
    BbpTeam *team;
    BbpThread *thread;
    pthread_t handle;
    ptrdiff_t stack;           /* in bytes */
    BbpFault background_fault; /* it does nothing more after one */
} BbpMember;

/* An error outranks want of memory, which outranks the aborts that either may cause. */
static bool outranks(BbpFault fault, BbpFault other)
{
    return fault && (!other || fault < other);
}

/* The next four are called with the lock held. */

static void do_job(BbpTeam *team, BbpThread *thread, BbpJob *job)
{
    BBP_PUBLISH(team->busy, team->busy + 1);
    pthread_mutex_unlock(&team->lock);
    BbpFault fault = bbp_guard(thread, job, team->shared);
    pthread_mutex_lock(&team->lock);
    if (outranks(fault, team->fault)) {
        team->fault = fault;
        team->faulty = thread;
        BBP_PUBLISH(team->failed, 1);
    }
    BBP_PUBLISH(team->busy, team->busy - 1);
    pthread_cond_signal(&team->job_done);
}

static void do_background_job(BbpTeam *team, BbpMember *member)
{
    BbpJob *background = team->background;
    team->background = NULL;
    pthread_mutex_unlock(&team->lock);
    member->background_fault = bbp_guard(member->thread, background, NULL);
    pthread_mutex_lock(&team->lock);
}

static void await_change(BbpTeam *team, pthread_cond_t *change, const int *field)
{
    const int before = *field;
    pthread_mutex_unlock(&team->lock);
    for (int i = 0; i < YIELDS_BEFORE_SLEEPING && BBP_SHARED(*field) == before; i++)
        sched_yield();
    pthread_mutex_lock(&team->lock);
    if (*field == before)
        pthread_cond_wait(change, &team->lock);
}

static void announce(BbpTeam *team)
{
    BBP_PUBLISH(team->news, (team->news + 1) % INT32_MAX);
    pthread_cond_broadcast(&team->posted);
}

static void *serve(void *argument)
{
    BbpMember *member = argument;
    BbpTeam *team = member->team;
    int64_t joined = 0;
    pthread_mutex_lock(&team->lock);
    while (!team->dismissed && !member->background_fault) {
        if (team->background) {
            do_background_job(team, member);
        } else if (team->job && joined != team->jobs) {
            joined = team->jobs;
            do_job(team, member->thread, team->job);
        } else {
            await_change(team, &team->posted, &team->news);
        }
    }
    pthread_mutex_unlock(&team->lock);
    return NULL;
}

void bbp_team_run(BbpTeam *team, bool together, BbpJob *job, void *shared)
{
    if (!together || team->size == 1) {
        job(team->leader, shared);
        return;
    }
    pthread_mutex_lock(&team->lock);
    team->job = job;
    team->shared = shared;
    team->jobs++;
    announce(team);
    do_job(team, team->leader, job);
    team->job = NULL;
    while (team->busy)
        await_change(team, &team->job_done, &team->busy);
    team->background = team->fault ? NULL : team->background;
    pthread_mutex_unlock(&team->lock);
    if (team->fault)
        bbp_unwind(team->leader, team->fault, "%s", bbp_fault_message(team->faulty));
}

void bbp_team_run_in_background(BbpTeam *team, BbpJob *background)
{
    pthread_mutex_lock(&team->lock);
    team->background = background;
    announce(team);
    pthread_mutex_unlock(&team->lock);
}

static ptrdiff_t stack_bytes(const BbpTeam *team)
{
    bool runs_others_code = team->leader->model->has_externs || team->leader->run->has_callback;
    return runs_others_code ? (ptrdiff_t)bbp_machine_stack() : BBP_SMALL_STACK;
}

static bool add_member(BbpTeam *team, ptrdiff_t stack)
{
    BbpPool *pool = bbp_thread_pool(team->leader);
    BbpMember *member = &team->members[team->size];
    *member = (BbpMember){.team = team, .thread = bbp_thread_fork(team->leader), .stack = stack};
    if (member->thread && bbp_pool_charge(pool, stack)) {
        member->thread->index = team->size;
        if (bbp_start_thread(&member->handle, (size_t)stack, serve, member))
            return true;
        bbp_pool_charge(pool, -stack);
    }
    bbp_thread_free(member->thread);
    return false;
}

void bbp_team_recruit(BbpTeam *team)
{
    if (team->members || team->leader->run->threads <= 1)
        return;
    ptrdiff_t stack = stack_bytes(team);
    /* Memory does a search more good than one more thread does. */
    size_t affordable = 1 + bbp_memory_left(team->leader) / 4 / (size_t)stack;
    int wanted = (int)fmin(team->leader->run->threads, (double)affordable);
    team->members = bbp_allocate(team->leader, (size_t)wanted * sizeof *team->members);
    while (team->members && team->size < wanted && add_member(team, stack))
        team->size++;
}

static void pass_on_background_fault(BbpThread *thread, void *argument)
{
    const BbpMember *member = argument;
    bbp_unwind(thread, member->background_fault, "%s", bbp_fault_message(member->thread));
}

void bbp_team_lead(BbpThread *thread, BbpTeam *team, BbpJob *lead, void *shared)
{
    *team = (BbpTeam){.leader = thread, .size = 1};
    pthread_mutex_init(&team->lock, NULL);
    pthread_cond_init(&team->posted, NULL);
    pthread_cond_init(&team->job_done, NULL);

    BbpFault fault = bbp_guard(thread, lead, shared);

    pthread_mutex_lock(&team->lock);
    team->dismissed = true;
    announce(team);
    pthread_mutex_unlock(&team->lock);
    for (int i = 1; i < team->size; i++) {
        BbpMember *member = &team->members[i];
        pthread_join(member->handle, NULL);
        if (outranks(member->background_fault, fault))
            fault = bbp_guard(thread, pass_on_background_fault, member);
        bbp_thread_free(member->thread);
        bbp_pool_charge(bbp_thread_pool(thread), -member->stack);
    }
    bbp_release(thread, team->members);
    pthread_cond_destroy(&team->job_done);
    pthread_cond_destroy(&team->posted);
    pthread_mutex_destroy(&team->lock);
    bbp_rethrow(thread, fault);
}
