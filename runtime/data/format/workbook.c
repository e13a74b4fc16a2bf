/* .xlsx: each sheet is written out as lines of tab-separated cells, and read as any table is. */
#include "data/format/archive.h"
#include "data/source/calendar.h"
#include "data/source/text.h"
#include "data/table/tables.h"

#include <stdlib.h>

enum {
    MOST_SHEETS = 256,
    MOST_ROWS = 1 << 20,
    MOST_COLUMNS = 1 << 14,
    /* Excel's days before 1970, from its two epochs. */
    DAYS_FROM_1900 = 25569,
    DAYS_FROM_1904 = 24107
};

/* What a number's format makes of it. */
enum {
    SHOWS_DATE = 1,
    SHOWS_TIME = 2
};

typedef struct {
    const char *name, *id, *path;
    bool is_hidden;
} Sheet;

typedef struct {
    BbpArchive *archive;
    BbpReader *reader;
    Sheet sheets[MOST_SHEETS];
    int sheet_count, epoch;
    const char *strings_path, *styles_path;
    BbpVector strings; /* const char * */
    BbpVector styles;  /* char: what each shows */
    char formats[UINT16_MAX + 1];
    bool in_cell_styles, in_phonetics;

    BbpVector text, value; /* of the sheet so far, and of the string or cell in hand */
    int64_t row, column, rows_written, columns_written, style;
    char type; /* of the cell: the first letter of its `t`, but 'f' for "str" */
    bool has_formula;
} Workbook;

static bool is(const char *name, const char *wanted)
{
    return strcmp(name, wanted) == 0;
}

static const char *keep(Workbook *book, const char **attributes, const char *name)
{
    const char *text = bbp_archive_attribute(attributes, name);
    return bbp_reader_copy(book->reader, text, strlen(text));
}

static int64_t number_in(const char *text, int64_t otherwise)
{
    int64_t number;
    return bbp_text_whole(text, &number) && number >= 0 ? number : otherwise;
}

static BBP_NORETURN void fail(const Workbook *book, const char *cause)
{
    bbp_reader_fail(book->reader, book->archive->source, NULL, "the workbook %s", cause);
}

static void start_in_workbook(void *context, const char *name, const char **attributes)
{
    Workbook *book = context;
    const char *from_1904 = bbp_archive_attribute(attributes, "date1904");
    if (is(name, "workbookPr") && (is(from_1904, "1") || is(from_1904, "true")))
        book->epoch = DAYS_FROM_1904;
    if (!is(name, "sheet"))
        return;
    if (book->sheet_count == MOST_SHEETS)
        fail(book, "has more than the limit of 256 sheets");
    book->sheets[book->sheet_count++] =
        (Sheet){keep(book, attributes, "name"), keep(book, attributes, "id"),
                .is_hidden = strstr(bbp_archive_attribute(attributes, "state"), "idden")};
}

static void start_in_relations(void *context, const char *name, const char **attributes)
{
    Workbook *book = context;
    const char *type = strrchr(bbp_archive_attribute(attributes, "Type"), '/');
    const char *target = bbp_archive_attribute(attributes, "Target");
    if (!is(name, "Relationship") || !type)
        return;
    const char *path = *target == '/' ? bbp_reader_format(book->reader, "%s", target + 1)
                                      : bbp_reader_format(book->reader, "xl/%s", target);
    if (is(type, "/sharedStrings"))
        book->strings_path = path;
    if (is(type, "/styles"))
        book->styles_path = path;
    for (int i = 0; i < book->sheet_count; i++)
        if (is(book->sheets[i].id, bbp_archive_attribute(attributes, "Id")))
            book->sheets[i].path = path;
}

/* "dd/mm/yyyy hh:mm", but not `0.0 "days"` or "[Red]0". */
static char read_format(const char *code)
{
    char shows = 0;
    bool has_month = false;
    for (const char *at = code; *at; at++) {
        if (*at == '"' ||
            (*at == '[' && !strchr("hHmMsS", at[1] == 'M' && at[2] == 'a' ? 'x' : at[1])))
            at += 1 + strcspn(at + 1, *at == '"' ? "\"" : "]");
        else if (strchr("\\_*", *at))
            at++;
        else if (strchr("dDyY", *at))
            shows |= SHOWS_DATE;
        else if (strchr("hHsS", *at))
            shows |= SHOWS_TIME;
        else
            has_month |= *at == 'm' || *at == 'M';
        if (!*at)
            break;
    }
    if (strpbrk(code, "#?") || strcasestr(code, "standard"))
        return 0;
    return shows || !has_month ? shows : strstr(code, "[m") ? SHOWS_TIME : SHOWS_DATE;
}

