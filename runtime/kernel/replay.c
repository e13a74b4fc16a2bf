/* BbpModel.replay. The state in which its nodes differ is packed: a field that lies at some offset
 * in a node of kernel 0 has its lanes at that offset times their number. bbpc defines REPLAY_BITS
 * before this file, and the two functions that it declares after it. */
#include "kernel/lanes.h"
#if LANE_BYTES

#ifndef REPLAY_BITS
#define REPLAY_BITS 32
#endif
#if REPLAY_BITS == 64
typedef Lanes64 ReplayLanes;
#define REPLAY(name) lanes64_##name
#else
typedef Lanes32 ReplayLanes;
#define REPLAY(name) lanes32_##name
#endif
#define REPLAY_LANES LANES_OF(REPLAY_BITS)
#define PACKED(pack, offset) FIELD(pack, (size_t)(offset)*REPLAY_LANES)

/* Places the item in the lanes of `children`, and in the node that they share. False if a check
 * fails. */
BBP_INLINE bool replay_lanes(BbpThread *thread, BbpNode *node, int64_t item, void *pack,
                             uint64_t children, Filtered *filtered);
/* Copies each packed field from a node into its lane, or back. */
BBP_INLINE void replay_move(BbpThread *thread, BbpNode *node, void *pack, int lane, bool inwards);

/* A whole vector is stored, since a load would have to wait for the store of a part. */
BBP_INLINE void replay_move_ints(BbpNode *node, void *pack, size_t offset, int64_t count, int lane,
                                 bool inwards)
{
    int64_t *numbers = FIELD(node, offset);
    ReplayLanes *lanes = PACKED(pack, offset);
    for (int64_t i = 0; i < count; i++) {
        if (inwards)
            lanes[i] =
                REPLAY(select)(REPLAY(mask)(SET_BIT(lane)), REPLAY(of)(numbers[i]), lanes[i]);
        else
            numbers[i] = REPLAY_BITS == 64 ? (int64_t)lanes[i][lane] : (int32_t)lanes[i][lane];
    }
}

/* Reals, and the words of sets. */
BBP_INLINE void replay_move_words(BbpNode *node, void *pack, size_t offset, int64_t count, int lane,
                                  bool inwards)
{
    for (int64_t i = 0; i < count; i++) {
        void *word = FIELD(node, offset + 8 * i);
        void *packed = FIELD(PACKED(pack, offset + 8 * i), 8 * lane);
        memcpy(inwards ? packed : word, inwards ? word : packed, 8);
    }
}

BBP_INLINE uint64_t replay_lanes_at(ReplayLanes positions, int at)
{
    return REPLAY(bits)(REPLAY(equal)(positions, REPLAY(of)(at)));
}

/* One sweep along the picks, which each runner joins and leaves in its turn. */
BBP_INLINE void replay_sweep(BbpThread *thread, const BbpItem *picks, BbpRunner *const *runners,
                             int count, void *room)
{
    const size_t node_size = thread->instance->reference_node_size;
    BbpNode *shared = PACKED(room, node_size);
    ReplayLanes starts = {0}, ends = {0};
    for (int lane = 0; lane < count; lane++) {
        starts = REPLAY(select)(REPLAY(mask)(SET_BIT(lane)), REPLAY(of)(runners[lane]->at), starts);
        ends = REPLAY(select)(REPLAY(mask)(SET_BIT(lane)), REPLAY(of)(runners[lane]->end), ends);
    }
    int at = 0;
    for (uint64_t waiting = SET_BIT(count) - 1, running = 0; waiting | running;) {
        if (!running)
            at = (int)REPLAY(least)(REPLAY(mask)(waiting), starts);
        for (uint64_t rest = waiting & replay_lanes_at(starts, at); rest; rest &= rest - 1) {
            int lane = (int)set_lowest(rest);
            if (!running)
                bbp_node_copy(shared, runners[lane]->node, node_size);
            replay_move(thread, runners[lane]->node, room, lane, true);
            running |= SET_BIT(lane);
            waiting &= ~SET_BIT(lane);
        }
        Filtered filtered = {0, 0};
        if (!replay_lanes(thread, shared, picks[at], room, running, &filtered))
            return;
        for (uint64_t rest = running & ~filtered.alive; rest; rest &= rest - 1) {
            runners[set_lowest(rest)]->at = at;
            runners[set_lowest(rest)]->has_failed = true;
        }
        running = filtered.alive;
        for (uint64_t rest = running & replay_lanes_at(ends, ++at); rest; rest &= rest - 1) {
            int lane = (int)set_lowest(rest);
            bbp_node_copy(runners[lane]->node, shared, node_size);
            replay_move(thread, runners[lane]->node, room, lane, false);
            runners[lane]->at = at;
            running &= ~SET_BIT(lane);
        }
    }
}

BBP_STATIC void model_replay(BbpThread *thread, const BbpItem *picks, BbpRunner *const *runners,
                             int count, void *room)
{
    int bits = thread->instance->proved_bits;
    for (int first = 0; bits && bits <= REPLAY_BITS && first < count; first += REPLAY_LANES)
        replay_sweep(thread, picks, runners + first, (int)int_min(count - first, REPLAY_LANES),
                     room);
}

#define MODEL_REPLAY model_replay
#else
#define MODEL_REPLAY NULL
#endif
