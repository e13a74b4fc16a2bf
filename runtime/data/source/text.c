#include "data/source/text.h"

#include <float.h>
#include <stdio.h>
#include <stdlib.h>

enum {
    LONGEST_NUMBER = 400,
    HUGE_EXPONENT = 100000
};

size_t bbp_text_blank_length(const char *text)
{
    if (*text == ' ' || *text == '\t' || *text == '\f' || *text == '\v')
        return 1;
    if ((unsigned char)*text < 0x80)
        return 0;
    if (strncmp(text, "\u00A0", 2) == 0)
        return 2;
    return strncmp(text, "\u202F", 3) == 0 || strncmp(text, "\u200B", 3) == 0 ? 3 : 0;
}

const char *bbp_text_skip_blanks(const char *text)
{
    for (size_t length; (length = bbp_text_blank_length(text)) > 0;)
        text += length;
    return text;
}

const char *bbp_text_skip_space(const char *text)
{
    while (*(text = bbp_text_skip_blanks(text)) == '\n')
        text++;
    return text;
}

size_t bbp_text_word_length(const char *text)
{
    size_t length = 0;
    while (bbp_text_is_letter(text[length]) || bbp_text_is_digit(text[length]) ||
           text[length] == '_')
        length++;
    return length;
}

size_t bbp_text_letter_count(const char *text)
{
    size_t length = 0;
    while (bbp_text_is_letter(text[length]))
        length++;
    return length;
}

/* A header says "Due date", "due-date" or "due.date" for due_date. */
static int fold(char c)
{
    if (c == ' ' || c == '-' || c == '.')
        return '_';
    return c >= 'A' && c <= 'Z' ? c - 'A' + 'a' : c;
}

bool bbp_text_starts_like(const char *text, size_t length, const char *name)
{
    for (size_t i = 0; i < length; i++)
        if (!name[i] || fold(text[i]) != fold(name[i]))
            return false;
    return true;
}

bool bbp_text_is(const char *text, size_t length, const char *name)
{
    return bbp_text_starts_like(text, length, name) && !name[length];
}

bool bbp_text_is_one_of(const char *text, size_t length, const char *words)
{
    for (size_t own; *words; words += own + (words[own] == '|')) {
        own = strcspn(words, "|");
        if (own == length && bbp_text_starts_like(text, length, words))
            return true;
    }
    return false;
}

/* Moves on to the next run of letters, and returns its length; 0 at the end. */
static size_t next_run(const char **at)
{
    while (**at && !bbp_text_is_letter(**at))
        ++*at;
    size_t length = **at != '\0';
    while (bbp_text_is_letter((*at)[length]) && ((*at)[length] >= 'a' || (*at)[length - 1] < 'a'))
        length++;
    return length;
}

bool bbp_text_has_word(const char *text, const char *words)
{
    for (size_t length; (length = next_run(&text)) > 0; text += length)
        if (bbp_text_is_one_of(text, length, words))
            return true;
    return false;
}

static bool is_plural_of(const char *plural, size_t plural_length, const char *word, size_t length)
{
    static const char *const endings[][2] = {{"", ""},     {"", "s"},      {"", "es"},
                                             {"y", "ies"}, {"ex", "ices"}, {"is", "es"}};
    for (size_t i = 0; i < sizeof endings / sizeof *endings; i++) {
        size_t one = strlen(endings[i][0]), many = strlen(endings[i][1]), stem = length - one;
        if (length > one && plural_length == stem + many &&
            bbp_text_starts_like(word, stem, plural) &&
            bbp_text_is(word + stem, one, endings[i][0]) &&
            bbp_text_is(plural + stem, many, endings[i][1]))
            return true;
    }
    return false;
}

bool bbp_text_names_range(const char *text, size_t length, const char *range)
{
    return range && (is_plural_of(range, strlen(range), text, length) ||
                     is_plural_of(text, length, range, strlen(range)));
}

bool bbp_text_names_labels(const char *text, size_t length)
{
    return bbp_text_names_range(text, length, "labels") ||
           bbp_text_names_range(text, length, "names") || bbp_text_names_range(text, length, "ids");
}

bool bbp_text_heads_labels(const char *heading)
{
    const char *last = heading;
    size_t last_length = 0;
    for (size_t length; (length = next_run(&heading)) > 0; heading += length) {
        last = heading;
        last_length = length;
    }
    return !strpbrk(last, "0123456789") &&
           (strchr(last, '#') || bbp_text_names_labels(last, last_length) ||
            bbp_text_is_one_of(last, last_length, "no|nr|num|number|code|index|idx|key|ref|sku"));
}

size_t bbp_text_heading_length(const char *heading)
{
    size_t length = strcspn(heading, "([");
    while (length > 0 && (heading[length - 1] == ' ' || heading[length - 1] == ':'))
        length--;
    return length;
}