static void know_built_in_formats(Workbook *book)
{
    static const struct {
        int first, last, shows;
    } spans[] = {{14, 17, SHOWS_DATE}, {18, 21, SHOWS_TIME}, {22, 22, SHOWS_DATE | SHOWS_TIME},
                 {27, 31, SHOWS_DATE}, {32, 35, SHOWS_TIME}, {36, 36, SHOWS_DATE},
                 {45, 47, SHOWS_TIME}, {50, 58, SHOWS_DATE}};
    for (size_t i = 0; i < sizeof spans / sizeof *spans; i++)
        for (int id = spans[i].first; id <= spans[i].last; id++)
            book->formats[id] = (char)spans[i].shows;
}

static void start_in_styles(void *context, const char *name, const char **attributes)
{
    Workbook *book = context;
    uint16_t id = (uint16_t)number_in(bbp_archive_attribute(attributes, "numFmtId"), 0);
    book->in_cell_styles |= is(name, "cellXfs");
    if (is(name, "numFmt"))
        book->formats[id] = read_format(bbp_archive_attribute(attributes, "formatCode"));
    if (is(name, "xf") && book->in_cell_styles)
        *(char *)bbp_reader_extend(book->reader, &book->styles, 1, 1) = book->formats[id];
}

static void append(Workbook *book, BbpVector *to, const char *text)
{
    size_t length = strlen(text);
    char *room = bbp_reader_extend(book->reader, to, length + 1, 1);
    for (size_t i = 0; i <= length; i++)
        room[i] = text[i] && strchr("\t\r\n", text[i]) ? ' ' : text[i];
    to->count--;
}

static void clear_value(Workbook *book)
{
    book->value.count = 0;
    append(book, &book->value, "");
}

/* Strings may come in several runs, and with a guide to their pronunciation. */
static void start_in_strings(void *context, const char *name, const char **attributes)
{
    (void)attributes;
    Workbook *book = context;
    book->in_phonetics |= is(name, "rPh");
}

static void end_in_strings(void *context, const char *name, const char *text)
{
    Workbook *book = context;
    book->in_phonetics &= !is(name, "rPh");
    if (is(name, "t") && !book->in_phonetics)
        append(book, &book->value, text);
    if (!is(name, "si"))
        return;
    *(const char **)bbp_reader_extend(book->reader, &book->strings, 1, sizeof text) =
        bbp_reader_copy(book->reader, book->value.at, book->value.count);
    clear_value(book);
}

static void start_in_sheet(void *context, const char *name, const char **attributes)
{
    Workbook *book = context;
    const char *place = bbp_archive_attribute(attributes, "r");
    start_in_strings(context, name, attributes);
    book->has_formula |= is(name, "f");
    if (is(name, "row")) {
        int64_t row = number_in(place, book->row + 1);
        if (row <= book->row || row > MOST_ROWS)
            fail(book, "is damaged: its rows are out of order");
        book->row = row;
        book->column = 0;
    } else if (is(name, "c")) {
        int64_t column = bbp_text_is_letter(*place) ? 0 : book->column + 1;
        for (; bbp_text_is_letter(*place) && column <= MOST_COLUMNS; place++)
            column = 26 * column + (*place & 31);
        if (column <= book->column || column > MOST_COLUMNS)
            fail(book, "is damaged: its cells are out of order");
        const char *type = bbp_archive_attribute(attributes, "t");
        book->column = column;
        book->type = is(type, "str") ? 'f' : *type ? *type : 'n';
        book->style = number_in(bbp_archive_attribute(attributes, "s"), 0);
        book->has_formula = false;
        clear_value(book);
    }
}

/* As Excel shows it: a date if the style says so, and with 15 digits, so that 0.1 * 3 is 0.3. */
static BbpFigure show_number(const Workbook *book, const BbpDatum *number)
{
    int shows =
        (size_t)book->style < book->styles.count ? ((char *)book->styles.at)[book->style] : 0;
    double value = bbp_datum_value(number);
    if (!shows || value < 0) {
        double scale = pow(10, 14 - floor(log10(fabs(value))));
        if (number->kind == BBP_DATUM_INTEGER)
            return bbp_format_cost(number->number.integer, false);
        return bbp_format_real(scale >= 1 && scale <= 1e22 ? round(value * scale) / scale : value);
    }
    /* A time of day on a date may be formatted to hide the date. Durations are never that long. */
    bool has_date = (shows & SHOWS_DATE && value >= 1) || value > 10000;
    BbpTimeStyle style = {has_date ? BBP_YEAR_FIRST : BBP_NO_DATE, '-', ' ',
                          .has_time = shows & SHOWS_TIME && value != trunc(value)};
    return bbp_calendar_format(&style, (value - (has_date ? book->epoch : 0)) * BBP_DAY_SECONDS);
}

