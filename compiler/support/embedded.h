/* The runtime's files, built into bbpc so that it needs no others. */
#ifndef BBPC_SUPPORT_EMBEDDED_H
#define BBPC_SUPPORT_EMBEDDED_H

/* The text of bbp.h or of a file in abi/ or engine/, by its path under runtime/; else NULL. */
const char *embedded_source(const char *path);

#endif
