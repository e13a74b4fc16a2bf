#include "cli/signals.h"

#include "core/machine.h"

#include <signal.h>
#include <stdint.h>

enum {
    /* timeout(1) and others signal both a process and its group: that is one request, not two. */
    ECHO_MILLISECONDS = 50
};

/* The first two ask for a stop. A closed terminal, a limit on CPU time and batch schedulers send
 * the rest, which are left alone if the process has other plans for them, as under nohup. */
static const int stops[] = {SIGINT, SIGTERM, SIGHUP, SIGXCPU, SIGUSR1, SIGUSR2, SIGALRM};

enum {
    STOP_COUNT = sizeof stops / sizeof *stops
};

static volatile int caught;
static int64_t first_interrupt; /* in milliseconds; 0 before it */
static int nesting;
static struct sigaction earlier[STOP_COUNT];

static void on_signal(int number)
{
    __atomic_store_n(&caught, number, __ATOMIC_RELAXED);
    if (number != SIGINT)
        return;
    int64_t now = (int64_t)(1000 * bbp_clock()) + 1, first = 0;
    if (!__atomic_compare_exchange_n(&first_interrupt, &first, now, 0, __ATOMIC_RELAXED,
                                     __ATOMIC_RELAXED) &&
        now - first > ECHO_MILLISECONDS) {
        signal(SIGINT, SIG_DFL);
        raise(SIGINT);
    }
}

const volatile int *bbp_signals_catch(void)
{
    if (nesting++ == 0) {
        caught = 0;
        first_interrupt = 0;
        struct sigaction action = {.sa_handler = on_signal, .sa_flags = SA_RESTART};
        for (int i = 0; i < STOP_COUNT; i++)
            if (sigaction(stops[i], NULL, &earlier[i]) == 0 &&
                (i < 2 || earlier[i].sa_handler == SIG_DFL))
                sigaction(stops[i], &action, NULL);
    }
    return &caught;
}

void bbp_signals_stop(void)
{
    on_signal(SIGTERM);
}

void bbp_signals_release(void)
{
    if (--nesting == 0)
        for (int i = 0; i < STOP_COUNT; i++)
            sigaction(stops[i], &earlier[i], NULL);
}

void bbp_signals_survive_size_limit(void)
{
    signal(SIGXFSZ, SIG_IGN);
}

int bbp_signals_caught(void)
{
    return __atomic_load_n(&caught, __ATOMIC_RELAXED);
}
