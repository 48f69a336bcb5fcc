/* Cjmle.Fast for C: item factor analysis, and scoring with a fitted model.
 *
 * - A function that can fail returns CJMLE_OK or an error code, and cjmle_last_error() says why.
 * - Text is UTF-8. Tables are stored row by row. Positions count from 0. NaN marks an empty value.
 * - Any function may be called from any thread, and a model may be shared between threads.
 * - Structures that the library allocates are read-only, and may gain members at their end: never copy one.
 * - The library cannot be unloaded. After fork(), a child of a process that has called it gets CJMLE_ERROR_FORKED.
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
    CJMLE_ERROR_INTERNAL = 4,  /* a fault in the library */
    CJMLE_ERROR_CANCELLED = 5, /* a monitor asked to stop */
    CJMLE_ERROR_FORKED = 6     /* this process was forked from one that had called the library */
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
    CJMLE_NO_ROTATION = 5,
    CJMLE_BIFACTOR = 6
};

enum cjmle_estimator { CJMLE_AUTO = 0, CJMLE_JOINT = 1, CJMLE_MARGINAL = 2 };

enum cjmle_item_prior { CJMLE_PRIOR_AUTO = 0, CJMLE_PRIOR_NONE = 1 };

enum cjmle_method { CJMLE_MAP = 0, CJMLE_ML = 1, CJMLE_EAP = 2, CJMLE_WLE = 3 };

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
    const double *population_mean;       /* [factors]: 0, but after an anchored fit that of its people */
    const double *population_covariance; /* [factors x factors]: the correlations, with the same exception */
    int32_t groups; /* 0 without groups; their three arrays are then null */
    int32_t terms;  /* of the latent regression; likewise */
    const char *const *group_names;  /* [groups] */
    const double *group_means;       /* [groups x factors], where every term is 0 */
    const double *group_covariances; /* [groups x factors x factors] */
    const char *const *term_names;   /* [terms]: "age", or "home=town" for a level */
    const double *coefficients;      /* [terms x factors] */
} cjmle_model;

/* Reads a model file. On failure *model is null. */
int cjmle_model_load(const char *path, const cjmle_model **model);

/* Writes a model file, replacing an earlier one in one step. */
int cjmle_model_save(const cjmle_model *model, const char *path);

/* Reads the bytes of a model file. On failure *model is null. */
int cjmle_model_from_memory(const void *bytes, int64_t size, const cjmle_model **model);

/* The bytes of the model's file. They are valid until the model is freed. */
int cjmle_model_to_memory(const cjmle_model *model, const void **bytes, int64_t *size);

/* The position of the item with exactly this name, or -1. */
int cjmle_model_find_item(const cjmle_model *model, const char *name, int32_t *item);

/* Frees a model and all that it points to. Null is allowed; a pointer that is not a live model is an error. */
int cjmle_model_free(const cjmle_model *model);

/* ---- What is known of people besides their responses ---- */

typedef struct cjmle_covariate {
    const char *name;
    const double *numbers;     /* [people] for a numeric covariate, else null */
    const char *const *levels; /* [people] for a categorical one, else null */
} cjmle_covariate;

/* Start from all zeros, and set what is known. */
typedef struct cjmle_people {
    const char *const *groups;        /* [people] or null */
    const char *group_column;         /* what the groups are, for the model file; null: "group" */
    const double *weights;            /* [people] or null: survey weights; only for a fit */
    const int32_t *counts;            /* [people] or null: the people that each row stands for; only for a fit */
    const cjmle_covariate *covariate; /* [covariates] */
    int32_t covariates;
} cjmle_people;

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

/* A model with groups or covariates needs them for CJMLE_MAP, CJMLE_EAP, the next item and plausible values, so these
 * three take them as `who`. With another model it may be null. */

/* As cjmle_score_batch. */
int cjmle_score_people(const cjmle_model *model, int32_t method, int32_t people, const int64_t *offsets, const int32_t *items,
                       const int8_t *responses, const cjmle_people *who, int32_t threads, double *scores,
                       double *standard_errors, int32_t *statuses);

/* As cjmle_next_item; who describes one person. */
int cjmle_next_item_for(const cjmle_model *model, int32_t count, const int32_t *items, const int8_t *responses,
                        const cjmle_people *who, int32_t *next);

/* From 1 to 1,000 draws from each person's posterior. values: [people x draws x factors]. */
int cjmle_plausible_values(const cjmle_model *model, int32_t people, const int64_t *offsets, const int32_t *items,
                           const int8_t *responses, const cjmle_people *who, int32_t draws, int64_t seed, int32_t threads,
                           double *values);

