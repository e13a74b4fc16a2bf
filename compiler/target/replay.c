/* What kernel/replay.c needs of a model. It works on the nodes of kernel 0. */
#include "target/writer.h"

bool writes_replay(const Plan *plan)
{
    return plan->replay.step && plan->kernels.count > 1;
}

static void write_move(Writer *writer)
{
    const Vars *packed = &writer->plan->replay.packed;
    Text *outside = write_open_function(writer, NULL);
    for (int i = 0; i < packed->count; i++) {
        const Var *lanes = packed->at[i];
        const char *offset = access_offset(writer, lanes->state);
        write_line(writer, "replay_move_%s(node, pack, %s, %s, at, inwards);",
                   lanes->type == TYPE_INT ? "ints" : "words", offset,
                   access_count(writer, lanes, true));
    }
    write_close_function(writer, outside,
                         "BBP_INLINE void replay_move(BbpThread *thread, BbpNode *node, void "
                         "*pack, int at, bool inwards)");
}

void write_replay(Writer *writer)
{
    const Kernel *reference = writer->kernel;
    Kernel lanes = *reference;
    lanes.name = "lanes";
    lanes.bits = writer->plan->replay.bits;
    writer->kernel = &lanes;
    write_heading(writer, "The heuristics' step, with a lane for each of several orders");
    write_line(writer, "#define REPLAY_BITS %d", lanes.bits);
    write_line(writer, "#include \"kernel/replay.c\"");
    write_line(writer, "#if LANE_BYTES");
    write_procedure(writer, writer->plan->replay.step);
    write_move(writer);
    write_line(writer, "#endif");
    writer->kernel = reference;
}
