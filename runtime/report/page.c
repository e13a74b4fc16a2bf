#include <stdarg.h>
#include <stdlib.h>

#include "output/write.h"
#include "report/markup.h"

typedef enum {
    BLOCK_NONE,
    BLOCK_FACTS,
    BLOCK_TABLE,
} Block;

struct BbpPage {
    FILE *out;
    char *bytes;
    size_t length;
    bool failed, in_section, ended;

    Block block;
    bool folded;
    bool *numeric; /* by column */
    int columns;
    int64_t cells;
};

static void write_html_line(FILE *out, const char *line, size_t length)
{
    char *copy = strndup(line, length), *shown = NULL;
    FILE *stream = copy ? open_memstream(&shown, &length) : NULL;
    if (stream) {
        bbp_write_terminal_text(stream, copy); /* leaves valid UTF-8 and no control character */
        fclose(stream);
    }
    for (const char *at = shown; at && *at; at++) {
        static const char special[] = "&<>\"'";
        static const char *const entities[] = {"&amp;", "&lt;", "&gt;", "&quot;", "&#39;"};
        const char *found = strchr(special, *at);
        if (found)
            fputs(entities[found - special], out);
        else
            fputc(*at, out);
    }
    free(shown);
    free(copy);
}

void bbp_markup_text(FILE *out, const char *text)
{
    for (;;) {
        size_t length = strcspn(text, "\n");
        write_html_line(out, text, length);
        if (!text[length])
            return;
        fputc('\n', out);
        text += length + 1;
    }
}

static void write_element(BbpPage *page, const char *open, const char *close, const char *format,
                          va_list arguments)
{
    char *text = NULL;
    if (vasprintf(&text, format, arguments) < 0) {
        page->failed = true;
        return;
    }
    fputs(open, page->out);
    bbp_markup_text(page->out, text);
    fputs(close, page->out);
    free(text);
}

/* In a function whose last named parameter is `format`. */
#define WRITE_FORMATTED(page, open, close)                                                         \
    do {                                                                                           \
        va_list arguments;                                                                         \
        va_start(arguments, format);                                                               \
        write_element(page, open, close, format, arguments);                                       \
        va_end(arguments);                                                                         \
    } while (0)

static void write_head(FILE *out, const char *title, const char *subtitle)
{
    fputs("<!DOCTYPE html>\n<html lang=\"en\">\n<head>\n<meta charset=\"utf-8\">\n"
          "<meta name=\"viewport\" content=\"width=device-width, initial-scale=1\">\n"
          "<meta http-equiv=\"Content-Security-Policy\" "
          "content=\"default-src 'none'; style-src 'unsafe-inline'\">\n<title>",
          out);
    bbp_markup_text(out, title);
    fputs("</title>\n<style>\n", out);
    for (const char *const *rule = bbp_style_sheet; *rule; rule++)
        fprintf(out, "%s\n", *rule);
    fputs("</style>\n</head>\n<body>\n<header><h1>", out);
    bbp_markup_text(out, title);
    fputs("</h1><p class=\"quiet\">", out);
    bbp_markup_text(out, subtitle ? subtitle : "");
    fputs("</p></header>\n", out);
}

BbpPage *bbp_page_new(const char *title, const char *subtitle)
{
    BbpPage *page = calloc(1, sizeof *page);
    if (page)
        page->out = open_memstream(&page->bytes, &page->length);
    if (!page || !page->out) {
        free(page);
        return NULL;
    }
    if (title)
        write_head(page->out, title, subtitle);
    return page;
}

void bbp_page_free(BbpPage *page)
{
    if (!page)
        return;
    fclose(page->out);
    free(page->bytes);
    free(page->numeric);
    free(page);
}

FILE *bbp_page_markup(BbpPage *page)
{
    if (page->block == BLOCK_FACTS)
        fputs("</dl>\n", page->out);
    if (page->block == BLOCK_TABLE)
        fprintf(page->out, "</tr></table></div>%s\n", page->folded ? "</details>" : "");
    page->block = BLOCK_NONE;
    return page->out;
}