/* ---- Fitting ---- */

/* Fill it with cjmle_fit_options_init, then set factors and whatever else is wanted. */
typedef struct cjmle_fit_options {
    int32_t size;       /* set by cjmle_fit_options_init; lets later releases add members */
    int32_t factors;    /* may stay 0 with anchors or rasch */
    int32_t link;       /* enum cjmle_link */
    int32_t item_model; /* enum cjmle_item_model */
    int32_t rotation;   /* enum cjmle_rotation */
    int32_t refine;     /* not 0: marginal, with tolerance and max_sweeps applied to its joint start */
    int32_t diagnose;   /* not 0: fill the result's diagnostics */
    int32_t l1_folds;   /* not 0: choose l1 by cross-validation with this many folds */
    int32_t max_sweeps;
    int32_t threads;    /* 0: one on each core. The result does not depend on it */
    int64_t seed;
    double bound;       /* NaN: 5 sqrt(factors) for a joint fit, and none for a marginal one */
    double tolerance;   /* NaN: the default stopping rule */
    double l1;          /* NaN: no penalty */
    const char *const *item_names;   /* [items]; null: item1, item2, ... */
    const double *lower_asymptotes;  /* [items] or null */
    const double *upper_asymptotes;  /* [items] or null */
    const uint8_t *pattern;          /* [items x factors] or null; a 0 fixes that loading at 0 */
    const char *const *factor_names; /* [factors] or null; only with a pattern */
    const double *target;            /* [items x factors], NaN in free cells; only with CJMLE_TARGET */
    const cjmle_model *anchors;      /* or null; items named as in this model keep its parameters */
    int32_t estimator;  /* enum cjmle_estimator. With CJMLE_AUTO, a tolerance or another max_sweeps means joint, and
                           so do options of the size that ends before this member */
    int32_t item_prior; /* enum cjmle_item_prior */
    const cjmle_people *who;     /* or null */
    const char *reference_group; /* null: the first in natural order */
    double dif_rate;             /* NaN: no tests of item bias; otherwise their false discovery rate, such as 0.05 */
    int32_t rasch;            /* not 0: one slope for all items */
    int32_t uncorrelated;     /* not 0: a pattern's factors are uncorrelated, as a bifactor pattern's always are */
    int32_t estimate_lower;   /* not 0: estimate each item's lower asymptote */
    int32_t diagnose_in_full; /* not 0: as diagnose, with M2 and S-X2 even where they are slow */
} cjmle_fit_options;

typedef struct cjmle_residual_pair {
    int32_t first; /* two items */
    int32_t second;
    double correlation;
    int64_t people;
} cjmle_residual_pair;

/* With 0 degrees of freedom there is no test, and its numbers are NaN. */
typedef struct cjmle_test {
    double statistic; /* chi-square */
    double p;
    int32_t degrees_of_freedom;
} cjmle_test;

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
    const double *correlation_errors; /* [factors x factors]; NaN unless a marginal fit estimated them */
    const double *group_mean_errors;       /* as the model's group_means; NaN for what sets the scale */
    const double *group_covariance_errors; /* as its group_covariances */
    const double *coefficient_errors;      /* as its coefficients */
    const double *lower_errors; /* [items]; NaN unless the lower asymptotes were estimated */
    const double *item_rmsd;    /* [items] */
    const cjmle_test *item_sx2; /* [items] */
    cjmle_test m2;              /* C2 for rating scales */
    const char *m2_omission;    /* why there is no M2, or null */
    double rmsea;
    double rmsea_low;           /* its 90% interval */
    double rmsea_high;
    double srmsr;
    double cfi;
    double tli;
} cjmle_diagnostics;

/* One item's test for bias. Its numbers are NaN, and its group -1, if it has no test. */
typedef struct cjmle_dif_item {
    double statistic; /* chi-square */
    double p;
    double adjusted_p;
    double effect;    /* in score points, of this group against the reference */
    double unsigned_effect;
    int32_t group;    /* the one that differs most, as a position in the model's group_names */
    int32_t degrees_of_freedom;
    int32_t flagged;
    int32_t is_anchor;
} cjmle_dif_item;

