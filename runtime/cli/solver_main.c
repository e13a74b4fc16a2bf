/* The main of a solver that bbpc builds. It is compiled for each solver, with BBP_PORTABLE if the
 * model has been compiled once for each level of x86-64, and BBP_MAIN for another entry point. */
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#ifndef BBP_MAIN
#define BBP_MAIN bbp_main
#endif

typedef struct BbpModel BbpModel;

int BBP_MAIN(const BbpModel *model, int argc, char **argv);
extern const BbpModel bbp_model;

#ifdef BBP_PORTABLE
extern const BbpModel bbp_model_avx2, bbp_model_avx512;

/* How many levels above the base this processor runs. */
static int supported_level(void)
{
    if (!(__builtin_cpu_supports("avx2") && __builtin_cpu_supports("bmi") &&
          __builtin_cpu_supports("bmi2") && __builtin_cpu_supports("fma")))
        return 0;
    if (!(__builtin_cpu_supports("avx512f") && __builtin_cpu_supports("avx512bw") &&
          __builtin_cpu_supports("avx512cd") && __builtin_cpu_supports("avx512dq") &&
          __builtin_cpu_supports("avx512vl")))
        return 1;
    return 2;
}

int main(int argc, char **argv)
{
    static const char *const names[] = {"base", "avx2", "avx512"};
    const BbpModel *const models[] = {&bbp_model, &bbp_model_avx2, &bbp_model_avx512};
    const char *limit = getenv("BBP_ISA");
    int supported = supported_level();
    for (int level = 0; level < 3; level++)
        if (limit && limit[0] ? strcmp(limit, names[level]) == 0 : level == supported)
            return BBP_MAIN(models[level < supported ? level : supported], argc, argv);
    fprintf(stderr, "%s: error: BBP_ISA must be base, avx2 or avx512\n", argv[0]);
    return 2;
}
#else
int main(int argc, char **argv)
{
    return BBP_MAIN(&bbp_model, argc, argv);
}
#endif
