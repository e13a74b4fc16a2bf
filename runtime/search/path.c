#include "search/path.h"

static BbpItem missing_item(BbpPath path, int item_count)
{
    int missing = item_count * (item_count - 1) / 2;
    for (int i = 0; i < path.length; i++)
        missing -= BBP_MOVE_ITEM(path.moves[i]);
    return (BbpItem)missing;
}

void bbp_path_to_order(BbpPath path, int item_count, BbpItem *order)
{
    int front = 0, back = item_count;
    for (int i = 0; i < path.length; i++)
        order[BBP_MOVE_END(path.moves[i]) == BBP_APPEND ? front++ : --back] =
            BBP_MOVE_ITEM(path.moves[i]);
    if (front < back)
        order[front] = missing_item(path, item_count);
}

void bbp_path_complete(BbpPath path, int item_count, BbpMove *moves)
{
    for (int i = 0; i < path.length; i++)
        moves[i] = path.moves[i];
    if (path.length < item_count) {
        BbpEnd end = path.length ? BBP_MOVE_END(path.moves[path.length - 1]) : BBP_APPEND;
        moves[path.length] = BBP_MOVE(missing_item(path, item_count), end);
    }
}