static void end_section(BbpPage *page)
{
    fputs(page->in_section ? "</section>\n" : "", bbp_page_markup(page));
    page->in_section = false;
}

static bool flush(BbpPage *page)
{
    end_section(page);
    return fflush(page->out) == 0 && !ferror(page->out) && !page->failed;
}

void bbp_page_append(BbpPage *page, BbpPage *fragment)
{
    end_section(page);
    if (flush(fragment))
        fwrite(fragment->bytes, 1, fragment->length, page->out);
    else
        page->failed = true;
}

const char *bbp_page_finish(BbpPage *page, size_t *length)
{
    end_section(page);
    fputs(page->ended ? "" : "</body>\n</html>\n", page->out);
    page->ended = true;
    if (!flush(page))
        return NULL;
    *length = page->length;
    return page->bytes;
}

void bbp_page_section(BbpPage *page, const char *format, ...)
{
    end_section(page);
    page->in_section = true;
    WRITE_FORMATTED(page, "<section><h2>", "</h2>\n");
}

void bbp_page_heading(BbpPage *page, const char *format, ...)
{
    bbp_page_markup(page);
    WRITE_FORMATTED(page, "<h3>", "</h3>\n");
}

void bbp_page_text(BbpPage *page, BbpTone tone, const char *format, ...)
{
    static const char *const classes[] = {"plain", "quiet", "good", "warning", "bad"};
    fprintf(bbp_page_markup(page), "<p class=\"%s\">", classes[tone]);
    WRITE_FORMATTED(page, "", "</p>\n");
}

void bbp_page_code(BbpPage *page, const char *lines)
{
    fputs("<pre>", bbp_page_markup(page));
    bbp_markup_text(page->out, lines);
    fputs("</pre>\n", page->out);
}

void bbp_page_fact(BbpPage *page, const char *label, const char *format, ...)
{
    if (page->block != BLOCK_FACTS)
        fputs("<dl>", bbp_page_markup(page));
    page->block = BLOCK_FACTS;
    fputs("<div><dt>", page->out);
    bbp_markup_text(page->out, label);
    WRITE_FORMATTED(page, "</dt><dd>", "</dd></div>");
}

void bbp_page_table(BbpPage *page, const char *folded)
{
    FILE *out = bbp_page_markup(page);
    if (folded) {
        fputs("<details><summary>", out);
        bbp_markup_text(out, folded);
        fputs("</summary>", out);
    }
    fputs("<div class=\"scroll rows\"><table><tr>", out);
    page->block = BLOCK_TABLE;
    page->folded = folded != NULL;
    page->cells = page->columns = 0;
}

void bbp_page_column(BbpPage *page, bool numeric, const char *format, ...)
{
    bool *grown = realloc(page->numeric, (size_t)page->columns + 1);
    if (!grown) {
        page->failed = true;
        return;
    }
    page->numeric = grown;
    page->numeric[page->columns++] = numeric;
    WRITE_FORMATTED(page, numeric ? "<th class=\"number\">" : "<th>", "</th>");
}

void bbp_page_cell(BbpPage *page, const char *format, ...)
{
    if (page->columns == 0)
        return;
    int64_t column = page->cells++ % page->columns;
    fputs(column == 0 ? "</tr>\n<tr>" : "", page->out);
    WRITE_FORMATTED(page, page->numeric[column] ? "<td class=\"number\">" : "<td>", "</td>");
}

void bbp_markup_legend_entry(FILE *out, const char *colour, const char *kind, const char *name)
{
    fprintf(out, "<li class=\"%s\">", colour);
    bbp_markup_text(out, kind);
    fputs(*name ? " " : "", out);
    bbp_markup_text(out, name);
    fputs("</li>", out);
}
