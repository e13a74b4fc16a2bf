/* What the readers ask of a spec's parameters, and which of them a heading or a key names. */
#ifndef BBP_DATA_SOURCE_SPEC_H
#define BBP_DATA_SOURCE_SPEC_H

#include "bbp.h"

/* The parameter of that name, or else the only one that differs just in letter case, or -1. */
int bbp_spec_parameter(const BbpModel *model, const char *name, size_t length);
/* The same for a heading, which may end with a unit in brackets: "Duration (min)". */
int bbp_spec_heading(const BbpModel *model, const char *heading);
/* The same for one that ends with a unit of time without brackets: "duration_min". */
int bbp_spec_heading_with_unit(const BbpModel *model, const char *heading);

bool bbp_spec_same_range(const BbpDimension *a, const BbpDimension *b);
bool bbp_spec_is_permuted(const BbpModel *model, const BbpDimension *dimension);
bool bbp_spec_holds_numbers(const BbpParameter *parameter); /* ints or reals */
bool bbp_spec_holds_members(BbpType type);                  /* sets or lists */
/* Whether it is a matrix of numbers from each member of a range to each. */
bool bbp_spec_is_square(const BbpParameter *parameter);
/* The `input tsplib` if `tsplib` is set, else the first `input` block; or NULL. */
const BbpLayout *bbp_spec_layout(const BbpModel *model, bool tsplib);
/* The length that a dimension gets if the parameter has this value; 0 if it sizes nothing. */
int64_t bbp_spec_implied_length(const BbpModel *model, int parameter, int64_t value);

#endif
