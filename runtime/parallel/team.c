#include "parallel/team.h"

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
    int jobs_seen;
} BbpMember;

void bbp_pass_on(BbpThread *thread, BbpFault fault)
{
    if (fault)
        bbp_unwind(thread, fault, "%s", bbp_fault_message(thread));
}

/* An error outranks want of memory, which outranks the aborts that either may cause. */
static void do_job(BbpTeam *team, BbpThread *thread)
{
    BbpFault fault = bbp_guard(thread, team->job, team->shared);
    pthread_mutex_lock(&team->lock);
    if (fault && (!team->fault || fault < team->fault)) {
        team->fault = fault;
        team->faulty = thread;
        BBP_PUBLISH(team->failed, 1);
    }
    BBP_PUBLISH(team->busy, team->busy - 1);
    if (!team->busy)
        pthread_cond_signal(&team->job_done);
    pthread_mutex_unlock(&team->lock);
}

static void await_value(BbpTeam *team, pthread_cond_t *change, const int *field, int value)
{
    for (int i = 0; i < YIELDS_BEFORE_SLEEPING && BBP_SHARED(*field) != value; i++)
        sched_yield();
    pthread_mutex_lock(&team->lock);
    while (*field != value)
        pthread_cond_wait(change, &team->lock);
    pthread_mutex_unlock(&team->lock);
}

static void *serve(void *argument)
{
    BbpMember *member = argument;
    BbpTeam *team = member->team;
    for (;;) {
        await_value(team, &team->job_posted, &team->jobs_posted, ++member->jobs_seen);
        if (!team->job)
            return NULL;
        do_job(team, member->thread);
    }
}

static void post(BbpTeam *team, BbpJob *job, void *shared)
{
    pthread_mutex_lock(&team->lock);
    team->job = job;
    team->shared = shared;
    team->fault = BBP_OK;
    BBP_PUBLISH(team->busy, team->size);
    BBP_PUBLISH(team->jobs_posted, team->jobs_posted + 1);
    pthread_cond_broadcast(&team->job_posted);
    pthread_mutex_unlock(&team->lock);
}

void bbp_team_run(BbpTeam *team, bool together, BbpJob *job, void *shared)
{
    BBP_PUBLISH(team->failed, 0);
    if (!together || team->size == 1) {
        job(team->leader, shared);
        return;
    }
    post(team, job, shared);
    do_job(team, team->leader);
    await_value(team, &team->job_done, &team->busy, 0);
    if (team->fault)
        bbp_unwind(team->leader, team->fault, "%s", bbp_fault_message(team->faulty));
}

void bbp_team_recruit(BbpTeam *team)
{
    int wanted = team->leader->run->threads;
    if (team->members || wanted <= 1)
        return;
    team->members = bbp_allocate(team->leader, (size_t)wanted * sizeof *team->members);
    for (; team->members && team->size < wanted; team->size++) {
        BbpThread *thread = bbp_thread_fork(team->leader);
        if (!thread)
            return;
        thread->index = team->size;
        BbpMember *member = &team->members[team->size];
        *member = (BbpMember){.team = team, .thread = thread, .jobs_seen = team->jobs_posted};
        if (pthread_create(&member->handle, NULL, serve, member) != 0) {
            bbp_thread_free(thread);
            return;
        }
    }
}

void bbp_with_team(BbpThread *thread, BbpTeam *team, BbpJob *lead, void *shared)
{
    *team = (BbpTeam){.leader = thread, .size = 1};
    pthread_mutex_init(&team->lock, NULL);
    pthread_cond_init(&team->job_posted, NULL);
    pthread_cond_init(&team->job_done, NULL);

    BbpFault fault = bbp_guard(thread, lead, shared);

    post(team, NULL, NULL);
    for (int i = 1; i < team->size; i++) {
        pthread_join(team->members[i].handle, NULL);
        bbp_thread_free(team->members[i].thread);
    }
    bbp_release(thread, team->members);
    pthread_cond_destroy(&team->job_done);
    pthread_cond_destroy(&team->job_posted);
    pthread_mutex_destroy(&team->lock);
    bbp_pass_on(thread, fault);
}
