/* cjmle_run as compiled ahead of time. The verbs' own tests are in tests/Cjmle.Fast.Native.Tests.
 * Usage: run_test FILE...    (each holds the table that tests/Cjmle.Fast.IO.Tests/Fixtures/README.md speaks of) */
#include <math.h>
#include <pthread.h>
#include <stdbool.h>
#include <stdlib.h>

#include "expect.h"

enum { PEOPLE = 500, ITEMS = 12, FILE_PEOPLE = 40, FILE_ITEMS = 6 };

#define TEXT(key, text) {.name = key, .kind = CJMLE_TEXT, .rows = 1, .data = &(const char *){text}}
#define NUMBER(key, number) {.name = key, .kind = CJMLE_FLOAT64, .rows = 1, .data = &(double){number}}
#define ARGUMENTS(...) (cjmle_value[]){__VA_ARGS__}, sizeof((cjmle_value[]){__VA_ARGS__}) / sizeof(cjmle_value)

/* Column by column, as R has a matrix. */
static double answers[ITEMS][PEOPLE], abilities[PEOPLE];
static const cjmle_value matrix = {"data", answers, CJMLE_FLOAT64, 2, PEOPLE, ITEMS, sizeof(double), sizeof answers[0]};

static double uniform(void) { return (rand() + 0.5) / (RAND_MAX + 1.0); }

/* The first person skips the first item. */
static void simulate(void)
{
    for (int person = 0; person < PEOPLE; person++) {
        abilities[person] = 4 * uniform() - 2;
        for (int item = 0; item < ITEMS; item++)
            answers[item][person] = 1.5 * abilities[person] + log(1 / uniform() - 1) > 0;
    }
    answers[0][0] = NAN;
}

static const cjmle_value *run(const char *verb, const cjmle_value *arguments, int32_t count)
{
    const cjmle_value *result;
    OK(cjmle_run(verb, arguments, count, NULL, NULL, &result));
    if (!result)
        exit(EXIT_FAILURE);
    return result;
}

static const cjmle_value *inner(const cjmle_value *result, const char *outer, const char *name)
{
    const cjmle_value *found = cjmle_member(cjmle_member(result, outer), name);
    if (!found) {
        fprintf(stderr, "The result has no %s.%s.\n", outer, name);
        exit(EXIT_FAILURE);
    }
    return found;
}

static bool holds(const cjmle_value *texts, const char *wanted)
{
    for (int64_t at = 0; texts && texts->kind == CJMLE_TEXT && at < texts->rows; at++) {
        if (strstr(((const char *const *)texts->data)[at], wanted))
            return true;
    }
    return false;
}

static cjmle_value named(const char *name, const cjmle_value *value)
{
    cjmle_value copy = *value;
    copy.name = name;
    return copy;
}

static void a_matrix_is_fitted_and_its_model_goes_through_memory(void)
{
    const cjmle_value *fit = run("fit", ARGUMENTS(matrix, NUMBER("factors", 1)));
    const double *scores = inner(fit, "scores", "F1")->data;
    double squares = 0;
    for (int person = 0; person < PEOPLE; person++)
        squares += pow(scores[person] - abilities[person] / sqrt(4.0 / 3), 2);
    EXPECT(inner(fit, "scores", "F1")->rows == PEOPLE && sqrt(squares / PEOPLE) < 0.5);
    EXPECT(holds(cjmle_member(fit, "report"), "</html>") && holds(cjmle_member(fit, "text"), "500 people and 12 items"));
    EXPECT(!cjmle_member(fit, "absent") && !cjmle_member(fit, NULL) && !cjmle_member(NULL, "text"));
    EXPECT(!cjmle_member(cjmle_member(fit, "text"), "text"));

    const cjmle_value *file = cjmle_member(fit, "model");
    const cjmle_model *model;
    const void *bytes;
    int64_t size;
    REFUSED(cjmle_model_from_memory(file->data, file->rows / 2, &model), "model");
    OK(cjmle_model_from_memory(file->data, file->rows, &model));
    OK(cjmle_model_to_memory(model, &bytes, &size));
    EXPECT(size == file->rows && !memcmp(bytes, file->data, size));

    int32_t items[ITEMS];
    int8_t responses[ITEMS];
    double score;
    for (int item = 0; item < ITEMS; item++)
        items[item] = item, responses[item] = item ? answers[item][0] : -1;
    const cjmle_value *scored = run("score", ARGUMENTS(named("fitted", file), matrix));
    OK(cjmle_score(model, CJMLE_MAP, ITEMS, items, responses, &score, NULL, NULL));
    EXPECT(fabs(score - *(const double *)inner(scored, "scores", "F1")->data) < 1e-3);
    OK(cjmle_value_free(scored));
    OK(cjmle_model_free(model));
    OK(cjmle_value_free(fit));
    REFUSED(cjmle_value_free(fit), "not a live");
}

