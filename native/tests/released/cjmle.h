/* Cjmle.Fast for C: item factor analysis, and scoring with a fitted model.
 *
 * - A function that can fail returns CJMLE_OK or an error code, and cjmle_last_error() says why.
 * - Text is UTF-8. Tables are stored row by row. Positions count from 0. NaN marks an empty value.
 * - Any function may be called from any thread, and a model may be shared between threads.
 * - Structures that the library allocates are read-only, and may gain members at their end: never copy one.
 * - The library cannot be unloaded, nor used in a child process after fork() if the parent has called it.
 */
#ifndef CJMLE_H
#define CJMLE_H

#include <stdint.h>

#ifdef __cplusplus
extern "C" {
#endif

enum cjmle_error {
    CJMLE_OK = 0,
    CJMLE_ERROR_INPUT = 1,   /* a null or out-of-range argument, unusable data, or an absent or damaged model file */
    CJMLE_ERROR_IO = 2,      /* the system refused to read or write a file */
    CJMLE_ERROR_MEMORY = 3,
    CJMLE_ERROR_INTERNAL = 4 /* a fault in the library */
};

enum cjmle_link { CJMLE_LOGIT = 0, CJMLE_PROBIT = 1, CJMLE_CLOGLOG = 2 };

enum cjmle_item_model { CJMLE_BINARY = 0, CJMLE_GRADED = 1, CJMLE_PARTIAL_CREDIT = 2 };

enum cjmle_rotation {
    CJMLE_ROTATION_DEFAULT = -1, /* geomin; none with a pattern, anchors or an L1 penalty */
    CJMLE_GEOMIN = 0,
    CJMLE_OBLIMIN = 1,
    CJMLE_PROMAX = 2,
    CJMLE_VARIMAX = 3,
    CJMLE_TARGET = 4,
    CJMLE_NO_ROTATION = 5
};

enum cjmle_method { CJMLE_MAP = 0, CJMLE_ML = 1 };

enum cjmle_status {
    CJMLE_SCORED = 0,
    CJMLE_NO_RESPONSE = 1, /* scores and standard errors are NaN */
    CJMLE_ON_BOUND = 2     /* CJMLE_ML only: the likelihood still rises at the bound */
};

/* Why this thread's latest failed call failed; "" before any. Never null. Valid until the thread's next failure. */
const char *cjmle_last_error(void);

/* The release, such as "1.0.0". Never null, and valid for ever. */
const char *cjmle_version(void);

/* The kernel in use: "avx512", "avx2" or "portable". Valid for ever. Fails on a bad CJMLE_KERNEL. */
int cjmle_kernel(const char **name);

/* ---- Models ---- */

typedef struct cjmle_item {
    const char *name;
    int32_t categories;       /* 0 for an item that nobody answered in the fit; its three arrays are then null */
    const int32_t *values;    /* [categories]: the response that stands for each category, rising */
    const double *intercepts; /* [categories - 1] */
    const double *loadings;   /* [factors] */
    double lower_asymptote;
    double upper_asymptote;
} cjmle_item;

typedef struct cjmle_model {
    int32_t items;
    int32_t factors;
    int32_t link;       /* enum cjmle_link */
    int32_t item_model; /* enum cjmle_item_model */
    double bound;
    const char *const *factor_names;   /* [factors] */
    const double *factor_correlations; /* [factors x factors] */
    const cjmle_item *const *item;     /* [items] */
} cjmle_model;

/* Reads a model file. On failure *model is null. */
int cjmle_model_load(const char *path, const cjmle_model **model);

/* Writes a model file, replacing an earlier one in one step. */
int cjmle_model_save(const cjmle_model *model, const char *path);

/* The position of the item with exactly this name, or -1. */
int cjmle_model_find_item(const cjmle_model *model, const char *name, int32_t *item);

/* Frees a model and all that it points to. Null is allowed; a pointer that is not a live model is an error. */
int cjmle_model_free(const cjmle_model *model);

/* ---- Scoring ----
 * A person is a list of items, in any order and each at most once, and a list of responses: for each item one of its
 * values, or a negative number for none. Both lists may be null when count is 0. A standard error is infinite where
 * the responses do not determine the factor. */

/* Scores one person. scores: [factors]. standard_errors: [factors] or null. status: null, or gets an enum cjmle_status. */
int cjmle_score(const cjmle_model *model, int32_t method, int32_t count, const int32_t *items, const int8_t *responses,
                double *scores, double *standard_errors, int32_t *status);

/* Scores people given as compressed sparse rows: person p's lists run from offsets[p] to before offsets[p + 1].
 * offsets: [people + 1], never falling, the last below 2^31. threads: 0 for one on each core.
 * scores: [people x factors]. standard_errors: the same, or null. statuses: [people] or null.
 * After a failure the outputs may be partly written. */
int cjmle_score_batch(const cjmle_model *model, int32_t method, int32_t people, const int64_t *offsets, const int32_t *items,
                      const int8_t *responses, int32_t threads, double *scores, double *standard_errors, int32_t *statuses);

/* The probability of each of an item's categories at these scores. capacity is the length of probabilities. */
int cjmle_probabilities(const cjmle_model *model, int32_t item, const double *scores, int32_t capacity, double *probabilities);

/* The most informative item that is not in the person's list, or -1 when none is left. */
int cjmle_next_item(const cjmle_model *model, int32_t count, const int32_t *items, const int8_t *responses, int32_t *next);

/* ---- Fitting ---- */

/* Fill it with cjmle_fit_options_init, then set factors and whatever else is wanted. */
typedef struct cjmle_fit_options {
    int32_t size;       /* set by cjmle_fit_options_init; lets later releases add members */
    int32_t factors;    /* may stay 0 with anchors */
    int32_t link;       /* enum cjmle_link */
    int32_t item_model; /* enum cjmle_item_model */
    int32_t rotation;   /* enum cjmle_rotation */
    int32_t refine;     /* not 0: follow the joint fit with the marginal refinement */
    int32_t diagnose;   /* not 0: fill the result's diagnostics */
    int32_t l1_folds;   /* not 0: choose l1 by cross-validation with this many folds */
    int32_t max_sweeps;
    int32_t threads;    /* 0: one on each core. The result does not depend on it */
    int64_t seed;
    double bound;       /* NaN: 5 sqrt(factors) */
    double tolerance;   /* NaN: the default stopping rule */
    double l1;          /* NaN: no penalty */
    const char *const *item_names;   /* [items]; null: item1, item2, ... */
    const double *lower_asymptotes;  /* [items] or null */
    const double *upper_asymptotes;  /* [items] or null */
    const uint8_t *pattern;          /* [items x factors] or null; a 0 fixes that loading at 0 */
    const char *const *factor_names; /* [factors] or null; only with a pattern */
    const double *target;            /* [items x factors], NaN in free cells; only with CJMLE_TARGET */
    const cjmle_model *anchors;      /* or null; items named as in this model keep its parameters */
} cjmle_fit_options;

typedef struct cjmle_residual_pair {
    int32_t first; /* two items */
    int32_t second;
    double correlation;
    int64_t people;
} cjmle_residual_pair;

typedef struct cjmle_diagnostics {
    int32_t intercepts; /* the most that any item has */
    int32_t pairs;
    const double *intercept_errors;  /* [items x intercepts] */
    const double *loading_errors;    /* [items x factors] */
    const double *score_errors;      /* [people x factors] */
    const double *reliability;       /* [factors] */
    const double *item_infit;        /* [items] */
    const double *item_outfit;       /* [items] */
    const double *person_infit;      /* [people] */
    const double *person_outfit;     /* [people] */
    const cjmle_residual_pair *pair; /* [pairs], strongest first */
} cjmle_diagnostics;

typedef struct cjmle_fit_result {
    double log_likelihood;
    double l1; /* the penalty that applied, or NaN */
    int32_t sweeps;
    int32_t converged; /* 0 if max_sweeps ended the fit */
    int32_t warnings;
    const char *const *warning;           /* [warnings] */
    const double *scores;                 /* [people x factors]; NaN for a person with no response */
    const double *standardized_loadings;  /* [items x factors] */
    const cjmle_diagnostics *diagnostics; /* null unless asked for */
} cjmle_fit_result;

/* Sets the defaults. Pass sizeof(cjmle_fit_options) as size. */
int cjmle_fit_options_init(cjmle_fit_options *options, int32_t size);

/* Fits a model to compressed sparse rows laid out as for cjmle_score_batch, with responses from 0 to 63; here the
 * offsets may pass 2^31. result may be null. On failure *model and *result are null; otherwise free each. */
int cjmle_fit(int32_t people, int32_t item_count, const int64_t *offsets, const int32_t *items, const int8_t *responses,
              const cjmle_fit_options *options, const cjmle_model **model, const cjmle_fit_result **result);

/* Frees a result and all that it points to. Null is allowed; a pointer that is not a live result is an error. */
int cjmle_fit_result_free(const cjmle_fit_result *result);

#ifdef __cplusplus
}
#endif

#endif
