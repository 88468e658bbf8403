#include "solve/engines.h"

static const kiln_engine *const engines[] = {
#define ENGINE(name) &kiln_##name##_engine,
#include "solve/engines.def"
#undef ENGINE
};

const kiln_engine *kiln_engine_at(size_t index) {
    return index < KILN_COUNT(engines) ? engines[index] : NULL;
}

static bool accepts(const kiln_engine *engine, const kiln_task *task, kiln_error *error) {
    const kiln_device_options *device = &task->options.device;
    if (!engine->hooks && (device->backend != KILN_BACKEND_MODEL || device->config[0])) {
        return kiln_fail(error, KILN_ERROR_INPUT,
                         "--moves %s is software only, so it takes no --backend or --config",
                         engine->name);
    }
    return !engine->accepts || engine->accepts(task, error);
}

static const kiln_engine *engine_of_hardware(const kiln_task *task, kiln_error *error) {
    uint32_t code = 0;
    if (!kiln_named_engine(&task->options.device, &code, error)) {
        return NULL;
    }
    for (size_t i = 0; i < KILN_COUNT(engines); i++) {
        if (engines[i]->hooks && engines[i]->hooks->engine == code) {
            return engines[i];
        }
    }
    kiln_set_error(error, KILN_ERROR_DEVICE,
                   "the core has engine %u, which this version cannot drive", code);
    return NULL;
}

// If none accepts the task, the first will say why.
static const kiln_engine *fittest(const kiln_task *task) {
    const kiln_engine *best = engines[0];
    kiln_fitness best_fitness = KILN_UNSUITED;
    for (size_t i = 0; i < KILN_COUNT(engines); i++) {
        const kiln_engine *engine = engines[i];
        kiln_fitness fitness = accepts(engine, task, NULL) ? engine->fitness(task) : KILN_UNSUITED;
        if (fitness > best_fitness) {
            best = engine;
            best_fitness = fitness;
        }
    }
    return best;
}

const kiln_engine *kiln_engine_choose(const kiln_task *task, kiln_error *error) {
    const kiln_device_options *device = &task->options.device;
    const kiln_engine *engine = task->options.engine;
    const char *reason = "as asked";
    if (!engine && kiln_names_hardware(device) && device->backend != KILN_BACKEND_FLOAT) {
        engine = engine_of_hardware(task, error);
        if (!engine) {
            return NULL;
        }
        reason = "which the hardware has";
        // Another engine's refusal of this hardware will name the configurations that would do.
        engine = accepts(engine, task, NULL) ? engine : NULL;
    }
    if (!engine) {
        engine = fittest(task);
        reason = "the best for this problem and these options";
    }
    if (!accepts(engine, task, error)) {
        return NULL;
    }
    kiln_say(task->monitor, "engine: %s, %s", engine->title, reason);
    return engine;
}
