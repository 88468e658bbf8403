// Runs one part of the benchmarks, and prints its section of docs/results/benchmarks.md.
#include <stdlib.h>
#include <string.h>

#include "bench/bench.h"
#include "solve/options.h"

static const struct {
    const char *name;
    bool (*run)(bench_suite *suite, kiln_error *error);
} parts[] = {
    {"a", bench_same_qubo},     {"b", bench_sparse_graphs},
    {"c", bench_permutations},  {"d", bench_kernel},
    {"threads", bench_threads}, {"e", bench_hardware},
    {"f", bench_penalty_qubos}, {"g", bench_conditioned_qubos},
    {"array", bench_array},     {"array-quality", bench_array_quality},
};

// Times from different processors are never mixed.
static study_fingerprint processor(void) {
    char *text = study_read_file("/proc/cpuinfo");
    char *model = text ? strstr(text, "model name") : NULL;
    if (model) {
        model[strcspn(model, "\n")] = '\0';
    }
    study_fingerprint name = study_fingerprint_of_text(model ? model : "");
    free(text);
    return name;
}

static bool identify_solvers(bench_suite *suite, const char *library, kiln_error *error) {
    study_fingerprint script;
    study_fingerprint versions;
    if (!bench_fingerprint_file(BENCH_PEER_SCRIPT, &script, error) ||
        !bench_fingerprint_file(BENCH_PEER_VERSIONS, &versions, error)) {
        return false;
    }
    suite->peers = study_fingerprint_of_text(study_path("%s%s", script.text, versions.text).text);
    return bench_fingerprint_file(library, &suite->library, error);
}

static bool run(int count, char **words, kiln_error *error) {
    enum { PART = 1, DATA, RESULTS, LIBRARY, PYTHON, SCALE, INSTANCE };
    if (count != INSTANCE && count != INSTANCE + 1) {
        return kiln_fail(error, KILN_ERROR_INPUT,
                         "usage: bench PART DATA RESULTS LIBKILN PYTHON SCALE [INSTANCE]");
    }
    bench_suite suite = {
        .data = words[DATA],
        .folder = words[RESULTS],
        .only = words[INSTANCE],
        .processor = processor(),
        .link = {.python = words[PYTHON]},
        .document = {.stream = stdout},
    };
    if (!kiln_option_number(words[SCALE], &suite.scale) || suite.scale < 0.001 ||
        suite.scale > 1000) {
        return kiln_fail(error, KILN_ERROR_INPUT, "the scale is from 0.001 to 1000, not '%s'",
                         words[SCALE]);
    }
    for (size_t i = 0; i < KILN_COUNT(parts); i++) {
        if (strcmp(words[PART], parts[i].name) == 0) {
            bool done = identify_solvers(&suite, words[LIBRARY], error) &&
                        study_make_folder(study_path("%s/cells", suite.folder).text, error) &&
                        parts[i].run(&suite, error) && study_end(&suite.document, error);
            bench_dismiss_peers(&suite.link);
            return done;
        }
    }
    return kiln_fail(error, KILN_ERROR_INPUT,
                     "the parts are a to g, threads, array and array-quality, not '%s'",
                     words[PART]);
}

int main(int count, char **words) {
    kiln_error error = {0};
    if (!run(count, words, &error)) {
        fprintf(stderr, "bench: %s\n", error.message);
        return 2;
    }
    return 0;
}
