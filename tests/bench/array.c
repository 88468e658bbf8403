// The array's time to the optimum, projected from its cycles, against the single-flip core's and
// against Kiln's software. All are tuned by the same race.
#include <math.h>
#include <stdlib.h>

#include "bench/race.h"
#include "device/config.h"
#include "engines/array/origin.h"
#include "engines/array/tuned.h"
#include "serial/frame.h"
#include "serial/link.h"

// A full burst with its header, and each byte's start and stop bits.
#define WIRE_BITS_A_WORD (10.0 * (KILN_BLOCK_BYTES + KILN_BURST_BYTES) / KILN_BURST_WORDS)

static const bench_instance dense[] = {
    {"qubo/bqp50-1.sparse", "biqmac", -2098, BENCH_PLAIN, 0.3, 1e-4},
    {"qubo/be100.1.sparse", "biqmac", -19412, BENCH_PLAIN, 0.4, 1e-4},
    {"qubo/gka10d.sparse", "biqmac", -19102, BENCH_PLAIN, 0.5, 1e-4},
    {"qubo/be200.8.1.sparse", "biqmac", -48534, BENCH_PLAIN, 1, 1e-4},
    {"qubo/bqp250-1.sparse", "biqmac", -45607, BENCH_PLAIN, 1, 1e-4},
};
static const bench_instance graph = {"maxcut/G1.txt", "gset", 11624, BENCH_PLAIN, 8, 1e-4};

enum { DENSE_COUNT = KILN_COUNT(dense), MOST_TRIAL_RUNS = 250 };

static kiln_array_shape shape_of(const bench_course *course) {
    const char *name = course->config ? course->config : "ulx3s_array";
    const kiln_config *config = kiln_config_find(name, NULL);
    return (kiln_array_shape){config->lanes, config->capacity.widths.field_bits};
}

static double gap_of_winner(const bench_course *course, const kiln_array_origin *origin,
                            const kiln_array_outcome *outcome, uint8_t *bits) {
    uint32_t size = course->problem->variables;
    const uint32_t *state = outcome->states + outcome->winner * kiln_array_state_words(size);
    for (uint32_t j = 0; j < size; j++) {
        bits[j] = kiln_array_state_bit(state, j) != origin->bits[j];
    }
    return bench_gap_of(course, bits);
}

// What the race calls a run is here one anneal of all sixteen replicas.
static bool run_array(const bench_batch *batch, kiln_array_selection selection, double *gaps,
                      double *seconds, kiln_error *error) {
    const bench_course *course = batch->course;
    uint32_t size = course->problem->variables;
    size_t words = (size_t)KILN_ARRAY_REPLICAS * kiln_array_state_words(size);
    kiln_array_origin origin;
    bool moved = kiln_array_origin_choose(course->plan->image, &origin, error);
    kiln_array_image *image = moved ? kiln_array_image_new(origin.image, error) : NULL;
    kiln_array_outcome *outcomes = kiln_allocate(batch->runs, sizeof *outcomes, error);
    uint32_t *states = kiln_allocate(batch->runs * words, sizeof *states, error);
    uint8_t *bits = kiln_allocate(size, sizeof *bits, error);
    bool ran = image && outcomes && states && bits;

    kiln_array_shape shape = shape_of(course);
    bench_batch shortened = *batch;
    shortened.setting.length = ceil(batch->setting.length * batch->setting.knob[3]);
    kiln_array_job job = {
        .schedule = bench_schedule(&shortened), .anneals = 1, .selection = selection};
    kiln_random random = {batch->seed};
    double started = bench_cpu_seconds();
    for (size_t i = 0; ran && i < batch->runs; i++) {
        job.key = kiln_random_key(&random);
        outcomes[i].states = states + i * words;
        ran = kiln_array_model(shape, image, &job, course->kernel, &outcomes[i], error);
    }
    *seconds = bench_cpu_seconds() - started;
    if (course->config) {
        uint64_t cycles = kiln_array_cycles(shape, size, &job, job.schedule.iterations);
        *seconds = (double)(batch->runs * cycles) * course->iteration_seconds;
    }
    for (size_t i = 0; ran && i < batch->runs; i++) {
        gaps[i] = gap_of_winner(course, &origin, &outcomes[i], bits);
    }
    free(bits);
    free(states);
    free(outcomes);
    free(image);
    kiln_array_origin_free(&origin);
    return ran;
}

