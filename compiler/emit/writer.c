/* Lines, names and parentheses. */
#include "emit/writer.h"

#include <string.h>

const char *format(Writer *writer, const char *pattern, ...)
{
    va_list arguments;
    va_start(arguments, pattern);
    const char *text = arena_vformat(writer->arena, pattern, arguments);
    va_end(arguments);
    return text;
}

void line(Writer *writer, const char *pattern, ...)
{
    va_list arguments;
    va_start(arguments, pattern);
    const char *text = arena_vformat(writer->arena, pattern, arguments);
    va_end(arguments);
    writer->indent -= text[0] == '}';
    for (int i = 0; i < writer->indent && text[0] != '#'; i++)
        text_add(writer->text, "    ");
    text_add(writer->text, text);
    text_add(writer->text, "\n");
    writer->indent += text[0] && text[strlen(text) - 1] == '{';
}

void blank_line(Writer *writer)
{
    text_add(writer->text, "\n");
}

void heading(Writer *writer, const char *title)
{
    static const char rule[] = "==================================================================="
                               "=======================";
    text_format(writer->text, "\n/* %s\n * %s\n * %s */\n\n", rule, title, rule);
}

const char *c_string(Writer *writer, const char *string)
{
    Text text = {.arena = writer->arena};
    if (!string)
        return "NULL";
    text_add_c_string(&text, string);
    return text_string(&text);
}

const char *fresh(Writer *writer, const char *hint)
{
    return format(writer, "%s%d", hint, ++writer->numbers);
}

const char *fetch(Writer *writer, const char *name, const char *declaration)
{
    for (int i = 0; i < writer->fetched.count; i++)
        if (!strcmp(writer->fetched.at[i].name, name))
            return name;
    PUSH(writer->arena, writer->fetched, ((Fetched){name, declaration}));
    return name;
}

Code primary(const char *text)
{
    return (Code){text, BINDS_PRIMARY, false};
}

const char *operand(Writer *writer, Code code, Tightness binds)
{
    return code.binds <= binds ? code.text : format(writer, "(%s)", code.text);
}

Code infix(Writer *writer, Code left, const char *sign, Code right, Tightness binds)
{
    /* Arithmetic groups to the left. Anything else gets parentheses, as C compilers ask. */
    Tightness on_the_left = binds <= BINDS_SUM ? binds : binds - 1;
    const char *first = operand(writer, left, on_the_left);
    const char *text = format(writer, "%s %s %s", first, sign, operand(writer, right, binds - 1));
    return (Code){text, binds, left.narrow && right.narrow};
}
