libbbp_a_SOURCES += %D%/assignment.c %D%/augment.h %D%/proof.c %D%/sort.c %D%/transpose.c
libbbp_a_SOURCES += %D%/matching.c %D%/matching.h %D%/prices.h %D%/product.c %D%/vectors.h

check_PROGRAMS += tests/unit/test_assignment
tests_unit_test_assignment_SOURCES = tests/unit/test_assignment.c
