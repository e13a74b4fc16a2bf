#include "heuristic/replayed/rejoin.h"

enum {
    FIRST_AUDITS = 100,
    AUDIT_EVERY = 251 /* a prime, so as not to keep step with the scans */
};

bool bbp_rejoin_is_behind(const BbpTurn *turn, const BbpNode *changed, const BbpNode *old)
{
    for (const BbpField *field = turn->fields; field < turn->fields + turn->field_count; field++) {
        bool swaps = field->kind == BBP_STATE_MORE;
        const BbpNumber *a =
            (const BbpNumber *)((const char *)(swaps ? old : changed) + field->offset);
        const BbpNumber *b =
            (const BbpNumber *)((const char *)(swaps ? changed : old) + field->offset);
        for (int64_t w = 0; w < field->words; w++) {
            if (a[w].integer == b[w].integer)
                continue;
            if (field->type == BBP_INT ? a[w].integer < b[w].integer
                                       : field->type != BBP_REAL || a[w].real < b[w].real)
                return false;
        }
    }
    return true;
}

bool bbp_rejoin_audits(int64_t *guesses)
{
    return ++*guesses <= FIRST_AUDITS || *guesses % AUDIT_EVERY == 0;
}
