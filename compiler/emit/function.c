/* Whole C functions: the signature, what the body fetches, and the body. */
#include <ctype.h>
#include <string.h>

#include "emit/writer.h"

static bool is_part_of_name(char c)
{
    return isalnum((unsigned char)c) || c == '_';
}

/* Outside comments, and not as a member of a struct. */
static bool text_has_word(const char *text, const char *word)
{
    size_t length = strlen(word);
    for (const char *at = text + 1; *text && *at; at++) {
        if (at[0] == '/' && at[1] == '*')
            at = strstr(at, "*/");
        else if (!strncmp(at, word, length) && !is_part_of_name(at[length]) &&
                 !is_part_of_name(at[-1]) && at[-1] != '.' && at[-1] != '>')
            return true;
    }
    return false;
}

static void ignore_unused_parameters(Writer *writer, const char *signature, const char *body)
{
    for (const char *end = strchr(signature, '('); (end = strpbrk(end + 1, ",)"));) {
        const char *start = end;
        while (start[-1] != ' ' && start[-1] != '*')
            start--;
        const char *name = format(writer, "%.*s", (int)(end - start), start);
        if (!text_has_word(body, name))
            line(writer, "(void)%s;", name);
    }
}

void write_function(Writer *writer, const char *signature, FunctionBody *body, const void *context)
{
    Text *outside = writer->text;
    Text text = {0};
    writer->used = program_new_mark(writer->program);
    /* The first round only finds out which locals are read. */
    for (int round = 0; round < 2; round++) {
        text = (Text){.arena = writer->arena};
        writer->text = &text;
        writer->indent = 1;
        writer->fetched.count = 0;
        writer->numbers = writer->procedure->numbers;
        body(writer, context);
    }
    Text whole = {.arena = writer->arena};
    writer->text = &whole;
    for (int i = 0; i < writer->fetched.count; i++)
        line(writer, "%s", writer->fetched.at[i].declaration);
    if (writer->fetched.count)
        blank_line(writer);
    text_add(&whole, text_string(&text));

    writer->text = outside;
    text_format(outside, "%s\n{\n", signature);
    ignore_unused_parameters(writer, signature, text_string(&whole));
    text_format(outside, "%s}\n\n", text_string(&whole));
    writer->indent = 0;
}

static void write_procedure_body(Writer *writer, const void *last_line)
{
    const Procedure *procedure = writer->procedure;
    if (procedure->item) {
        const Value *first = writer->program->items->first;
        line(writer, "const int64_t %s = item_index%s%s;", procedure->item->name,
             value_is(first, 0) ? "" : " + ", value_is(first, 0) ? "" : scalar(writer, first));
    }
    write_steps(writer, &procedure->body);
    if (last_line)
        line(writer, "%s", (const char *)last_line);
}

void write_procedure(Writer *writer, const Procedure *procedure, const char *result,
                     const char *parameters, const char *last_line)
{
    if (!procedure)
        return;
    writer->procedure = procedure;
    if (procedure->at.line)
        line(writer, "/* line %d */", procedure->at.line);
    write_function(writer,
                   format(writer, "%s %s_%s(BbpThread *thread, %s)", result, procedure->name,
                          writer->kernel->name, parameters),
                   write_procedure_body, last_line);
}
