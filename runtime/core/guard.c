#include "core/context.h"
#include "core/format.h"

#include <stdarg.h>
#include <stdio.h>

BbpFault bbp_guard(BbpThread *thread, void (*work)(BbpThread *, void *), void *argument)
{
    BbpContext *context = (BbpContext *)thread;
    const BbpThread before = *thread;
    jmp_buf *const outer = context->guard;
    jmp_buf here;
    context->guard = &here;
    if (setjmp(here)) {
        context->guard = outer;
        thread->scratch = before.scratch;
        thread->scratch_end = before.scratch_end;
        thread->kernel = before.kernel;
        thread->node_size = before.node_size;
        thread->pruning = before.pruning;
        return context->fault;
    }
    work(thread, argument);
    context->guard = outer;
    return BBP_OK;
}

BbpFault bbp_guard_apart(const BbpModel *model, BbpPool *pool, const volatile int *cancel,
                         void (*work)(BbpThread *, void *), void *argument,
                         char message[BBP_MESSAGE_SIZE])
{
    BbpThread *thread = bbp_thread_new(model, pool);
    if (thread && cancel)
        thread->abort = cancel;
    locale_t callers = bbp_enter_c_locale();
    BbpFault fault = thread ? bbp_guard(thread, work, argument) : BBP_OUT_OF_MEMORY;
    bbp_leave_c_locale(callers);
    if (fault)
        snprintf(message, BBP_MESSAGE_SIZE, "%s",
                 thread ? bbp_fault_message(thread) : "error: out of memory");
    return fault;
}

void bbp_unwind(BbpThread *thread, BbpFault fault, const char *format, ...)
{
    BbpContext *context = (BbpContext *)thread;
    char message[BBP_MESSAGE_SIZE]; /* an argument may be the previous message */
    va_list arguments;
    va_start(arguments, format);
    vsnprintf(message, sizeof message, format, arguments);
    va_end(arguments);
    memcpy(context->message, message, strlen(message) + 1);
    context->fault = fault;
    longjmp(*context->guard, 1);
}

const char *bbp_fault_message(const BbpThread *thread)
{
    return ((const BbpContext *)thread)->message;
}

void bbp_fail(BbpThread *thread, int site, int64_t a, int64_t b, int64_t c)
{
    const BbpSite *place = &thread->model->sites[site];
    const BbpNumber values[] = {{.integer = a}, {.integer = b}, {.integer = c}};
    const BbpNumber *value = values, *end = values + 3;
    char bytes[BBP_MESSAGE_SIZE];
    BbpText cause = bbp_text_in(bytes, sizeof bytes);
    for (const char *at = place->text; *at; at++) {
        if (value < end && strncmp(at, "{}", 2) == 0) {
            bbp_text_add(&cause, "%lld", (long long)value++->integer);
            at += 1;
        } else if (value < end && strncmp(at, "{r}", 3) == 0) {
            bbp_text_add(&cause, "%s", bbp_format_real(value++->real).text);
            at += 2;
        } else {
            bbp_text_add(&cause, "%c", *at);
            at += strncmp(at, "{{", 2) == 0;
        }
    }
    if (thread->at_root)
        bbp_text_add(&cause, " (at the root, where nothing is placed)");
    thread->at_root = false;
    bbp_unwind(thread, BBP_SPEC_ERROR, "%s:%d:%d: error: %s", thread->model->spec_path, place->line,
               place->column, bytes);
}

void bbp_abort(BbpThread *thread)
{
    bbp_unwind(thread, BBP_ABORTED, "error: stopped");
}

void bbp_rethrow(BbpThread *thread, BbpFault fault)
{
    if (fault)
        bbp_unwind(thread, fault, "%s", bbp_fault_message(thread));
}

void bbp_catch_abort(BbpThread *thread, void (*work)(BbpThread *, void *), void *argument)
{
    BbpFault fault = bbp_guard(thread, work, argument);
    if (fault != BBP_ABORTED)
        bbp_rethrow(thread, fault);
}
