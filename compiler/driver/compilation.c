#include "driver/compilation.h"

#include "opt/pipeline.h"
#include "output/write.h"

const Shape *shape_of(Arena *arena, BbpThread *thread, int lanes)
{
    int count = thread->model->sizes(thread, NULL);
    int64_t *sizes = NEW_ARRAY(arena, int64_t, count);
    thread->model->sizes(thread, sizes);
    int proved = thread->instance->proved_bits;
    Shape *shape = NEW(arena, Shape);
    *shape = (Shape){.sizes = sizes,
                     .count = count,
                     .bits = proved && lanes > proved ? lanes : proved,
                     .instance = *thread->instance};
    int site = shape->instance.widest_site;
    if (site >= 0) {
        shape->widest_line = thread->model->sites[site].line;
        shape->widest_column = thread->model->sites[site].column;
    }
    return shape;
}

bool shape_equal(const Shape *a, const Shape *b)
{
    if (!a || !b)
        return a == b;
    return a->count == b->count && a->bits == b->bits &&
           memcmp(a->sizes, b->sizes, (size_t)a->count * sizeof *a->sizes) == 0;
}

const char *compilation_emit(Arena *arena, const Compilation *compilation, const Shape *shape,
                             KernelChoice kernels, TargetForm form)
{
    PlanOptions options = {.kernels = kernels == KERNELS_REFERENCE ? kernels : KERNELS_GENERAL};
    if (shape)
        options = (PlanOptions){kernels, shape->sizes, shape->bits};
    return target_c(pipeline_run(arena, compilation->model, &compilation->sextuple, &options, NULL),
                    form);
}

bool driver_error(const char *format, ...)
{
    Arena arena = {0};
    va_list arguments;
    va_start(arguments, format);
    const char *message = arena_vformat(&arena, format, arguments);
    va_end(arguments);
    bbp_write_message(stderr, arena_format(&arena, "bbpc: error: %s", message));
    arena_free(&arena);
    return false;
}
