#include "tools/common/instances.h"

#include "cli/batch.h"
#include "core/pool.h"

Instances instances_read(const Invocation *invocation, const BbpModel *model)
{
    Arena *arena = invocation->arena;
    Instances instances = {0};
    for (int file = 0; file == 0 || file < invocation->data.count; file++) {
        const char *path = invocation->data.count ? invocation->data.at[file] : NULL;
        BbpPool *pool = NULL;
        const BbpInput *input = bbp_batch_open_data(model, &invocation->run, path, &pool);
        PUSH(arena, instances.pools, pool);
        instances.unreadable |= !input;
        int count = input ? bbp_input_count(input) : 0;
        for (int i = 0; i < count; i++) {
            const char *name = bbp_input_name(input, i);
            Instance instance = {input, i, name ? name : model->problem,
                                 count > 1 ? arena_format(arena, "%s#%d", path, i + 1) : path};
            PUSH(arena, instances, instance);
        }
    }
    return instances;
}

void instances_free(const Instances *instances)
{
    for (int i = 0; i < instances->pools.count; i++)
        bbp_pool_free(instances->pools.at[i]);
}