typedef struct cjmle_fit_result {
    double log_likelihood;
    double l1; /* the penalty that applied, or NaN */
    int32_t sweeps;
    int32_t converged; /* 0 if max_sweeps ended the fit, or it stalled */
    int32_t warnings;
    const char *const *warning;           /* [warnings] */
    const double *scores;                 /* [people x factors]; NaN for a person with no response */
    const double *standardized_loadings;  /* [items x factors] */
    const cjmle_diagnostics *diagnostics; /* null unless asked for */
    int32_t estimator;                    /* CJMLE_JOINT or CJMLE_MARGINAL */
    int32_t parameters;                   /* this and all after the reason are 0 or NaN for a joint fit */
    const char *estimator_reason;
    double marginal_log_likelihood;
    double monte_carlo_error;             /* NaN unless the integrals were sampled */
    double aic;
    double bic;
    int32_t rounds;
    int32_t items_with_prior;
    const cjmle_dif_item *const *dif;     /* [items]; null without a dif_rate */
    double omega_hierarchical;            /* these three are NaN without a bifactor pattern or rotation */
    double omega_total;
    double explained_common_variance;
    const char *const *warning_code;      /* [warnings]: a stable name for each, such as "on-bound" */
} cjmle_fit_result;

/* Sets the defaults. Pass sizeof(cjmle_fit_options) as size. */
int cjmle_fit_options_init(cjmle_fit_options *options, int32_t size);

/* Fits a model to compressed sparse rows laid out as for cjmle_score_batch, with responses from 0 to 63; here the
 * offsets may pass 2^31. result may be null. On failure *model and *result are null; otherwise free each. */
int cjmle_fit(int32_t people, int32_t item_count, const int64_t *offsets, const int32_t *items, const int8_t *responses,
              const cjmle_fit_options *options, const cjmle_model **model, const cjmle_fit_result **result);

/* Frees a result and all that it points to. Null is allowed; a pointer that is not a live result is an error. */
int cjmle_fit_result_free(const cjmle_fit_result *result);

/* ---- All that the command does ----
 * cjmle_run takes named arguments and gives named results, both as trees of values. docs/c-library.md has the names. */

enum cjmle_kind {
    CJMLE_NOTHING = 0, /* as an argument, the same as leaving it out */
    CJMLE_RECORD = 1,  /* data: [rows] of cjmle_value, each with a name */
    CJMLE_LIST = 2,    /* the same, but names are optional */
    CJMLE_TABLE = 3,   /* a record whose members are columns of one length */
    CJMLE_BYTES = 4,   /* data: [rows] bytes */
    CJMLE_TEXT = 5,    /* This and all below are elements of an array. const char *; null is empty */
    CJMLE_FLAG = 6,    /* uint8_t, 0 or 1 */
    CJMLE_INT8 = 7,
    CJMLE_UINT8 = 8,
    CJMLE_INT16 = 9,
    CJMLE_UINT16 = 10,
    CJMLE_INT32 = 11,  /* INT32_MIN is empty */
    CJMLE_UINT32 = 12,
    CJMLE_INT64 = 13,
    CJMLE_FLOAT32 = 14,
    CJMLE_FLOAT64 = 15
};

/* Unlike the other structures this one never grows, so that it can stand in arrays. Start from all zeros.
 * The library reads an argument's data where they lie, and keeps no pointer to them after the call. */
typedef struct cjmle_value {
    const char *name;
    const void *data;
    int32_t kind;          /* enum cjmle_kind */
    int32_t rank;          /* of an array: 0 for one element, 1 for [rows], 2 for [rows x columns] */
    int64_t rows;          /* 1 at rank 0 */
    int64_t columns;       /* only at rank 2 */
    int64_t row_stride;    /* Bytes from one row or column to the next. Both 0: no gaps, row by row, as in all results */
    int64_t column_stride;
} cjmle_value;

typedef struct cjmle_progress {
    const char *phase; /* such as "read", "select", "start", "optimize", "marginal", "rotate" or "diagnose" */
    const char *text;  /* a line to show */
    int32_t step;
    int32_t expected_steps; /* 0 if unknown */
    double log_likelihood;  /* NaN if unknown */
} cjmle_progress;

/* Called on the caller's own thread, about ten times a second. Return anything but 0 to stop the work. */
typedef int (*cjmle_monitor)(const cjmle_progress *progress, void *context);

/* Runs a verb, such as "fit". arguments: [count], each with a name. monitor may be null.
 * *result is a record, and null on failure. */
int cjmle_run(const char *verb, const cjmle_value *arguments, int32_t count, cjmle_monitor monitor, void *context,
              const cjmle_value **result);

/* The member of a record or table with this name, or null. Null is allowed. */
const cjmle_value *cjmle_member(const cjmle_value *record, const char *name);

/* Frees a result of cjmle_run and all that it points to. Null is allowed; a pointer that is not a live result is an error. */
int cjmle_value_free(const cjmle_value *result);

#ifdef __cplusplus
}
#endif

#endif
