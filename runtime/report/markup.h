/* What the parts of runtime/report share: raw access to a page, and the colours. */
#ifndef BBP_REPORT_MARKUP_H
#define BBP_REPORT_MARKUP_H

#include <stdio.h>

#include "observe/record.h"
#include "report/page.h"

enum {
    BBP_COLOURS = 10 /* the style sheet's classes c0, c1, ... each set the property --c */
};

extern const char *const bbp_style_sheet[]; /* rules, up to a NULL */

/* Ends the open table or facts, and returns the stream that takes markup. */
FILE *bbp_page_markup(BbpPage *page);
void bbp_markup_text(FILE *out, const char *text);
/* The whole document, which lives until the page changes; NULL if memory ran out. */
const char *bbp_page_finish(BbpPage *page, size_t *length);

/* One entry of a <ul class="legend">. `colour` is a class; `name` may be "". */
void bbp_markup_legend_entry(FILE *out, const char *colour, const char *kind, const char *name);

/* The class that colours what the cause eliminated. */
const char *bbp_depths_colour(int cause);
/* The figures of a recorded search. */
void bbp_depths_draw(BbpPage *page, const BbpRecorder *recorder);
void bbp_tree_draw(BbpPage *page, const BbpRecorder *recorder);

#endif
