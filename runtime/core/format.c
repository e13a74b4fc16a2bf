#include "core/format.h"

#include "core/order.h"

#include <stdarg.h>
#include <stdio.h>
#include <stdlib.h>

enum {
    MOST_ITEMS_SHOWN = 120
};

locale_t bbp_enter_c_locale(void)
{
    locale_t plain = newlocale(LC_ALL_MASK, "C", (locale_t)0);
    return plain ? uselocale(plain) : (locale_t)0;
}

void bbp_leave_c_locale(locale_t previous)
{
    if (previous)
        freelocale(uselocale(previous));
}

double bbp_parse_real(const char *text, char **end)
{
    locale_t previous = bbp_enter_c_locale();
    double value = strtod(text, end);
    bbp_leave_c_locale(previous);
    return value;
}

BbpFigure bbp_format_real(double value)
{
    BbpFigure figure;
    locale_t previous = bbp_enter_c_locale();
    for (int digits = 15; digits <= 17; digits++) {
        snprintf(figure.text, sizeof figure.text, "%.*g", digits, value);
        if (strtod(figure.text, NULL) == value)
            break;
    }
    bbp_leave_c_locale(previous);
    return figure;
}

BbpFigure bbp_format_cost(BbpCost cost, bool real)
{
    if (cost == BBP_INFINITE || cost == BBP_UNBOUNDED)
        return bbp_format_real(cost > 0 ? INFINITY : -INFINITY);
    if (real)
        return bbp_format_real(bbp_real_of_cost(cost));
    BbpFigure figure;
    snprintf(figure.text, sizeof figure.text, "%lld", (long long)cost);
    return figure;
}

BbpFigure bbp_format_count(int64_t count)
{
    char digits[24];
    int length = snprintf(digits, sizeof digits, "%lld", (long long)count);
    BbpFigure figure = {{0}};
    char *out = figure.text;
    for (int i = 0; i < length; i++) {
        if (i > 0 && digits[i - 1] != '-' && (length - i) % 3 == 0)
            *out++ = ',';
        *out++ = digits[i];
    }
    return figure;
}

BbpFigure bbp_format_bytes(size_t bytes)
{
    const char *unit = "KMGTPE";
    double amount = (double)bytes / 1024;
    for (; amount >= 1000; unit++)
        amount /= 1024;
    BbpFigure figure;
    snprintf(figure.text, sizeof figure.text, "%.*f %cB", amount < 100 ? 1 : 0, amount, *unit);
    return figure;
}

BbpFigure bbp_format_seconds(double seconds)
{
    BbpFigure figure;
    BbpText text = bbp_text_in(figure.text, sizeof figure.text);
    long whole = (long)seconds;
    if (seconds < 0.9995)
        bbp_text_add(&text, "%.*f ms", seconds < 0.01 ? 2 : 0, 1000 * seconds);
    else if (whole < 120)
        bbp_text_add(&text, "%.2f s", seconds);
    else if (whole < 3600)
        bbp_text_add(&text, "%ld min %02ld s", whole / 60, whole % 60);
    else
        bbp_text_add(&text, "%ld h %02ld min", whole / 3600, whole / 60 % 60);
    return figure;
}

BbpText bbp_text_in(char *bytes, size_t size)
{
    bytes[0] = '\0';
    return (BbpText){.bytes = bytes, .size = size};
}

void bbp_text_add(BbpText *text, const char *format, ...)
{
    va_list arguments;
    va_start(arguments, format);
    vsnprintf(text->bytes + text->length, text->size - text->length, format, arguments);
    va_end(arguments);
    text->length += strlen(text->bytes + text->length);
}

void bbp_text_add_items(BbpText *text, const BbpInstance *instance, const BbpItem *order, int count)
{
    count = (int)bbp_order_length(order, count);
    bbp_text_add(text, "[");
    for (int i = 0; i < count; i++) {
        if (count > MOST_ITEMS_SHOWN && i == MOST_ITEMS_SHOWN / 2) {
            bbp_text_add(text, ", ...");
            i = count - MOST_ITEMS_SHOWN / 2;
        }
        bbp_text_add(text, "%s%lld", i ? ", " : "",
                     (long long)(instance->items.first + order[i] / instance->ways));
    }
    bbp_text_add(text, "]");
}
