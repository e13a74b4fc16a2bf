libbbp_a_SOURCES += %D%/assignment.c %D%/augment.h %D%/proof.c %D%/sort.c %D%/transpose.c
