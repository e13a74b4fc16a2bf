EXTRA_DIST += %D%/compare_kernels.c
