/* Characters, names and numbers, the same in every locale. */
#ifndef BBP_DATA_TEXT_H
#define BBP_DATA_TEXT_H

#include "data/values.h"

static inline bool bbp_is_digit(char c)
{
    return c >= '0' && c <= '9';
}

static inline bool bbp_is_letter(char c)
{
    return (c >= 'a' && c <= 'z') || (c >= 'A' && c <= 'Z');
}

/* The bytes of the blank at `text`, or 0. No-break spaces count; the end of a line does not. */
size_t bbp_blank_length(const char *text);
const char *bbp_skip_blanks(const char *text);
/* Skips the ends of lines as well. */
const char *bbp_skip_space(const char *text);
/* The length of the run of letters, digits and underscores at `text`. */
size_t bbp_word_length(const char *text);

/* Whether the text starts as `name` does for `length` bytes, in any letter case. */
bool bbp_starts_like(const char *text, size_t length, const char *name);
bool bbp_same_word(const char *text, size_t length, const char *name);
/* "job" and "Jobs" both name the range Jobs, and "city" names Cities. `range` may be NULL. */
bool bbp_names_range(const char *text, size_t length, const char *range);
/* "name", "label", "id" and the like. */
bool bbp_names_labels(const char *text, size_t length);

/* Sets the datum's kind and value if all of the text is one finite number. It is an integer if it
 * is exactly one, however it is written. `point` is the decimal mark. */
bool bbp_parse_number(const char *text, size_t length, char point, BbpDatum *datum);

#endif
