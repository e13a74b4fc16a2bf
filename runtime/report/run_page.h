/* The page of a solver or of `bbpc run`: each instance's result, and how its search went. */
#ifndef BBP_REPORT_RUN_PAGE_H
#define BBP_REPORT_RUN_PAGE_H

#include "search/result.h"

typedef struct BbpRunPage BbpRunPage;

/* If there is no memory, or `path` cannot take a page, prints why and returns NULL. */
BbpRunPage *bbp_run_page_open(const char *program, const char *path, const BbpModel *model);
/* Takes a result or an error, and keeps no pointer into it. */
void bbp_run_page_add(BbpRunPage *page, const BbpResult *result);
/* Writes the file, unless nothing was added, and frees the page. On failure it prints why. */
bool bbp_run_page_close(BbpRunPage *page);

#endif
