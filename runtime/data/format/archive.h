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

typedef struct {
    const char *name, *suffix; /* "jobs" and "csv", of "week/jobs.csv" */
    const BbpSource *source;
} BbpArchivePart;

/* Unpacks the first or the next file that has one of the suffixes, "csv|tsv", if there is one. */
bool bbp_archive_next(BbpArchive *archive, bool first, const char *suffixes, BbpArchivePart *part);
/* "book.xlsx[Jobs]", for messages. */
const char *bbp_archive_name_part(BbpArchive *archive, const char *name);

/* Each returns false if the archive is not of its kind. */
bool bbp_workbook_read(BbpArchive *archive);
bool bbp_bundle_read(BbpArchive *archive);

#endif
