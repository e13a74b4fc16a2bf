#include "heuristic/rejoin.h"

enum {
    FIRST_AUDITS = 100,
    AUDIT_EVERY = 251 /* a prime, so as not to keep step with the scans */
};

BbpRejoin bbp_rejoin_new(BbpThread *thread, const BbpNode *root)
{
    int count = thread->model->states.count;
    BbpRejoin rejoin = {bbp_allocate_or_unwind(thread, (size_t)count * sizeof(BbpStateField)),
                        count, 0};
    for (int i = 0; i < count; i++) {
        BbpValue value = {0};
        thread->model->state(thread, i, root, &value);
        int64_t words = value.type == BBP_SET  ? BBP_WORDS(value.members.count)
                        : value.type > BBP_SET ? (int64_t)(sizeof(BbpList) / sizeof(BbpNumber))
                                               : 1;
        for (int d = 0; d < value.rank; d++)
            words *= value.dimensions[d].count > 0 ? value.dimensions[d].count : 0;
        size_t offset = words ? (size_t)((const char *)value.elements - (const char *)root) : 0;
        rejoin.fields[i] = (BbpStateField){value.type, offset, words};
    }
    return rejoin;
}

bool bbp_rejoin_is_behind(const BbpRejoin *rejoin, const BbpNode *changed, const BbpNode *old)
{
    for (int i = 0; i < rejoin->field_count; i++) {
        const BbpStateField *field = &rejoin->fields[i];
        const BbpNumber *a = (const BbpNumber *)((const char *)changed + field->offset);
        const BbpNumber *b = (const BbpNumber *)((const char *)old + field->offset);
        for (int64_t w = 0; w < field->words; w++) {
            if (a[w].integer == b[w].integer)
                continue;
            if (field->type == BBP_INT ? a[w].integer < b[w].integer
                                       : field->type != BBP_REAL || a[w].real < b[w].real)
                return false;
        }
    }
    return rejoin->field_count > 0;
}

bool bbp_rejoin_audits(BbpRejoin *rejoin)
{
    return ++rejoin->guesses <= FIRST_AUDITS || rejoin->guesses % AUDIT_EVERY == 0;
}
