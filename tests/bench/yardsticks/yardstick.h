/* What the yardsticks share: reading numbers, the clock and the result line. */
#ifndef YARDSTICK_H
#define YARDSTICK_H

#include <limits.h>
#include <stdio.h>
#include <stdlib.h>
#include <time.h>

/* Only whole numbers from 0 up are accepted. */
static inline int parse_number(const char *text, int *number)
{
    char *end;
    long value = strtol(text, &end, 10);
    *number = (int)value;
    return end != text && *end == '\0' && value >= 0 && value < INT_MAX;
}

static inline int read_number(FILE *file, int *number)
{
    char word[32];
    return fscanf(file, "%31s", word) == 1 && parse_number(word, number);
}

/* Wall time, as a generated solver reports it. */
static inline double seconds_now(void)
{
    struct timespec now;
    clock_gettime(CLOCK_MONOTONIC, &now);
    return (double)now.tv_sec + 1e-9 * (double)now.tv_nsec;
}

static inline void print_result(int bound, long long branched, double seconds)
{
    printf("{\"bound\": %d, \"branched\": %lld, \"seconds\": %.6f}\n", bound, branched, seconds);
}

#endif
