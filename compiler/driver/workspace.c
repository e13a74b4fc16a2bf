#include "driver/workspace.h"

#include <errno.h>
#include <fcntl.h>
#include <ftw.h>
#include <signal.h>
#include <spawn.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/wait.h>
#include <unistd.h>

enum {
    REMOVAL_ATTEMPTS = 100,
    PAUSE_MICROSECONDS = 1000,
    LOG_LIMIT = 4000
};

static void fail(Workspace *workspace, const char *action, const char *object, int cause)
{
    workspace->error =
        arena_format(workspace->arena, "cannot %s %s: %s", action, object, strerror(cause));
}

static int remove_entry(const char *path, const struct stat *status, int kind, struct FTW *place)
{
    (void)status, (void)kind, (void)place;
    return remove(path);
}

/* The janitor is a process that leads the jobs' process group. It sleeps until the lifeline closes,
 * which the kernel does for a bbpc that had no chance to. */
static _Noreturn void run_janitor(const char *folder, int lifeline)
{
    sigset_t signals;
    sigfillset(&signals);
    sigprocmask(SIG_BLOCK, &signals, NULL);
    setpgid(0, 0);
    /* Whoever reads bbpc's output, and other janitors, must not wait for this one. */
    dup2(lifeline, STDIN_FILENO);
    for (int file = STDIN_FILENO + 1; file < FD_SETSIZE; file++)
        close(file);
    char byte;
    while (read(STDIN_FILENO, &byte, 1) > 0)
        continue;

    kill(-getpid(), SIGTERM);
    /* A dying job may still create a file. */
    for (int attempt = 0; attempt < REMOVAL_ATTEMPTS && access(folder, F_OK) == 0; attempt++)
        if (nftw(folder, remove_entry, 8, FTW_DEPTH | FTW_PHYS) != 0)
            usleep(PAUSE_MICROSECONDS);
    kill(-getpid(), SIGKILL);
    _exit(EXIT_FAILURE);
}

static void start_janitor(Workspace *workspace)
{
    int ends[2];
    if (pipe2(ends, O_CLOEXEC) != 0) {
        fail(workspace, "open", "a pipe", errno);
        return;
    }
    pid_t janitor = fork();
    if (janitor == 0)
        run_janitor(workspace->folder, ends[0]);
    if (janitor < 0) {
        fail(workspace, "start", "a process", errno);
        close(ends[1]);
    } else {
        setpgid(janitor, janitor); /* before any job joins, whichever process runs first */
        workspace->janitor = janitor;
        workspace->lifeline = ends[1];
    }
    close(ends[0]);
}

Workspace *workspace_open(Arena *arena)
{
    Workspace *workspace = NEW(arena, Workspace);
    workspace->arena = arena;
    const char *parent = getenv("TMPDIR");
    if (!parent || parent[0] != '/')
        parent = "/tmp";
    char *folder = arena_format(arena, "%s/bbpc-XXXXXX", parent);
    workspace->folder = folder;
    if (!mkdtemp(folder)) {
        fail(workspace, "make a temporary folder in", parent, errno);
        return workspace;
    }
    signal(SIGCHLD, SIG_DFL); /* if it came to us ignored, waitpid would learn nothing */
    start_janitor(workspace);
    if (workspace->error)
        rmdir(folder);
    return workspace;
}

static void reap(pid_t process)
{
    while (process > 0 && waitpid(process, NULL, 0) < 0 && errno == EINTR)
        continue;
}

void workspace_close(Workspace *workspace)
{
    if (!workspace || !workspace->janitor)
        return;
    close(workspace->lifeline);
    reap(workspace->janitor);
    workspace->janitor = 0;
    for (int i = 0; i < workspace->jobs.count; i++)
        reap(workspace->jobs.at[i]->process);
}

const char *workspace_path(Workspace *workspace, const char *name)
{
    return arena_format(workspace->arena, "%s/%s", workspace->folder, name);
}

const char *workspace_write(Workspace *workspace, const char *name, const char *bytes,
                            size_t length)
{
    const char *path = workspace_path(workspace, name);
    if (!workspace->error && !bbp_file_replace(path, bytes, length, 0600))
        fail(workspace, "write", path, errno);
    return path;
}

