// Parts A to C, F and G: who races on what, and the tables of results.
#include <math.h>
#include <string.h>

#include "bench/race.h"
#include "io/output.h"

enum { MAX_INSTANCES = 9 };

typedef struct {
    const char *part;
    const char *heading;
    const bench_entrant *entrants[BENCH_ENTRANTS + 1]; // Kiln first; one that may be absent, last
    bench_instance instances[MAX_INSTANCES + 1];
} contest;

#define TUNED_SOLVERS                                                                              \
    &bench_sweep, &bench_flip, &bench_dwave_annealing, &bench_dwave_tabu, &bench_openjij,          \
        &bench_bifurcation

static const contest same_qubo = {
    "a",
    "A. Dense QUBOs",
    {&bench_default, TUNED_SOLVERS},
    {
        {"qubo/bqp50-1.sparse", "biqmac", -2098, BENCH_PLAIN, 0.5, 0.001},
        {"qubo/be100.1.sparse", "biqmac", -19412, BENCH_PLAIN, 1, 0.001},
        {"qubo/gka10d.sparse", "biqmac", -19102, BENCH_PLAIN, 1, 0.001},
        {"qubo/be200.8.1.sparse", "biqmac", -48534, BENCH_PLAIN, 2, 0.001},
        {"qubo/bqp250-1.sparse", "biqmac", -45607, BENCH_PLAIN, 2, 0.001},
        {"qubo/bqp500-1.sparse", "biqmac", -116586, BENCH_PLAIN, 4, 0.001},
    },
};

// penalties.py makes these.
static const contest penalty_qubos = {
    "f",
    "F. Penalty QUBOs",
    {&bench_default, TUNED_SOLVERS},
    {
        {BENCH_MADE "assignment.coo", "coo", 297, BENCH_PLAIN, 3, 0.01},
        {BENCH_MADE "knapsack.coo", "coo", -1167, BENCH_PLAIN, 3, 0.01},
        {BENCH_MADE "diversity.coo", "coo", -3510, BENCH_PLAIN, 3, 0.01},
        {BENCH_MADE "clustering.coo", "coo", 669, BENCH_PLAIN, 3, 0.01},
    },
};

// Kiln's default would not anneal these, but use permutation moves.
static const contest conditioned_qubos = {
    "g",
    "G. A conditioned Q for all",
    {TUNED_SOLVERS},
    {
        {"qaplib/had20.dat", NULL, 6922, BENCH_CONDITIONED, 10, 0.1},
        {"qaplib/rou20.dat", NULL, 725522, BENCH_CONDITIONED, 10, 0.1},
        {"tsplib/gr17.tsp", NULL, 2085, BENCH_CONDITIONED, 10, 0.1},
    },
};

static const contest sparse_graphs = {
    "b",
    "B. Sparse graphs",
    {&bench_default, TUNED_SOLVERS},
    {
        {"maxcut/G1.txt", "gset", 11624, BENCH_PLAIN, 12, 0.1},
        {"maxcut/G11.txt", "gset", 564, BENCH_PLAIN, 12, 0.1},
        {"maxcut/G22.txt", "gset", 13359, BENCH_PLAIN, 16, 0.1},
    },
};

static const contest permutations = {
    "c",
    "C. From a QAPLIB or TSPLIB file",
    {&bench_default, &bench_dwave_annealing, &bench_dwave_tabu, &bench_openjij, &bench_scipy},
    {
        {"qaplib/had12.dat", NULL, 1652, BENCH_PAPER, 4, 0.1},
        {"qaplib/had20.dat", NULL, 6922, BENCH_PAPER, 6, 0.1},
        {"qaplib/rou20.dat", NULL, 725522, BENCH_PAPER, 6, 0.1},
        {"qaplib/tai40a.dat", NULL, 3139370, BENCH_PAPER, 8, 0.2},
        {"tsplib/gr17.tsp", NULL, 2085, BENCH_PAPER, 6, 0.1},
        {"tsplib/bays29.tsp", NULL, 2020, BENCH_PAPER, 6, 0.1},
        {"tsplib/berlin52.tsp", NULL, 7542, BENCH_PAPER, 8, 0.2},
    },
};

typedef struct {
    const bench_instance *instance;
    study_phrase name;
    size_t entrants;
    bench_result result;
} row;

typedef struct {
    const contest *what;
    size_t count;
    row rows[MAX_INSTANCES];
} standings;

