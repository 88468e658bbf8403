// kiln quantise
#include <inttypes.h>
#include <math.h>

#include "cli/describe.h"
#include "device/config.h"
#include "qubo/readmemh.h"

static void print_losses(const kiln_plan *plan) {
    const kiln_quantisation *report = &plan->settings.quantisation;
    double unit = fabs(plan->task->problem->unit);
    cli_describe_settings(plan->task->problem, &plan->settings);
    putchar('\n');
    cli_line("scale", "%.6g image units for one unit of cost", report->scale / unit);
    cli_line("error", "%.4g at most, %.4g root mean square%s%s%s", report->max_error * unit,
             report->rms_error * unit,
             report->exact ? "" : " (quantiser: ", report->exact ? "" : report->quantiser,
             report->exact ? "" : ")");
    cli_line("lost",
             "%" PRIu64 " of the cost's %" PRIu64 " coefficients round to zero; %" PRIu64
             " saturate",
             report->lost_coefficients, report->cost_coefficients, report->saturated);
    cli_line("levels", "%" PRIu64 " are left for the cost's couplings", report->cost_levels);
    if (plan->image) {
        cli_line("sums", "fields need %u bits and the energy %u", plan->image->widths.field_bits,
                 plan->image->widths.energy_bits);
    }
    if (report->lossless_bits) {
        cli_line("lossless", "at %u bits or more", report->lossless_bits);
    } else {
        cli_line("lossless", "at no width: the coefficients are not whole numbers");
    }
}

static void print_report(const kiln_problem *problem, const kiln_plan *plan,
                         const kiln_plan *native) {
    cli_describe_problem(problem);
    if (native) {
        printf("\nIn the slack encoding, with %u variables:\n", plan->task->problem->variables);
    }
    print_losses(plan);
    if (native) {
        printf("\nWith native rows, and %u variables:\n", problem->variables);
        print_losses(native);
    }
}

static void print_json(const kiln_problem *problem, const kiln_plan *plan,
                       const kiln_plan *native) {
    cJSON *object = cli_problem_json(problem);
    cli_add_settings_json(object, plan->task->problem, &plan->settings);
    if (plan->image) {
        cli_json_add_integer(object, "field_bits", plan->image->widths.field_bits);
        cli_json_add_integer(object, "energy_bits", plan->image->widths.energy_bits);
    }
    if (plan->image && kiln_has_rows(problem)) {
        cli_json_add_integer(object, "slack_bits",
                             plan->task->problem->variables - problem->variables);
    }
    if (native) {
        cli_add_settings_json(cJSON_AddObjectToObject(object, "native"), problem,
                              &native->settings);
    }
    cli_print_json(object);
}

// The same settings with a model's rows kept as they are; NULL if it has none, or they do not fit.
static kiln_plan *plan_native_rows(const kiln_problem *problem, kiln_options options) {
    if (kiln_rows(problem)->count == 0 || options.device.config[0]) {
        return NULL;
    }
    kiln_error error = {0};
    options.engine = &kiln_constrained_engine;
    kiln_plan *plan = kiln_plan_new(problem, &options, &error);
    if (!plan) {
        cli_note("native rows are left out: %s", error.message);
    }
    return plan;
}

// Only these engines quantise a QUBO. Any other configuration is refused by the plan.
static const kiln_engine *engine_for(const kiln_options *options) {
    const kiln_config *config = kiln_config_find(options->device.config, NULL);
    uint32_t engine = config ? config->capacity.engine : KILN_CORE_FLIP;
    if (engine == KILN_CORE_CONSTRAINED) {
        return &kiln_constrained_engine;
    }
    return engine == KILN_CORE_ARRAY ? &kiln_array_engine : &kiln_flip_engine;
}

static bool write_image(const kiln_plan *plan, const char *path, double unit, kiln_error *error) {
    if (!plan->image) {
        return kiln_fail(error, KILN_ERROR_INPUT,
                         "an image file has no place for native rows; leave out -o, or choose a "
                         "single-flip configuration to write the slack encoding");
    }
    return kiln_image_write(path, plan->image, &plan->settings.quantisation, unit, error);
}

static cli_status run(cli_arguments *arguments) {
    kiln_error error = {0};
    kiln_problem *problem = cli_read_problem(arguments, &error);
    arguments->options.engine = engine_for(&arguments->options);
    cli_begin_step("quantising");
    kiln_plan *plan = problem ? kiln_plan_new(problem, &arguments->options, &error) : NULL;
    bool worked =
        plan && (!arguments->output || write_image(plan, arguments->output, problem->unit, &error));
    kiln_plan *native = worked ? plan_native_rows(problem, arguments->options) : NULL;
    cli_clear_progress();
    if (worked) {
        (arguments->json ? print_json : print_report)(problem, plan, native);
        cli_print_notes(plan->task->notes);
    }
    if (native) {
        cli_print_notes(native->task->notes);
        kiln_plan_free(native);
    }
    if (worked && arguments->output && plan->settings.stages > 0) {
        cli_note("a solve adapts this image's biases and keeps the best feasible state, so its "
                 "lowest state need not be feasible; for one that is, add --fill-bias 0");
    }
    kiln_plan_free(plan);
    kiln_problem_free(problem);
    return worked ? CLI_DONE : cli_report(&error);
}

const cli_command cli_quantise = {
    .name = "quantise",
    .operands = "FILE",
    .summary = "what quantisation does to this problem",
    .output_help = "write the image, as text for $readmemh",
    .solve_options = "preset penalty weight-bits quantiser config conditioning fill-bias seed "
                     "iterations threads t0-factor t-start t-end cooling offset-step",
    .run = run,
};