static void pad(Workbook *book, int64_t *written, int64_t wanted, char separator)
{
    size_t count = wanted > *written ? (size_t)(wanted - *written) : 0;
    bbp_archive_spend(book->archive, count);
    memset(bbp_reader_extend(book->reader, &book->text, count, 1), separator, count);
    *written = wanted;
}

static void write_cell(Workbook *book)
{
    const char *text = book->value.at;
    BbpDatum number;
    BbpFigure shown;
    if (book->type == 's' && *text) {
        size_t index = (size_t)number_in(text, INT64_MAX);
        if (index >= book->strings.count)
            fail(book, "is damaged: a cell's text is missing");
        text = ((const char **)book->strings.at)[index];
    } else if (book->type == 'b' && *text) {
        text = *text == '1' ? "TRUE" : "FALSE";
    } else if (book->type == 'e' && is(text, "#N/A")) {
        text = "#N/A (a failed formula)";
    } else if (book->type == 'n' && bbp_text_number(text, book->value.count, '.', &number)) {
        shown = show_number(book, &number);
        text = *shown.text ? shown.text : text;
    } else if (book->type == 'n' && !*text && book->has_formula) {
        text = "=formula";
    }
    if (!*text)
        return;
    if (book->row > book->rows_written)
        book->columns_written = 1;
    pad(book, &book->rows_written, book->row, '\n');
    pad(book, &book->columns_written, book->column, '\t');
    bbp_archive_spend(book->archive, strlen(text));
    append(book, &book->text, text);
}

static void end_in_sheet(void *context, const char *name, const char *text)
{
    Workbook *book = context;
    if (is(name, "v"))
        append(book, &book->value, text);
    else if (is(name, "c"))
        write_cell(book);
    else
        end_in_strings(context, name, text);
}

static BbpGrid read_sheet(Workbook *book, const Sheet *sheet)
{
    BbpReader *reader = book->reader;
    book->text = (BbpVector){0};
    book->row = book->column = 0;
    book->rows_written = book->columns_written = 1;
    append(book, &book->text, "");
    if (!sheet->path || !bbp_archive_read_xml(book->archive, sheet->path,
                                              &(BbpXmlVisitor){start_in_sheet, end_in_sheet, book}))
        fail(book, "is damaged: a sheet is missing");
    BbpSource *source = bbp_reader_allocate(reader, 1, sizeof *source);
    *source = (BbpSource){bbp_archive_name_part(book->archive, sheet->name), book->text.at,
                          book->text.count, .is_sheet = true};
    BbpGrid grid = bbp_csv_parse(reader, source, '\t');
    grid.name = sheet->name;
    return grid;
}

static void read_sheets(Workbook *book)
{
    BbpReader *reader = book->reader;
    BbpValues *values = book->archive->values;
    BbpGrid *grids = bbp_reader_allocate(reader, (size_t)book->sheet_count, sizeof *grids);
    const char *part = values->part;
    int count = 0;
    for (int i = 0; i < book->sheet_count; i++) {
        const Sheet *sheet = &book->sheets[i];
        if (part && !bbp_text_is(part, strlen(part), sheet->name))
            continue;
        if (sheet->is_hidden && !part)
            bbp_reader_warn(reader, book->archive->source, NULL, "the hidden sheet %s is ignored",
                            bbp_reader_quote_all(reader, sheet->name));
        else if ((grids[count] = read_sheet(book, sheet)).row_count > 0)
            count++;
    }
    values->part = NULL;
    if (count == 0 && part)
        fail(book, bbp_reader_format(reader, "has no sheet %s, or it is empty",
                                     bbp_reader_quote_all(reader, part)));
    if (count == 0)
        fail(book, "is empty");
    if (!bbp_tables_read(grids, count, values))
        fail(book, "has no sheet that is named after a parameter, or whose header names one");
}

bool bbp_workbook_read(BbpArchive *archive)
{
    Workbook *book = bbp_reader_allocate(archive->reader, 1, sizeof *book);
    book->archive = archive;
    book->reader = archive->reader;
    book->epoch = DAYS_FROM_1900;
    if (!bbp_archive_read_xml(archive, "xl/workbook.xml",
                              &(BbpXmlVisitor){start_in_workbook, NULL, book}))
        return false;
    bbp_archive_read_xml(archive, "xl/_rels/workbook.xml.rels",
                         &(BbpXmlVisitor){start_in_relations, NULL, book});
    know_built_in_formats(book);
    clear_value(book);
    if (book->styles_path)
        bbp_archive_read_xml(archive, book->styles_path,
                             &(BbpXmlVisitor){start_in_styles, NULL, book});
    if (book->strings_path)
        bbp_archive_read_xml(archive, book->strings_path,
                             &(BbpXmlVisitor){start_in_strings, end_in_strings, book});
    read_sheets(book);
    return true;
}
