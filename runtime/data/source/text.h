/* Characters, names and numbers, the same in every locale. */
#ifndef BBP_DATA_SOURCE_TEXT_H
#define BBP_DATA_SOURCE_TEXT_H

#include "data/source/datum.h"

static inline bool bbp_text_is_digit(char c)
{
    return c >= '0' && c <= '9';
}

static inline bool bbp_text_is_letter(char c)
{
    return (c >= 'a' && c <= 'z') || (c >= 'A' && c <= 'Z');
}

/* The bytes of the blank at `text`, or 0. No-break spaces count; the end of a line does not. */
size_t bbp_text_blank_length(const char *text);
const char *bbp_text_skip_blanks(const char *text);
/* Skips the ends of lines as well. */
const char *bbp_text_skip_space(const char *text);
/* The length of the run of letters, digits and underscores at `text`. */
size_t bbp_text_word_length(const char *text);
size_t bbp_text_letter_count(const char *text);

/* Whether the text starts as `name` does for `length` bytes, in any letter case. */
bool bbp_text_starts_like(const char *text, size_t length, const char *name);
bool bbp_text_is(const char *text, size_t length, const char *name);
/* `words` is a list such as "from|origin|source". */
bool bbp_text_is_one_of(const char *text, size_t length, const char *words);
/* Whether some run of letters in the text is one of them. A capital starts a run: "dueDate". */
bool bbp_text_has_word(const char *text, const char *words);
/* "job" and "Jobs" both name the range Jobs, and "city" names Cities. `range` may be NULL. */
bool bbp_text_names_range(const char *text, size_t length, const char *range);
/* "name", "label", "id" and the like. */
bool bbp_text_names_labels(const char *text, size_t length);
/* Whether a column with this heading holds names or ids: "Name", "Order no.", "#". */
bool bbp_text_heads_labels(const char *heading);
/* The length of a heading without what follows in brackets. */
size_t bbp_text_heading_length(const char *heading);
/* The seconds in the unit of time that a heading names, or 0. Sets *word to where it stands. */
double bbp_text_unit(const char *heading, const char **word);

/* Sets the datum's kind and value if all of the text is one finite number. It is an integer if it
 * is exactly one, however it is written. `point` is the decimal mark. */
bool bbp_text_number(const char *text, size_t length, char point, BbpDatum *datum);
bool bbp_text_whole(const char *text, int64_t *number);
/* The same for "inf", "null", "NA" and their like. */
bool bbp_text_absence(const char *text, size_t length, BbpDatum *datum);

#endif