static bool run_scan(const bench_batch *batch, double *gaps, double *seconds, kiln_error *error) {
    return run_array(batch, KILN_ARRAY_SCAN, gaps, seconds, error);
}

static bool run_uniform(const bench_batch *batch, double *gaps, double *seconds,
                        kiln_error *error) {
    return run_array(batch, KILN_ARRAY_UNIFORM, gaps, seconds, error);
}

// A batch that nearly always succeeds gains only by being shorter, so lengths between the race's
// powers of two are tried too.
// clang-format off
#define KNOBS {{"hot", {0.35, 1, 0.6, 0.18}}, {"cold", {2, 1, 3}}, {"offset", {1}}, {"share", {1, 0.8, 0.65}}}
// clang-format on

static const bench_entrant scan = {"scan", NULL, false, 1e6, KNOBS, run_scan};
static const bench_entrant uniform = {"uniform", NULL, false, 1e6, KNOBS, run_uniform};

typedef enum {
    SWEEP,
    SCAN,
    UNIFORM,
    GRAPH_CONTENDERS,
    UNTUNED = GRAPH_CONTENDERS,
    FLIP_CORE,
    FLIP_MODEL,
    ARRAY_MODEL,
    FLIP_AVX2,
    ARRAY_AVX2,
    CONTENDERS,
} contender;

typedef enum { ON_PROCESSOR, ON_FLIP_CORE, ON_ARRAY } platform;

// On the dense problems a projected second of the array costs several real ones, so it gets fewer.
static const struct {
    const char *name;
    const bench_entrant *entrant;
    platform where;
    kiln_kernel kernel;
    double allowance;
} contenders[CONTENDERS] = {
    [SWEEP] = {"sweeps", &bench_sweep, ON_PROCESSOR, KILN_KERNEL_FASTEST, 1},
    [SCAN] = {"array, scan", &scan, ON_ARRAY, KILN_KERNEL_FASTEST, 0.4},
    [UNIFORM] = {"array, uniform", &uniform, ON_ARRAY, KILN_KERNEL_FASTEST, 0.4},
    [UNTUNED] = {"array, untuned", &bench_default, ON_ARRAY, KILN_KERNEL_FASTEST, 0.08},
    [FLIP_CORE] = {"single-flip core", &bench_flip, ON_FLIP_CORE, KILN_KERNEL_FASTEST, 1.5},
    [FLIP_MODEL] = {"single-flip model", &bench_flip, ON_PROCESSOR, KILN_KERNEL_FASTEST, 1},
    [ARRAY_MODEL] = {"array model", &scan, ON_PROCESSOR, KILN_KERNEL_FASTEST, 1},
    [FLIP_AVX2] = {"single-flip model, AVX2", &bench_flip, ON_PROCESSOR, KILN_KERNEL_AVX2, 1},
    [ARRAY_AVX2] = {"array model, AVX2", &scan, ON_PROCESSOR, KILN_KERNEL_AVX2, 1},
};

typedef struct {
    const bench_instance *instance;
    const char *array; // the configuration that holds it
    bench_estimate time[CONTENDERS];
    double loading;
} standing;

static unsigned megahertz_of(const char *config) {
    return kiln_config_find(config, NULL)->mhz;
}

// From here on, the course's time is that of the configuration.
static bool project(bench_course *course, const char *name, kiln_error *error) {
    const kiln_config *config = kiln_config_find(name, error);
    const kiln_image *image = course->plan->image;
    if (!config) {
        return false;
    }
    double hertz = config->mhz * 1e6;
    uint32_t flip_cycles = (image->size - 1) / config->lanes + config->latency;
    course->config = name;
    course->iteration_seconds =
        (config->capacity.engine == KILN_CORE_FLIP ? flip_cycles : 1) / hertz;
    kiln_capacity needs = {.size = image->size, .widths = image->widths};
    return kiln_loses_nothing(&config->capacity, &needs) ||
           kiln_fail(error, KILN_ERROR_INPUT, "%s does not fit %s", course->instance->file, name);
}

static bool count_write(void *context, uint8_t word, uint32_t value) {
    (void)word;
    (void)value;
    ++*(uint64_t *)context;
    return true;
}

