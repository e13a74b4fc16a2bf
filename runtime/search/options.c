#include "search/options.h"

#include "core/machine.h"

size_t bbp_options_default_memory(void)
{
    return bbp_machine_memory() / 4 * 3;
}

size_t bbp_options_memory_left(const BbpOptions *options)
{
    size_t limit = options->memory_limit ? options->memory_limit : bbp_options_default_memory();
    size_t left = options->memory_spent < limit ? limit - options->memory_spent : 0;
    /* However small the limit is beside the process itself, half of what the data leaves is free.
     */
    size_t least = options->memory_for_input < limit ? (limit - options->memory_for_input) / 2 : 0;
    return left > least ? left : least;
}

size_t bbp_options_input_memory(const BbpOptions *options)
{
    /* A tight limit stops the search; it need not refuse a small file. */
    const size_t least = 2 << 20, left = bbp_options_memory_left(options);
    return left > least ? left : least;
}
