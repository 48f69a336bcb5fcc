/* The library as a guest in a process: first calls, signals, a limit on address space, and fork.
 * Usage: host_test DATA_FILE... */
#define _GNU_SOURCE
#include <pthread.h>
#include <signal.h>
#include <stdatomic.h>
#include <stdlib.h>
#include <sys/mman.h>
#include <sys/resource.h>
#include <sys/wait.h>
#include <unistd.h>

#include "expect.h"

enum { PEOPLE = 2000, ITEMS = 20, CELLS = PEOPLE * ITEMS, THREADS = 8, FORKS = 40, PATIENCE_SECONDS = 60 };

static int64_t offsets[PEOPLE + 1];
static int32_t items[CELLS];
static int8_t responses[CELLS];
static char **files;
static const cjmle_model *inherited_model;
static const cjmle_fit_result *inherited_result;
static const cjmle_value *inherited_value;
static atomic_bool enough;

static void simulate(void)
{
    for (int person = 0, at = 0; person < PEOPLE; offsets[++person] = at) {
        int ability = 10 + rand() % 80;
        for (int item = 0; item < ITEMS; item++, at++)
            items[at] = item, responses[at] = rand() % 100 < ability;
    }
}

static int fit(const cjmle_model **model, const cjmle_fit_result **result)
{
    cjmle_fit_options options = {0};
    cjmle_fit_options_init(&options, sizeof options);
    options.factors = 1, options.threads = 2;
    return cjmle_fit(PEOPLE, ITEMS, offsets, items, responses, &options, model, result);
}

static void it_fits(void)
{
    const cjmle_model *model;
    OK(fit(&model, NULL));
    OK(cjmle_model_free(model));
}

/* The child leaves through exit(), which runs the handlers of every loaded library. One that hangs is killed. */
static int in_a_child(void (*test)(void))
{
    int status;
    pid_t child = fork();
    if (child == 0) {
        failures = 0;
        alarm(PATIENCE_SECONDS);
        test();
        exit(failures ? EXIT_FAILURE : EXIT_SUCCESS);
    }
    return child > 0 && waitpid(child, &status, 0) == child ? status : -1;
}

static void *ask_for_the_kernel(void *unused)
{
    const char *kernel = NULL;
    (void)unused;
    return cjmle_kernel(&kernel) == CJMLE_OK ? (void *)kernel : NULL;
}

static void first_calls_may_race(void)
{
    pthread_t threads[THREADS];
    void *kernel;
    for (int at = 0; at < THREADS; at++)
        EXPECT(!pthread_create(&threads[at], NULL, ask_for_the_kernel, NULL));
    for (int at = 0; at < THREADS; at++)
        EXPECT(!pthread_join(threads[at], &kernel) && kernel);
}

static void leave_free_of_4_gigabytes(size_t megabytes)
{
    struct rlimit limit = {(rlim_t)4 << 30, (rlim_t)4 << 30};
    EXPECT(!setrlimit(RLIMIT_AS, &limit));
    EXPECT(mmap(NULL, limit.rlim_cur - (megabytes << 20), PROT_NONE, MAP_PRIVATE | MAP_ANONYMOUS, -1, 0) != MAP_FAILED);
}

static void it_fits_under_a_limit(void) { leave_free_of_4_gigabytes(4000), it_fits(); }

static void it_fits_under_a_limit_that_is_mostly_used(void)
{
    leave_free_of_4_gigabytes(1000);
    it_fits();
    EXPECT(!getenv("DOTNET_GCRegionRange"));
}

static void too_little_address_space_is_an_error(void)
{
    const cjmle_model *model;
    leave_free_of_4_gigabytes(100);
    EXPECT(fit(&model, NULL) == CJMLE_ERROR_MEMORY && strstr(cjmle_last_error(), "ulimit -v"));
}

static void leave(int number) { _exit(number == SIGSEGV && !failures ? EXIT_SUCCESS : EXIT_FAILURE); }

