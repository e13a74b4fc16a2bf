/* Numbers and short messages as text, with no allocation and whatever the locale. */
#ifndef BBP_CORE_FORMAT_H
#define BBP_CORE_FORMAT_H

#include "bbp.h"

#include <locale.h>

/* A program that embeds a solver may have set any locale. These act on the calling thread. */
locale_t bbp_enter_c_locale(void);
void bbp_leave_c_locale(locale_t previous);

/* Returned by value, so that `bbp_format_real(x).text` can be an argument of printf. */
typedef struct {
    char text[80];
} BbpFigure;

/* The fewest digits that read back as the same double: "0.1", "12", "1e+300". */
BbpFigure bbp_format_real(double value);
/* "inf" and "-inf" for BBP_INFINITE and BBP_UNBOUNDED. */
BbpFigure bbp_format_cost(BbpCost cost, bool real);
BbpFigure bbp_format_count(int64_t count);    /* "1,234,567" */
BbpFigure bbp_format_bytes(size_t bytes);     /* "12.3 MB" */
BbpFigure bbp_format_seconds(double seconds); /* "0.42 ms", "3.10 s", "2 h 05 min" */
/* strtod with a decimal point. */
double bbp_parse_real(const char *text, char **end);

/* A string in the caller's buffer. What does not fit is left out. */
typedef struct {
    char *bytes;
    size_t length, size;
} BbpText;

BbpText bbp_text_in(char *bytes, size_t size);
void bbp_text_add(BbpText *text, const char *format, ...) __attribute__((format(printf, 2, 3)));
/* "[3, 1, 2]" in the spec's numbers; a long list is cut in the middle. */
void bbp_text_add_items(BbpText *text, const BbpInstance *instance, const BbpItem *order,
                        int count);

#endif
