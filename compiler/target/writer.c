/* Lines and parentheses. */
#include "target/writer.h"

#include <string.h>

enum {
    WIDTH = 120,
    MOST_INDENT = 14,
    STRING_PIECE = 24 /* bytes, each of which may take four columns */
};

const char *code_format(Writer *writer, const char *pattern, ...)
{
    va_list arguments;
    va_start(arguments, pattern);
    const char *text = arena_vformat(writer->arena, pattern, arguments);
    va_end(arguments);
    return text;
}

/* The space at which to fold: outside strings, as little nested as it can be, and late. */
static size_t fold_at(const char *text, size_t room)
{
    size_t best = 0;
    int depth = 0;
    int best_score = INT32_MIN;
    size_t at = 1;
    for (bool in_string = text[0] == '"'; text[at] && (at <= room || !best); at++) {
        if (in_string) {
            in_string = text[at] != '"';
            at += text[at] == '\\';
            continue;
        }
        in_string = text[at] == '"';
        depth += (strchr("([{", text[at]) != NULL) - (strchr(")]}", text[at]) != NULL);
        int score = (int)at - 30 * depth + (text[at - 1] == ',' ? 20 : 0);
        if (text[at] == ' ' && score > best_score) {
            best = at;
            best_score = score;
        }
    }
    return best && at > room ? best : at;
}

/* Where the line that ends just before `end` starts. */
static size_t line_before(const Text *text, size_t end)
{
    size_t start = end ? end - 1 : 0;
    while (start && text->bytes[start - 1] != '\n')
        start--;
    return start;
}

/* Rather than a declaration, which needs its braces. */
static bool is_assignment(const char *statement)
{
    const char *after_name = statement + strcspn(statement, " [");
    return *statement == '(' || *after_name == '[' ||
           (*after_name && strchr("=+-|&", after_name[1]));
}

/* Ends a `for` or an `if` with one statement that has been written just now by taking away its
 * brace. An `if` then has one line, where that fits. */
static bool drop_braces(Text *text)
{
    size_t body = line_before(text, text->length);
    size_t head = line_before(text, body);
    const char *lines = text_string(text);
    const char *statement = lines + body + strspn(lines + body, " ");
    const char *opening = lines + head + strspn(lines + head, " ");
    bool is_if = !strncmp(opening, "if (", 4);
    if ((!is_if && strncmp(opening, "for (", 5) != 0) ||
        strncmp(lines + body - 3, " {\n", 3) != 0 || lines[text->length - 2] != ';' ||
        !is_assignment(statement))
        return false;
    size_t length = strlen(statement);
    bool joins = is_if && body - head + length <= WIDTH;
    size_t to = body - (joins ? 2 : 3), from = joins ? (size_t)(statement - lines) : body - 1;
    memmove(text->bytes + to, text->bytes + from, text->length - from + 1);
    text->length -= from - to;
    return true;
}

void write_line(Writer *writer, const char *pattern, ...)
{
    va_list arguments;
    va_start(arguments, pattern);
    const char *text = arena_vformat(writer->arena, pattern, arguments);
    va_end(arguments);
    bool is_directive = text[0] == '#';
    writer->indent -= text[0] == '}';
    if (!strcmp(text, "}") && drop_braces(writer->text))
        return;
    int margin =
        is_directive ? 0 : 4 * (writer->indent < MOST_INDENT ? writer->indent : MOST_INDENT);
    writer->indent += text[0] && text[strlen(text) - 1] == '{';
    for (int indent = margin;; indent = margin + 8) {
        size_t room = (size_t)(WIDTH - indent - 2 * is_directive);
        size_t length = strnlen(text, room + 1) <= room ? strlen(text) : fold_at(text, room);
        text_format(writer->text, "%*s%.*s%s\n", indent, "", (int)length, text,
                    is_directive && text[length] ? " \\" : "");
        if (!text[length])
            break;
        text += length + 1;
    }
}

void write_blank_line(Writer *writer)
{
    text_add(writer->text, "\n");
}

void write_heading(Writer *writer, const char *title)
{
    write_line(writer, "/* ======== %s ======== */", title);
    write_blank_line(writer);
}

/* A long one is in pieces, so that its line can be folded. */
const char *code_string(Writer *writer, const char *string)
{
    if (!string)
        return "NULL";
    Text text = {.arena = writer->arena};
    text_add_c_string(&text, string);
    if (text.length < (size_t)4 * STRING_PIECE)
        return text_string(&text);
    text = (Text){.arena = writer->arena};
    for (size_t at = 0, length = strlen(string); at < length; at += STRING_PIECE) {
        text_add(&text, at ? " " : "");
        text_add_c_string(&text, code_format(writer, "%.*s", STRING_PIECE, string + at));
    }
    return text_string(&text);
}

const char *code_place(Writer *writer, Location at)
{
    return at.line ? code_format(writer, "%s:%d", writer->spec, at.line) : writer->spec;
}

Code code_primary(const char *text)
{
    return (Code){text, BINDS_PRIMARY, false};
}

const char *code_operand(Writer *writer, Code code, Tightness binds)
{
    return code.binds <= binds ? code.text : code_format(writer, "(%s)", code.text);
}

Code code_infix(Writer *writer, Code left, const char *sign, Code right, Tightness binds)
{
    /* Arithmetic groups to the left. Anything else gets parentheses, as C compilers ask. */
    const char *first = code_operand(writer, left, binds <= BINDS_SUM ? binds : binds - 1);
    const char *text =
        code_format(writer, "%s %s %s", first, sign, code_operand(writer, right, binds - 1));
    return (Code){text, binds, left.narrow && right.narrow};
}
