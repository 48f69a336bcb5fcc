/* Fits a model to simulated answers, saves it, loads it, and scores a new person.
 * Usage: example MODEL.json */
#include <math.h>
#include <stdio.h>
#include <stdlib.h>

#include "cjmle.h"

enum { PEOPLE = 1000, ITEMS = 60, FACTORS = 2 };

static int64_t offsets[PEOPLE + 1];
static int32_t items[PEOPLE * ITEMS];
static int8_t responses[PEOPLE * ITEMS];

static void check(int code)
{
    if (code != CJMLE_OK) {
        fprintf(stderr, "error %d: %s\n", code, cjmle_last_error());
        exit(EXIT_FAILURE);
    }
}

static double uniform(void) { return rand() / (RAND_MAX + 1.0); }

/* Items take the factors in turn, and each person skips a fifth of them. */
static void simulate(void)
{
    int64_t count = 0;
    for (int person = 0; person < PEOPLE; person++) {
        double ability[FACTORS] = {4 * uniform() - 2, 4 * uniform() - 2};
        for (int item = 0; item < ITEMS; item++) {
            if (uniform() < 0.2)
                continue;
            items[count] = item;
            responses[count++] = uniform() < 1 / (1 + exp(-1.5 * ability[item % FACTORS]));
        }
        offsets[person + 1] = count;
    }
}

int main(int argc, char **argv)
{
    if (argc != 2) {
        fprintf(stderr, "usage: %s MODEL.json\n", argv[0]);
        return 2;
    }
    const char *kernel;
    check(cjmle_kernel(&kernel));
    printf("Cjmle.Fast %s, %s kernel\n", cjmle_version(), kernel);

    cjmle_fit_options options;
    const cjmle_model *model;
    const cjmle_fit_result *result;
    simulate();
    check(cjmle_fit_options_init(&options, sizeof options));
    options.factors = FACTORS;
    options.refine = 1;
    check(cjmle_fit(PEOPLE, ITEMS, offsets, items, responses, &options, &model, &result));
    printf("log-likelihood %.1f after %d sweeps\n", result->log_likelihood, result->sweeps);
    check(cjmle_model_save(model, argv[1]));
    check(cjmle_fit_result_free(result));
    check(cjmle_model_free(model));

    const char *asked[] = {"item1", "item2", "item3", "item4"};
    const int8_t answers[] = {1, 0, 1, 0};
    int32_t positions[4], next;
    double scores[FACTORS], errors[FACTORS];
    check(cjmle_model_load(argv[1], &model));
    for (int at = 0; at < 4; at++)
        check(cjmle_model_find_item(model, asked[at], &positions[at]));
    check(cjmle_score(model, CJMLE_MAP, 4, positions, answers, scores, errors, NULL));
    for (int factor = 0; factor < model->factors; factor++)
        printf("%s = %5.2f +- %.2f\n", model->factor_names[factor], scores[factor], errors[factor]);
    check(cjmle_next_item(model, 4, positions, answers, &next));
    printf("ask %s next\n", model->item[next]->name);
    check(cjmle_model_free(model));
    return EXIT_SUCCESS;
}
