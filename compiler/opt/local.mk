libbbpc_a_SOURCES += %D%/align_loops.c %D%/batches.c %D%/cancel.c %D%/children.c \
	%D%/count_loops.c %D%/count_work.c %D%/cutoffs.c %D%/defer_loading.c %D%/distribute.c \
	%D%/dominance.c %D%/elements.c %D%/elements.h %D%/filters.c %D%/flags.c %D%/formulas.c \
	%D%/forward.c %D%/fuse.c %D%/heuristic_steps.c %D%/hoist_by_depth.c %D%/hoist_checks.c \
	%D%/incremental_sums.c %D%/intervals.c %D%/kernels.c %D%/lane_values.c %D%/loop_lanes.c \
	%D%/memoise.c %D%/memos.c %D%/memos.h %D%/mirrors.c %D%/missing_arcs.c %D%/pair_vectors.c \
	%D%/passes.h %D%/pipeline.c %D%/pipeline.h %D%/poll.c %D%/presort.c %D%/products.c \
	%D%/prove_width.c %D%/prover.h %D%/recurrences.c %D%/reductions.c %D%/reductions.h \
	%D%/repeated_checks.c %D%/replay_lanes.c %D%/running_best.c %D%/scans.c %D%/scans.h \
	%D%/selects.c %D%/set_loops.c %D%/simplify.c %D%/sketches.c %D%/slice.c %D%/structure.c \
	%D%/thread_jumps.c %D%/traits.c %D%/triangles.c %D%/uncheck.c %D%/vectorise.c \
	%D%/vectoriser.h
