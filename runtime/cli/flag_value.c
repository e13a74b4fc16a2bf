/* Reading one flag's value. */
#include "cli/flags.h"

#include <ctype.h>
#include <stdlib.h>
#include <strings.h>

static bool in_range(const BbpFlag *flag, double value)
{
    return isfinite(value) && value >= flag->least && (flag->most == 0 || value <= flag->most);
}

static bool parse_number(const BbpFlag *flag, const char *text, double *value)
{
    char *end;
    *value = bbp_parse_real(text, &end);
    return end != text && !*end && in_range(flag, *value);
}

/* Takes 1e9 too. */
static bool parse_integer(const BbpFlag *flag, const char *text, int64_t *value)
{
    double real;
    if (!parse_number(flag, text, &real) || real != floor(real) || fabs(real) > 0x1p63)
        return false;
    char *end;
    *value = strtoll(text, &end, 10);
    if (*end && fabs(real) < 0x1p63)
        *value = (int64_t)real;
    return !*end || fabs(real) < 0x1p63;
}

static bool parse_bytes(const char *text, size_t *bytes)
{
    static const char units[] = "KMGT";
    char *end;
    double value = bbp_parse_real(text, &end);
    const char *rest = end + strspn(end, " ");
    const char *unit = *rest ? strchr(units, toupper((unsigned char)*rest)) : NULL;
    if (unit) {
        value = ldexp(value, 10 * (int)(unit - units + 1));
        rest += 1 + (rest[1] == 'i');
    }
    if (end == text || (*rest && strcasecmp(rest, "B") != 0) || !(value >= 1 && value < 0x1p63))
        return false;
    *bytes = (size_t)value;
    return true;
}

static bool parse_choice(const BbpFlag *flag, const char *text, int *choice)
{
    *choice = 0;
    for (const char *word = flag->argument; *word; ++*choice) {
        size_t length = strcspn(word, "|");
        if (strlen(text) == length && strncasecmp(word, text, length) == 0)
            return true;
        word += length + (word[length] == '|');
    }
    return false;
}

static void describe_wanted(const BbpFlag *flag, BbpText *text)
{
    if (flag->kind == BBP_FLAG_SWITCH) {
        bbp_text_add(text, "true or false");
    } else if (flag->kind == BBP_FLAG_CHOICE) {
        bbp_text_add(text, "one of %s", flag->argument);
    } else if (flag->kind == BBP_FLAG_BYTES) {
        bbp_text_add(text, "a size such as 512M or 2G");
    } else {
        bbp_text_add(text, "a %snumber", flag->kind == BBP_FLAG_INTEGER ? "whole " : "");
        if (flag->most != 0)
            bbp_text_add(text, " from %g to %g", flag->least, flag->most);
        else if (isfinite(flag->least))
            bbp_text_add(text, " of at least %g", flag->least);
    }
}

static bool parse_value(const BbpFlag *flag, void *field, const char *text)
{
    switch (flag->kind) {
    case BBP_FLAG_SWITCH:
        *(bool *)field = strcmp(text, "true") == 0;
        return *(bool *)field || strcmp(text, "false") == 0;
    case BBP_FLAG_TEXT:
        *(const char **)field = text;
        return true;
    case BBP_FLAG_INTEGER:
        return parse_integer(flag, text, field);
    case BBP_FLAG_NUMBER:
        return parse_number(flag, text, field);
    case BBP_FLAG_BYTES:
        return parse_bytes(text, field);
    case BBP_FLAG_CHOICE:
        return parse_choice(flag, text, field);
    default:
        return false;
    }
}

bool bbp_flags_set(const BbpFlag *flag, void *values, const char *text, BbpText *why)
{
    if (parse_value(flag, (char *)values + flag->offset, text))
        return true;
    bbp_text_add(why, "%s takes ", flag->name);
    describe_wanted(flag, why);
    bbp_text_add(why, ", not '%s'", text);
    return false;
}
