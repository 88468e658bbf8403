// The benchmarks of docs/results/benchmarks.md. Each part measures cells, which are kept on disk,
// and writes one section of that page.
#ifndef KILN_BENCH_H
#define KILN_BENCH_H

#include <sys/types.h>

#include "study/document.h"
#include "study/files.h"
#include "study/fingerprint.h"

#define BENCH_PEER_SCRIPT "tests/bench/peers.py"
#define BENCH_PEER_VERSIONS "tests/bench/requirements.txt"
#define BENCH_DATA_ADVICE                                                                          \
    "set DATA to a folder of instances; docs/results/benchmarks.md says how to fill it"

// The peers' process, which starts when a cell first needs it.
typedef struct {
    const char *python;
    pid_t process;
    FILE *requests;
    FILE *answers;
    study_fingerprint loaded;
    int64_t loaded_reward;
} bench_peer_link;

void bench_dismiss_peers(bench_peer_link *link);

typedef struct {
    const char *data;   // the folder of instances
    const char *folder; // of the results
    const char *only;   // an instance's name, or NULL for all
    double scale;       // multiplies every time allowed
    study_fingerprint processor;
    study_fingerprint library; // of the build of Kiln under test
    study_fingerprint peers;
    bench_peer_link link;
    study_document document;
} bench_suite;

bool bench_same_qubo(bench_suite *suite, kiln_error *error);
bool bench_sparse_graphs(bench_suite *suite, kiln_error *error);
bool bench_permutations(bench_suite *suite, kiln_error *error);
bool bench_penalty_qubos(bench_suite *suite, kiln_error *error);
bool bench_conditioned_qubos(bench_suite *suite, kiln_error *error);
bool bench_kernel(bench_suite *suite, kiln_error *error);
bool bench_threads(bench_suite *suite, kiln_error *error);
bool bench_hardware(bench_suite *suite, kiln_error *error);

// The parts of docs/results/array.md.
bool bench_array(bench_suite *suite, kiln_error *error);
bool bench_array_quality(bench_suite *suite, kiln_error *error);

// `file` is FOLDER/NAME, and is looked for in the data with and without its folder. An instance
// that the benchmark makes itself lies among the results instead.
#define BENCH_MADE "made/"
bool bench_has(const bench_suite *suite, const char *file);
kiln_problem *bench_read(const bench_suite *suite, const char *file, const char *format,
                         kiln_error *error);

// Adds its measurements to `cell`.
typedef bool bench_measure_fn(const void *context, cJSON *cell, kiln_error *error);

// The stored cell, or else a newly measured one. `key` names all that decides its content.
cJSON *bench_cell(const bench_suite *suite, const char *key, bench_measure_fn *measure,
                  const void *context, kiln_error *error);
double bench_number(const cJSON *cell, const char *name);

bool bench_fingerprint_file(const char *path, study_fingerprint *fingerprint, kiln_error *error);

// Empty if the variable is not set.
const char *bench_environment(const char *name);

// Begins a table; `headings` are separated by bars.
void bench_headings(study_document *page, const char *headings);

// Of this process, all threads together.
double bench_cpu_seconds(void);

// Two significant figures: "0.031", "4.2", "1,500".
study_phrase bench_figure(double value);

// The same with a unit: "420 µs", "1.3 s".
study_phrase bench_time(double seconds);
double bench_time_unit(double seconds);

#endif
