/* The one entry point: cjmle_run, with R looking for interrupts while it works. */
#include "values.h"

#include <R_ext/Rdynload.h>
#include <setjmp.h>

/* R leaves a function by longjmp, which must never cross the library's frames. So the monitor catches any such jump,
 * asks the library to stop, and the jump goes on once cjmle_run has returned. */
typedef struct {
    SEXP on_progress; /* an R function, or NULL */
    SEXP jump;
    int has_jumped;
    const cjmle_progress *progress;
    jmp_buf in_monitor;
} watch;

static SEXP look(void *context)
{
    const watch *own = context;
    R_CheckUserInterrupt();
    if (Rf_isNull(own->on_progress))
        return R_NilValue;
    const cjmle_progress *progress = own->progress;
    const cjmle_value members[] = {
        {.name = "phase", .data = &progress->phase, .kind = CJMLE_TEXT, .rows = 1},
        {.name = "text", .data = &progress->text, .kind = CJMLE_TEXT, .rows = 1},
        {.name = "step", .data = &progress->step, .kind = CJMLE_INT32, .rows = 1},
        {.name = "expected_steps", .data = &progress->expected_steps, .kind = CJMLE_INT32, .rows = 1},
        {.name = "log_likelihood", .data = &progress->log_likelihood, .kind = CJMLE_FLOAT64, .rows = 1},
    };
    const cjmle_value record = {.data = members, .kind = CJMLE_RECORD, .rows = sizeof members / sizeof *members};
    SEXP argument = PROTECT(value_to_r(&record));
    Rf_eval(PROTECT(Rf_lang2(own->on_progress, argument)), R_GlobalEnv);
    UNPROTECT(2);
    return R_NilValue;
}

static void hold_jump(void *context, Rboolean is_jumping)
{
    if (is_jumping)
        longjmp(((watch *)context)->in_monitor, 1);
}

static int monitor(const cjmle_progress *progress, void *context)
{
    watch *own = context;
    own->progress = progress;
    if (setjmp(own->in_monitor))
        own->has_jumped = 1;
    else if (!own->has_jumped)
        R_UnwindProtect(look, own, hold_jump, own, own->jump);
    return own->has_jumped;
}

static SEXP convert_result(void *result) { return value_to_r(result); }

static void free_result(void *result) { cjmle_value_free(result); }

/* The message, with the code as an attribute. */
static SEXP failure(int code)
{
    SEXP message = PROTECT(Rf_ScalarString(Rf_mkCharCE(cjmle_last_error(), CE_UTF8)));
    SEXP name = Rf_install("code");
    Rf_setAttrib(message, name, PROTECT(Rf_ScalarInteger(code)));
    UNPROTECT(2);
    return message;
}

static SEXP run(SEXP verb, SEXP arguments, SEXP on_progress)
{
    const char *name = CHAR(Rf_asChar(verb));
    cjmle_value given = value_from_r(arguments);
    watch own = {.on_progress = on_progress, .jump = PROTECT(R_MakeUnwindCont())};
    const cjmle_value *result = NULL;
    int code = cjmle_run(name, given.data, (int32_t)given.rows, monitor, &own, &result);
    if (own.has_jumped) {
        cjmle_value_free(result);
        R_ContinueUnwind(own.jump);
    }
    UNPROTECT(1);
    return code == CJMLE_OK
        ? R_ExecWithCleanup(convert_result, (void *)result, free_result, (void *)result)
        : failure(code);
}

void R_init_cjmle(DllInfo *dll)
{
    static const R_CallMethodDef methods[] = {{"run", (DL_FUNC)(void (*)(void))run, 3}, {NULL, NULL, 0}};
    R_registerRoutines(dll, NULL, methods, NULL, NULL);
    R_useDynamicSymbols(dll, FALSE);
}
