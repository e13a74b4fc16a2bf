/* Solving one instance: options in, a result out. Nothing here prints or handles signals. */
#ifndef BBP_SOLVE_SOLVE_H
#define BBP_SOLVE_SOLVE_H

#include "data/input.h"
#include "search/options.h"
#include "search/result.h"

/* Always fills the result, which the caller frees. False if it holds an error. */
bool bbp_solve(const BbpModel *model, const BbpInput *input, int instance,
               const BbpOptions *options, BbpResult *result);

/* The first step of bbp_solve by itself, under the caller's guard: loads and prepares the instance,
 * and leaves the thread on the kernel that `lanes` asks for. Returns the data as it was loaded. */
const BbpData *bbp_solve_load(BbpThread *thread, const BbpInput *input, int instance, int lanes);

#endif
