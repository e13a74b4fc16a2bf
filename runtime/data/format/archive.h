/* The files in a zip archive, and the XML in those. */
#ifndef BBP_DATA_FORMAT_ARCHIVE_H
#define BBP_DATA_FORMAT_ARCHIVE_H

#include "data/source/values.h"

typedef struct {
    BbpReader *reader;
    const BbpSource *source;
    void *zip;
    size_t position; /* minizip's, in the source's bytes */
    size_t room;     /* how much more may be unpacked, or made of what is */
    BbpValues *values;
} BbpArchive;

/* What to do at each element. Names come without their prefix. */
typedef struct {
    void (*start)(void *context, const char *name, const char **attributes);
    /* `text` is what stands since the last tag. May be NULL. */
    void (*end)(void *context, const char *name, const char *text);
    void *context;
} BbpXmlVisitor;

void bbp_archive_spend(BbpArchive *archive, size_t bytes);
/* Returns false if the archive has no such file. */
bool bbp_archive_read_xml(BbpArchive *archive, const char *path, const BbpXmlVisitor *visitor);
/* "" where it is absent. */
const char *bbp_archive_attribute(const char **attributes, const char *name);

/* Returns false if the archive is no workbook. */
bool bbp_workbook_read(BbpArchive *archive);

#endif
