#include "tools/serve/serve.h"

#include <fcntl.h>
#include <poll.h>
#include <signal.h>
#include <unistd.h>

#include "cli/signals.h"
#include "core/machine.h"
#include "data/source/reader.h"

enum {
    FIXED_FIELDS = 3,
    PAUSE_MICROSECONDS = 5000,
    /* For saving a checkpoint, once nobody is left to end a command that will not stop. */
    ORPHAN_SECONDS = 30
};

static int channel;
static int is_busy; /* atomic */

/* A stop that comes before the command has begun is kept for it. */
static void *await_stop(void *unused)
{
    struct pollfd event = {channel, POLLRDHUP, 0};
    while (poll(&event, 1, -1) <= 0)
        continue;
    while (!__atomic_load_n(&is_busy, __ATOMIC_ACQUIRE))
        usleep(PAUSE_MICROSECONDS);
    kill(getpid(), SIGTERM);
    event.events = 0;
    while (poll(&event, 1, -1) <= 0)
        continue;
    sleep(ORPHAN_SECONDS);
    _exit(BBP_EXIT_ERROR);
    return unused;
}

static bool receive(void *bytes, size_t count)
{
    for (char *to = bytes; count > 0;) {
        ssize_t received = read(channel, to, count);
        if (received <= 0)
            return false;
        to += received;
        count -= (size_t)received;
    }
    return true;
}

typedef VECTOR(Text) Fields;

static bool receive_fields(Arena *arena, Fields *fields)
{
    uint64_t count, length;
    if (!receive(&count, sizeof count) || count < FIXED_FIELDS)
        return false;
    for (; count > 0; count--) {
        if (!receive(&length, sizeof length) || length > INT64_MAX)
            return false;
        char *bytes = arena_allocate(arena, length + 1);
        if (!receive(bytes, length))
            return false;
        PUSH(arena, *fields, ((Text){arena, bytes, length, length + 1}));
    }
    return true;
}

static int answer(Arena *arena, Fields fields, FILE *replies,
                  int (*dispatch)(int, char **, const Request *))
{
    Request request = {(Purpose)*fields.at[0].bytes, fields.at[1], replies};
    VECTOR(char *) arguments = {0};
    const Text *line = &fields.at[2];
    for (char *at = line->bytes; at < line->bytes + line->length; at += strlen(at) + 1)
        PUSH(arena, arguments, at);
    BbpAttachment *files = NEW_ARRAY(arena, BbpAttachment, fields.count), *file = files;
    for (int i = FIXED_FIELDS; i + 1 < fields.count; i += 2)
        *file++ =
            (BbpAttachment){fields.at[i].bytes, fields.at[i + 1].bytes, fields.at[i + 1].length};
    bbp_source_attach(files);
    int status = dispatch(arguments.count, arguments.at, &request);
    bbp_source_attach(NULL);
    return status;
}

int serve_requests(int (*dispatch)(int argc, char **argv, const Request *request))
{
    channel = fcntl(STDIN_FILENO, F_DUPFD_CLOEXEC, 0);
    FILE *replies = fdopen(channel, "w");
    pthread_t listener;
    if (!replies || !freopen("/dev/null", "r", stdin) ||
        !bbp_start_thread(&listener, BBP_SMALL_STACK, await_stop, NULL)) {
        driver_error("cannot serve on standard input");
        return BBP_EXIT_ERROR;
    }
    pthread_detach(listener);
    signal(SIGPIPE, SIG_IGN);
    for (bool going = true; going;) {
        Arena arena = {0};
        Fields fields = {0};
        going = receive_fields(&arena, &fields);
        if (going) {
            bbp_signals_catch();
            __atomic_store_n(&is_busy, 1, __ATOMIC_RELEASE);
            int status = answer(&arena, fields, replies, dispatch);
            __atomic_store_n(&is_busy, 0, __ATOMIC_RELEASE);
            fflush(stdout);
            fprintf(replies, "exit %d\n", status);
            going = fflush(replies) == 0;
            bbp_signals_release();
        }
        arena_free(&arena);
    }
    serve_forget();
    return BBP_EXIT_OK;
}
