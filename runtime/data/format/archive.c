/* Zip archives through minizip, and XML through expat. */
#include "data/format/archive.h"

#include "data/format/formats.h"
#include "data/source/text.h"

#include <expat.h>
#include <minizip/unzip.h>

enum {
    MOST_FILES = 10000,
    LONGEST_PATH = 256
};

static BBP_NORETURN void fail_damaged(const BbpArchive *archive)
{
    bbp_reader_fail(archive->reader, archive->source, NULL,
                    "this workbook or zip archive is damaged, cut short or encrypted; save it "
                    "again, or save the sheet as CSV");
}

void bbp_archive_spend(BbpArchive *archive, size_t bytes)
{
    if (bytes > archive->room)
        bbp_reader_fail(archive->reader, archive->source, NULL,
                        "the archive unpacks to more than the limit of %zu MiB",
                        bbp_source_unpacked_limit(archive->source->byte_count) >> 20);
    archive->room -= bytes;
}

/* minizip reads the bytes in memory through these. */

static void *open_bytes(void *archive, const void *name, int mode)
{
    (void)name;
    (void)mode;
    return archive;
}

static uLong read_bytes(void *context, void *stream, void *to, uLong count)
{
    (void)stream;
    BbpArchive *archive = context;
    size_t left = archive->source->byte_count - archive->position;
    count = count < left ? count : left;
    memcpy(to, archive->source->bytes + archive->position, count);
    archive->position += count;
    return count;
}

static ZPOS64_T tell_position(void *context, void *stream)
{
    (void)stream;
    return ((BbpArchive *)context)->position;
}

static long seek_position(void *context, void *stream, ZPOS64_T offset, int origin)
{
    (void)stream;
    BbpArchive *archive = context;
    offset += origin == ZLIB_FILEFUNC_SEEK_CUR   ? archive->position
              : origin == ZLIB_FILEFUNC_SEEK_END ? archive->source->byte_count
                                                 : 0;
    if (offset > archive->source->byte_count)
        return -1;
    archive->position = offset;
    return 0;
}

static int no_error(void *context, void *stream)
{
    (void)context;
    (void)stream;
    return 0;
}

/* The current file, in a block that the caller releases. Its size is checked before it is read. */
static unsigned char *unpack(BbpArchive *archive, size_t *size)
{
    unz_file_info64 info;
    if (unzGetCurrentFileInfo64(archive->zip, &info, NULL, 0, NULL, 0, NULL, 0) != UNZ_OK)
        fail_damaged(archive);
    bbp_archive_spend(archive, *size = info.uncompressed_size);
    unsigned char *bytes = bbp_allocate_or_unwind(archive->reader->thread, *size + 1);
    if (unzOpenCurrentFile(archive->zip) != UNZ_OK ||
        unzReadCurrentFile(archive->zip, bytes, (unsigned)*size) != (int)*size ||
        unzCloseCurrentFile(archive->zip) != UNZ_OK)
        fail_damaged(archive);
    return bytes;
}

typedef struct {
    BbpArchive *archive;
    const BbpXmlVisitor *visitor;
    XML_Parser parser;
    BbpFault fault;
    int depth;
    BbpVector text;
    /* The event in hand: a start has attributes, and characters have no name. */
    const char *name, **attributes, *characters;
    int length;
} Xml;

static const char *without_prefix(const char *name)
{
    const char *colon = strchr(name, ':');
    return colon ? colon + 1 : name;
}

const char *bbp_archive_attribute(const char **attributes, const char *name)
{
    for (; *attributes; attributes += 2)
        if (strcmp(without_prefix(*attributes), name) == 0)
            return attributes[1];
    return "";
}

static void handle_event(BbpThread *thread, void *argument)
{
    (void)thread;
    Xml *xml = argument;
    BbpReader *reader = xml->archive->reader;
    const BbpXmlVisitor *visitor = xml->visitor;
    if (!xml->name) {
        memcpy(bbp_reader_extend(reader, &xml->text, (size_t)xml->length, 1), xml->characters,
               (size_t)xml->length);
        return;
    }
    xml->depth += xml->attributes ? 1 : -1;
    if (xml->depth > BBP_MAX_NESTING)
        bbp_reader_fail(reader, xml->archive->source, NULL,
                        "the workbook's XML nests deeper than the limit of %d", BBP_MAX_NESTING);
    *(char *)bbp_reader_extend(reader, &xml->text, 1, 1) = '\0';
    if (xml->attributes)
        visitor->start(visitor->context, without_prefix(xml->name), xml->attributes);
    else if (visitor->end)
        visitor->end(visitor->context, without_prefix(xml->name), xml->text.at);
    xml->text.count = 0;
}

/* Nothing may unwind through expat. */
static void on_start(void *context, const char *name, const char **attributes)
{
    Xml *xml = context;
    xml->name = name;
    xml->attributes = attributes;
    if (xml->fault == BBP_OK &&
        (xml->fault = bbp_guard(xml->archive->reader->thread, handle_event, xml)) != BBP_OK)
        XML_StopParser(xml->parser, XML_FALSE);
}

