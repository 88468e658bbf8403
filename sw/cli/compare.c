// kiln compare: what quantisation does to each penalty method, on the user's own file.
#include <inttypes.h>
#include <math.h>
#include <stdlib.h>
#include <string.h>

#include "cli/study.h"
#include "qubo/penalty.h"
#include "study/comparison.h"

#define DEFAULT_METHODS "ub,mqc,vlm,momc,moc," STUDY_AUTO
#define NATIVE_METHODS "native-ub,native-mqc,native-vlm,native-momc,native-moc,native-auto"
#define UNCONSTRAINED_METHODS STUDY_UNPENALISED "," STUDY_AUTO
#define ENGINES COMPARE_FLIP ",array,sweep," STUDY_TEMPERING
#define SCHEDULES COMPARE_PAPER "," STUDY_AUTO
#define DEFAULT_WIDTHS "4,6,8,10,12,16,24,32"

enum { NARROWEST = 4, WIDEST = 48, DEFAULT_SWEEP = 8 };

static bool is_static_weight(const char *method) {
    for (size_t i = 0; kiln_penalty_method_name(i); i++) {
        if (strcmp(kiln_penalty_method_name(i), method) == 0) {
            return true;
        }
    }
    char *end = NULL;
    double weight = strtod(method, &end);
    return !*end && isfinite(weight) && weight >= 0 && !strchr("+-", method[0]);
}

static bool refuse_method(const char *method, bool constrained, kiln_error *error) {
    if (!constrained) {
        return kiln_fail(error, KILN_ERROR_INPUT,
                         "--methods: this problem has no constraint for '%s' to weigh; its methods "
                         "are " UNCONSTRAINED_METHODS,
                         method);
    }
    study_line known = {""};
    for (size_t i = 0; kiln_penalty_method_name(i); i++) {
        study_append(&known, "%s, ", kiln_penalty_method_name(i));
    }
    return kiln_fail(error, KILN_ERROR_INPUT, "--methods: '%s' is not %s" STUDY_AUTO " or a weight",
                     method, known.text);
}

static bool choose_methods(const cli_arguments *arguments, comparison *study, kiln_error *error) {
    bool constrained = kiln_is_constrained(study->common.problem);
    bool may_be_native = kiln_rows(study->common.problem)->count > 0 && !study->common.config;
    const char *usual = may_be_native ? DEFAULT_METHODS "," NATIVE_METHODS : DEFAULT_METHODS;
    if (!cli_own_list(arguments, "methods", constrained ? usual : UNCONSTRAINED_METHODS,
                      &study->methods, error)) {
        return false;
    }
    for (size_t i = 0; i < study->methods.count; i++) {
        const char *method = study->methods.items[i];
        method = may_be_native ? study_weight_of(method) : method;
        if (strcmp(method, STUDY_AUTO) != 0 &&
            !(constrained ? is_static_weight(method) : strcmp(method, STUDY_UNPENALISED) == 0)) {
            return refuse_method(method, constrained, error);
        }
    }
    study->sweep_count = constrained ? DEFAULT_SWEEP : 0;
    return cli_own_count(arguments, "sweep", 0, constrained ? COMPARE_LONGEST_SWEEP : 0,
                         &study->sweep_count, error);
}

// Some of the paper's methods give a negative weight where costs are negative.
static bool drop_powerless_methods(comparison *study, kiln_error *error) {
    study_names *methods = &study->methods;
    size_t kept = 0;
    for (size_t i = 0; i < methods->count; i++) {
        const char *name = study_weight_of(methods->items[i]);
        double weight = 1;
        if (kiln_method_named(name) != KILN_METHODS &&
            !kiln_penalty_weight(study->common.problem, name, &weight, error)) {
            return false;
        }
        if (weight > 0) {
            memmove(methods->items[kept++], methods->items[i], STUDY_NAME);
        } else {
            study_append(&study->powerless, "%s%s (%.10g)", study->powerless.text[0] ? ", " : "",
                         methods->items[i], weight);
        }
    }
    methods->count = kept;
    return kept > 0 ||
           kiln_fail(error, KILN_ERROR_INPUT,
                     "--methods: a weight of 0 or less penalises nothing: %s; sum, posiform and "
                     "auto allow for negative costs",
                     study->powerless.text);
}

