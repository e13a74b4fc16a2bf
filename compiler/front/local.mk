libbbpc_a_SOURCES += \
	%D%/ast.c %D%/ast.h %D%/build.c %D%/builtin.c %D%/characters.c %D%/characters.h \
	%D%/checker.h %D%/declaration.c %D%/diagnostics.c %D%/diagnostics.h %D%/expression.c \
	%D%/extent.c %D%/front.c %D%/front.h %D%/function.c %D%/generator.c %D%/layout.c \
	%D%/layout_order.c %D%/limits.h %D%/loop.c %D%/model.h %D%/operator.c \
	%D%/order_literal.c %D%/order_literal.h %D%/parse.c %D%/parse.h %D%/reference.c \
	%D%/routine.c %D%/scope.c %D%/search_block.c %D%/search_block.h %D%/set.c \
	%D%/sextuple.c %D%/sextuple.h %D%/statement.c %D%/syntax_error.c %D%/tokens.c \
	%D%/types.c %D%/upper.c %D%/variable.c %D%/walk.c %D%/walk.h %D%/wording.c \
	%D%/wording.h
