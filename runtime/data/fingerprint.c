/* A hash of an instance, by which a checkpoint or another process can tell it from others. */
#include "data/data.h"

static uint64_t absorb(uint64_t hash, const void *words, int64_t count)
{
    for (int64_t i = 0; i < count; i++) {
        hash = (hash ^ ((const uint64_t *)words)[i]) * 0x9E3779B97F4A7C15;
        hash = (hash ^ hash >> 32) + 1;
    }
    return hash;
}

static uint64_t absorb_value(uint64_t hash, const BbpValue *value)
{
    int64_t count = bbp_element_count(value);
    if (value->type != BBP_INT_LIST && value->type != BBP_REAL_LIST)
        return absorb(hash, value->elements,
                      value->type == BBP_SET ? count * BBP_WORDS(value->members.count) : count);
    const BbpList *lists = value->elements;
    for (int64_t i = 0; i < count; i++)
        hash = absorb(absorb(hash, &lists[i].count, 1), lists[i].at, lists[i].count);
    return hash;
}

uint64_t bbp_data_fingerprint(BbpThread *thread, const BbpData *data)
{
    uint64_t hash = 0;
    for (int64_t i = 0; i < thread->model->parameter_count; i++)
        if (data->loaded[i].value.elements)
            hash = absorb_value(absorb(hash, &i, 1), &data->loaded[i].value);
    return hash;
}
