/* Recognising a file's format from its content. */
#ifndef BBP_DATA_DETECT_H
#define BBP_DATA_DETECT_H

#include "data/data.h"

/* Reads input->source into input->instances, which comes with one empty instance. `forced` is the
 * layout that the user named, or NULL. */
void bbp_read_instances(BbpReader *reader, BbpInput *input, const BbpLayout *forced);

#endif
