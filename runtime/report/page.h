/* Building one self-contained HTML page. Every string given here is text, never markup. A page
 * that runs out of memory stays usable, and says so when it is saved. */
#ifndef BBP_REPORT_PAGE_H
#define BBP_REPORT_PAGE_H

#include <stdbool.h>
#include <stddef.h>

#define BBP_PAGE_FORMAT(at) __attribute__((format(printf, at, (at) + 1)))

typedef struct BbpPage BbpPage;

typedef enum {
    BBP_TONE_PLAIN,
    BBP_TONE_QUIET,
    BBP_TONE_GOOD,
    BBP_TONE_WARNING,
    BBP_TONE_BAD,
} BbpTone;

/* NULL if there is no memory. Without a title it is a fragment, for bbp_page_append. */
BbpPage *bbp_page_new(const char *title, const char *subtitle);
/* Takes NULL. */
void bbp_page_free(BbpPage *page);
/* Adds the fragment's sections. */
void bbp_page_append(BbpPage *page, BbpPage *fragment);

/* Whether `path` can take a page, asked before the work that it is to show. It refuses to replace a
 * file that is neither named nor written as HTML. If not, prints why as `program`. */
bool bbp_page_check_path(const char *program, const char *path);
/* Replaces the file in one step. On failure, which a NULL page is, it prints why and leaves any old
 * file as it was. */
bool bbp_page_save(BbpPage *page, const char *program, const char *path);

/* Each of these ends the table or the run of facts before it. */
void bbp_page_section(BbpPage *page, const char *format, ...) BBP_PAGE_FORMAT(2);
void bbp_page_heading(BbpPage *page, const char *format, ...) BBP_PAGE_FORMAT(2);
void bbp_page_text(BbpPage *page, BbpTone tone, const char *format, ...) BBP_PAGE_FORMAT(3);
void bbp_page_code(BbpPage *page, const char *lines);
/* A labelled figure. Facts that follow one another share a grid. */
void bbp_page_fact(BbpPage *page, const char *label, const char *format, ...) BBP_PAGE_FORMAT(3);

/* Starts a table: give its columns, then its cells row by row. With a `folded` caption it is shown
 * on a click; NULL shows it at once. */
void bbp_page_table(BbpPage *page, const char *folded);
void bbp_page_column(BbpPage *page, bool numeric, const char *format, ...) BBP_PAGE_FORMAT(3);
void bbp_page_cell(BbpPage *page, const char *format, ...) BBP_PAGE_FORMAT(2);

#endif