// The driver loads the image into a bus that only counts.
static bool time_loading(const bench_course *course, double *seconds, kiln_error *error) {
    kiln_widths widths = kiln_config_find(course->config, NULL)->capacity.widths;
    uint64_t words = 0;
    kiln_driver driver = {.bus = {.write = count_write, .context = &words},
                          .engine = KILN_CORE_ARRAY,
                          .weight_bits = widths.weight_bits,
                          .bias_bits = widths.bias_bits,
                          .size = course->problem->variables};
    kiln_array_image *image = kiln_array_image_new(course->plan->image, error);
    bool loaded = image && kiln_array_hooks.load(&driver, image, error) &&
                  (driver.fault == KILN_DRIVER_OK ||
                   kiln_fail(error, KILN_ERROR_DEVICE, "%s", kiln_driver_fault_text(driver.fault)));
    free(image);
    *seconds = (double)words * WIRE_BITS_A_WORD / KILN_DEFAULT_BAUD;
    return loaded;
}

static bool race(bench_suite *suite, standing *entry, contender who, kiln_error *error) {
    bench_instance instance = *entry->instance;
    instance.allowance *= entry->instance == &graph ? 1 : contenders[who].allowance;
    bench_entrant entrant = *contenders[who].entrant;
    entrant.name = contenders[who].name;
    platform where = contenders[who].where;
    if (entry->instance == &graph) {
        // Its anneals are long, so their tuning starts from the whole range of temperatures.
        entrant.knobs[0] = (bench_knob)BENCH_HOT;
        entrant.knobs[1] = (bench_knob)BENCH_COLD;
    }

    bench_course course = {.suite = suite,
                           .instance = &instance,
                           .kernel = contenders[who].kernel,
                           .most_trial_runs = MOST_TRIAL_RUNS};
    bench_result result = {0};
    bool raced = bench_course_open(&course, error) &&
                 (where == ON_PROCESSOR ||
                  project(&course, where == ON_ARRAY ? entry->array : "ulx3s", error)) &&
                 (who != SCAN || time_loading(&course, &entry->loading, error)) &&
                 bench_race(&course, (const bench_entrant *[]){&entrant, NULL}, &result, error);
    entry->time[who] = result.finish->time;
    bench_course_close(&course);
    return raced;
}

static bool race_all(bench_suite *suite, standing *entry, contender count, kiln_error *error) {
    bool raced = true;
    for (contender who = 0; raced && who < count; who++) {
        raced = race(suite, entry, who, error);
    }
    return raced;
}

static void put_time(study_document *page, const standing *entry, contender who) {
    study_entry(page, "%s", bench_with_interval(entry->time[who], true).text);
}

static void put_times(study_document *page, const standing *entries, size_t count) {
    bench_headings(page, "instance|array, scan|array, uniform|array, untuned|single-flip core|"
                         "sweeps|array model|single-flip model");
    static const contender columns[] = {SCAN,  UNIFORM,     UNTUNED,   FLIP_CORE,
                                        SWEEP, ARRAY_MODEL, FLIP_MODEL};
    for (const standing *entry = entries; entry < entries + count; entry++) {
        study_entry(page, "%s", bench_name(entry->instance).text);
        for (size_t k = 0; k < KILN_COUNT(columns); k++) {
            put_time(page, entry, columns[k]);
        }
    }
    study_end_table(page);
}

static bench_estimate best_software(const standing *entry) {
    static const contender rivals[] = {FLIP_MODEL, ARRAY_MODEL, FLIP_AVX2, ARRAY_AVX2};
    bench_estimate best = entry->time[SWEEP];
    for (size_t k = 0; k < KILN_COUNT(rivals); k++) {
        bench_estimate time = entry->time[rivals[k]];
        best = time.value > 0 && time.value < best.value ? time : best;
    }
    return best;
}

