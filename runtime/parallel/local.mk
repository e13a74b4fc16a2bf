libbbp_a_SOURCES += %D%/lock.c %D%/team.c %D%/team.h
