/* Fits a file as the command does, shows the progress, and prints the warnings and each item's first loading.
 * Usage: run DATA FACTORS */
#include <signal.h>
#include <stdio.h>
#include <stdlib.h>

#include "cjmle.h"

static volatile sig_atomic_t interrupted;

static void interrupt(int number) { interrupted = number; }

static int show(const cjmle_progress *progress, void *log)
{
    fprintf(log, "%s\n", progress->text);
    return interrupted;
}

int main(int argc, char **argv)
{
    if (argc != 3) {
        fprintf(stderr, "usage: %s DATA FACTORS\n", argv[0]);
        return 2;
    }
    int32_t factors = atoi(argv[2]);
    cjmle_value arguments[] = {
        {.name = "data", .kind = CJMLE_TEXT, .rows = 1, .data = &argv[1]},
        {.name = "factors", .kind = CJMLE_INT32, .rows = 1, .data = &factors},
    };
    const cjmle_value *fit;
    signal(SIGINT, interrupt);
    if (cjmle_run("fit", arguments, 2, show, stderr, &fit) != CJMLE_OK) {
        fprintf(stderr, "%s\n", cjmle_last_error());
        return EXIT_FAILURE;
    }

    const cjmle_value *warnings = cjmle_member(fit, "warnings"), *items = cjmle_member(fit, "items");
    const cjmle_value *codes = cjmle_member(warnings, "code"), *names = cjmle_member(items, "item");
    const char *const *code = codes->data, *const *message = cjmle_member(warnings, "message")->data;
    for (int64_t at = 0; at < codes->rows; at++)
        printf("warning (%s): %s\n", code[at], message[at]);

    const char *const *name = names->data;
    const double *loading = cjmle_member(items, "F1")->data;
    for (int64_t at = 0; at < names->rows; at++)
        printf("%-24s %5.2f\n", name[at], loading[at]);
    return cjmle_value_free(fit);
}
