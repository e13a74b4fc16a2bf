/* Where generated code meets the runtime. It needs no system header under libtcc. */
#ifndef BBP_H
#define BBP_H

#include "abi/base.h"
#include "abi/builtin.h"
#include "abi/checkpoint.h"
#include "abi/data.h"
#include "abi/model.h"
#include "abi/observe.h"
#include "abi/parallel.h"
#include "abi/pareto.h"
#include "abi/run.h"
#include "abi/thread.h"

#endif