/* The runtime needs three signals, and passes on those that are not its own. */
static void signals_stay_the_hosts(void)
{
    struct sigaction before[NSIG] = {0}, after;
    signal(SIGINT, leave), signal(SIGPIPE, leave), signal(SIGSEGV, leave);
    for (int number = 1; number < NSIG; number++)
        sigaction(number, NULL, &before[number]);
    it_fits();
    for (char **file = files; *file; file++) {
        const cjmle_value *result, arguments[] = {
            {.name = "data", .kind = CJMLE_TEXT, .rows = 1, .data = file},
            {.name = "factors", .kind = CJMLE_INT32, .rows = 1, .data = &(int32_t){1}}};
        OK(cjmle_run("fit", arguments, 2, NULL, NULL, &result));
        OK(cjmle_value_free(result));
    }
    for (int number = 1; number < NSIG; number++) {
        if (number != SIGSEGV && number != SIGFPE && number != SIGRTMIN && !sigaction(number, NULL, &after))
            EXPECT(after.sa_handler == before[number].sa_handler);
    }
    raise(SIGSEGV);
    EXPECT(!"the host's handler ran");
}

static void calls_are_refused(void)
{
    const cjmle_model *model = inherited_model;
    const cjmle_fit_result *result = inherited_result;
    const cjmle_value *value = inherited_value;
    const void *bytes = items;
    int64_t size = 1;
    double score;
    EXPECT(fit(&model, &result) == CJMLE_ERROR_FORKED && !model && !result && strstr(cjmle_last_error(), "forked"));
    EXPECT(cjmle_run("info", NULL, 0, NULL, NULL, &value) == CJMLE_ERROR_FORKED && !value);
    EXPECT(cjmle_model_to_memory(inherited_model, &bytes, &size) == CJMLE_ERROR_FORKED && !bytes && !size);
    EXPECT(cjmle_score(inherited_model, CJMLE_MAP, ITEMS, items, responses, &score, NULL, NULL) == CJMLE_ERROR_FORKED);
    EXPECT(strchr(cjmle_version(), '.') && inherited_model->items == ITEMS && cjmle_member(inherited_value, "notes"));
    OK(cjmle_model_free(inherited_model));
    OK(cjmle_fit_result_free(inherited_result));
    OK(cjmle_value_free(inherited_value));
}

static void calls_are_refused_in_a_grandchild(void) { EXPECT(in_a_child(calls_are_refused) == 0); }

static void *keep_fitting(void *unused)
{
    while (!enough)
        it_fits();
    return unused;
}

static void a_child_of_a_busy_parent_is_refused_and_exits(void)
{
    pthread_t busy;
    OK(fit(&inherited_model, &inherited_result));
    OK(cjmle_run("info", NULL, 0, NULL, NULL, &inherited_value));
    EXPECT(in_a_child(calls_are_refused_in_a_grandchild) == 0);
    EXPECT(!pthread_create(&busy, NULL, keep_fitting, NULL));
    for (int round = 0; round < FORKS && !failures; round++)
        EXPECT(in_a_child(calls_are_refused) == 0);
    enough = 1;
    EXPECT(!pthread_join(busy, NULL));
    OK(cjmle_model_free(inherited_model));
}

int main(int argc, char **argv)
{
    if (argc < 1)
        return 2;
    files = argv + 1;
    simulate();

    /* These two do not load the core, so each child below makes its own first call. */
    EXPECT(*cjmle_version() && !*cjmle_last_error());
    EXPECT(in_a_child(first_calls_may_race) == 0);
    EXPECT(in_a_child(it_fits_under_a_limit) == 0);
    EXPECT(in_a_child(it_fits_under_a_limit_that_is_mostly_used) == 0);
    EXPECT(in_a_child(too_little_address_space_is_an_error) == 0);
    EXPECT(in_a_child(signals_stay_the_hosts) == 0);
    a_child_of_a_busy_parent_is_refused_and_exits();
    return failures ? EXIT_FAILURE : EXIT_SUCCESS;
}