static void on_end(void *context, const char *name)
{
    on_start(context, name, NULL);
}

static void on_characters(void *context, const char *characters, int length)
{
    Xml *xml = context;
    xml->characters = characters;
    xml->length = length;
    on_start(context, NULL, NULL);
}

/* A workbook has none, and one could declare entities that swell. */
static void on_document_type(void *context, const char *name, const char *system_id,
                             const char *public_id, int has_subset)
{
    (void)name;
    (void)system_id;
    (void)public_id;
    (void)has_subset;
    XML_StopParser(((Xml *)context)->parser, XML_FALSE);
}

bool bbp_archive_read_xml(BbpArchive *archive, const char *path, const BbpXmlVisitor *visitor)
{
    enum {
        IN_ANY_CASE = 2
    };
    BbpThread *thread = archive->reader->thread;
    if (unzLocateFile(archive->zip, path, IN_ANY_CASE) != UNZ_OK)
        return false;
    size_t size;
    unsigned char *bytes = unpack(archive, &size);
    /* This stands for expat's copy, which the pool does not see. */
    void *copy = bbp_allocate_or_unwind(thread, size + 1);
    Xml xml = {archive, visitor, .parser = XML_ParserCreate(NULL)};
    if (!xml.parser)
        bbp_unwind(thread, BBP_OUT_OF_MEMORY, "%s: error: out of memory", archive->source->name);
    XML_SetUserData(xml.parser, &xml);
    XML_SetElementHandler(xml.parser, on_start, on_end);
    XML_SetCharacterDataHandler(xml.parser, on_characters);
    XML_SetStartDoctypeDeclHandler(xml.parser, on_document_type);
    bool parsed = XML_Parse(xml.parser, (const char *)bytes, (int)size, true) == XML_STATUS_OK;
    XML_ParserFree(xml.parser);
    bbp_release(thread, xml.text.at);
    bbp_release(thread, copy);
    bbp_release(thread, bytes);
    if (xml.fault != BBP_OK)
        bbp_reader_rethrow(archive->reader, xml.fault);
    if (!parsed)
        fail_damaged(archive);
    return true;
}

bool bbp_archive_next(BbpArchive *archive, bool first, const char *suffixes, BbpArchivePart *part)
{
    BbpReader *reader = archive->reader;
    for (int status = (first ? unzGoToFirstFile : unzGoToNextFile)(archive->zip); status == UNZ_OK;
         status = unzGoToNextFile(archive->zip)) {
        char path[LONGEST_PATH + 1] = "";
        bbp_archive_spend(archive, LONGEST_PATH); /* the archive's count of files may be false */
        unzGetCurrentFileInfo64(archive->zip, NULL, path, LONGEST_PATH, NULL, 0, NULL, 0);
        const char *base = basename(path), *suffix = strrchr(base, '.');
        if (*base == '.' || !suffix ||
            !bbp_text_is_one_of(suffix + 1, strlen(suffix + 1), suffixes))
            continue;
        part->name =
            bbp_source_decode(reader, archive->source->name, base, (size_t)(suffix - base))->text;
        part->suffix = bbp_reader_format(reader, "%s", suffix + 1);
        size_t size;
        unsigned char *bytes = unpack(archive, &size);
        part->source =
            bbp_source_of(reader, bbp_archive_name_part(archive, part->name), bytes, size);
        return true;
    }
    return false;
}

const char *bbp_archive_name_part(BbpArchive *archive, const char *name)
{
    const char *quoted = bbp_reader_quote_all(archive->reader, name);
    return bbp_reader_format(archive->reader, "%s[%.*s]", archive->source->name,
                             (int)strlen(quoted) - 2, quoted + 1);
}

static void read_archive(BbpThread *thread, void *argument)
{
    (void)thread;
    BbpArchive *archive = argument;
    unz_global_info64 info;
    if (unzGetGlobalInfo64(archive->zip, &info) != UNZ_OK)
        fail_damaged(archive);
    if (info.number_entry > MOST_FILES)
        bbp_reader_fail(archive->reader, archive->source, NULL,
                        "the archive holds more than the limit of %d files", MOST_FILES);
    if (!bbp_workbook_read(archive) && !bbp_bundle_read(archive))
        bbp_reader_fail(archive->reader, archive->source, NULL,
                        "this zip archive is no .xlsx workbook, and holds no .csv, .tsv, .json or "
                        ".npy file; unpack it, or save the sheet as CSV");
}

static void close_archive(void *argument)
{
    unzClose(((BbpArchive *)argument)->zip);
}

void bbp_archive_read(BbpReader *reader, const BbpSource *source, BbpValues *values)
{
    BbpArchive archive = {reader, source, .room = bbp_source_unpacked_limit(source->byte_count),
                          .values = values};
    zlib_filefunc64_def functions = {open_bytes,    read_bytes, NULL,     tell_position,
                                     seek_position, no_error,   no_error, &archive};
    archive.zip = unzOpen2_64("", &functions);
    if (!archive.zip)
        fail_damaged(&archive);
    bbp_reader_protect(reader, read_archive, close_archive, &archive);
}
