#include "front/diagnostics.h"

#include <stdlib.h>
#include <string.h>
#include <unistd.h>

#include "front/characters.h"

enum {
    SHOWN_BEFORE = 100, /* characters of a long line, either side of the caret */
    SHOWN_AFTER = 100
};

typedef struct {
    const char *bold, *error, *warning, *note, *caret, *plain;
} Palette;

static const Palette coloured = {"\033[1m",    "\033[1;31m", "\033[1;35m",
                                 "\033[1;36m", "\033[1;32m", "\033[0m"};
static const Palette uncoloured = {"", "", "", "", "", ""};

__attribute__((format(printf, 4, 0))) static void add_message(Diagnostics *diagnostics,
                                                              bool is_error, Location at,
                                                              const char *format, va_list values)
{
    int *count = is_error ? &diagnostics->errors : &diagnostics->warnings;
    diagnostics->last_was_dropped = ++*count > MAX_MESSAGES;
    if (diagnostics->last_was_dropped)
        return;
    Message message = {.is_error = is_error, .at = at};
    message.text = arena_vformat(diagnostics->arena, format, values);
    PUSH(diagnostics->arena, diagnostics->messages, message);
}

void diagnostics_error(Diagnostics *diagnostics, Location at, const char *format, ...)
{
    va_list values;
    va_start(values, format);
    add_message(diagnostics, true, at, format, values);
    va_end(values);
}

void diagnostics_warning(Diagnostics *diagnostics, Location at, const char *format, ...)
{
    va_list values;
    va_start(values, format);
    add_message(diagnostics, false, at, format, values);
    va_end(values);
}

void diagnostics_note(Diagnostics *diagnostics, Location at, const char *format, ...)
{
    if (diagnostics->last_was_dropped)
        return;
    Message *message = &diagnostics->messages.at[diagnostics->messages.count - 1];
    va_list values;
    va_start(values, format);
    message->note = arena_vformat(diagnostics->arena, format, values);
    va_end(values);
    message->note_at = at;
}

bool diagnostics_full(const Diagnostics *diagnostics)
{
    return diagnostics->errors > MAX_MESSAGES;
}

static const char *find_line(const Diagnostics *diagnostics, int line)
{
    const char *at = diagnostics->source, *end = at + diagnostics->source_length;
    for (; line > 1 && at < end; at++)
        line -= character_ends_line(at, end);
    return at;
}

/* Quotes the line, and builds the marks that go under it. */
static void quote_line(const Diagnostics *diagnostics, Location at, Text *quoted, Text *marks)
{
    const char *next = find_line(diagnostics, at.line);
    const char *end = diagnostics->source + diagnostics->source_length;
    int column = 1;
    for (; column < at.column - SHOWN_BEFORE && next < end; column++)
        next += character_bytes(next, end);
    if (column > 1) {
        text_add(quoted, "...");
        text_add(marks, "   ");
    }
    for (; next < end && *next != '\n' && *next != '\r'; column++) {
        if (column > at.column + SHOWN_AFTER) {
            text_add(quoted, "...");
            break;
        }
        int width = character_add_visible(quoted, next, end);
        next += character_bytes(next, end);
        for (int i = 0; i < width && column < at.column + at.length; i++)
            text_add(marks, column < at.column ? " " : column == at.column && i == 0 ? "^" : "~");
    }
    if (!strchr(text_string(marks), '^'))
        text_add(marks, "^");
}

static void print_located(const Diagnostics *diagnostics, FILE *stream, const Palette *palette,
                          const char *label, Location at, const char *text)
{
    Arena *arena = diagnostics->arena;
    fprintf(stream, "%s%s:%d:%d: %s%s%s%s\n", palette->bold,
            characters_visible(arena, diagnostics->path), at.line, at.column, label, palette->bold,
            characters_visible(arena, text), palette->plain);
    Text quoted = {.arena = arena}, marks = {.arena = arena};
    quote_line(diagnostics, at, &quoted, &marks);
    if (quoted.length)
        fprintf(stream, "%5d | %s\n      | %s%s%s\n", at.line, text_string(&quoted), palette->caret,
                text_string(&marks), palette->plain);
}

static bool comes_before(Location a, Location b)
{
    return a.line != b.line ? a.line < b.line : a.column < b.column;
}

static void sort_messages(Message *messages, int count)
{
    for (int i = 1; i < count; i++) {
        Message moved = messages[i];
        int to = i;
        for (; to > 0 && comes_before(moved.at, messages[to - 1].at); to--)
            messages[to] = messages[to - 1];
        messages[to] = moved;
    }
}

static const Palette *palette_for(FILE *stream)
{
    const char *no_colour = getenv("NO_COLOR"), *terminal = getenv("TERM");
    if ((no_colour && *no_colour) || (terminal && strcmp(terminal, "dumb") == 0))
        return &uncoloured;
    return isatty(fileno(stream)) ? &coloured : &uncoloured;
}

void diagnostics_print(Diagnostics *diagnostics, FILE *stream)
{
    Arena *arena = diagnostics->arena;
    const Palette *palette = palette_for(stream);
    const char *error = arena_format(arena, "%serror: %s", palette->error, palette->plain);
    const char *warning = arena_format(arena, "%swarning: %s", palette->warning, palette->plain);
    const char *note = arena_format(arena, "%snote: %s", palette->note, palette->plain);
    sort_messages(diagnostics->messages.at, diagnostics->messages.count);
    for (int i = 0; i < diagnostics->messages.count; i++) {
        const Message *message = &diagnostics->messages.at[i];
        if (!message->is_error && diagnostics->errors)
            continue; /* it may be a mere consequence of an error */
        print_located(diagnostics, stream, palette, message->is_error ? error : warning,
                      message->at, message->text);
        if (message->note)
            print_located(diagnostics, stream, palette, note, message->note_at, message->note);
    }
    if ((diagnostics->errors ? diagnostics->errors : diagnostics->warnings) > MAX_MESSAGES)
        fprintf(stream, "%s: only %d %s are shown\n", characters_visible(arena, diagnostics->path),
                MAX_MESSAGES, diagnostics->errors ? "errors" : "warnings");
}
