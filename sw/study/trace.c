#include "study/trace.h"

#include <math.h>
#include <stdlib.h>

#include "engines/flip/reference.h"

// Stands in for the plan's device, so that every stage of the real search passes through it.
typedef struct {
    kiln_device device;
    const kiln_plan *plan;
    const kiln_run *run;
    study_trace *trace;
    uint64_t stretch; // iterations between samples
    kiln_offset largest_offset;
    uint8_t *bits;
} tracer;

// A stage's own biases would make the curve jump at every stage.
static double energy_under_the_image(const kiln_reference *model) {
    const int64_t *bias = kiln_flip_bias(&model->job, model->image);
    double energy = (double)model->energy;
    for (uint32_t j = 0; j < model->image->size; j++) {
        energy -= model->state[j] ? (double)(bias[j] - model->image->bias[j]) : 0;
    }
    return energy;
}

static double cost_of_the_answer(const tracer *follower, const kiln_reference *model) {
    for (uint32_t j = 0; j < model->image->size; j++) {
        follower->bits[j] = (uint8_t)model->best[j];
    }
    kiln_score stage = kiln_problem_score(follower->plan->task->problem, follower->bits);
    kiln_score earlier = follower->run->score;
    return fmin(stage.feasible ? (double)stage.cost : NAN,
                earlier.feasible ? (double)earlier.cost : NAN);
}

static study_sample sample_of(const tracer *follower, const kiln_reference *model, uint64_t level) {
    const kiln_quantisation *report = &follower->plan->settings.quantisation;
    double unit = fabs(follower->plan->task->problem->unit);
    double step = unit / report->scale;
    return (study_sample){
        .iteration = (double)(follower->run->iterations + model->iteration),
        .energy = energy_under_the_image(model) * step + report->constant * unit,
        .answer = cost_of_the_answer(follower, model) * unit,
        .temperature = kiln_level_temperature(level) * step,
        .offset = ldexp((double)follower->largest_offset, -KILN_OFFSET_FRACTION_BITS) * step,
    };
}

static bool follow_job(kiln_device *device, const kiln_job *job, kiln_outcome *outcome,
                       kiln_error *error) {
    tracer *follower = (tracer *)device;
    study_trace *trace = follower->trace;
    kiln_reference *model =
        kiln_reference_new(follower->plan->image, job, device->capacity.widths.field_bits, error);
    if (!model) {
        return false;
    }
    while (!kiln_reference_done(model)) {
        kiln_step step = kiln_reference_step(model);
        follower->largest_offset = KILN_MAX(follower->largest_offset, step.offset);
        uint64_t done = follower->run->iterations + model->iteration;
        bool due = done % follower->stretch == 0 || done == follower->plan->settings.iterations;
        if (due && trace->count < STUDY_TRACE_SAMPLES) {
            trace->samples[trace->count++] = sample_of(follower, model, step.level);
            follower->largest_offset = 0;
        }
    }
    kiln_reference_outcome(model, outcome);
    kiln_reference_free(model);
    return true;
}

static bool search_as_the_first_run(kiln_run *run, void *context, kiln_error *error) {
    tracer *follower = context;
    const kiln_plan *plan = follower->plan;
    follower->run = run;
    run->random = kiln_random_stream(plan->task->options.seed, 0);
    return plan->engine->search(plan, run, error);
}

bool study_trace_run(const study_settings *settings, study_trace *trace, kiln_error *error) {
    // Only single flips can be followed, so they stand in for a configuration's engine.
    study_settings flips = *settings;
    flips.config = NULL;
    flips.bits = settings->bits ? KILN_MAX(settings->bits, (unsigned)KILN_MIN_WEIGHT_BITS) : 0;
    kiln_plan *plan = study_plan(&flips, error);
    if (!plan) {
        return false;
    }
    tracer follower = {
        .device = {.run = follow_job, .capacity = plan->device->capacity},
        .plan = plan,
        .trace = trace,
        .stretch = plan->settings.iterations / STUDY_TRACE_SAMPLES + 1,
        .bits = kiln_allocate(plan->image->size, sizeof *follower.bits, error),
    };
    trace->count = 0;
    trace->stages = plan->settings.stages;
    kiln_effort effort = {0};
    bool traced = follower.bits && kiln_pilot(plan->task, &follower.device, 1, &effort,
                                              search_as_the_first_run, &follower, error);
    free(follower.bits);
    kiln_plan_free(plan);
    return traced;
}
