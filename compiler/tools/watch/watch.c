/* Each run is a child process, so that a save can cut it short, and a crash in an `extern` function
 * ends only that run. Files are polled by name: that sees a save by rename, by truncation or by
 * deletion and re-creation alike, through symbolic links and on network file systems. */
#include "tools/watch/watch.h"

#include <errno.h>
#include <signal.h>
#include <sys/mman.h>
#include <sys/prctl.h>
#include <sys/stat.h>
#include <sys/wait.h>
#include <unistd.h>

#include "cli/signals.h"
#include "core/format.h"
#include "output/write.h"

enum {
    POLL_MICROSECONDS = 15000,
    MOST_INSTANCES = 4096, /* that are compared */
    NAME_BYTES = 256
};

typedef struct {
    char instance[NAME_BYTES];
    int64_t generated, branched;
    double seconds;
    bool optimal;
    BbpFigure cost;
} Figures;

/* Shared with the children. Each instance keeps the figures of its latest run without an error. */
struct Watch {
    FILE *out;
    int count;
    Figures latest[MOST_INSTANCES];
};

static void print_change(FILE *out, const char *what, BbpFigure old_figure, BbpFigure new_figure,
                         double old_value, double new_value)
{
    fprintf(out, "  %-10s %s -> %s", what, old_figure.text, new_figure.text);
    if (old_value == new_value)
        fputs(" (no change)", out);
    else if (old_value > 0)
        fprintf(out, " (%+.1f%%)", 100 * (new_value - old_value) / old_value);
    fputc('\n', out);
}

static void print_count_change(FILE *out, const char *what, int64_t before, int64_t now)
{
    print_change(out, what, bbp_format_count(before), bbp_format_count(now), (double)before,
                 (double)now);
}

static void print_changes(FILE *out, const Figures *before, const Figures *now)
{
    fputs("Against the run before:\n", out);
    print_count_change(out, "generated", before->generated, now->generated);
    print_count_change(out, "branched", before->branched, now->branched);
    print_change(out, "time", bbp_format_seconds(before->seconds), bbp_format_seconds(now->seconds),
                 before->seconds, now->seconds);
    if (before->optimal && now->optimal && strcmp(before->cost.text, now->cost.text) != 0)
        fprintf(out, "  %-10s %s -> %s: if the problem is the same, try 'bbpc check'\n", "optimum",
                before->cost.text, now->cost.text);
    fflush(out);
}

void watch_compare(Watch *watch, const BbpResult *result)
{
    if (result->fault != BBP_OK || result->stopped == BBP_STOP_SIGNAL)
        return;
    Figures now = {.generated = result->counts.generated,
                   .branched = result->counts.branched,
                   .seconds = result->seconds,
                   .optimal = result->status == BBP_STATUS_OPTIMAL,
                   .cost = bbp_cost_text(result->cost, result->unit)};
    snprintf(now.instance, sizeof now.instance, "%s", result->instance ? result->instance : "");
    int index = 0;
    while (index < watch->count && strcmp(watch->latest[index].instance, now.instance) != 0)
        index++;
    if (index < watch->count)
        print_changes(watch->out, &watch->latest[index], &now);
    if (index < MOST_INSTANCES)
        watch->latest[index] = now;
    if (index == watch->count && index < MOST_INSTANCES)
        watch->count++;
}

typedef struct {
    const char *path;
    struct stat status; /* zeroes while it does not exist */
} Stamp;

typedef VECTOR(Stamp) Stamps;

/* Returns whether the stamp changed. */
static bool restamp(Stamp *stamp)
{
    struct stat old = stamp->status, *new = &stamp->status;
    if (stat(stamp->path, new) != 0)
        *new = (struct stat){0};
    return old.st_ino != new->st_ino || old.st_size != new->st_size ||
           old.st_ctim.tv_sec != new->st_ctim.tv_sec || old.st_ctim.tv_nsec != new->st_ctim.tv_nsec;
}

