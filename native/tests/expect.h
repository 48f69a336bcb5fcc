/* Checks that count their failures and go on. */
#include <stdio.h>
#include <string.h>

#include "cjmle.h"

static int failures;

#define EXPECT(condition) \
    ((condition) ? (void)0 : (void)(failures++, fprintf(stderr, "%s:%d: %s (last error: %s)\n", __FILE__, __LINE__, #condition, cjmle_last_error())))
#define OK(call) EXPECT((call) == CJMLE_OK)
#define REFUSED(call, words) EXPECT((call) == CJMLE_ERROR_INPUT && strstr(cjmle_last_error(), words))