static bool choose_from(const cli_arguments *arguments, const char *option, const char *known,
                        study_names *list, kiln_error *error) {
    if (!cli_own_list(arguments, option, NULL, list, error)) {
        return false;
    }
    study_line all = {""};
    study_append(&all, ",%s,", known);
    for (size_t i = 0; i < list->count; i++) {
        study_line one = {""};
        study_append(&one, ",%s,", list->items[i]);
        if (!strstr(all.text, one.text)) {
            return kiln_fail(error, KILN_ERROR_INPUT, "--%s takes any of %s, not '%s'", option,
                             known, list->items[i]);
        }
    }
    return true;
}

static bool choose_variants(const cli_arguments *arguments, comparison *study, kiln_error *error) {
    if (!choose_from(arguments, "engines", ENGINES, &study->engines, error) ||
        !choose_from(arguments, "schedules", SCHEDULES, &study->schedules, error)) {
        return false;
    }
    if (study->engines.count > 0 && study->common.config) {
        return kiln_fail(error, KILN_ERROR_INPUT, "give only one of --engines and --config");
    }
    return study->schedules.count == 0 || kiln_is_constrained(study->common.problem) ||
           kiln_fail(error, KILN_ERROR_INPUT,
                     "--schedules: this problem has no weight to cross them with; its methods "
                     "are the two schedules, " UNCONSTRAINED_METHODS);
}

// A trial plan refuses a problem that does not fit, and says what would hold it.
static bool choose_config(const cli_arguments *arguments, study_settings *common,
                          kiln_error *error) {
    const char *name = arguments->options.device.config;
    if (!name[0]) {
        return true;
    }
    common->config = kiln_given_config(&arguments->options.device, error);
    if (!common->config) {
        return false;
    }
    uint32_t engine = common->config->capacity.engine;
    if (engine != KILN_CORE_FLIP && engine != KILN_CORE_ARRAY) {
        return kiln_fail(error, KILN_ERROR_INPUT,
                         "--config %s has the %s engine, and only single flips and the array "
                         "anneal a penalised QUBO",
                         name, kiln_engine_name(engine));
    }
    study_settings trial = *common;
    trial.bits = common->config->capacity.widths.weight_bits;
    snprintf(trial.method, sizeof trial.method, STUDY_UNPENALISED);
    kiln_plan *plan = study_plan(&trial, error);
    kiln_plan_free(plan);
    return plan != NULL;
}

// A configuration's default widths end with its own.
static bool choose_widths(const cli_arguments *arguments, comparison *study, kiln_error *error) {
    study_names names;
    if (!cli_own_list(arguments, "widths", DEFAULT_WIDTHS, &names, error)) {
        return false;
    }
    const kiln_config *config = study->common.config;
    unsigned widest = config ? config->capacity.widths.weight_bits : WIDEST;
    bool given = cli_own_option(arguments, "widths") != NULL;
    bool chosen[WIDEST + 1] = {false};
    chosen[widest] = config && !given;
    for (size_t i = 0; i < names.count; i++) {
        uint64_t bits = 0;
        if (!cli_parse_count("widths", names.items[i], KILN_MIN(NARROWEST, widest),
                             given ? widest : WIDEST, &bits, error)) {
            return false;
        }
        chosen[bits] = true;
    }
    for (unsigned bits = 1; bits <= widest; bits++) {
        if (chosen[bits]) {
            study->widths[study->width_count++] = bits;
        }
    }
    return true;
}

