/* Results as text, JSON and CSV. Users' strings stay text in each. */
#ifndef BBP_OUTPUT_PRINT_H
#define BBP_OUTPUT_PRINT_H

#include "search/result.h"

#include <stdio.h>

enum {
    BBP_RESULT_FORMAT = 1 /* the `format` key */
};

void bbp_print_text(FILE *out, const BbpResult *result);
/* One line. `search`, if not NULL, is added as that key. */
void bbp_print_json(FILE *out, const BbpResult *result, const char *search);
/* A row per result, with a `search` column if `search` is not NULL. */
void bbp_print_csv_header(FILE *out, const BbpModel *model, const char *search);
void bbp_print_csv(FILE *out, const BbpResult *result, const char *search);
/* A row per position. The header is for the first result. */
void bbp_print_csv_table_header(FILE *out, const BbpResult *first);
void bbp_print_csv_table(FILE *out, const BbpResult *result);

/* Of a result that has one: as lines of text, and as a JSON object. */
void bbp_print_diagnosis(FILE *out, const BbpResult *result);
void bbp_print_diagnosis_json(FILE *out, const BbpResult *result);
/* One output's value. As JSON, a set is a list and a real that is not finite is null. */
void bbp_print_value(FILE *out, const BbpValue *value, bool json);
/* The items' numbers, with `separator` between them. */
void bbp_print_order(FILE *out, BbpSolution solution, const char *separator);
/* The same for the values of one choice, which the solution has. */
void bbp_print_choice(FILE *out, BbpSolution solution, int choice, const char *separator);
/* A line for each machine, route or the like that the choices make of the order. */
void bbp_print_groups(FILE *out, BbpSolution solution);
/* One output's value, as the text table and the CSV show it. The caller frees it; may be NULL. */
char *bbp_print_value_to_string(const BbpValue *value);

/* Flushes. If anything written to `out` was lost, says so and returns false. */
bool bbp_output_flush(const char *program, FILE *out);

#endif
