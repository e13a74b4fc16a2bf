#include "core/machine.h"

#include <errno.h>
#include <limits.h>
#include <malloc.h>
#include <math.h>
#include <sched.h>
#include <signal.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/resource.h>
#include <time.h>
#include <unistd.h>

#define MEMBERSHIP "/proc/self/cgroup"
#define CGROUP_ROOT "/sys/fs/cgroup"

typedef double (*LimitReader)(const char *folder, bool unified);

double bbp_clock(void)
{
    struct timespec now;
    clock_gettime(CLOCK_MONOTONIC, &now);
    return (double)now.tv_sec + 1e-9 * (double)now.tv_nsec;
}

/* The file's first or second number. "max", -1 and a missing file all mean no limit. */
static double read_limit(const char *folder, const char *name, bool second)
{
    char path[2 * PATH_MAX], line[64];
    snprintf(path, sizeof path, "%s/%s", folder, name);
    FILE *file = fopen(path, "re");
    if (!file)
        return INFINITY;
    const char *word = fgets(line, sizeof line, file);
    fclose(file);
    if (word && second)
        word = strchr(word, ' ');
    long long value = word ? strtoll(word, NULL, 10) : 0;
    return value > 0 ? (double)value : INFINITY;
}

static double read_cores(const char *folder, bool unified)
{
    double quota = read_limit(folder, unified ? "cpu.max" : "cpu.cfs_quota_us", false);
    if (isinf(quota))
        return quota;
    double period = read_limit(folder, unified ? "cpu.max" : "cpu.cfs_period_us", unified);
    return isinf(period) ? period : quota / period;
}

static double read_memory(const char *folder, bool unified)
{
    if (!unified)
        return read_limit(folder, "memory.limit_in_bytes", false);
    /* Beyond memory.high a process is not killed, but it is throttled to a standstill. */
    return fmin(read_limit(folder, "memory.max", false), read_limit(folder, "memory.high", false));
}

static bool lists_controller(char *controllers, const char *controller)
{
    for (const char *name; (name = strsep(&controllers, ","));)
        if (strcmp(name, controller) == 0)
            return true;
    return false;
}

static double tightest_limit(const char *membership, const char *root, const char *controller,
                             LimitReader read_from)
{
    FILE *file = fopen(membership, "re");
    if (!file)
        return INFINITY;
    double limit = INFINITY;
    for (char line[PATH_MAX / 2]; fgets(line, sizeof line, file);) {
        char *rest = line; /* NUMBER:CONTROLLERS:PATH */
        strsep(&rest, ":");
        char *controllers = strsep(&rest, ":"), *group = strsep(&rest, "\n");
        bool unified = group && !*controllers;
        if (!group || !(unified || lists_controller(controllers, controller)))
            continue;
        for (char *cut = group + strlen(group); cut; cut = strrchr(group, '/')) {
            *cut = '\0';
            char folder[PATH_MAX];
            snprintf(folder, sizeof folder, "%s/%s%s", root, unified ? "" : controller, group);
            limit = fmin(limit, read_from(folder, unified));
        }
    }
    fclose(file);
    return limit;
}

double bbp_cgroup_cores(const char *membership, const char *root)
{
    return tightest_limit(membership, root, "cpu", read_cores);
}

double bbp_cgroup_memory(const char *membership, const char *root)
{
    return tightest_limit(membership, root, "memory", read_memory);
}

int bbp_machine_cores(void)
{
    cpu_set_t allowed;
    long cores = sched_getaffinity(0, sizeof allowed, &allowed) == 0
                     ? CPU_COUNT(&allowed)
                     : sysconf(_SC_NPROCESSORS_ONLN);
    return (int)fmax(1, fmin((double)cores, ceil(bbp_cgroup_cores(MEMBERSHIP, CGROUP_ROOT))));
}

static double resource_limit(int resource)
{
    struct rlimit limit;
    bool limited = getrlimit(resource, &limit) == 0 && limit.rlim_cur != RLIM_INFINITY;
    return limited ? (double)limit.rlim_cur : INFINITY;
}

size_t bbp_machine_memory(void)
{
    double bytes = (double)sysconf(_SC_PHYS_PAGES) * (double)sysconf(_SC_PAGESIZE);
    bytes = fmin(bytes, bbp_cgroup_memory(MEMBERSHIP, CGROUP_ROOT));
    return (size_t)fmin(bytes, fmin(resource_limit(RLIMIT_AS), resource_limit(RLIMIT_DATA)));
}

size_t bbp_machine_stack(void)
{
    double bytes = resource_limit(RLIMIT_STACK);
    return isinf(bytes) ? 8 << 20 : (size_t)fmax(bytes, BBP_SMALL_STACK);
}

bool bbp_start_thread(pthread_t *handle, size_t stack, void *(*work)(void *), void *argument)
{
#ifdef M_ARENA_MAX /* glibc would reserve 64 MB of addresses for each thread's malloc */
    if (!isinf(resource_limit(RLIMIT_AS)))
        mallopt(M_ARENA_MAX, 1);
#endif
    sigset_t blocked, before;
    sigfillset(&blocked);
    const int its_own[] = {SIGSEGV, SIGBUS, SIGFPE, SIGILL, SIGPROF};
    for (size_t i = 0; i < sizeof its_own / sizeof *its_own; i++)
        sigdelset(&blocked, its_own[i]);
    pthread_attr_t attributes;
    pthread_attr_init(&attributes);
    pthread_attr_setstacksize(&attributes, stack);
    pthread_sigmask(SIG_BLOCK, &blocked, &before);
    int error = pthread_create(handle, &attributes, work, argument);
    if (error == EINVAL) /* the program's thread-local variables do not fit in that stack */
        error = pthread_create(handle, NULL, work, argument);
    pthread_sigmask(SIG_SETMASK, &before, NULL);
    pthread_attr_destroy(&attributes);
    return !error;
}

size_t bbp_resident_memory(void)
{
    double pages = read_limit("/proc/self", "statm", true);
    return isinf(pages) ? 0 : (size_t)pages * (size_t)sysconf(_SC_PAGESIZE);
}
