#include "search/options.h"

#include "core/machine.h"

size_t bbp_options_default_memory(void)
{
    return bbp_machine_memory() / 4 * 3;
}

size_t bbp_options_input_memory(const BbpOptions *options)
{
    /* A tight limit stops the search; it need not refuse the file. */
    const size_t least = 32 << 20;
    size_t limit = options->memory_limit ? options->memory_limit : bbp_options_default_memory();
    return limit > least ? limit : least;
}
