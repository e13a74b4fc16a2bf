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
    /* Atomic: a member has unwound from the current job, so the others should leave it. */
    int failed;

    struct BbpMember *members; /* but for the leader; NULL until bbp_team_recruit */
    pthread_mutex_t lock;
    pthread_cond_t job_posted, job_done;
    BbpJob *job; /* NULL dismisses the team */
    void *shared;
    int jobs_posted, busy;
    BbpFault fault;
    BbpThread *faulty;
} BbpTeam;

/* Calls `lead` with a team of one, and ends the team however `lead` ends. */
void bbp_with_team(BbpThread *thread, BbpTeam *team, BbpJob *lead, void *shared);
/* Grows the team to run->threads members, or as near as the machine and the memory limit allow. */
void bbp_team_recruit(BbpTeam *team);
/* Runs the job on every member, or on the leader alone, and waits. If any of them unwinds, the
 * leader then unwinds in the same way. */
void bbp_team_run(BbpTeam *team, bool together, BbpJob *job, void *shared);

/* Unwinds again with the fault that a guard has just caught, unless that is BBP_OK. */
void bbp_pass_on(BbpThread *thread, BbpFault fault);

#endif
