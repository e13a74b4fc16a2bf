/* The checkpoints of a run on several instances: FILE, FILE.2 and so on.
 *
 * An instance's number is its place in the run. But places shift when a data file cannot be read,
 * so an instance first looks for the file that holds its own search. */
#ifndef BBP_CHECKPOINT_SERIES_H
#define BBP_CHECKPOINT_SERIES_H

#include "checkpoint/checkpoint.h"

/* Starts as {0}, and is shared by the run's instances. */
typedef struct BbpSeries {
    struct BbpSeriesFile *files; /* by number */
    int count;
} BbpSeries;

/* The number of the file, from 1, for the instance whose place is `ordinal`, from 0. */
int bbp_series_choose(BbpSeries *series, const char *path, int ordinal, BbpIdentity identity);
void bbp_series_free(BbpSeries *series);
/* False if the name is too long for PATH_MAX bytes. */
bool bbp_series_name(char *name, const char *path, int number);

#endif
