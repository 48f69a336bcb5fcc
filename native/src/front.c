/* libcjmle.so: hands each call to libcjmle_core.so, which exists in one build for each instruction set.
 * The loader picks among those only for a library that it looks up by name. Going through this one makes it do so
 * even when a program, as Python's do, opens the library by its path. */
#include "cjmle.h"

#define FORWARD(name)                                                                \
    extern __typeof__(cjmle_##name) cjmle_core_##name;                               \
    static __typeof__(cjmle_##name) *find_##name(void) { return cjmle_core_##name; } \
    __typeof__(cjmle_##name) cjmle_##name __attribute__((ifunc("find_" #name)));

FORWARD(last_error)
FORWARD(version)
FORWARD(kernel)
FORWARD(model_load)
FORWARD(model_save)
FORWARD(model_find_item)
FORWARD(model_free)
FORWARD(score)
FORWARD(score_batch)
FORWARD(probabilities)
FORWARD(next_item)
FORWARD(score_people)
FORWARD(next_item_for)
FORWARD(plausible_values)
FORWARD(fit_options_init)
FORWARD(fit)
FORWARD(fit_result_free)