static void put_ratios(study_document *page, const standing *entries, size_t count) {
    enum { COLUMNS = 5 };
    bench_headings(page, "instance|array over single-flip core|array over best software|"
                         "the same, untuned|array model over single-flip model|the same, in AVX2");
    bench_estimate ratios[COLUMNS][DENSE_COUNT];
    for (size_t i = 0; i < count; i++) {
        const bench_estimate *time = entries[i].time;
        ratios[0][i] = bench_ratio(time[FLIP_CORE], time[SCAN]);
        ratios[1][i] = bench_ratio(best_software(&entries[i]), time[SCAN]);
        ratios[2][i] = bench_ratio(best_software(&entries[i]), time[UNTUNED]);
        ratios[3][i] = bench_ratio(time[FLIP_MODEL], time[ARRAY_MODEL]);
        ratios[4][i] = bench_ratio(time[FLIP_AVX2], time[ARRAY_AVX2]);
        study_entry(page, "%s", bench_name(entries[i].instance).text);
        for (size_t k = 0; k < COLUMNS; k++) {
            study_entry(page, "%s", bench_with_interval(ratios[k][i], false).text);
        }
    }
    study_entry(page, "geometric mean");
    for (size_t k = 0; k < COLUMNS; k++) {
        bench_estimate mean = bench_geometric_mean(ratios[k], count);
        study_entry(page, "%s", bench_with_interval(mean, false).text);
    }
    study_end_table(page);
}

// Software that needs t seconds is level with the board when t = loading + t / gain.
static void put_loading(study_document *page, const standing *entries, size_t count) {
    bench_headings(page, "instance|loading|array with loading|best software|"
                         "the board wins if software needs over");
    for (const standing *entry = entries; entry < entries + count; entry++) {
        double software = best_software(entry).value;
        double gain = software / entry->time[SCAN].value;
        study_entry(page, "%s", bench_name(entry->instance).text);
        study_entry(page, "%s", bench_time(entry->loading).text);
        study_entry(page, "%s", bench_time(entry->loading + entry->time[SCAN].value).text);
        study_entry(page, "%s", bench_time(software).text);
        study_entry(page, "%s",
                    gain > 1 ? bench_time(entry->loading * gain / (gain - 1)).text : "never");
    }
    study_end_table(page);
}

static void put_graph(study_document *page, const standing *entry) {
    bench_headings(page, "instance|array, scan|array, uniform|sweeps|array over sweeps");
    study_entry(page, "%s", bench_name(entry->instance).text);
    put_time(page, entry, SCAN);
    put_time(page, entry, UNIFORM);
    put_time(page, entry, SWEEP);
    bench_estimate gain = bench_ratio(entry->time[SWEEP], entry->time[SCAN]);
    study_entry(page, "%s", bench_with_interval(gain, false).text);
    study_end_table(page);
}

bool bench_array(bench_suite *suite, kiln_error *error) {
    study_document *page = &suite->document;
    standing entries[DENSE_COUNT + 1];
    size_t count = 0;
    for (size_t i = 0; i < DENSE_COUNT; i++) {
        if (bench_present(suite, &dense[i])) {
            entries[count] = (standing){.instance = &dense[i], .array = "ulx3s_array"};
            if (!race_all(suite, &entries[count++], CONTENDERS, error)) {
                return false;
            }
        }
    }
    if (count == 0) {
        return kiln_fail(error, KILN_ERROR_INPUT, BENCH_DATA_ADVICE);
    }
    study_heading(page, "Dense QUBOs");
    study_paragraph(page,
                    "Time to the optimum with 99%% certainty, loading aside. `ulx3s_array` is "
                    "projected at %u MHz, and the single-flip core, `ulx3s`, at %u MHz.",
                    megahertz_of("ulx3s_array"), megahertz_of("ulx3s"));
    put_times(page, entries, count);
    study_paragraph(page, "How many times faster the array is, with scan. Below 1 is a loss.");
    put_ratios(page, entries, count);

    if (bench_present(suite, &graph)) {
        entries[count] = (standing){.instance = &graph, .array = "ulx3s_array_large"};
        if (!race_all(suite, &entries[count], GRAPH_CONTENDERS, error)) {
            return false;
        }
        study_heading(page, "A sparse graph");
        study_paragraph(page, "The same on `ulx3s_array_large`, projected at %u MHz.",
                        megahertz_of("ulx3s_array_large"));
        put_graph(page, &entries[count++]);
    }
    study_heading(page, "With loading");
    study_paragraph(page, "Loading is the wire time of the driver's writes at %d baud.",
                    KILN_DEFAULT_BAUD);
    put_loading(page, entries, count);
    return true;
}
