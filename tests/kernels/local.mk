EXTRA_DIST += %D%/compare_kernels.c
EXTRA_DIST += %D%/price_moves.c
