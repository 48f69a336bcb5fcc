/* A core that only says which build it is, so that the choice among builds can be tested without compiling them.
 * Compile it with BUILD and CJMLE_VERSION defined as strings. */
const char *cjmle_core_version(void) { return CJMLE_VERSION; }

const char *cjmle_core_last_error(void) { return ""; }

int cjmle_core_kernel(const char **name)
{
    *name = BUILD;
    return 0;
}

#define PRESENT(name) void cjmle_core_##name(void) {}
PRESENT(model_load) PRESENT(model_save) PRESENT(model_from_memory) PRESENT(model_to_memory) PRESENT(model_find_item)
PRESENT(model_free) PRESENT(score) PRESENT(score_batch) PRESENT(probabilities) PRESENT(next_item) PRESENT(score_people)
PRESENT(next_item_for) PRESENT(plausible_values) PRESENT(fit_options_init) PRESENT(fit) PRESENT(fit_result_free)
PRESENT(run) PRESENT(value_free)
