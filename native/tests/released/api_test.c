/* Holds the library to its header: every member and option, and an error code for every bad argument.
 * Usage: api_test SCRATCH_FILE */
#include <math.h>
#include <pthread.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include "cjmle.h"

enum { PEOPLE = 600, ITEMS = 24, FACTORS = 2, CELLS = PEOPLE * ITEMS };

static int64_t offsets[PEOPLE + 1];
static int32_t items[CELLS];
static int8_t binary[CELLS], ratings[CELLS];
static int failures;

#define EXPECT(condition) \
    ((condition) ? (void)0 : (void)(failures++, fprintf(stderr, "line %d: %s (last error: %s)\n", __LINE__, #condition, cjmle_last_error())))
#define OK(call) EXPECT((call) == CJMLE_OK)
#define REFUSED(call, words) EXPECT((call) == CJMLE_ERROR_INPUT && strstr(cjmle_last_error(), words))

static double uniform(void) { return (rand() + 0.5) / (RAND_MAX + 1.0); }

/* Items take the factors in turn. Ratings are 1, 2 or 4. The last person answers nothing. */
static void simulate(void)
{
    int count = 0;
    for (int person = 0; person < PEOPLE; person++) {
        double ability[FACTORS] = {4 * uniform() - 2, 4 * uniform() - 2};
        for (int item = 0; item < ITEMS && person < PEOPLE - 1; item++, count++) {
            double latent = 1.5 * ability[item % FACTORS] + log(1 / uniform() - 1);
            items[count] = item;
            binary[count] = latent > 0;
            ratings[count] = latent > 1 ? 4 : latent > -1 ? 2 : 1;
        }
        offsets[person + 1] = count;
    }
}

static cjmle_fit_options defaults(void)
{
    cjmle_fit_options options;
    OK(cjmle_fit_options_init(&options, sizeof options));
    options.factors = FACTORS;
    return options;
}

static const cjmle_model *fit(cjmle_fit_options options, const int8_t *responses, const cjmle_fit_result **result)
{
    const cjmle_model *model;
    OK(cjmle_fit(PEOPLE, ITEMS, offsets, items, responses, &options, &model, result));
    if (!model)
        exit(EXIT_FAILURE);
    return model;
}

static void the_result_adds_up(void)
{
    const cjmle_fit_result *result;
    cjmle_fit_options options = defaults();
    options.diagnose = 1;
    const cjmle_model *model = fit(options, binary, &result);
    double sum = 0;
    for (int at = 0; at < offsets[PEOPLE]; at++) {
        const cjmle_item *item = model->item[items[at]];
        const double *scores = result->scores + at / ITEMS * FACTORS;
        double predictor = item->intercepts[0] + item->loadings[0] * scores[0] + item->loadings[1] * scores[1];
        sum -= log1p(exp(binary[at] ? -predictor : predictor));
    }
    EXPECT(fabs(sum / result->log_likelihood - 1) < 1e-5);
    EXPECT(isnan(result->scores[PEOPLE * FACTORS - 1]) && isnan(result->l1) && result->converged && result->sweeps > 0);
    EXPECT(result->warnings > 0 && strlen(result->warning[result->warnings - 1]) > 20);
    EXPECT(fabs(fmax(result->standardized_loadings[0], result->standardized_loadings[1]) - 0.75) < 0.2);
    EXPECT(model->items == ITEMS && model->factors == FACTORS && model->bound == 5 * sqrt(2) && fabs(model->factor_correlations[3] - 1) < 1e-9);

    const cjmle_diagnostics *found = result->diagnostics;
    EXPECT(found->intercepts == 1 && found->intercept_errors[ITEMS - 1] < 0.3 && found->loading_errors[ITEMS * FACTORS - 1] < 0.5);
    EXPECT(found->score_errors[0] > 0.1 && found->reliability[1] > 0.5 && found->reliability[1] < 1);
    EXPECT(fabs(found->item_infit[0] - 1) < 0.3 && found->item_outfit[0] > 0 && found->person_infit[0] > 0 && isnan(found->person_outfit[PEOPLE - 1]));
    EXPECT(found->pairs > 1 && found->pair[1].first < found->pair[1].second && fabs(found->pair[1].correlation) < 1 && found->pair[1].people == PEOPLE - 1);
    OK(cjmle_fit_result_free(result));
    REFUSED(cjmle_fit_result_free(result), "not a live");
    OK(cjmle_model_free(model));
}

/* Saves, loads and scores a model, then frees it. */
static void it_scores(const cjmle_model *fitted, const int8_t *responses, const char *path)
{
    static double scores[PEOPLE * FACTORS], errors[PEOPLE * FACTORS];
    static int32_t statuses[PEOPLE];
    const cjmle_model *model;
    OK(cjmle_model_save(fitted, path));
    OK(cjmle_model_load(path, &model));
    for (int method = CJMLE_MAP; method <= CJMLE_ML; method++) {
        double one[FACTORS], error[FACTORS], probabilities[3] = {0};
        int32_t status, next;
        OK(cjmle_score_batch(fitted, method, PEOPLE, offsets, items, responses, 0, scores, errors, statuses));
        OK(cjmle_score(model, method, ITEMS, items, responses + ITEMS, one, error, &status));
        EXPECT(fabs(one[1] - scores[FACTORS + 1]) < 1e-3 && fabs(error[1] / errors[FACTORS + 1] - 1) < 1e-3 && status == statuses[1]);
        EXPECT(statuses[PEOPLE - 1] == CJMLE_NO_RESPONSE && isnan(scores[PEOPLE * FACTORS - 1]));
        OK(cjmle_probabilities(model, 0, one, 3, probabilities));
        EXPECT(fabs(probabilities[0] + probabilities[1] + probabilities[2] - 1) < 1e-9);
        OK(cjmle_next_item(model, ITEMS - 1, items, responses, &next));
        EXPECT(next == ITEMS - 1);
    }
    OK(cjmle_model_free(model));
    OK(cjmle_model_free(fitted));
}

static void every_option_arrives(const char *path)
{
    double floors[ITEMS], ceilings[ITEMS], target[ITEMS * FACTORS];
    uint8_t pattern[ITEMS * FACTORS];
    char text[ITEMS][16];
    const char *names[ITEMS], *factor_names[] = {"even", "odd"};
    for (int item = 0; item < ITEMS; item++) {
        floors[item] = 0.05, ceilings[item] = 0.99, names[item] = text[item];
        snprintf(text[item], sizeof text[item], "%s%d", item < 12 ? "item" : "größe", item + 1);
        for (int factor = 0; factor < FACTORS; factor++)
            target[item * FACTORS + factor] = (pattern[item * FACTORS + factor] = item % FACTORS == factor) ? NAN : 0;
    }

    cjmle_fit_options options = defaults();
    options.link = CJMLE_PROBIT, options.lower_asymptotes = floors, options.upper_asymptotes = ceilings, options.bound = 6;
    options.rotation = CJMLE_TARGET, options.target = target;
    const cjmle_model *model = fit(options, binary, NULL);
    EXPECT(model->link == CJMLE_PROBIT && model->bound == 6 && model->item[3]->lower_asymptote == 0.05 && model->item[3]->upper_asymptote == 0.99);
    EXPECT(model->item[3]->loadings[1] > 2 * fabs(model->item[3]->loadings[0]));
    it_scores(model, binary, path);

    for (int item_model = CJMLE_GRADED; item_model <= CJMLE_PARTIAL_CREDIT; item_model++) {
        options = defaults();
        options.item_model = item_model, options.pattern = pattern, options.factor_names = factor_names, options.refine = 1;
        model = fit(options, ratings, NULL);
        EXPECT(model->item_model == item_model && model->item[0]->categories == 3 && model->item[0]->values[2] == 4);
        EXPECT(model->item[0]->loadings[1] == 0 && model->item[0]->loadings[0] > 0.5 && !strcmp(model->factor_names[1], "odd"));
        it_scores(model, ratings, path);
    }

    const cjmle_fit_result *result;
    options = defaults();
    options.link = CJMLE_CLOGLOG, options.tolerance = 0, options.max_sweeps = 2, options.threads = 1;
    const cjmle_model *anchors = fit(options, binary, &result);
    EXPECT(result->sweeps == 2 && !result->converged && !result->diagnostics);
    OK(cjmle_fit_result_free(result));
    options.anchors = anchors, options.item_names = names;
    model = fit(options, binary, NULL);
    int32_t found;
    OK(cjmle_model_find_item(model, "größe13", &found));
    EXPECT(found == 12 && model->item[11]->loadings[0] == anchors->item[11]->loadings[0] && model->item[12]->loadings[0] != anchors->item[12]->loadings[0]);
    OK(cjmle_model_free(anchors));
    it_scores(model, binary, path);

    for (int folds = 0; folds <= 2; folds += 2) {
        options = defaults();
        options.l1_folds = folds, options.l1 = folds ? NAN : 0.03;
        model = fit(options, binary, &result);
        EXPECT(folds ? result->l1 >= 0 : result->l1 == 0.03 && model->item[0]->loadings[0] * model->item[0]->loadings[1] == 0);
        OK(cjmle_fit_result_free(result));
        it_scores(model, binary, path);
    }
}

static void *fail_on_another_thread(void *unused)
{
    EXPECT(!*cjmle_last_error());
    REFUSED(cjmle_kernel(NULL), "name is null");
    return unused;
}

static void bad_scoring_arguments_are_refused(const char *path)
{
    const cjmle_model *model = fit(defaults(), binary, NULL), *other = model;
    double out[2 * FACTORS];
    int32_t position, outside = ITEMS, twice[] = {1, 1};
    int64_t falling[] = {0, 2, 1}, huge[] = {0, INT64_MAX};
    REFUSED(cjmle_model_load(NULL, &other), "path is null");
    EXPECT(!other);
    REFUSED(cjmle_model_load(path, NULL), "model is null");
    OK(remove(path));
    REFUSED(cjmle_model_load(path, &other), "does not exist");
    REFUSED(cjmle_model_save(model, ""), "empty");
    char inside[4096];
    snprintf(inside, sizeof inside, "%s/model.json", path);
    EXPECT(cjmle_model_save(model, inside) == CJMLE_ERROR_IO);
    REFUSED(cjmle_model_find_item(model, NULL, &position), "name is null");
    REFUSED(cjmle_model_find_item(model, "item1", NULL), "item is null");
    REFUSED(cjmle_score(NULL, CJMLE_MAP, 1, items, binary, out, NULL, NULL), "model is null");
    REFUSED(cjmle_score(model, 2, 1, items, binary, out, NULL, NULL), "method");
    REFUSED(cjmle_score(model, CJMLE_MAP, -1, items, binary, out, NULL, NULL), "-1");
    REFUSED(cjmle_score(model, CJMLE_MAP, 1, NULL, binary, out, NULL, NULL), "items is null");
    REFUSED(cjmle_score(model, CJMLE_MAP, 1, items, NULL, out, NULL, NULL), "responses is null");
    REFUSED(cjmle_score(model, CJMLE_MAP, 1, items, binary, NULL, NULL, NULL), "scores is null");
    REFUSED(cjmle_score(model, CJMLE_MAP, 1, &outside, binary, out, NULL, NULL), "outside");
    REFUSED(cjmle_score(model, CJMLE_MAP, 2, twice, binary, out, NULL, NULL), "twice");
    REFUSED(cjmle_score(model, CJMLE_MAP, ITEMS, items, ratings, out, NULL, NULL), "not a category");
    OK(cjmle_score(model, CJMLE_MAP, 0, NULL, NULL, out, NULL, NULL));
    REFUSED(cjmle_score_batch(model, CJMLE_MAP, -1, offsets, items, binary, 0, out, NULL, NULL), "people");
    REFUSED(cjmle_score_batch(model, CJMLE_MAP, 2, NULL, items, binary, 0, out, NULL, NULL), "offsets is null");
    REFUSED(cjmle_score_batch(model, CJMLE_MAP, 2, falling, items, binary, 0, out, NULL, NULL), "offsets");
    REFUSED(cjmle_score_batch(model, CJMLE_MAP, 1, huge, items, binary, 0, out, NULL, NULL), "outside");
    REFUSED(cjmle_score_batch(model, CJMLE_MAP, 2, offsets, items, binary, -1, out, NULL, NULL), "threads");
    REFUSED(cjmle_probabilities(model, -1, out, 2, out), "outside");
    REFUSED(cjmle_probabilities(model, 0, out, 1, out), "room for 1");
    REFUSED(cjmle_next_item(model, 0, NULL, NULL, NULL), "next is null");

    pthread_t thread;
    EXPECT(!pthread_create(&thread, NULL, fail_on_another_thread, NULL) && !pthread_join(thread, NULL));
    EXPECT(strstr(cjmle_last_error(), "next is null"));
    OK(cjmle_model_free(model));
    OK(cjmle_model_free(NULL));
    REFUSED(cjmle_model_free(model), "not a live model");
    REFUSED(cjmle_score(model, CJMLE_MAP, 1, items, binary, out, NULL, NULL), "not a live model");
}

static void bad_fitting_arguments_are_refused(void)
{
    const cjmle_model *model;
    const char *no_names[ITEMS] = {0};
    int64_t falling[] = {0, 2, 1};
    cjmle_fit_options options = defaults();
    REFUSED(cjmle_fit_options_init(NULL, sizeof options), "options is null");
    REFUSED(cjmle_fit_options_init(&options, sizeof options + 8), "size");
    REFUSED(cjmle_fit(PEOPLE, ITEMS, offsets, items, binary, NULL, &model, NULL), "options is null");
    REFUSED(cjmle_fit(PEOPLE, ITEMS, offsets, items, binary, &options, NULL, NULL), "model is null");
    REFUSED(cjmle_fit(PEOPLE, ITEMS, offsets, NULL, binary, &options, &model, NULL), "items is null");
    REFUSED(cjmle_fit(PEOPLE, -1, offsets, items, binary, &options, &model, NULL), "item_count");
    REFUSED(cjmle_fit(2, ITEMS, falling, items, binary, &options, &model, NULL), "offsets");
    REFUSED(cjmle_fit(PEOPLE, ITEMS, offsets, items, ratings, &options, &model, NULL), "graded");
    REFUSED(cjmle_fit(0, ITEMS, offsets, NULL, NULL, &options, &model, NULL), "");

#define REFUSED_OPTION(member, value, words) \
    (options = defaults(), options.member = (value), REFUSED(cjmle_fit(PEOPLE, ITEMS, offsets, items, binary, &options, &model, NULL), words))
    REFUSED_OPTION(size, 0, "size");
    REFUSED_OPTION(factors, 0, "factors");
    REFUSED_OPTION(link, 3, "3");
    REFUSED_OPTION(item_model, -1, "model");
    REFUSED_OPTION(rotation, 6, "rotation");
    REFUSED_OPTION(rotation, CJMLE_TARGET, "target");
    REFUSED_OPTION(threads, -1, "threads");
    REFUSED_OPTION(bound, 0.5, "bound");
    REFUSED_OPTION(l1_folds, -1, "folds");
    REFUSED_OPTION(item_names, no_names, "item_names[0] is null");
    EXPECT(!model);
}

int main(int argc, char **argv)
{
    if (argc != 2)
        return 2;
    simulate();
    the_result_adds_up();
    every_option_arrives(argv[1]);
    bad_scoring_arguments_are_refused(argv[1]);
    bad_fitting_arguments_are_refused();
    return failures ? EXIT_FAILURE : EXIT_SUCCESS;
}
