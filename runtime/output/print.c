/* What the formats of results share. */
#include "output/print.h"

#include "core/format.h"

#include <errno.h>
#include <stdlib.h>

static void print_number(FILE *out, BbpNumber number, bool real, bool json)
{
    if (!real)
        fprintf(out, "%lld", (long long)number.integer);
    else if (json && !isfinite(number.real))
        fputs("null", out);
    else
        fputs(bbp_format_real(number.real).text, out);
}

static void print_set(FILE *out, const BbpValue *value, bool json)
{
    const uint64_t *words = value->elements;
    const char *separator = "";
    fputc(json ? '[' : '{', out);
    for (int64_t i = 0; i < value->members.count; i++) {
        if (words[i / 64] >> (i % 64) & 1) {
            fprintf(out, "%s%lld", separator, (long long)(value->members.first + i));
            separator = ", ";
        }
    }
    fputc(json ? ']' : '}', out);
}

static void print_list(FILE *out, const BbpValue *value, bool json)
{
    const BbpList *list = value->elements;
    fputc('[', out);
    for (int64_t i = 0; i < list->count; i++) {
        fputs(i ? ", " : "", out);
        print_number(out, list->at[i], value->type == BBP_REAL_LIST, json);
    }
    fputc(']', out);
}

void bbp_print_value(FILE *out, const BbpValue *value, bool json)
{
    const BbpNumber *number = value->elements;
    if (value->type == BBP_SET)
        print_set(out, value, json);
    else if (value->type == BBP_INT_LIST || value->type == BBP_REAL_LIST)
        print_list(out, value, json);
    else if (value->type == BBP_TIME)
        fprintf(out, json ? "\"%s\"" : "%s", ((const BbpTimeOutput *)value->elements)->text.text);
    else if (value->type == BBP_BOOL)
        fputs(number->integer ? "true" : "false", out);
    else
        print_number(out, *number, value->type == BBP_REAL, json);
}

char *bbp_print_value_to_string(const BbpValue *value)
{
    char *text = NULL;
    size_t length;
    FILE *out = open_memstream(&text, &length);
    if (out) {
        bbp_print_value(out, value, false);
        fclose(out);
    }
    return text;
}

void bbp_print_order(FILE *out, BbpSolution solution, const char *separator)
{
    for (int64_t i = 0; i < solution.length; i++)
        fprintf(out, "%s%lld", i ? separator : "", (long long)bbp_result_item(solution, i));
}

void bbp_print_choice(FILE *out, BbpSolution solution, int choice, const char *separator)
{
    for (int64_t i = 0; i < solution.length; i++)
        fprintf(out, "%s%lld", i ? separator : "",
                (long long)bbp_result_choice(solution, choice, i));
}

bool bbp_output_flush(const char *program, FILE *out)
{
    if (fflush(out) == 0 && !ferror(out))
        return true;
    fprintf(stderr, "%s: error: cannot write the output: %s\n", program,
            strerror(errno ? errno : EIO));
    return false;
}
