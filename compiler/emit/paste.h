/* Copying the runtime's embedded sources into generated C, with their includes in place. */
#ifndef BBPC_EMIT_PASTE_H
#define BBPC_EMIT_PASTE_H

#include "support/text.h"

/* Starts as {0}. */
typedef VECTOR(const char *) Paster;

/* Adds the file unless it has been added before. */
void paste(Paster *paster, Text *text, const char *path);
void paste_again(Paster *paster, Text *text, const char *path);

#endif
