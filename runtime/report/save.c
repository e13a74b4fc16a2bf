/* Putting a page on disk without ever leaving half of one. */
#include <errno.h>
#include <stdlib.h>
#include <strings.h>
#include <sys/stat.h>
#include <unistd.h>

#include "cli/escape.h"
#include "report/markup.h"

enum {
    DRAFT_ATTEMPTS = 100
};

/* The file that is written first, and the one that it then replaces. */
typedef struct {
    char *target, *path;
    FILE *file;
} Draft;

static bool refuse(const char *program, const char *path, const char *why)
{
    fprintf(stderr, "%s: error: cannot write the report ", program);
    bbp_write_terminal_text(stderr, path);
    fprintf(stderr, ": %s\n", why);
    return false;
}

/* A device or a pipe, which can only be written in place. */
static bool is_stream(const char *path)
{
    struct stat status;
    return stat(path, &status) == 0 && !S_ISREG(status.st_mode) && !S_ISDIR(status.st_mode);
}

/* On failure errno says why. A symbolic link is followed, not replaced. */
static bool open_draft(Draft *draft, const char *path)
{
    draft->target = realpath(path, NULL);
    if (!draft->target)
        draft->target = strdup(path);
    for (int attempt = 0; draft->target && attempt < DRAFT_ATTEMPTS; attempt++) {
        if (asprintf(&draft->path, "%s.%d-%d.part", draft->target, (int)getpid(), attempt) < 0)
            break;
        draft->file = fopen(draft->path, "wxe");
        if (draft->file)
            return true;
        free(draft->path);
        if (errno != EEXIST)
            break;
    }
    free(draft->target);
    return false;
}

static void discard_draft(Draft *draft)
{
    unlink(draft->path);
    free(draft->path);
    free(draft->target);
}

/* `--report data.json`, with the page's name forgotten, must not cost the user their data. */
static bool holds_something_else(const char *path)
{
    static const char opening[] = "<!DOCTYPE html";
    const char *dot = strrchr(path, '.');
    if (dot && (strcasecmp(dot, ".html") == 0 || strcasecmp(dot, ".htm") == 0))
        return false;
    char start[sizeof opening] = "";
    FILE *file = fopen(path, "re");
    if (!file)
        return false;
    size_t length = fread(start, 1, sizeof start - 1, file);
    fclose(file);
    return length > 0 && strcasecmp(start, opening) != 0;
}

bool bbp_page_check_path(const char *program, const char *path)
{
    struct stat status;
    if (!*path)
        return refuse(program, "\"\"", "the name is empty");
    if (is_stream(path))
        return true;
    if (stat(path, &status) == 0 && S_ISDIR(status.st_mode))
        return refuse(program, path, strerror(EISDIR));
    if (holds_something_else(path))
        return refuse(program, path, "it would replace a file that is not HTML");
    Draft draft = {0};
    if (!open_draft(&draft, path))
        return refuse(program, path, strerror(errno));
    fclose(draft.file);
    discard_draft(&draft);
    return true;
}

/* Returns 0 or an errno. */
static int write_and_close(FILE *file, const char *bytes, size_t length)
{
    int error = fwrite(bytes, 1, length, file) == length && fflush(file) == 0 ? 0 : errno;
    return fclose(file) == 0 || error ? error : errno;
}

static int save_bytes(const char *path, const char *bytes, size_t length)
{
    if (is_stream(path)) {
        FILE *file = fopen(path, "we");
        return file ? write_and_close(file, bytes, length) : errno;
    }
    Draft draft = {0};
    if (!open_draft(&draft, path))
        return errno;
    int error = write_and_close(draft.file, bytes, length);
    if (!error && rename(draft.path, draft.target) != 0)
        error = errno;
    discard_draft(&draft);
    return error;
}

bool bbp_page_save(BbpPage *page, const char *program, const char *path)
{
    size_t length = 0;
    const char *bytes = page ? bbp_page_finish(page, &length) : NULL;
    int error = bytes ? save_bytes(path, bytes, length) : ENOMEM;
    return error ? refuse(program, path, strerror(error)) : true;
}