/* With TMPDIR in the workspace, a killed compiler's own temporary files go too. */
static Strings job_environment(Workspace *workspace)
{
    Arena *arena = workspace->arena;
    Strings variables = {0};
    PUSH(arena, variables, arena_format(arena, "TMPDIR=%s", workspace->folder));
    for (char **variable = environ; *variable; variable++)
        if (strncmp(*variable, "TMPDIR=", strlen("TMPDIR=")) != 0)
            PUSH(arena, variables, *variable);
    PUSH(arena, variables, NULL);
    return variables;
}

static int spawn(Workspace *workspace, Job *job, Strings command)
{
    posix_spawn_file_actions_t files;
    posix_spawn_file_actions_init(&files);
    posix_spawn_file_actions_addopen(&files, STDIN_FILENO, "/dev/null", O_RDONLY, 0);
    posix_spawn_file_actions_addopen(&files, STDOUT_FILENO, job->log, O_WRONLY | O_CREAT, 0600);
    posix_spawn_file_actions_adddup2(&files, STDOUT_FILENO, STDERR_FILENO);

    posix_spawnattr_t attributes;
    sigset_t none;
    sigemptyset(&none);
    posix_spawnattr_init(&attributes);
    posix_spawnattr_setflags(&attributes, POSIX_SPAWN_SETPGROUP | POSIX_SPAWN_SETSIGMASK);
    posix_spawnattr_setpgroup(&attributes, workspace->janitor);
    posix_spawnattr_setsigmask(&attributes, &none);

    int cause = posix_spawnp(&job->process, job->program, &files, &attributes, (char **)command.at,
                             (char **)job_environment(workspace).at);
    posix_spawnattr_destroy(&attributes);
    posix_spawn_file_actions_destroy(&files);
    return cause;
}

void workspace_start(Workspace *workspace, Strings command)
{
    if (workspace->error)
        return;
    Arena *arena = workspace->arena;
    Job *job = NEW(arena, Job);
    job->program = command.at[0];
    job->log = workspace_path(workspace, arena_format(arena, "%d.log", workspace->jobs.count));
    PUSH(arena, command, NULL);
    int cause = spawn(workspace, job, command);
    if (cause)
        fail(workspace, "run", job->program, cause);
    else
        PUSH(arena, workspace->jobs, job);
}

static const char *describe_failure(Arena *arena, const Job *job, int status)
{
    Text log = {.arena = arena};
    file_read(job->log, &log);
    const char *output = text_string(&log);
    size_t length = log.length < LOG_LIMIT ? log.length : LOG_LIMIT;
    while (length > 0 && output[length - 1] == '\n')
        length--;
    const char *end = WIFSIGNALED(status)
                          ? arena_format(arena, "was stopped (%s)", strsignal(WTERMSIG(status)))
                          : arena_format(arena, "failed with status %d", WEXITSTATUS(status));
    return arena_format(arena, "%s %s%s%.*s", job->program, end, length ? ":\n" : "", (int)length,
                        output);
}

bool workspace_busy(Workspace *workspace)
{
    bool busy = false;
    for (int i = 0; i < workspace->jobs.count && !workspace->error; i++) {
        Job *job = workspace->jobs.at[i];
        if (!job->process)
            continue;
        int status = 0;
        if (waitpid(job->process, &status, WNOHANG) == 0) {
            busy = true;
            continue;
        }
        job->process = 0;
        if (status != 0)
            workspace->error = describe_failure(workspace->arena, job, status);
    }
    return busy && !workspace->error;
}

bool workspace_finish(Workspace *workspace)
{
    while (workspace_busy(workspace))
        usleep(2 * PAUSE_MICROSECONDS);
    return !workspace->error;
}

const char *workspace_run(Workspace *workspace, Strings command)
{
    Text output = {.arena = workspace->arena};
    workspace_start(workspace, command);
    if (workspace_finish(workspace))
        file_read(workspace->jobs.at[workspace->jobs.count - 1]->log, &output);
    return text_string(&output);
}
