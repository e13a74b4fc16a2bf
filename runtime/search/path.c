#include "search/path.h"

#include "core/order.h"

/* The pick for each position that the path leaves open. */
static BbpItem filler(BbpPath path, const BbpInstance *instance)
{
    if (path.length && path.moves[path.length - 1] == BBP_MOVE_STOP)
        return BBP_STOP;
    int64_t missing = bbp_order_sum(instance);
    for (int i = 0; i < path.length; i++)
        missing -= BBP_MOVE_ITEM(path.moves[i]);
    return (BbpItem)missing;
}

void bbp_path_to_order(BbpPath path, const BbpInstance *instance, BbpItem *order)
{
    int front = 0, back = (int)instance->length;
    for (int i = 0; i < path.length; i++)
        order[BBP_MOVE_END(path.moves[i]) == BBP_APPEND ? front++ : --back] =
            BBP_MOVE_ITEM(path.moves[i]);
    for (BbpItem pick = front < back ? filler(path, instance) : 0; front < back;)
        order[front++] = pick;
}

void bbp_path_complete(BbpPath path, const BbpInstance *instance, BbpMove *moves)
{
    BbpEnd end = path.length ? BBP_MOVE_END(path.moves[path.length - 1]) : BBP_APPEND;
    BbpItem pick = path.length < instance->length ? filler(path, instance) : 0;
    for (int i = 0; i < instance->length; i++)
        moves[i] = i < path.length ? path.moves[i] : BBP_MOVE(pick, end);
}
