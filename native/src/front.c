/* The library that programs link to. At the first call it loads the best build of the core that lies beside it, and
 * from then on it hands each call over. It also keeps a forked child out of the core, whose threads are gone there. */
#define _GNU_SOURCE /* for dladdr */
#include <stdatomic.h>
#include <stdbool.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include "cjmle.h"

/* ---- The builds, and which of them this processor runs ---- */

#ifdef __x86_64__
#include <cpuid.h>

static const char *const builds[] = {"x86-64-v4", "x86-64-v3", "x86-64"};

static bool has(unsigned bits, unsigned wanted) { return (bits & wanted) == wanted; }

/* The levels are those of the x86-64 psABI. */
static size_t best_build(void)
{
    enum { V4, V3, BASE };
    enum { SAVES_YMM = 0x06, SAVES_ZMM = 0xE6 };
    unsigned basic, extended, structured, saved, a, b, c, d;
    if (!__get_cpuid(1, &a, &b, &basic, &d) || !__get_cpuid(0x80000001, &a, &b, &extended, &d)
        || !__get_cpuid_count(7, 0, &a, &structured, &c, &d)
        || !has(basic, bit_SSE3 | bit_SSSE3 | bit_SSE4_1 | bit_SSE4_2 | bit_POPCNT | bit_CMPXCHG16B)
        || !has(basic, bit_AVX | bit_FMA | bit_F16C | bit_MOVBE | bit_OSXSAVE)
        || !has(extended, bit_LAHF_LM | bit_LZCNT) || !has(structured, bit_AVX2 | bit_BMI | bit_BMI2))
        return BASE;

    /* Wide registers are of use only if the system saves them when it switches threads. */
    __asm__ volatile("xgetbv" : "=a"(saved), "=d"(d) : "c"(0));
    if (has(saved, SAVES_ZMM)
        && has(structured, bit_AVX512F | bit_AVX512BW | bit_AVX512CD | bit_AVX512DQ | bit_AVX512VL))
        return V4;
    return has(saved, SAVES_YMM) ? V3 : BASE;
}
#elif defined __aarch64__
static const char *const builds[] = {"arm64"};

static size_t best_build(void) { return 0; }
#else
#error The core is built only for x86-64 and arm64.
#endif

/* ---- State ---- */

#define CORE_FUNCTIONS(X) \
    X(last_error) X(version) X(kernel) X(model_load) X(model_save) X(model_from_memory) X(model_to_memory) \
    X(model_find_item) X(model_free) X(score) X(score_batch) X(probabilities) X(next_item) X(score_people) \
    X(next_item_for) X(plausible_values) X(fit_options_init) X(fit) X(fit_result_free) X(run) X(value_free)

#define DECLARE(name) __typeof__(cjmle_##name) *name;
static struct { CORE_FUNCTIONS(DECLARE) } core;

enum state { UNUSED, LOADING, READY, NO_CORE, NO_ROOM, FORKED };
static _Atomic enum state state;

static char why_no_core[4096];
static _Thread_local const char *refusal;

static void explain(const char *text)
{
    size_t used = strlen(why_no_core);
    snprintf(why_no_core + used, sizeof why_no_core - used, "%s", text);
}

static void load(void);

/* ---- What differs between systems ---- */

typedef void (*function)(void);

#ifdef _WIN32
#include <windows.h>

static void *open_build(const char *build)
{
    enum { LONGEST_PATH = 32768, LONGEST_NAME = 64 };
    static wchar_t path[LONGEST_PATH + LONGEST_NAME];
    HMODULE self, library = NULL;
    char text[2048];
    if (GetModuleHandleExW(GET_MODULE_HANDLE_EX_FLAG_FROM_ADDRESS | GET_MODULE_HANDLE_EX_FLAG_PIN, path, &self)
        && GetModuleFileNameW(self, path, LONGEST_PATH) && wcsrchr(path, L'\\')) {
        snprintf(text, sizeof text, "cjmle_core-%s.dll", build);
        MultiByteToWideChar(CP_UTF8, 0, text, -1, wcsrchr(path, L'\\') + 1, LONGEST_NAME);
        library = LoadLibraryExW(path, NULL, LOAD_WITH_ALTERED_SEARCH_PATH);
    }
    if (!library) {
        unsigned long code = GetLastError();
        if (WideCharToMultiByte(CP_UTF8, 0, path, -1, text, sizeof text, NULL, NULL))
            explain(text);
        snprintf(text, sizeof text, ": Windows error %lu", code);
        explain(text);
    }
    return library;
}

static function find(void *library, const char *name) { return (function)GetProcAddress(library, name); }

static bool size_heap(void) { return true; }

static const char *start_core(void) { return core.version(); }

static BOOL CALLBACK load_for_windows(PINIT_ONCE once, void *parameter, void **context)
{
    (void)once, (void)parameter, (void)context;
    load();
    return TRUE;
}