/* Stamps the files beyond those that it has. */
static void add_stamps(Arena *arena, Stamps *stamps, Strings files)
{
    for (int i = stamps->count; i < files.count; i++) {
        PUSH(arena, *stamps, (Stamp){.path = files.at[i]});
        restamp(&stamps->at[i]);
    }
}

/* Pauses, then returns a file that has changed, or NULL. */
static const char *poll_files(Stamps stamps)
{
    usleep(POLL_MICROSECONDS);
    const char *changed = NULL;
    for (int i = stamps.count - 1; i >= 0; i--)
        if (restamp(&stamps.at[i]))
            changed = stamps.at[i].path;
    return changed;
}

static pid_t start_run(const Invocation *invocation, const Compilation *compilation,
                       WatchSolver *solve, Watch *watch)
{
    fflush(NULL);
    pid_t child = fork();
    if (child < 0)
        driver_error("cannot start a run: %s", strerror(errno));
    if (child != 0)
        return child;
    prctl(PR_SET_PDEATHSIG, SIGKILL);
    int status = solve(invocation, compilation, watch);
    fflush(NULL);
    _exit(status);
}

static bool is_running(pid_t child)
{
    int status = 0;
    if (child > 0 && waitpid(child, &status, WNOHANG) == 0)
        return true;
    if (WIFSIGNALED(status))
        driver_error("the run ended with a signal: %s", strsignal(WTERMSIG(status)));
    return false;
}

static void stop_run(pid_t child, int signal_number)
{
    kill(child, signal_number);
    while (waitpid(child, NULL, 0) < 0 && errno == EINTR)
        continue;
}

/* One run, and the wait for the next save. */
static void run_once(Invocation invocation, WatchSolver *solve, Watch *watch)
{
    Arena arena = {0};
    invocation.arena = &arena;
    /* Stamped before it is read, so that no save goes unseen. */
    Stamps stamps = {0};
    add_stamps(&arena, &stamps, invocation_inputs(&invocation, NULL));
    Compilation compilation;
    bool sound = invocation_read_compilation(&invocation, &compilation) == BBP_EXIT_OK;
    add_stamps(&arena, &stamps, invocation_inputs(&invocation, compilation.model));

    pid_t child = sound ? start_run(&invocation, &compilation, solve, watch) : 0;
    const char *changed = NULL;
    bool running = true;
    while (!changed && !bbp_signals_caught()) {
        if (running && !(running = is_running(child)) && !invocation.run.quiet)
            fputs("Watching for changes; Ctrl-C ends.\n", stderr);
        changed = poll_files(stamps);
    }
    if (running && child > 0) /* on SIGTERM it prints its result so far */
        stop_run(child, changed ? SIGKILL : SIGTERM);
    while (changed && !bbp_signals_caught() && poll_files(stamps))
        continue; /* until the editor has finished */
    if (changed && !invocation.run.quiet)
        bbp_write_message(stderr, arena_format(&arena, "\n%s has changed.", changed));
    arena_free(&arena);
}

static bool reads_standard_input(const Invocation *invocation)
{
    Strings files = invocation_inputs(invocation, NULL);
    for (int i = 0; i < files.count; i++)
        if (strcmp(files.at[i], "-") == 0)
            return true;
    return false;
}

int watch_run(const Invocation *invocation, WatchSolver *solve)
{
    if (reads_standard_input(invocation))
        return bbp_cli_usage_error(invocation->program, "--watch cannot read standard input again");
    if (invocation->run.options.checkpoint)
        return bbp_cli_usage_error(invocation->program,
                                   "--watch changes the spec, so it cannot resume a --checkpoint");
    Watch *watch =
        mmap(NULL, sizeof *watch, PROT_READ | PROT_WRITE, MAP_SHARED | MAP_ANONYMOUS, -1, 0);
    if (watch == MAP_FAILED) {
        driver_error("out of memory");
        return BBP_EXIT_ERROR;
    }
    watch->out = invocation->run.json || invocation->run.csv ? stderr : stdout;
    bbp_signals_catch();
    while (!bbp_signals_caught())
        run_once(*invocation, solve, watch);
    bbp_signals_release();
    munmap(watch, sizeof *watch);
    return BBP_EXIT_OK;
}