study_phrase bench_name(const bench_instance *instance) {
    study_phrase name;
    const char *file = strchr(instance->file, '/') + 1;
    snprintf(name.text, sizeof name.text, "%.*s", (int)(strrchr(file, '.') - file), file);
    return name;
}

const bench_instance *bench_instance_named(const char *name) {
    for (size_t i = 0; i < 2 * MAX_INSTANCES; i++) {
        const bench_instance *instance =
            &(i < MAX_INSTANCES ? &permutations : &same_qubo)->instances[i % MAX_INSTANCES];
        if (instance->file && strcmp(bench_name(instance).text, name) == 0) {
            return instance;
        }
    }
    return NULL;
}

bool bench_present(const bench_suite *suite, const bench_instance *instance) {
    bool present = bench_has(suite, instance->file);
    fprintf(stderr, "%s%s\n", instance->file, present ? "" : " is missing, and is left out");
    return present;
}

static bool enters(const bench_entrant *entrant, const kiln_problem *problem) {
    if (entrant == &bench_bifurcation) {
        return *bench_environment("BENCH_BIFURCATION") != '\0';
    }
    return entrant != &bench_scipy || problem->kind == KILN_QAP;
}

static bool race_row(bench_suite *suite, const contest *what, row *entry, kiln_error *error) {
    bench_course course = {.suite = suite, .instance = entry->instance};
    bool raced = bench_course_open(&course, error);
    const bench_entrant *entrants[BENCH_ENTRANTS + 1] = {0};
    for (size_t i = 0; raced && what->entrants[i]; i++) {
        if (enters(what->entrants[i], course.problem)) {
            entrants[entry->entrants++] = what->entrants[i];
        }
    }
    raced = raced && bench_race(&course, entrants, &entry->result, error);
    bench_course_close(&course);
    return raced;
}

study_line bench_with_interval(bench_estimate estimate, bool is_time) {
    study_line line = {""};
    double unit = is_time ? bench_time_unit(estimate.value) : 1;
    study_phrase value = (is_time ? bench_time : bench_figure)(estimate.value);
    if (estimate.low == 0 && isinf(estimate.high)) {
        study_append(&line, "unknown");
    } else if (estimate.low == 0 || isinf(estimate.high)) {
        study_append(&line, "%s %s", estimate.low == 0 ? "<" : ">",
                     is_time ? value.text
                             : bench_figure(estimate.low == 0 ? estimate.high : estimate.low).text);
    } else {
        study_append(&line, "%s (%s–%s)", value.text, bench_figure(estimate.low / unit).text,
                     bench_figure(estimate.high / unit).text);
    }
    return line;
}

// A peer with only a bound counts as that fast. Any peer may be the best, so each end of the
// interval is the lowest of theirs.
static bench_estimate speed_up(const contest *what, const row *entry, size_t own) {
    bench_estimate best = {INFINITY, INFINITY, INFINITY};
    for (size_t i = 0; i < entry->entrants; i++) {
        bench_estimate time = entry->result.finish[i].time;
        if (what->entrants[i]->is_peer) {
            best = (bench_estimate){fmin(best.value, time.value), fmin(best.low, time.low),
                                    fmin(best.high, time.high)};
        }
    }
    return bench_ratio(best, entry->result.finish[own].time);
}

static void put_times(study_document *page, const standings *all) {
    const bench_entrant *const *entrants = all->what->entrants;
    study_paragraph(page, "Time to target:");
    study_entry(page, "instance");
    study_entry(page, "target gap, %%");
    for (size_t i = 0; entrants[i]; i++) {
        study_entry(page, "%s", entrants[i]->name);
    }
    study_end_row(page);
    for (const row *entry = all->rows; entry < all->rows + all->count; entry++) {
        study_entry(page, "%s", entry->name.text);
        study_entry(page, "%.3g", entry->result.target);
        for (size_t i = 0; entrants[i]; i++) {
            study_entry(page, "%s",
                        i < entry->entrants
                            ? bench_with_interval(entry->result.finish[i].time, true).text
                            : "-");
        }
    }
    study_end_table(page);
}

static bool has_gap(const standings *all, size_t entrant) {
    return !isnan(all->rows[0].result.finish[entrant].gap.mean);
}

static void put_gap(study_document *page, bench_gap gap) {
    if (gap.unanswered > 0.5) {
        study_entry(page, "none");
    } else {
        study_entry(page, gap.unanswered > 0.05 ? "%.3f*" : "%.3f", gap.mean);
    }
}

