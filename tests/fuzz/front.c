/* The libFuzzer target of `make fuzz-front`: any bytes give C or a message, never a crash. */
#include <stdlib.h>

#include "front/front.h"
#include "front/sextuple.h"
#include "opt/pipeline.h"
#include "target/target.h"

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
        target_c(pipeline_run(&arena, model, &sextuple, &(PlanOptions){.kernels = KERNELS_GENERAL},
                              NULL),
                 TARGET_FOR_PEOPLE);
    if (!model && size == 0)
        abort();
    arena_free(&arena);
    free(printed);
    return 0;
}
