/* What the machine, or the container, lets this process use. */
#ifndef BBP_CORE_MACHINE_H
#define BBP_CORE_MACHINE_H

#include <pthread.h>
#include <stdbool.h>
#include <stddef.h>

enum {
    /* Enough for the runtime and generated code, which keep their arrays in the pool. */
    BBP_SMALL_STACK = 512 << 10
};

/* Seconds on a clock that never steps back. */
double bbp_clock(void);
/* The least of the CPU affinity and the cgroup's quota, rounded up. */
int bbp_machine_cores(void);
/* The least of the physical memory, the cgroup's limit and the process's resource limits. */
size_t bbp_machine_memory(void);

/* How much of it the process holds now. */
size_t bbp_resident_memory(void);

/* The stack that the main thread may count on, and so code that is not ours. */
size_t bbp_machine_stack(void);
/* The program's signals do not go to the new thread. False if it cannot be started. */
bool bbp_start_thread(pthread_t *handle, size_t stack, void *(*work)(void *), void *argument);

/* The tightest limits on the cgroups that the file `membership` names and on their ancestors,
 * under the mount point `root`, for versions 1 and 2. INFINITY where there is none. */
double bbp_cgroup_cores(const char *membership, const char *root);
double bbp_cgroup_memory(const char *membership, const char *root);

#endif
