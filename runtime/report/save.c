/* Putting a page on disk. */
#include <errno.h>
#include <strings.h>

#include "core/file.h"
#include "output/write.h"
#include "report/markup.h"

static bool refuse(const char *program, const char *path, const char *why)
{
    fprintf(stderr, "%s: error: cannot write the report ", program);
    bbp_write_terminal_text(stderr, path);
    fprintf(stderr, ": %s\n", why);
    return false;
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
    if (!*path)
        return refuse(program, "\"\"", "the name is empty");
    if (!bbp_file_is_replaceable(path))
        return refuse(program, path, strerror(errno));
    if (!bbp_file_is_stream(path) && holds_something_else(path))
        return refuse(program, path, "it would replace a file that is not HTML");
    return true;
}

bool bbp_page_save(BbpPage *page, const char *program, const char *path)
{
    size_t length = 0;
    const char *bytes = page ? bbp_page_finish(page, &length) : NULL;
    if (bytes && bbp_file_replace(path, bytes, length, 0))
        return true;
    return refuse(program, path, strerror(bytes ? errno : ENOMEM));
}