static bool pose(const cli_arguments *arguments, comparison *study, kiln_error *error) {
    const kiln_options *options = &arguments->options;
    study_settings *common = &study->common;
    study->command = study_solve_command(arguments->operands[0], arguments->format);
    common->cooling = options->cooling;
    common->t0_factor = options->t0_factor.set ? options->t0_factor.value : 1;
    common->seed = options->seed;
    common->iterations = options->iterations ? options->iterations
                                             : study_default_iterations(common->problem->variables);
    if (!cli_study_runs(arguments, &common->runs, error) ||
        !choose_config(arguments, common, error) || !choose_methods(arguments, study, error) ||
        !drop_powerless_methods(study, error) || !choose_variants(arguments, study, error) ||
        !choose_widths(arguments, study, error) ||
        !cli_own_list(arguments, "quantisers", NULL, &study->quantisers, error)) {
        return false;
    }
    study->quantisers.count = KILN_MAX(study->quantisers.count, 1);
    return compare_lay_out(study, error);
}

static void note_short_runs(const cli_arguments *arguments, const study_settings *common) {
    uint64_t square = (uint64_t)common->problem->variables * common->problem->variables;
    if (!arguments->options.iterations && common->iterations < square) {
        cli_note("runs are cut to %" PRIu64 " iterations; --iterations %" PRIu64
                 " gives the paper's m², for up to %.3g times the work",
                 common->iterations, square, (double)square / (double)common->iterations);
    }
}

static void write_findings(const void *study, study_document *document) {
    compare_write_findings(study, document);
}

static void write_csv(const void *study, FILE *stream) {
    compare_write_csv(study, stream);
}

static cJSON *as_json(const void *study) {
    return compare_as_json(study);
}

static bool run_further_cells(const cli_arguments *arguments, comparison *study,
                              kiln_error *error) {
    for (size_t first = study->cell_count; compare_extend(study); first = study->cell_count) {
        if (!cli_study_run_stage(arguments, "further weights", study->cells + first,
                                 study->cell_count - first, error)) {
            return false;
        }
    }
    return true;
}

static cli_status compare(const cli_arguments *arguments, comparison *study, kiln_error *error) {
    if (!study->common.problem || !pose(arguments, study, error)) {
        return cli_report(error);
    }
    bool reports = cli_study_reports(arguments);
    if (reports) {
        note_short_runs(arguments, &study->common);
    }
    cli_findings findings = {study, write_findings, write_csv, as_json};
    if (!cli_study_run(arguments, study->cells, study->cell_count, error) ||
        (reports && !(run_further_cells(arguments, study, error) && compare_analyse(study, error) &&
                      cli_study_publish(arguments, &findings, error)))) {
        return cli_report(error);
    }
    return reports && isnan(study->best_found) ? CLI_INFEASIBLE : CLI_DONE;
}

static cli_status run(cli_arguments *arguments) {
    kiln_error error = {0};
    kiln_problem *problem = cli_read_problem(arguments, &error);
    comparison study = {.common.problem = problem};
    cli_status status = compare(arguments, &study, &error);
    compare_free(&study);
    kiln_problem_free(problem);
    return status;
}

static const kiln_option_info own_options[] = {
    {"methods", "LIST",
     "penalty methods, weights and auto; native-METHOD keeps a model's rows (" DEFAULT_METHODS ")"},
    {"engines", "LIST", "any of " ENGINES " (flip)"},
    {"schedules", "LIST", "any of " SCHEDULES " (paper for the methods, both for the sweep)"},
    {"widths", "LIST", "coupling widths from 4 to 48 (" DEFAULT_WIDTHS ")"},
    {"quantisers", "LIST", "any of whole,split,shift (only the default)"},
    {"sweep", "N", "further weights, from MQC / 4 to 2 VLM and on until the best is inside (8)"},
    CLI_STUDY_OPTIONS,
};

const cli_command cli_compare = {
    .name = "compare",
    .operands = "FILE",
    .summary = "which penalty weight and how many bits, tested against float",
    .output_help = "a folder for the HTML report, the results and the finished cells",
    .solve_options = "runs iterations seed t0-factor cooling optimum threads config",
    .own_options = own_options,
    .run = run,
};
