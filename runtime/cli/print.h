/* Results as text, JSON and CSV. Users' strings stay text in each. */
#ifndef BBP_CLI_PRINT_H
#define BBP_CLI_PRINT_H

#include "search/result.h"

#include <stdio.h>

enum {
    BBP_RESULT_FORMAT = 1 /* the `format` key */
};

void bbp_print_text(FILE *out, const BbpResult *result);
/* One line. `search`, if not NULL, is added as that key. */
void bbp_print_json(FILE *out, const BbpResult *result, const char *search);
/* With a `search` column if `search` is not NULL. */
void bbp_print_csv_header(FILE *out, const BbpModel *model, const char *search);
void bbp_print_csv(FILE *out, const BbpResult *result, const char *search);

/* One output's value, as the text table and the CSV show it. The caller frees it; may be NULL. */
char *bbp_value_text(const BbpValue *value);

/* Flushes. If anything written to `out` was lost, says so and returns false. */
bool bbp_flush_output(const char *program, FILE *out);

#endif
