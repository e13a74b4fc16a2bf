/* The libFuzzer target of `make fuzz-front`: any bytes give C or a message, never a crash. */
#include <stdlib.h>

#include "emit/emit.h"
#include "front/front.h"
#include "front/sextuple.h"

int LLVMFuzzerTestOneInput(const uint8_t *bytes, size_t length)
{
    char *printed;
    size_t size;
    FILE *messages = open_memstream(&printed, &size);
    Arena arena = {0};
    const Model *model = front_read_text(&arena, "fuzz.bbp", (const char *)bytes, length, messages);
    fclose(messages);
    Sextuple sextuple;
    if (model && !sextuple_resolve(&arena, model, &(SextupleFlags){0}, &sextuple))
        emit_c(&arena, model, &sextuple, &(EmitOptions){.kernels = EMIT_GENERAL});
    if (!model && size == 0)
        abort();
    arena_free(&arena);
    free(printed);
    return 0;
}
