/* A temporary folder, and the programs that work in it. However bbpc ends, even by SIGKILL, the
 * programs are stopped and the folder is removed. */
#ifndef BBPC_DRIVER_WORKSPACE_H
#define BBPC_DRIVER_WORKSPACE_H

#include "driver/file.h"

typedef struct {
    pid_t process; /* 0 once it has ended */
    const char *program, *log;
} Job;

typedef struct {
    Arena *arena;
    const char *folder;
    pid_t janitor;
    int lifeline;
    VECTOR(Job *) jobs;
    const char *error; /* the first thing that went wrong, or NULL */
} Workspace;

/* Never NULL. Once `error` is set, the calls below do nothing, so check it once at the end. */
Workspace *workspace_open(Arena *arena);
/* Takes NULL. */
void workspace_close(Workspace *workspace);

const char *workspace_path(Workspace *workspace, const char *name);
/* Returns the file's path. */
const char *workspace_write(Workspace *workspace, const char *name, const char *bytes,
                            size_t length);

/* Starts a program, without a shell. What it prints becomes part of `error` if it fails. */
void workspace_start(Workspace *workspace, Strings command);
/* Whether a program is still at work and none has failed. */
bool workspace_busy(Workspace *workspace);
/* Waits for every program. Returns whether all has gone well. */
bool workspace_finish(Workspace *workspace);
/* Starts a program, waits, and returns what it printed. */
const char *workspace_run(Workspace *workspace, Strings command);

#endif
