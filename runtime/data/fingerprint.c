/* A hash of an instance, by which a checkpoint or another process can tell it from others. */
#include "data/data.h"

static uint64_t absorb(uint64_t hash, const void *words, int64_t count)
{
    for (int64_t i = 0; i < count; i++) {
        uint64_t word;
        memcpy(&word, (const char *)words + i * sizeof word, sizeof word);
        hash = (hash ^ word) * 0x9E3779B97F4A7C15;
        hash = (hash ^ hash >> 32) + 1;
    }
    return hash;
}

static uint64_t absorb_value(uint64_t hash, const BbpData *data, const BbpValue *value)
{
    int64_t count = bbp_array_count(value);
    if (data->scale.no_arc && value->type <= BBP_REAL) {
        /* A missing arc counts as the greatest number, whatever stands for it. */
        BbpNumber greatest = bbp_array_no_arc(value->type);
        for (int64_t i = 0; i < count; i++)
            hash = absorb(hash,
                          bbp_data_is_no_arc(data, value, i) ? &greatest
                                                             : (BbpNumber *)value->elements + i,
                          1);
        return hash;
    }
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
            hash = absorb_value(absorb(hash, &i, 1), data, &data->loaded[i].value);
    return hash;
}