static void load_once(void)
{
    static INIT_ONCE once = INIT_ONCE_STATIC_INIT;
    InitOnceExecuteOnce(&once, load_for_windows, NULL, NULL);
}
#else
#include <dlfcn.h>
#include <limits.h>
#include <pthread.h>
#include <signal.h>
#include <sys/mman.h>
#include <sys/resource.h>

#ifdef __APPLE__
#define EXTENSION "dylib"
#else
#define EXTENSION "so"
#endif

#define HEAP_VARIABLE "DOTNET_GCRegionRange"
enum { LEAST_ROOM = 384 << 20, HEAP_STEP = 32 << 20 };

static char own_path[PATH_MAX];
static size_t heap_bytes; /* 0: the runtime's choice */

static void enter_child(void)
{
    if (state == LOADING || state == READY)
        state = FORKED;
}

/* The path may be relative, so it is settled before the program can change its directory. */
__attribute__((constructor)) static void prepare(void)
{
    Dl_info self;
    if (!dladdr(own_path, &self) || !realpath(self.dli_fname, own_path))
        own_path[0] = 0;
    pthread_atfork(NULL, NULL, enter_child);
}

static void *open_build(const char *build)
{
    const char *name = strrchr(own_path, '/');
    if (!name) {
        explain("the library could not find its own file");
        return NULL;
    }
    char path[PATH_MAX + 64];
    snprintf(path, sizeof path, "%.*s/libcjmle_core-%s." EXTENSION, (int)(name - own_path), own_path, build);
    void *library = dlopen(path, RTLD_NOW | RTLD_LOCAL);
    if (!library)
        explain(dlerror());
    return library;
}

static function find(void *library, const char *name) { return (function)dlsym(library, name); }

/* Under a limit on address space the core's runtime reserves half of the limit for its heap, and ends the process if
 * that much is not free. So a host that has used much of it gets a smaller heap. */
static bool size_heap(void)
{
    struct rlimit limit;
    if (getrlimit(RLIMIT_AS, &limit) || limit.rlim_cur == RLIM_INFINITY)
        return true;
    size_t ample = limit.rlim_cur / 4 * 3;
    for (size_t room = ample; room >= LEAST_ROOM; room -= room / 8) {
        void *trial = mmap(NULL, room, PROT_NONE, MAP_PRIVATE | MAP_ANONYMOUS, -1, 0);
        if (trial != MAP_FAILED) {
            munmap(trial, room);
            heap_bytes = room == ample ? 0 : room / 3 * 2 / HEAP_STEP * HEAP_STEP;
            return true;
        }
    }
    return false;
}

/* The runtime starts at its first call, and has the whole process ignore SIGPIPE. That is the host's to say. */
static const char *start_core(void)
{
    char hexadecimal[32];
    snprintf(hexadecimal, sizeof hexadecimal, "%zx", heap_bytes);
    bool sized = heap_bytes && !getenv(HEAP_VARIABLE) && !setenv(HEAP_VARIABLE, hexadecimal, 0);
    struct sigaction hosts;
    sigaction(SIGPIPE, NULL, &hosts);
    const char *version = core.version();
    sigaction(SIGPIPE, &hosts, NULL);
    if (sized)
        unsetenv(HEAP_VARIABLE);
    return version;
}

static void load_once(void)
{
    static pthread_once_t once = PTHREAD_ONCE_INIT;
    pthread_once(&once, load);
}
#endif

/* ---- Loading ---- */

static bool try_build(const char *build)
{
    void *library = open_build(build);
    if (!library)
        return false;
    bool whole = true;
#define FIND(name) whole &= (core.name = (__typeof__(core.name))find(library, "cjmle_core_" #name)) != NULL;
    CORE_FUNCTIONS(FIND)
    if (whole && !strcmp(start_core(), CJMLE_VERSION))
        return true;
    explain(build);
    explain(": this build is not of release " CJMLE_VERSION);
    return false;
}

static void load(void)
{
    if (!size_heap()) {
        state = NO_ROOM;
        return;
    }
    explain("No build of the library's core could be loaded for this processor. Copy the lib folder whole. Tried:");
    for (size_t at = best_build(); at < sizeof builds / sizeof *builds; at++) {
        explain("\n  ");
        if (try_build(builds[at])) {
            state = READY;
            return;
        }
    }
    state = NO_CORE;
}

/* Loads the core if that is still to do. Returns CJMLE_OK if the call may go to it. */
__attribute__((cold, noinline)) static int admit_slowly(void)
{
    enum state unused = UNUSED;
    atomic_compare_exchange_strong(&state, &unused, LOADING);
    if (state == LOADING)
        load_once();
    switch (state) {
    case READY:
        return CJMLE_OK;
    case NO_ROOM:
        refusal = "Too little address space is left for the library to start. Raise the limit (ulimit -v).";
        return CJMLE_ERROR_MEMORY;
    case FORKED:
        refusal = "This process was forked from one that had already used the library, whose threads do not survive "
                  "a fork. Start workers as new processes, or fork before the first call.";
        return CJMLE_ERROR_FORKED;
    default:
        refusal = why_no_core;
        return CJMLE_ERROR_INTERNAL;
    }
}

