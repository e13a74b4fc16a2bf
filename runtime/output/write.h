/* Writing strings that came from users, so that they stay text. */
#ifndef BBP_OUTPUT_WRITE_H
#define BBP_OUTPUT_WRITE_H

#include <stdio.h>

/* Quoted, as valid UTF-8; NULL is null. */
void bbp_write_json_string(FILE *out, const char *text);
/* Quoted where needed. What a spreadsheet would run as a formula gets a leading apostrophe. */
void bbp_write_csv_text(FILE *out, const char *text);
/* Control characters are shown as escapes. Returns the width in columns; `out` may be NULL. */
int bbp_write_terminal_text(FILE *out, const char *text);
/* The same for a message, which may have several lines, and a final newline. */
void bbp_write_message(FILE *out, const char *message);

#endif
