#include "data/text.h"

#include <stdio.h>
#include <stdlib.h>

enum {
    LONGEST_NUMBER = 400,
    HUGE_EXPONENT = 100000
};

size_t bbp_blank_length(const char *text)
{
    if (*text == ' ' || *text == '\t' || *text == '\f' || *text == '\v')
        return 1;
    if ((unsigned char)*text < 0x80)
        return 0;
    if (strncmp(text, "\u00A0", 2) == 0)
        return 2;
    return strncmp(text, "\u202F", 3) == 0 || strncmp(text, "\u200B", 3) == 0 ? 3 : 0;
}

const char *bbp_skip_blanks(const char *text)
{
    for (size_t length; (length = bbp_blank_length(text)) > 0;)
        text += length;
    return text;
}

const char *bbp_skip_space(const char *text)
{
    while (*(text = bbp_skip_blanks(text)) == '\n')
        text++;
    return text;
}

size_t bbp_word_length(const char *text)
{
    size_t length = 0;
    while (bbp_is_letter(text[length]) || bbp_is_digit(text[length]) || text[length] == '_')
        length++;
    return length;
}

/* A header says "Due date" or "due-date" for due_date. */
static int fold(char c)
{
    if (c == ' ' || c == '-')
        return '_';
    return c >= 'A' && c <= 'Z' ? c - 'A' + 'a' : c;
}

bool bbp_starts_like(const char *text, size_t length, const char *name)
{
    for (size_t i = 0; i < length; i++)
        if (!name[i] || fold(text[i]) != fold(name[i]))
            return false;
    return true;
}

bool bbp_same_word(const char *text, size_t length, const char *name)
{
    return bbp_starts_like(text, length, name) && !name[length];
}

static bool is_plural_of(const char *plural, size_t plural_length, const char *word, size_t length)
{
    static const char *const endings[][2] = {{"", ""},     {"", "s"},      {"", "es"},
                                             {"y", "ies"}, {"ex", "ices"}, {"is", "es"}};
    for (size_t i = 0; i < sizeof endings / sizeof *endings; i++) {
        size_t one = strlen(endings[i][0]), many = strlen(endings[i][1]), stem = length - one;
        if (length > one && plural_length == stem + many && bbp_starts_like(word, stem, plural) &&
            bbp_same_word(word + stem, one, endings[i][0]) &&
            bbp_same_word(plural + stem, many, endings[i][1]))
            return true;
    }
    return false;
}

bool bbp_names_range(const char *text, size_t length, const char *range)
{
    return range && (is_plural_of(range, strlen(range), text, length) ||
                     is_plural_of(text, length, range, strlen(range)));
}

bool bbp_names_labels(const char *text, size_t length)
{
    return bbp_names_range(text, length, "labels") || bbp_names_range(text, length, "names") ||
           bbp_names_range(text, length, "ids");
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
    for (; at < end && bbp_is_digit(*at); at++)
        exponent = exponent < HUGE_EXPONENT ? 10 * exponent + (*at - '0') : exponent;
    decimal->exponent += negative ? -exponent : exponent;
    return at == end;
}

static bool scan_decimal(const char *at, const char *end, char point, Decimal *decimal)
{
    bool in_fraction = false;
    decimal->count = decimal->exponent = 0;
    for (at = scan_sign(at, end, &decimal->negative); at < end; at++) {
        if (bbp_is_digit(*at)) {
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

bool bbp_parse_number(const char *text, size_t length, char point, BbpDatum *datum)
{
    Decimal decimal;
    if (length > LONGEST_NUMBER || !scan_decimal(text, text + length, point, &decimal))
        return false;
    BbpNumber number;
    bool whole = to_integer(&decimal, &number.integer);
    if (!whole && !isfinite(number.real = to_real(&decimal)))
        return false;
    datum->kind = whole ? BBP_DATUM_INTEGER : BBP_DATUM_REAL;
    datum->number = number;
    return true;
}
