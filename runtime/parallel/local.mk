libbbp_a_SOURCES += %D%/lock.c %D%/lock.h %D%/team.c %D%/team.h
