/* Command-line flags, declared once in tables that give parsing, checking, --help and the manual.
 */
#ifndef BBP_CLI_FLAGS_H
#define BBP_CLI_FLAGS_H

#include "core/format.h"

#include <stdio.h>

enum {
    BBP_EXIT_OK = 0,
    BBP_EXIT_ERROR = 1,
    BBP_EXIT_USAGE = 2
};

/* Strings of argv. Starts as {0}. */
typedef struct {
    const char **at;
    int count;
} BbpWords;

/* By the type of the field that receives the value. */
typedef enum {
    BBP_FLAG_SWITCH,  /* bool */
    BBP_FLAG_TEXT,    /* const char *; the last one stands */
    BBP_FLAG_TEXTS,   /* BbpWords; may be repeated */
    BBP_FLAG_INTEGER, /* int64_t */
    BBP_FLAG_NUMBER,  /* double */
    BBP_FLAG_BYTES,   /* size_t, from "512M" or "2G" */
    BBP_FLAG_CHOICE,  /* int: which of the words in `argument`, "auto|tcc|cc", from 0 */
} BbpFlagKind;

typedef struct {
    const char *name; /* without the dashes; NULL ends a table */
    char letter;      /* of the short form, or 0 */
    BbpFlagKind kind;
    size_t offset;        /* of the field */
    const char *argument; /* as shown in help: "SECONDS" */
    const char *help;     /* NULL hides the flag */
    double least, most;   /* of a number; `most` 0 is no limit */
} BbpFlag;

typedef struct {
    const char *title; /* "Limits" */
    const BbpFlag *flags;
    void *values; /* the struct that the offsets are into */
} BbpFlagGroup;

/* Parses the arguments, which do not include the program's name. Flags and operands may mix, and
 * "--" ends the flags. Where groups share a name the first has it. On a mistake it prints why, as
 * `program`, and returns false. */
bool bbp_flags_parse(const char *program, int argc, char **argv, const BbpFlagGroup *groups,
                     int group_count, BbpWords *operands);
/* Sets one flag of any kind but BBP_FLAG_TEXTS, without printing. A switch takes true or false.
 * On a wrong value it says why, and leaves the field undefined. */
bool bbp_flags_set(const BbpFlag *flag, void *values, const char *text, BbpText *why);
/* Frees the groups' BBP_FLAG_TEXTS, and the operands, whether or not parsing succeeded. */
void bbp_flags_free(const BbpFlagGroup *groups, int group_count, BbpWords *operands);
/* Prints "PROGRAM: error: ..." and where to find help. Returns BBP_EXIT_USAGE. */
int bbp_cli_usage_error(const char *program, const char *format, ...)
    __attribute__((format(printf, 2, 3)));

/* Each group's title and flags. */
void bbp_flags_print_help(FILE *out, const BbpFlagGroup *groups, int group_count);
void bbp_flags_print_manual(FILE *out, const BbpFlagGroup *groups, int group_count); /* in roff */

#endif
