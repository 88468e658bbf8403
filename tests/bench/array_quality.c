// The array's answers beside those of the single-flip engine, on the QAPs that fit the ULX3S.
#include <math.h>

#include "bench/race.h"
#include "study/statistics.h"

enum { PAPER_RUNS = 48, AUTO_RUNS = 32 };

static const bench_instance instances[] = {
    {.file = "qaplib/had12.dat", .best_known = 1652},
    {.file = "qaplib/had14.dat", .best_known = 2724},
    {.file = "qaplib/had16.dat", .best_known = 3720},
    {.file = "qaplib/rou12.dat", .best_known = 235528},
    {.file = "qaplib/rou15.dat", .best_known = 354210},
    {.file = "qaplib/nug12.dat", .best_known = 578},
    {.file = "qaplib/chr12a.dat", .best_known = 9552},
    {.file = "qaplib/tai12b.dat", .best_known = 39464925},
    {.file = "qaplib/dre15.qap", .best_known = 306},
    {.file = "qaplib/esc16a.dat", .best_known = 68},
    {.file = "tsplib/ulysses16.tsp", .best_known = 6859},
};

// The first instances are the paper's. Its MQC leaves none of them feasible.
enum { PAPER_INSTANCES = 5 };
static const char *const methods[] = {"ub", "vlm", "momc", "moc"};
enum { METHODS = KILN_COUNT(methods), PAPER_CELLS = PAPER_INSTANCES * METHODS };

// Single flips are given couplings as wide as each array has.
static const struct {
    const char *array;
    const char *weight_bits;
} pairs[] = {{"da1_array", "16"}, {"ulx3s_array", "9"}};

typedef struct {
    double costs[PAPER_RUNS];
    study_summary summary;
} sample;

// `settings` holds names and values in turn, and ends with NULL.
static bool measure(const bench_suite *suite, const bench_instance *instance, size_t runs,
                    const char *const *settings, sample *result, kiln_error *error) {
    kiln_options options = kiln_options_default();
    options.runs = runs;
    options.threads = 1;
    bool ready = true;
    for (size_t k = 0; ready && settings[k]; k += 2) {
        ready = kiln_options_set(&options, settings[k], settings[k + 1], error);
    }
    kiln_problem *problem = ready ? bench_read(suite, instance->file, NULL, error) : NULL;
    kiln_result *solved = problem ? kiln_solve(problem, &options, error) : NULL;
    for (size_t run = 0; solved && run < runs; run++) {
        bool feasible = kiln_result_feasible(solved, run);
        result->costs[run] = feasible ? kiln_result_cost(solved, run) : NAN;
    }
    bool measured = solved != NULL;
    if (measured) {
        study_yardstick yardstick = {.reference = instance->best_known};
        result->summary = study_summarise(result->costs, runs, yardstick);
    }
    kiln_result_free(solved);
    kiln_problem_free(problem);
    return measured;
}

static study_line arpd_of(const sample *result) {
    const study_summary *summary = &result->summary;
    study_line line = {""};
    study_append(&line, "%s", study_estimate(summary->mean, summary->margin).text);
    if (summary->feasible < summary->runs) {
        study_append(&line, " (%zu feasible)", summary->feasible);
    }
    return line;
}

static bool put_automatic(bench_suite *suite, kiln_error *error) {
    study_document *page = &suite->document;
    study_heading(page, "The automatic preset");
    study_paragraph(
        page,
        "ARPD in per cent, of %d runs with no option but the engine. A run on the array "
        "is four times as long.",
        AUTO_RUNS);
    bench_headings(page, "instance|`ulx3s_array`|single flips");
    for (size_t i = 0; i < KILN_COUNT(instances); i++) {
        sample array;
        sample flips;
        if (!bench_present(suite, &instances[i])) {
            continue;
        }
        if (!measure(suite, &instances[i], AUTO_RUNS,
                     (const char *[]){"config", "ulx3s_array", NULL}, &array, error) ||
            !measure(suite, &instances[i], AUTO_RUNS, (const char *[]){"moves", "flip", NULL},
                     &flips, error)) {
            return false;
        }
        study_entry(page, "%s", bench_name(&instances[i]).text);
        study_entry(page, "%s", arpd_of(&array).text);
        study_entry(page, "%s", arpd_of(&flips).text);
    }
    study_end_table(page);
    return true;
}

static void put_verdict(study_document *page, const double *p, size_t count, double difference,
                        double variance) {
    size_t alone = 0;
    size_t together = 0;
    for (size_t k = 0; k < count; k++) {
        alone += p[k] < STUDY_LEVEL;
        together += study_holm(p[k], p, count) < STUDY_LEVEL;
    }
    study_paragraph(
        page,
        "By the Mann-Whitney test at 5%%, %zu of the %zu pairs differ when tested alone, "
        "and %zu after Holm's adjustment. On average the array's ARPD differs by "
        "%+.2f ± %.2f.",
        alone, count, together, difference / (double)count, sqrt(variance) / (double)count);
}

static bool put_paper(bench_suite *suite, const char *config, const char *bits, kiln_error *error) {
    study_document *page = &suite->document;
    study_paragraph(page, "`%s`, then single flips, with %s-bit couplings:", config, bits);
    bench_headings(page, "instance|UB|VLM|MOMC|MOC");
    double p[PAPER_CELLS];
    size_t count = 0;
    double difference = 0;
    double variance = 0;
    for (size_t cell = 0; cell < PAPER_CELLS; cell++) {
        const bench_instance *instance = &instances[cell / METHODS];
        if (!bench_has(suite, instance->file)) {
            continue;
        }
        const char *settings[] = {"config",      config, "preset",  "paper",
                                  "weight-bits", bits,   "penalty", methods[cell % METHODS],
                                  NULL};
        sample array;
        sample flips;
        if (!measure(suite, instance, PAPER_RUNS, settings, &array, error) ||
            !measure(suite, instance, PAPER_RUNS, settings + 2, &flips, error)) {
            return false;
        }
        if (cell % METHODS == 0) {
            study_entry(page, "%s", bench_name(instance).text);
        }
        study_entry(page, "%s, %s", arpd_of(&array).text, arpd_of(&flips).text);
        p[count++] = study_rank_test(array.costs, flips.costs, PAPER_RUNS).p;
        difference += array.summary.mean - flips.summary.mean;
        variance += pow(array.summary.margin, 2) + pow(flips.summary.margin, 2);
    }
    study_end_table(page);
    if (count == 0) {
        return kiln_fail(error, KILN_ERROR_INPUT, BENCH_DATA_ADVICE);
    }
    put_verdict(page, p, count, difference, variance);
    return true;
}

bool bench_array_quality(bench_suite *suite, kiln_error *error) {
    study_heading(&suite->document, "The paper's columns");
    study_paragraph(&suite->document,
                    "ARPD in per cent with its 95%% interval, of %d runs under `--preset paper`.",
                    PAPER_RUNS);
    bool added = true;
    for (size_t k = 0; added && k < KILN_COUNT(pairs); k++) {
        added = put_paper(suite, pairs[k].array, pairs[k].weight_bits, error);
    }
    return added && put_automatic(suite, error);
}