static int admit(void) { return state == READY ? CJMLE_OK : admit_slowly(); }

/* ---- The header's functions ---- */

#define FORWARD(name, ...) \
    int refused = admit(); \
    return refused ? refused : core.name(__VA_ARGS__)

#define CLEAR(output) ((output) ? (void)(*(output) = 0) : (void)0)

/* A child frees what it inherited, often in a finalizer that can take no error. */
#define FREE(name, pointer) \
    if (!(pointer) || state == FORKED) \
        return CJMLE_OK; \
    FORWARD(name, pointer)

const char *cjmle_last_error(void) { return state == READY ? core.last_error() : refusal ? refusal : ""; }

const char *cjmle_version(void) { return CJMLE_VERSION; }

int cjmle_kernel(const char **name) { FORWARD(kernel, name); }

int cjmle_model_load(const char *path, const cjmle_model **model)
{
    CLEAR(model);
    FORWARD(model_load, path, model);
}

int cjmle_model_save(const cjmle_model *model, const char *path) { FORWARD(model_save, model, path); }

int cjmle_model_from_memory(const void *bytes, int64_t size, const cjmle_model **model)
{
    CLEAR(model);
    FORWARD(model_from_memory, bytes, size, model);
}

int cjmle_model_to_memory(const cjmle_model *model, const void **bytes, int64_t *size)
{
    CLEAR(bytes), CLEAR(size);
    FORWARD(model_to_memory, model, bytes, size);
}

int cjmle_model_find_item(const cjmle_model *model, const char *name, int32_t *item)
{
    FORWARD(model_find_item, model, name, item);
}

int cjmle_model_free(const cjmle_model *model) { FREE(model_free, model); }

int cjmle_score(const cjmle_model *model, int32_t method, int32_t count, const int32_t *items, const int8_t *responses,
                double *scores, double *standard_errors, int32_t *status)
{
    FORWARD(score, model, method, count, items, responses, scores, standard_errors, status);
}

int cjmle_score_batch(const cjmle_model *model, int32_t method, int32_t people, const int64_t *offsets,
                      const int32_t *items, const int8_t *responses, int32_t threads, double *scores,
                      double *standard_errors, int32_t *statuses)
{
    FORWARD(score_batch, model, method, people, offsets, items, responses, threads, scores, standard_errors, statuses);
}

int cjmle_probabilities(const cjmle_model *model, int32_t item, const double *scores, int32_t capacity,
                        double *probabilities)
{
    FORWARD(probabilities, model, item, scores, capacity, probabilities);
}

int cjmle_next_item(const cjmle_model *model, int32_t count, const int32_t *items, const int8_t *responses,
                    int32_t *next)
{
    FORWARD(next_item, model, count, items, responses, next);
}

int cjmle_score_people(const cjmle_model *model, int32_t method, int32_t people, const int64_t *offsets,
                       const int32_t *items, const int8_t *responses, const cjmle_people *who, int32_t threads,
                       double *scores, double *standard_errors, int32_t *statuses)
{
    FORWARD(score_people, model, method, people, offsets, items, responses, who, threads, scores, standard_errors,
            statuses);
}

int cjmle_next_item_for(const cjmle_model *model, int32_t count, const int32_t *items, const int8_t *responses,
                        const cjmle_people *who, int32_t *next)
{
    FORWARD(next_item_for, model, count, items, responses, who, next);
}

int cjmle_plausible_values(const cjmle_model *model, int32_t people, const int64_t *offsets, const int32_t *items,
                           const int8_t *responses, const cjmle_people *who, int32_t draws, int64_t seed,
                           int32_t threads, double *values)
{
    FORWARD(plausible_values, model, people, offsets, items, responses, who, draws, seed, threads, values);
}

int cjmle_fit_options_init(cjmle_fit_options *options, int32_t size) { FORWARD(fit_options_init, options, size); }

int cjmle_fit(int32_t people, int32_t item_count, const int64_t *offsets, const int32_t *items, const int8_t *responses,
              const cjmle_fit_options *options, const cjmle_model **model, const cjmle_fit_result **result)
{
    CLEAR(model), CLEAR(result);
    FORWARD(fit, people, item_count, offsets, items, responses, options, model, result);
}

int cjmle_fit_result_free(const cjmle_fit_result *result) { FREE(fit_result_free, result); }

int cjmle_run(const char *verb, const cjmle_value *arguments, int32_t count, cjmle_monitor monitor, void *context,
              const cjmle_value **result)
{
    CLEAR(result);
    FORWARD(run, verb, arguments, count, monitor, context, result);
}

const cjmle_value *cjmle_member(const cjmle_value *record, const char *name)
{
    if (!record || !name || !record->data || (record->kind != CJMLE_RECORD && record->kind != CJMLE_TABLE))
        return NULL;
    const cjmle_value *members = record->data;
    for (int64_t at = 0; at < record->rows; at++) {
        if (members[at].name && !strcmp(members[at].name, name))
            return &members[at];
    }
    return NULL;
}

int cjmle_value_free(const cjmle_value *result) { FREE(value_free, result); }
