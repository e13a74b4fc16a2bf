/* What the machine, or the container, lets this process use. */
#ifndef BBP_CORE_MACHINE_H
#define BBP_CORE_MACHINE_H

#include <stddef.h>

/* Seconds on a clock that never steps back. */
double bbp_clock(void);
/* The least of the CPU affinity and the cgroup's quota, rounded up. */
int bbp_machine_cores(void);
/* The least of the physical memory, the cgroup's limit and the process's resource limits. */
size_t bbp_machine_memory(void);

/* How much of it the process holds now. */
size_t bbp_resident_memory(void);

/* The tightest limits on the cgroups that the file `membership` names and on their ancestors,
 * under the mount point `root`, for versions 1 and 2. INFINITY where there is none. */
double bbp_cgroup_cores(const char *membership, const char *root);
double bbp_cgroup_memory(const char *membership, const char *root);

#endif
