#include "cli/meter.h"

#include "core/format.h"
#include "search/cost.h"

#include <stdio.h>
#include <stdlib.h>
#include <sys/ioctl.h>
#include <unistd.h>

#define ERASE_LINE "\r\033[K"

static const double FIRST_LIVE = 0.3, LIVE_INTERVAL = 0.1;
/* A log gets a line each time the run's age has doubled, and at least one a minute. */
static const double FIRST_LOGGED = 1, LONGEST_SILENCE = 60;
static const double RATE_WINDOW = 1;

BbpMeter bbp_meter_start(void)
{
    const char *terminal = getenv("TERM");
    bool live = isatty(STDERR_FILENO) && !(terminal && strcmp(terminal, "dumb") == 0);
    return (BbpMeter){.live = live, .next_at = live ? FIRST_LIVE : FIRST_LOGGED};
}

static void measure_rate(BbpMeter *meter, const BbpProgress *progress)
{
    double interval = progress->seconds - meter->sampled_at;
    int64_t nodes = progress->counts.branched - meter->sampled_nodes;
    if (interval >= RATE_WINDOW || meter->sampled_at == 0)
        meter->rate = fmax(0, (double)nodes / interval);
    if (interval >= RATE_WINDOW) {
        meter->sampled_at = progress->seconds;
        meter->sampled_nodes = progress->counts.branched;
    }
}

static void add_amount(BbpText *text, double amount)
{
    static const char *const units[] = {"", "k", "M", "G", "T", "P", "E"};
    int unit = 0;
    for (; amount >= 999.5; unit++)
        amount /= 1000;
    bbp_text_add(text, "%.3g%s", unit ? amount : round(amount), units[unit]);
}

static void add_cost(BbpText *text, const char *name, BbpCost cost, BbpCostUnit unit)
{
    double value = bbp_cost_number(cost, unit);
    if (!isfinite(value))
        bbp_text_add(text, "  %s -", name);
    else if (bbp_cost_has_fraction(unit) && unit.term_count < 2)
        bbp_text_add(text, "  %s %.8g", name, value);
    else
        bbp_text_add(text, "  %s %s", name, bbp_cost_text(cost, unit).text);
}

static void describe(BbpText *text, const BbpMeter *meter, const BbpProgress *progress)
{
    if (progress->seconds < 120)
        bbp_text_add(text, "%.1f s", progress->seconds);
    else
        bbp_text_add(text, "%s", bbp_format_seconds(progress->seconds).text);
    add_cost(text, "best", progress->upper, progress->unit);
    add_cost(text, "bound", progress->bound, progress->unit);
    double gap = bbp_cost_gap(progress->upper, progress->bound, progress->unit);
    if (isfinite(gap))
        bbp_text_add(text, "  gap %.*f%%", gap < 0.1 ? 2 : 0, 100 * gap);
    bbp_text_add(text, "  ");
    add_amount(text, meter->rate);
    bbp_text_add(text, " nodes/s  %s", bbp_format_bytes(progress->memory).text);
    if (progress->share >= 0)
        bbp_text_add(text, "  ~%.1f%% done", fmin(99.9, 100 * progress->share));
}

static int terminal_columns(void)
{
    struct winsize size;
    return ioctl(STDERR_FILENO, TIOCGWINSZ, &size) == 0 && size.ws_col > 0 ? size.ws_col : 80;
}

void bbp_meter_show(BbpMeter *meter, const BbpProgress *progress)
{
    double now = progress->seconds;
    if (now < meter->next_at)
        return;
    meter->next_at = now + (meter->live ? LIVE_INTERVAL : fmin(now, LONGEST_SILENCE));
    measure_rate(meter, progress);
    char bytes[256];
    BbpText line = bbp_text_in(bytes, sizeof bytes);
    describe(&line, meter, progress);
    if (meter->live) {
        fprintf(stderr, ERASE_LINE "%.*s", terminal_columns() - 1, bytes);
        __atomic_store_n(&meter->shown, true, __ATOMIC_RELAXED);
    } else {
        fprintf(stderr, "%s\n", bytes);
    }
}

void bbp_meter_clear(BbpMeter *meter)
{
    if (__atomic_exchange_n(&meter->shown, false, __ATOMIC_RELAXED))
        fputs(ERASE_LINE, stderr);
}
