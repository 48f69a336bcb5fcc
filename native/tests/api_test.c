/* Holds the library to its header: every member and option, and an error code for every bad argument.
 * Usage: api_test SCRATCH_FILE */
#include <math.h>
#include <pthread.h>
#include <stddef.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include "expect.h"

enum { PEOPLE = 600, ITEMS = 24, FACTORS = 2, CELLS = PEOPLE * ITEMS };

static int64_t offsets[PEOPLE + 1];
static int32_t items[CELLS];
static int8_t binary[CELLS], ratings[CELLS];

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
    options.diagnose = 1, options.estimator = CJMLE_JOINT;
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
    EXPECT(strlen(result->warning_code[0]) > 3 && strchr(result->warning_code[0], ' ') == NULL);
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

static void the_estimator_is_chosen_unless_the_options_are_the_released_ones(void)
{
    const cjmle_fit_result *result;
    cjmle_fit_options options = defaults();
    options.diagnose = 1, options.item_prior = CJMLE_PRIOR_NONE;
    const cjmle_model *model = fit(options, binary, &result);
    EXPECT(result->estimator == CJMLE_MARGINAL && strstr(result->estimator_reason, "responses a factor"));
    EXPECT(result->parameters == 3 * ITEMS - 1 && result->rounds > 0 && result->items_with_prior == 0);
    EXPECT(result->aic == 2 * (result->parameters - result->marginal_log_likelihood) && result->bic > result->aic);
    EXPECT(result->marginal_log_likelihood < result->log_likelihood && isnan(result->monte_carlo_error));
    EXPECT(result->diagnostics->correlation_errors[1] > 0.01 && result->diagnostics->correlation_errors[1] < 0.1);
    EXPECT(model->population_mean[1] == 0 && model->population_covariance[1] == model->factor_correlations[1]);
    OK(cjmle_fit_result_free(result));
    OK(cjmle_model_free(model));

    /* What lies past the released size must be neither written nor read. */
    options.estimator = 77;
    OK(cjmle_fit_options_init(&options, offsetof(cjmle_fit_options, estimator)));
    options.factors = FACTORS;
    model = fit(options, binary, &result);
    EXPECT(options.estimator == 77 && result->estimator == CJMLE_JOINT && isnan(result->marginal_log_likelihood));
    OK(cjmle_fit_result_free(result));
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
    for (int method = CJMLE_MAP; method <= CJMLE_WLE; method++) {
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
    REFUSED(cjmle_score(model, 4, 1, items, binary, out, NULL, NULL), "method");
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

static void a_freed_model_never_stands_for_a_later_one(const char *path)
{
    enum { ROUNDS = 50 };
    const cjmle_model *stale[ROUNDS], *live = fit(defaults(), binary, NULL);
    double out[FACTORS];
    OK(cjmle_model_save(live, path));
    for (int round = 0; round < ROUNDS; round++) {
        OK(cjmle_model_free(stale[round] = live));
        OK(cjmle_model_load(path, &live));
        for (int earlier = 0; earlier <= round; earlier++) {
            REFUSED(cjmle_score(stale[earlier], CJMLE_MAP, 1, items, binary, out, NULL, NULL), "not a live model");
            REFUSED(cjmle_model_free(stale[earlier]), "not a live model");
        }
    }
    OK(cjmle_model_free(live));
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
    REFUSED_OPTION(estimator, 3, "estimator");
    REFUSED_OPTION(item_model, -1, "model");
    REFUSED_OPTION(rotation, 6, "rotation");
    REFUSED_OPTION(rotation, CJMLE_TARGET, "target");
    REFUSED_OPTION(threads, -1, "threads");
    REFUSED_OPTION(bound, 0.5, "bound");
    REFUSED_OPTION(l1_folds, -1, "folds");
    REFUSED_OPTION(item_names, no_names, "item_names[0] is null");
    EXPECT(!model);
}

/* Groups by the first item's answer differ on its factor, and that item alone is biased. */
static void populations_arrive_and_come_back(void)
{
    static const char *groups[PEOPLE], *homes[PEOPLE];
    static double ages[PEOPLE], weights[PEOPLE], scores[PEOPLE * FACTORS], draws[PEOPLE * 3 * FACTORS];
    static int32_t counts[PEOPLE];
    static uint8_t pattern[ITEMS * FACTORS];
    for (int person = 0; person < PEOPLE; person++) {
        groups[person] = (binary[person * ITEMS] != 0) != (uniform() < 0.15) ? "high" : "low";
        homes[person] = person % 3 ? "town" : "country";
        ages[person] = uniform() - 0.5, weights[person] = 1 + person % 2, counts[person] = 2;
    }
    for (int item = 0; item < ITEMS; item++)
        pattern[item * FACTORS + item % FACTORS] = 1;
    cjmle_covariate covariates[] = {{"age", ages, NULL}, {"home", NULL, homes}};
    cjmle_people who = {groups, NULL, weights, NULL, covariates, 2};
    cjmle_fit_options options = defaults();
    options.who = &who, options.reference_group = "low", options.dif_rate = 0.05;
    options.diagnose = 1, options.pattern = pattern;
    const cjmle_fit_result *result;
    const cjmle_model *model = fit(options, binary, &result);
    EXPECT(model->groups == 2 && !strcmp(model->group_names[0], "high") && !strcmp(model->term_names[1], "home=town"));
    EXPECT(model->terms == 2 && fabs(model->coefficients[2]) < 0.3 && result->diagnostics->coefficient_errors[2] > 0.05);
    EXPECT(model->group_means[0] > 0.5 && model->group_means[2] == 0 && fabs(model->group_covariances[4] - 1) < 1e-9);
    EXPECT(result->diagnostics->group_mean_errors[0] < 0.3 && isnan(result->diagnostics->group_covariance_errors[4]));
    EXPECT(result->dif[0]->flagged && !result->dif[0]->is_anchor && result->dif[0]->effect > 0.2);
    EXPECT(result->dif[0]->group == 0 && result->dif[1]->degrees_of_freedom == 2 && result->dif[1]->p > 1e-4);

    OK(cjmle_score_people(model, CJMLE_MAP, PEOPLE, offsets, items, binary, &who, 0, scores, NULL, NULL));
    OK(cjmle_plausible_values(model, PEOPLE, offsets, items, binary, &who, 3, 7, 0, draws));
    double squares = 0;
    for (int at = 0; at < (PEOPLE - 1) * FACTORS; at++) {
        EXPECT(fabs(scores[at] - result->scores[at]) < 0.01);
        squares += pow(draws[(at / FACTORS * 3 + 2) * FACTORS + at % FACTORS] - scores[at], 2);
    }
    EXPECT(fabs(sqrt(squares / (PEOPLE * FACTORS)) - 0.42) < 0.12);
    int32_t next = -1;
    OK(cjmle_next_item_for(model, 2, items, binary, &who, &next));
    EXPECT(next >= 2);
    REFUSED(cjmle_next_item(model, 2, items, binary, &next), "needs each person's 'group'");

    double plain = result->marginal_log_likelihood;
    OK(cjmle_model_free(model));
    OK(cjmle_fit_result_free(result));
    who.counts = counts;
    model = fit(options, binary, &result);
    EXPECT(fabs(result->marginal_log_likelihood / plain - 2) < 0.001);
    groups[4] = "middle";
    REFUSED(cjmle_score_people(model, CJMLE_MAP, PEOPLE, offsets, items, binary, &who, 0, scores, NULL, NULL), "'middle'");
    covariates[0].levels = homes;
    REFUSED(cjmle_plausible_values(model, PEOPLE, offsets, items, binary, &who, 3, 7, 0, draws), "not both");
    OK(cjmle_model_free(model));
    OK(cjmle_fit_result_free(result));
}

static void special_models_and_fit_statistics_arrive(void)
{
    static uint8_t pattern[ITEMS * 3];
    const cjmle_fit_result *result;
    cjmle_fit_options options = defaults();
    options.factors = 0, options.rasch = 1, options.diagnose_in_full = 1;
    const cjmle_model *model = fit(options, binary, &result);
    const cjmle_diagnostics *found = result->diagnostics;
    EXPECT(model->item[0]->loadings[0] == model->item[1]->loadings[0] && isnan(result->omega_hierarchical));
    EXPECT(found->m2.degrees_of_freedom == ITEMS * (ITEMS - 1) / 2 - 1 && found->m2.p < 1e-6 && !found->m2_omission);
    EXPECT(found->rmsea_low < found->rmsea && found->rmsea < found->rmsea_high && found->srmsr > 0.05 && found->tli < 0.9);
    EXPECT(found->item_rmsd[1] > 0 && found->item_sx2[1].degrees_of_freedom > 5 && isnan(found->lower_errors[0]));
    OK(cjmle_model_free(model));
    OK(cjmle_fit_result_free(result));

    for (int item = 0; item < ITEMS; item++)
        pattern[3 * item] = pattern[3 * item + 1 + item % 2] = 1;
    options.factors = 3, options.rasch = 0, options.pattern = pattern, options.estimate_lower = 1;
    model = fit(options, binary, &result);
    EXPECT(model->factor_correlations[1] == 0 && result->omega_total > result->omega_hierarchical);
    EXPECT(result->explained_common_variance < 0.8 && result->parameters == 4 * ITEMS);
    EXPECT(model->item[0]->lower_asymptote > 0 && result->diagnostics->lower_errors[0] > 0);
    OK(cjmle_model_free(model));
    OK(cjmle_fit_result_free(result));
}

int main(int argc, char **argv)
{
    if (argc != 2)
        return 2;
    simulate();
    the_result_adds_up();
    the_estimator_is_chosen_unless_the_options_are_the_released_ones();
    every_option_arrives(argv[1]);
    bad_scoring_arguments_are_refused(argv[1]);
    populations_arrive_and_come_back();
    special_models_and_fit_statistics_arrive();
    bad_fitting_arguments_are_refused();
    a_freed_model_never_stands_for_a_later_one(argv[1]);
    return failures ? EXIT_FAILURE : EXIT_SUCCESS;
}
