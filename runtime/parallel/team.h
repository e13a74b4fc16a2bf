/* The threads of one search. They start when first needed, and sleep between jobs. */
#ifndef BBP_PARALLEL_TEAM_H
#define BBP_PARALLEL_TEAM_H

#include "core/guard.h"

#include <pthread.h>

#define BBP_PUBLISH(field, value) __atomic_store_n(&(field), (value), __ATOMIC_RELAXED)

typedef void BbpJob(BbpThread *thread, void *shared);

typedef struct {
    BbpThread *leader; /* member 0, who alone calls the functions below */
    int size;
    /* Atomic: a member has unwound from a job, so the others should leave it. It is the last. */
    int failed;

    struct BbpMember *members; /* but for the leader; NULL until bbp_team_recruit */
    pthread_mutex_t lock;
    pthread_cond_t posted, job_done;
    int news;    /* changes with each of the next three */
    BbpJob *job; /* NULL unless members may still join it */
    BbpJob *background;
    bool dismissed;
    void *shared;
    int64_t jobs;
    int busy; /* with the job */
    BbpFault fault;
    BbpThread *faulty;
} BbpTeam;

/* Calls `lead` with a team of one, and ends the team however `lead` ends. */
void bbp_team_lead(BbpThread *thread, BbpTeam *team, BbpJob *lead, void *shared);
/* Grows the team to run->threads members, or as near as the machine and the memory limit allow. */
void bbp_team_recruit(BbpTeam *team);
/* Runs the job on the leader and, if `together`, on every member that gets to it before the leader
 * is done; then waits for those. If any of them unwinds, the leader unwinds in the same way. */
void bbp_team_run(BbpTeam *team, bool together, BbpJob *job, void *shared);
/* Has one other member do something, while the jobs go on without it. If that unwinds,
 * bbp_team_lead does so too in the end. */
void bbp_team_run_in_background(BbpTeam *team, BbpJob *background);

#endif