static void warnings_have_codes_and_errors_name_arguments(void)
{
    const cjmle_value *fit = run("fit", ARGUMENTS(matrix, NUMBER("factors", 2), NUMBER("max_sweeps", 1), TEXT("estimator", "marginal")));
    EXPECT(holds(inner(fit, "warnings", "code"), "not-converged"));
    OK(cjmle_value_free(fit));
    REFUSED(cjmle_run("fit", ARGUMENTS(matrix, NUMBER("factor", 2)), NULL, NULL, &fit), "factors=");
    EXPECT(!fit);
}

struct watch {
    pthread_t caller;
    int first_step, calls;
};

/* Stops the fit once it has seen it advance. */
static int watch_sweeps(const cjmle_progress *progress, void *context)
{
    struct watch *watch = context;
    EXPECT(pthread_equal(pthread_self(), watch->caller) && *progress->text);
    if (++watch->calls > 600)
        exit(EXIT_FAILURE);
    if (strcmp(progress->phase, "optimize") || !progress->step)
        return 0;
    EXPECT(progress->log_likelihood < 0);
    if (!watch->first_step)
        watch->first_step = progress->step;
    return progress->step > watch->first_step;
}

static void a_monitor_sees_progress_and_stops_a_long_fit(void)
{
    enum { MANY_PEOPLE = 4000, MANY_ITEMS = 100 };
    static int8_t noise[MANY_PEOPLE * MANY_ITEMS];
    for (size_t at = 0; at < sizeof noise; at++)
        noise[at] = rand() % 2;
    cjmle_value data = {"data", noise, CJMLE_INT8, 2, MANY_PEOPLE, MANY_ITEMS, 0, 0};
    struct watch watch = {pthread_self(), 0, 0};
    const cjmle_value *fit = &data;
    int code = cjmle_run("fit", ARGUMENTS(data, NUMBER("factors", 24), NUMBER("tolerance", 0), NUMBER("max_sweeps", 1e6)),
                         watch_sweeps, &watch, &fit);
    EXPECT(code == CJMLE_ERROR_CANCELLED && !fit && watch.first_step > 0);
}

static void a_file_is_read_cell_for_cell(const char *path)
{
    const cjmle_value *read = run("read", ARGUMENTS(TEXT("data", path)));
    const int64_t *offsets = inner(read, "data", "offsets")->data;
    const int32_t *positions = inner(read, "data", "positions")->data;
    const int8_t *values = inner(read, "data", "values")->data;
    EXPECT(inner(read, "data", "offsets")->rows == FILE_PEOPLE + 1 && holds(cjmle_member(read, "person_ids"), "p39"));
    for (int row = 0, at = 0; row < FILE_PEOPLE && !failures; row++) {
        for (int item = 1; item <= FILE_ITEMS; item++) {
            if ((row + item) % 7 == 0)
                continue;
            EXPECT(positions[at] == item - 1 && values[at] == (row * row + 3 * row * item + item) / 2 % 2);
            at++;
        }
        EXPECT(offsets[row + 1] == at);
    }
    if (strstr(path, "1252"))
        EXPECT(holds(cjmle_member(read, "item_names"), "größe€"));
    OK(cjmle_value_free(read));
}

static void neither_icu_nor_openssl_was_loaded(void)
{
    char line[4096];
    FILE *maps = fopen("/proc/self/maps", "r");
    EXPECT(maps);
    while (maps && fgets(line, sizeof line, maps))
        EXPECT(!strstr(line, "/libicu") && !strstr(line, "/libssl") && !strstr(line, "/libcrypto"));
}

int main(int argc, char **argv)
{
    simulate();
    for (int at = 1; at < argc; at++)
        a_file_is_read_cell_for_cell(argv[at]);
    a_monitor_sees_progress_and_stops_a_long_fit();
    a_matrix_is_fitted_and_its_model_goes_through_memory();
    warnings_have_codes_and_errors_name_arguments();
    neither_icu_nor_openssl_was_loaded();
    return failures ? EXIT_FAILURE : EXIT_SUCCESS;
}