double bbp_text_unit(const char *heading, const char **word)
{
    static const struct {
        const char *words, *letter;
        double seconds;
    } units[] = {{"ms|milliseconds", "", 0.001},
                 {"sec|secs|second|seconds", "s", 1},
                 {"min|mins|minute|minutes|mm", "", 60},
                 {"hr|hrs|hour|hours", "h", 3600},
                 {"day|days", "d", 86400},
                 {"week|weeks|wk|wks", "", 604800}};
    const char *at = heading, *bracket = heading + strcspn(heading, "([");
    double seconds = 0;
    for (size_t length; (length = next_run(&at)) > 0; at += length) {
        /* "min gap" is a least gap, and "width (mm)" is no time, though "h:mm" is. */
        bool ends = at > bracket || !at[length + strspn(at + length, ". ")];
        bool is_length = bbp_text_is(at, length, "mm") && (at == heading || at[-1] != ':');
        for (size_t i = 0; ends && !is_length && i < sizeof units / sizeof *units; i++) {
            if (bbp_text_is_one_of(at, length, units[i].words) ||
                (at > heading && bbp_text_is_one_of(at, length, units[i].letter))) {
                seconds = units[i].seconds;
                *word = at;
            }
        }
    }
    return strchr(bracket, '/') ? 0 : seconds; /* a rate */
}

/* A number as written: its digits times a power of ten. */
typedef struct {
    bool negative;
    char digits[LONGEST_NUMBER];
    int count;
    int exponent;
} Decimal;

static const char *scan_sign(const char *at, const char *end, bool *negative)
{
    if (end - at >= 3 && memcmp(at, "\u2212", 3) == 0) {
        *negative = true;
        return at + 3;
    }
    *negative = at < end && *at == '-';
    return at + (at < end && (*at == '-' || *at == '+'));
}

static bool scan_exponent(const char *at, const char *end, Decimal *decimal)
{
    bool negative;
    if (fold(*at) != 'e' || (at = scan_sign(at + 1, end, &negative)) == end)
        return false;
    int exponent = 0;
    for (; at < end && bbp_text_is_digit(*at); at++)
        exponent = exponent < HUGE_EXPONENT ? 10 * exponent + (*at - '0') : exponent;
    decimal->exponent += negative ? -exponent : exponent;
    return at == end;
}

static bool scan_decimal(const char *at, const char *end, char point, Decimal *decimal)
{
    bool in_fraction = false;
    decimal->count = decimal->exponent = 0;
    for (at = scan_sign(at, end, &decimal->negative); at < end; at++) {
        if (bbp_text_is_digit(*at)) {
            decimal->digits[decimal->count++] = *at;
            decimal->exponent -= in_fraction;
        } else if (*at == point && !in_fraction) {
            in_fraction = true;
        } else {
            break;
        }
    }
    if (decimal->count == 0 || (at < end && !scan_exponent(at, end, decimal)))
        return false;
    for (; decimal->count > 0 && decimal->digits[decimal->count - 1] == '0'; decimal->count--)
        decimal->exponent++;
    return true;
}

static bool to_integer(const Decimal *decimal, int64_t *integer)
{
    *integer = 0;
    if (decimal->count == 0)
        return true;
    for (int i = 0; i < decimal->count + decimal->exponent; i++) {
        int digit = i < decimal->count ? decimal->digits[i] - '0' : 0;
        if (__builtin_mul_overflow(*integer, 10, integer) ||
            __builtin_add_overflow(*integer, decimal->negative ? -digit : digit, integer))
            return false;
    }
    return decimal->exponent >= 0;
}

/* Written without a decimal mark, a number means the same to strtod in every locale. */
static double to_real(const Decimal *decimal)
{
    char plain[LONGEST_NUMBER + 16];
    snprintf(plain, sizeof plain, "%s%.*se%d", decimal->negative ? "-" : "", decimal->count,
             decimal->digits, decimal->exponent);
    return strtod(plain, NULL);
}

bool bbp_text_number(const char *text, size_t length, char point, BbpDatum *datum)
{
    Decimal decimal;
    if (length > LONGEST_NUMBER || !scan_decimal(text, text + length, point, &decimal))
        return false;
    BbpNumber number;
    bool whole = to_integer(&decimal, &number.integer);
    if (!whole && !isfinite(number.real = to_real(&decimal))) {
        /* R and Excel round the largest double upwards, to 1.79769313486232e308. */
        if (decimal.negative || decimal.count + decimal.exponent != DBL_MAX_10_EXP + 1 ||
            decimal.count < 4 || memcmp(decimal.digits, "179", 3) != 0)
            return false;
        number.real = DBL_MAX;
    }
    datum->kind = whole ? BBP_DATUM_INTEGER : BBP_DATUM_REAL;
    datum->number = number;
    return true;
}

bool bbp_text_whole(const char *text, int64_t *number)
{
    Decimal decimal;
    size_t length = strnlen(text, LONGEST_NUMBER + 1);
    /* "1E2" is a bay, and not bay 100; but numpy writes 100 as 1.0e+02. */
    return length <= LONGEST_NUMBER && (!strpbrk(text, "eE") || strpbrk(text, ".+")) &&
           scan_decimal(text, text + length, '.', &decimal) && to_integer(&decimal, number);
}

bool bbp_text_absence(const char *text, size_t length, BbpDatum *datum)
{
    bool infinite = bbp_text_is_one_of(text, length, "inf|+inf|infinity|+infinity|\u221e");
    if (!infinite && !bbp_text_is_one_of(text, length, "null|na|nan|n/a|#n/a|<na>|none"))
        return false;
    datum->kind = infinite ? BBP_DATUM_INFINITE : BBP_DATUM_NULL;
    datum->text = infinite ? "infinite" : length == 4 && fold(text[1]) == 'u' ? "null" : "missing";
    return true;
}
