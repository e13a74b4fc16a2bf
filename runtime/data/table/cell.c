/* Values as spreadsheets write them: 1,5 and 1,234.5 and 1 234 and TRUE. */
#include "data/source/calendar.h"
#include "data/source/spec.h"
#include "data/source/text.h"
#include "data/table/grid.h"

enum {
    LONGEST_GROUPED = 64
};

static size_t group_mark_length(const char *at, char point)
{
    if (*at == (point == '.' ? ',' : '.') || *at == '\'')
        return 1;
    return strncmp(at, "\u2019", 3) == 0 ? 3 : *at == '\t' ? 0 : bbp_text_blank_length(at);
}

static size_t count_digits(const char *at)
{
    return strspn(at, "0123456789");
}

/* Reads the cell with this decimal mark, and the other one, or a blank, between thousands. */
static bool parse_grouped(const char *text, char point, BbpDatum *datum)
{
    size_t length = strlen(text);
    if (bbp_text_number(text, length, point, datum))
        return true;
    size_t sign = *text == '-' || *text == '+', lead = count_digits(text + sign);
    if (length >= LONGEST_GROUPED || lead < 1 || lead > 3 || text[sign] == '0')
        return false;
    char plain[LONGEST_GROUPED];
    size_t kept = sign + lead;
    memcpy(plain, text, kept);
    const char *at = text + kept;
    for (size_t mark; (mark = group_mark_length(at, point)) > 0; at += mark + 3, kept += 3) {
        if (count_digits(at + mark) != 3)
            return false;
        memcpy(plain + kept, at + mark, 3);
    }
    size_t rest = length - (size_t)(at - text);
    memcpy(plain + kept, at, rest);
    return bbp_text_number(plain, kept + rest, point, datum);
}

/* The same, with a currency sign allowed before or after the number. */
static bool parse_with(const char *text, char point, BbpDatum *datum)
{
    if (parse_grouped(text, point, datum))
        return true;
    static const char *const signs[] = {"$", "\u20ac", "\u00a3", "\u00a5"};
    for (size_t i = 0; i < sizeof signs / sizeof *signs; i++) {
        const char *sign = strstr(text, signs[i]);
        if (!sign || strlen(text) >= LONGEST_GROUPED)
            continue;
        const char *after = bbp_text_skip_blanks(sign + strlen(signs[i]));
        size_t before = (size_t)(sign - text);
        if (*after && before > (size_t)(*text == '-'))
            return false;
        for (size_t k = 0; k < before; k++)
            before = bbp_text_skip_blanks(text + k) == sign ? k : before;
        char bare[LONGEST_GROUPED];
        memcpy(bare, text, before);
        memcpy(bare + before, after, strlen(after) + 1);
        return parse_grouped(bare, point, datum);
    }
    return false;
}

bool bbp_cell_is_number(BbpCell cell)
{
    BbpDatum datum;
    return parse_with(cell.text, '.', &datum) || parse_with(cell.text, ',', &datum);
}

void bbp_grid_survey_numbers(BbpGrid *grid)
{
    for (int r = 0; r < grid->row_count; r++) {
        for (int c = 0; c < grid->rows[r].length; c++) {
            const char *text = grid->rows[r].cells[c].text;
            if (!strpbrk(text, ".,"))
                continue;
            BbpDatum datum;
            bool point = parse_with(text, '.', &datum), comma = parse_with(text, ',', &datum);
            grid->has_points |= point && !comma;
            grid->has_commas |= comma && !point;
        }
    }
}

/* 1,234 and 1.234 can be read both ways, so the rest of the table has to decide. */
static bool parse_number(const BbpGrid *grid, BbpCell cell, BbpDatum *datum)
{
    if (!strpbrk(cell.text, ".,"))
        return parse_with(cell.text, '.', datum);
    if (grid->source->is_sheet && bbp_text_number(cell.text, strlen(cell.text), '.', datum))
        return true;
    BbpDatum with_comma = *datum;
    bool point = parse_with(cell.text, '.', datum), comma = parse_with(cell.text, ',', &with_comma);
    if (point && comma && grid->has_points == grid->has_commas) {
        bool usual = strchr(cell.text, '.') && !grid->has_commas &&
                     (grid->delimiter != ';' || datum->kind != BBP_DATUM_INTEGER);
        if (!usual)
            bbp_reader_fail(grid->reader, grid->source, cell.at,
                            "%s is ambiguous: its '%c' could be a decimal mark or separate "
                            "thousands; save numbers without separators, and decimals with a point",
                            bbp_cell_quote(grid, cell), *strpbrk(cell.text, ".,"));
    } else if (comma && (!point || grid->has_commas)) {
        *datum = with_comma;
    }
    return point || comma;
}

static bool parse_bool(const char *text, BbpDatum *datum)
{
    static const char *const words[] = {"false", "true", "no", "yes"};
    for (int i = 0; i < 4; i++) {
        if (bbp_text_is(text, strlen(text), words[i])) {
            datum->kind = BBP_DATUM_BOOL;
            datum->number.integer = i % 2;
            return true;
        }
    }
    return false;
}

bool bbp_cell_is_value(BbpCell cell, BbpType type)
{
    BbpDatum datum;
    BbpTime time;
    if (bbp_spec_holds_members(type))
        return !bbp_text_is_letter(*cell.text);
    if (type == BBP_BOOL)
        return bbp_cell_is_number(cell) || parse_bool(cell.text, &datum);
    return bbp_cell_is_number(cell) || bbp_text_absence(cell.text, strlen(cell.text), &datum) ||
           bbp_calendar_parse(cell.text, &time);
}

BbpDatum bbp_cell_value(const BbpGrid *grid, BbpCell cell, BbpType type)
{
    if (cell.datum && (cell.datum->kind >= BBP_DATUM_LIST || !bbp_spec_holds_members(type)))
        return *cell.datum;
    if (bbp_spec_holds_members(type))
        return (BbpDatum){.kind = BBP_DATUM_MEMBERS, .at = cell.at, .text = cell.text};
    if (!*cell.text)
        return bbp_datum_blank(cell.at);
    size_t length = strlen(cell.text);
    BbpDatum datum = {.at = cell.at};
    datum.count = strncmp(cell.at, cell.text, length) == 0 ? (int)length : 0;
    if (parse_number(grid, cell, &datum) || parse_bool(cell.text, &datum))
        return datum;
    return bbp_datum_text(cell.text, cell.at);
}

const char *bbp_cell_quote(const BbpGrid *grid, BbpCell cell)
{
    return bbp_reader_quote_all(grid->reader, cell.text);
}