static void put_comparison_row(study_document *page, const standings *all, const row *entry) {
    const bench_entrant *const *entrants = all->what->entrants;
    study_entry(page, "%s", entry ? entry->name.text : "geometric mean");
    for (size_t i = 0; !entrants[i]->is_peer; i++) {
        bench_estimate gains[MAX_INSTANCES];
        for (size_t k = 0; k < all->count; k++) {
            gains[k] = speed_up(all->what, &all->rows[k], i);
        }
        bench_estimate gain =
            entry ? gains[entry - all->rows] : bench_geometric_mean(gains, all->count);
        study_entry(page, "%s", bench_with_interval(gain, false).text);
    }
    study_entry(page, "%s", entry ? bench_time(entry->instance->equal_time).text : "");
    for (size_t i = 0; entrants[i]; i++) {
        if (has_gap(all, i) && entry && i < entry->entrants) {
            put_gap(page, entry->result.finish[i].gap);
        } else if (has_gap(all, i)) {
            study_entry(page, "%s", entry ? "-" : "");
        }
    }
}

static void put_comparison(study_document *page, const standings *all) {
    const bench_entrant *const *entrants = all->what->entrants;
    study_paragraph(page,
                    "Speed-up over the best peer (×), and the gap in per cent at equal time:");
    study_entry(page, "instance");
    for (size_t i = 0; !entrants[i]->is_peer; i++) {
        study_entry(page, "× %s", entrants[i]->name);
    }
    study_entry(page, "time");
    for (size_t i = 0; entrants[i]; i++) {
        if (has_gap(all, i)) {
            study_entry(page, "%s", entrants[i]->name);
        }
    }
    study_end_row(page);
    for (size_t k = 0; k <= all->count; k++) {
        put_comparison_row(page, all, k < all->count ? &all->rows[k] : NULL);
    }
    study_end_table(page);
}

static bool write_csv(const bench_suite *suite, const standings *all, kiln_error *error) {
    kiln_output output;
    if (!kiln_output_open(&output, study_path("%s/%s.csv", suite->folder, all->what->part).text,
                          error)) {
        return false;
    }
    fputs("part,instance,solver,target_gap,seconds,low,high,hits,runs,run_seconds,setting\n",
          output.stream);
    for (const row *entry = all->rows; entry < all->rows + all->count; entry++) {
        for (size_t i = 0; i < entry->entrants; i++) {
            const bench_entrant *entrant = all->what->entrants[i];
            const bench_finish *finish = &entry->result.finish[i];
            fprintf(output.stream, "%s,%s,%s,%.3g,%.3g,%.3g,%.3g,%zu,%zu,%.3g,%s\n",
                    all->what->part, entry->name.text, entrant->name, entry->result.target,
                    finish->time.value, finish->time.low, finish->time.high, finish->hits,
                    finish->runs, finish->run_seconds,
                    bench_setting_text(entrant, &finish->setting).text);
        }
    }
    return kiln_output_commit(&output, error);
}

static bool hold(bench_suite *suite, const contest *what, kiln_error *error) {
    standings all = {.what = what};
    for (const bench_instance *instance = what->instances; instance->file; instance++) {
        row *entry = &all.rows[all.count];
        *entry = (row){.instance = instance, .name = bench_name(instance)};
        if (suite->only && strcmp(suite->only, entry->name.text) != 0) {
            continue;
        }
        bool present = bench_present(suite, instance);
        if (present && !race_row(suite, what, entry, error)) {
            return false;
        }
        all.count += present;
    }
    if (all.count == 0) {
        return kiln_fail(error, KILN_ERROR_INPUT,
                         "part %s has no instance%s%s in %s; " BENCH_DATA_ADVICE, what->part,
                         suite->only ? " named " : "", suite->only ? suite->only : "", suite->data);
    }
    study_heading(&suite->document, what->heading);
    put_times(&suite->document, &all);
    put_comparison(&suite->document, &all);
    return write_csv(suite, &all, error);
}

bool bench_same_qubo(bench_suite *suite, kiln_error *error) {
    return hold(suite, &same_qubo, error);
}

bool bench_sparse_graphs(bench_suite *suite, kiln_error *error) {
    return hold(suite, &sparse_graphs, error);
}

bool bench_permutations(bench_suite *suite, kiln_error *error) {
    return hold(suite, &permutations, error);
}

bool bench_penalty_qubos(bench_suite *suite, kiln_error *error) {
    return hold(suite, &penalty_qubos, error);
}

bool bench_conditioned_qubos(bench_suite *suite, kiln_error *error) {
    return hold(suite, &conditioned_qubos, error);
}
