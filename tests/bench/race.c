#include "bench/race.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

enum { MAX_TRIED = 64, SHORTEST = 4, LADDER_STEP = 4, BATCH_GROWTH = 16 };
enum { FINALISTS = 3, LENGTH_STEPS = 4, FEWEST_FINAL_RUNS = 8 };

// So many hits make a time to target worth comparing, and a gap worth calling a target.
enum { FEW_HITS = 3 };

// Shares of a solver's allowance.
#define SURVEY_SHARE 0.02
#define RUN_OFF_SHARE 0.05
#define FINAL_SHARE 0.35

// The gap at equal time is measured over this many times that time.
#define EQUAL_TIMES 8

typedef struct {
    bench_setting setting;
    bench_sample sample;
} attempt;

typedef struct {
    const bench_course *course;
    const bench_entrant *entrant;
    double allowance;
    size_t count;
    attempt tried[MAX_TRIED];
} tuning;

typedef struct {
    bench_batch batch;
    double seconds;
    size_t most_runs;
} request;

study_line bench_setting_text(const bench_entrant *entrant, const bench_setting *setting) {
    study_line line = {""};
    study_append(&line, entrant->longest > 0 ? "length %g" : "untuned", setting->length);
    for (size_t k = 0; k < BENCH_KNOBS && entrant->knobs[k].name; k++) {
        study_append(&line, " %s %g", entrant->knobs[k].name, setting->knob[k]);
    }
    if (setting->reward != 0) {
        study_append(&line, " reward %g", setting->reward);
    }
    return line;
}

// A tuned solver is called for ever more runs at once. The largest batch gives the time of a run,
// so that the cost of a call hardly counts. An untuned solver pays for every call.
static bool measure(const void *context, cJSON *cell, kiln_error *error) {
    const request *wanted = context;
    bench_batch batch = wanted->batch;
    bool tuned = batch.entrant->longest > 0;
    bench_sample sample = {0};
    size_t largest = 0;
    double one = 0;
    double spent = 0;
    for (batch.runs = 1; batch.runs > 0; batch.seed++) {
        double seconds = 0;
        if (!batch.entrant->run(&batch, sample.gap + sample.runs, &seconds, error)) {
            return false;
        }
        sample.seconds[sample.runs] = seconds;
        sample.runs += batch.runs;
        spent += seconds;
        one = batch.runs >= largest ? seconds / (double)batch.runs : one;
        largest = KILN_MAX(largest, batch.runs);
        double most =
            (double)KILN_MIN(wanted->most_runs - sample.runs, tuned ? BATCH_GROWTH * largest : 1);
        double left = (wanted->seconds - spent) / (spent / (double)sample.runs);
        batch.runs =
            (size_t)fmax(fmin(round(tuned ? (wanted->seconds - spent) / one : left), most), 0);
    }
    cJSON_AddItemToObject(cell, "gaps", cJSON_CreateDoubleArray(sample.gap, (int)sample.runs));
    cJSON_AddItemToObject(cell, "seconds",
                          tuned ? cJSON_CreateDoubleArray(&one, 1)
                                : cJSON_CreateDoubleArray(sample.seconds, (int)sample.runs));
    return true;
}

// Adds about `seconds` of runs to the sample. Each `stage` has seeds of its own.
static bool collect(const char *stage, bench_batch batch, double seconds, bench_sample *sample,
                    kiln_error *error) {
    const bench_course *course = batch.course;
    const bench_entrant *entrant = batch.entrant;
    study_line key = {""};
    study_append(&key, "%s, %s, %s, %s, %g s, target %.12g, limit %g", course->instance->file,
                 entrant->name, stage, bench_setting_text(entrant, &batch.setting).text, seconds,
                 batch.target, batch.limit);
    study_fingerprint name = study_fingerprint_of_text(key.text);
    name.text[7] = '\0';
    batch.seed = (uint32_t)strtoul(name.text, NULL, 16);
    study_append(&key, ", image %s at %g to %g, solver %s", course->image.text, course->hot,
                 course->cold,
                 (entrant->is_peer ? course->suite->peers : course->suite->library).text);

    if (course->config) {
        study_append(&key, ", as %s at %g s", course->config, course->iteration_seconds);
    }
    bool capped = course->most_trial_runs && strcmp(stage, "final") != 0;
    request wanted = {batch, seconds, capped ? course->most_trial_runs : BENCH_MAX_RUNS};
    cJSON *cell = bench_cell(course->suite, key.text, measure, &wanted, error);
    const cJSON *time = cJSON_GetArrayItem(cJSON_GetObjectItem(cell, "seconds"), 0);
    const cJSON *gap = cJSON_GetArrayItem(cJSON_GetObjectItem(cell, "gaps"), 0);
    bool whole = time && gap;
    for (; whole && gap && sample->runs < BENCH_MAX_RUNS; gap = gap->next) {
        sample->gap[sample->runs] = cJSON_IsNumber(gap) ? gap->valuedouble : INFINITY;
        sample->seconds[sample->runs++] = time->valuedouble;
        time = time->next ? time->next : time;
    }
    if (cell && !whole) {
        kiln_set_error(error, KILN_ERROR_INPUT, "a cell in %s holds no runs: %s",
                       course->suite->folder, key.text);
    }
    cJSON_Delete(cell);
    return whole;
}

static bool same_setting(const bench_setting *a, const bench_setting *b) {
    bool same = a->length == b->length && a->reward == b->reward;
    for (size_t k = 0; k < BENCH_KNOBS; k++) {
        same = same && a->knob[k] == b->knob[k];
    }
    return same;
}

static attempt *try_setting(tuning *state, const char *stage, bench_setting setting, double share,
                            kiln_error *error) {
    attempt *entry = state->tried;
    while (entry < state->tried + state->count && !same_setting(&entry->setting, &setting)) {
        entry++;
    }
    state->count += entry == state->tried + state->count;
    entry->setting = setting;
    bench_batch batch = {.course = state->course, .entrant = state->entrant, .setting = setting};
    return collect(stage, batch, share * state->allowance, &entry->sample, error) ? entry : NULL;
}

static double gap_score(const bench_sample *sample, double seconds) {
    bench_gap gap = bench_gap_within(sample, seconds);
    return fmin(gap.mean, 1000) + 1000 * gap.unanswered;
}

// A little more than the mean, so that one run surely fits.
static double time_of_run(const bench_sample *sample) {
    double seconds = 0;
    for (size_t i = 0; i < sample->runs; i++) {
        seconds += 1.001 * sample->seconds[i] / (double)sample->runs;
    }
    return seconds;
}

// The best of many short runs may come as close as a long run, yet hardly ever gets closer. So the
// mean of a single run counts too.
static double promise(const bench_sample *sample, double seconds) {
    double one_run = time_of_run(sample);
    return gap_score(sample, fmax(seconds, one_run)) +
           fmin(bench_gap_within(sample, one_run).mean, 1000);
}

// Lower is better. Settings that reach the target rank by time; after them the others, by gap.
static double score(const tuning *state, const attempt *entry, double target) {
    return bench_hits(&entry->sample, target) >= FEW_HITS
               ? -1 / bench_time_by_restarts(&entry->sample, target).value
               : promise(&entry->sample, SURVEY_SHARE / 2 * state->allowance);
}

// The best setting that scores worse than `after`, or the first if there is none.
static const attempt *best_after(const tuning *state, double target, double after) {
    const attempt *best = state->tried;
    double lowest = INFINITY;
    for (const attempt *entry = state->tried; entry < state->tried + state->count; entry++) {
        double own = score(state, entry, target);
        if (own > after && own < lowest) {
            lowest = own;
            best = entry;
        }
    }
    return best;
}

static bool survey_rewards(tuning *state, kiln_error *error) {
    static const double rewards[] = {0, 1, 2, 5, 10};
    bench_setting setting = best_after(state, 0, -INFINITY)->setting;
    for (size_t i = 0; i < KILN_COUNT(rewards); i++) {
        setting.reward = rewards[i];
        if (!try_setting(state, "survey", setting, SURVEY_SHARE, error)) {
            return false;
        }
    }
    return true;
}

// Lengths until a run fills its time or nearly always succeeds; then one knob after another.
static bool survey(tuning *state, kiln_error *error) {
    const bench_entrant *entrant = state->entrant;
    bool rewarded = entrant->is_peer && state->course->instance->formulation == BENCH_CONDITIONED;
    bench_setting setting = {.length = SHORTEST, .reward = rewarded ? 3 : 0};
    for (size_t k = 0; k < BENCH_KNOBS; k++) {
        setting.knob[k] = entrant->knobs[k].values[0];
    }
    for (bool longer = true; longer; setting.length *= LADDER_STEP) {
        const attempt *entry = try_setting(state, "survey", setting, SURVEY_SHARE, error);
        if (!entry) {
            return false;
        }
        // A run that is nearly all set-up has room to grow, however slow it is.
        bool has_room = entry->sample.runs > 2 ||
                        entry->sample.seconds[0] < 1.5 * state->tried->sample.seconds[0];
        longer = has_room && setting.length * LADDER_STEP <= entrant->longest &&
                 10 * bench_hits(&entry->sample, 0) < 9 * entry->sample.runs;
    }
    if (rewarded && !survey_rewards(state, error)) {
        return false;
    }
    for (size_t k = 0; k < BENCH_KNOBS; k++) {
        setting = best_after(state, 0, -INFINITY)->setting;
        for (size_t v = 1; v < BENCH_KNOB_VALUES && entrant->knobs[k].values[v] != 0; v++) {
            setting.knob[k] = entrant->knobs[k].values[v];
            if (!try_setting(state, "survey", setting, SURVEY_SHARE, error)) {
                return false;
            }
        }
    }
    return true;
}

// More runs of the leading settings. Then the leader's length is halved, and doubled, for as long
// as that is better and a turn still holds a few runs.
static bool run_off(tuning *state, double target, kiln_error *error) {
    bench_setting finalists[FINALISTS];
    double after = -INFINITY;
    for (size_t i = 0; i < FINALISTS; i++) {
        const attempt *entry = best_after(state, target, after);
        after = score(state, entry, target);
        finalists[i] = entry->setting;
    }
    for (size_t i = 0; i < FINALISTS; i++) {
        if (!try_setting(state, study_path("run-off %zu", i).text, finalists[i], RUN_OFF_SHARE,
                         error)) {
            return false;
        }
    }
    bench_setting leader = best_after(state, target, -INFINITY)->setting;
    for (int doubling = 0; doubling < 2; doubling++) {
        bench_setting setting = leader;
        bool better = true;
        for (size_t step = 0; better && step < LENGTH_STEPS && setting.length >= 2; step++) {
            setting.length *= doubling ? 2 : 0.5;
            const attempt *entry = try_setting(state, "length", setting, RUN_OFF_SHARE, error);
            if (!entry) {
                return false;
            }
            better = entry == best_after(state, target, -INFINITY) &&
                     (!doubling || entry->sample.runs > 2);
        }
    }
    return true;
}

// Ranking by the gap in a short time favours runs too short ever to reach the target. So where no
// setting has reached it, the one whose single runs end lowest is taken, as long as time allows.
static bench_setting final_setting(const tuning *state, double target) {
    const attempt *chosen = best_after(state, target, -INFINITY);
    if (bench_hits(&chosen->sample, target) >= FEW_HITS) {
        return chosen->setting;
    }
    for (const attempt *entry = state->tried; entry < state->tried + state->count; entry++) {
        if (gap_score(&entry->sample, time_of_run(&entry->sample)) <
            gap_score(&chosen->sample, time_of_run(&chosen->sample))) {
            chosen = entry;
        }
    }
    bench_setting setting = chosen->setting;
    double room = FINAL_SHARE * state->allowance / FEWEST_FINAL_RUNS / time_of_run(&chosen->sample);
    setting.length =
        fmin(setting.length * exp2(fmax(floor(log2(room)), 0)), state->entrant->longest);
    return setting;
}

static bool finish_tuned(tuning *state, double target, bench_finish *finish, bench_sample *timed,
                         bench_sample *equal, kiln_error *error) {
    if (!run_off(state, target, error)) {
        return false;
    }
    double equal_time = state->course->instance->equal_time;
    const attempt *closest = state->tried;
    for (const attempt *entry = state->tried; entry < state->tried + state->count; entry++) {
        if (gap_score(&entry->sample, equal_time) < gap_score(&closest->sample, equal_time)) {
            closest = entry;
        }
    }
    finish->setting = final_setting(state, target);
    bench_batch batch = {.course = state->course, .entrant = state->entrant};
    batch.setting = closest->setting;
    if (!collect("equal time", batch, EQUAL_TIMES * equal_time * state->course->suite->scale, equal,
                 error)) {
        return false;
    }
    batch.setting = finish->setting;
    if (!collect("final", batch, FINAL_SHARE * state->allowance, timed, error)) {
        return false;
    }
    finish->gap = bench_gap_within(equal, equal_time);
    finish->time = bench_time_by_restarts(timed, target);
    return true;
}

static bool finish_untuned(const tuning *state, double target, bench_finish *finish,
                           bench_sample *timed, bench_sample *equal, kiln_error *error) {
    const bench_course *course = state->course;
    double seconds = FINAL_SHARE * state->allowance;
    bench_batch batch = {course, state->entrant, .target = target, .limit = seconds};
    if (!collect("final", batch, seconds, timed, error)) {
        return false;
    }
    finish->time = bench_time_by_waiting(timed, target);
    finish->gap = (bench_gap){NAN, 0};
    if (course->instance->formulation != BENCH_PAPER) {
        return true;
    }
    batch = (bench_batch){course, state->entrant, .limit = course->instance->equal_time};
    if (!collect("equal time", batch, EQUAL_TIMES * batch.limit * course->suite->scale, equal,
                 error)) {
        return false;
    }
    // Each solve had the whole time, so the result is the best of one.
    for (size_t i = 0; i < equal->runs; i++) {
        equal->seconds[i] = 1;
    }
    finish->gap = bench_gap_within(equal, 1);
    return true;
}

// From the peers' surveys alone. On the paper's Q it is the best that any run reached; elsewhere
// the tightest round figure that some peer reached a few times.
static double choose_target(const tuning *states, size_t count) {
    static const double round_gaps[] = {0, 0.05, 0.1, 0.2, 0.5, 1, 2, 3, 5, 10, 20, 50, 100};
    double lowest = INFINITY;
    size_t tightest = KILN_COUNT(round_gaps) - 1;
    for (const tuning *state = states; state < states + count; state++) {
        size_t hits[KILN_COUNT(round_gaps)] = {0};
        for (size_t i = 0; state->entrant->is_peer && i < state->count; i++) {
            const bench_sample *sample = &state->tried[i].sample;
            for (size_t run = 0; run < sample->runs; run++) {
                lowest = fmin(lowest, sample->gap[run]);
            }
            for (size_t g = 0; g < tightest; g++) {
                hits[g] += bench_hits(sample, round_gaps[g]);
                tightest = hits[g] >= FEW_HITS ? g : tightest;
            }
        }
    }
    bool exact = states->course->instance->formulation == BENCH_PAPER && isfinite(lowest);
    return exact ? lowest : round_gaps[tightest];
}

bool bench_race(const bench_course *course, const bench_entrant *const *entrants,
                bench_result *result, kiln_error *error) {
    tuning *states = kiln_allocate(BENCH_ENTRANTS, sizeof *states, error);
    bool raced = states != NULL;
    size_t count = 0;
    for (; raced && entrants[count]; count++) {
        states[count].course = course;
        states[count].entrant = entrants[count];
        states[count].allowance = course->instance->allowance * course->suite->scale;
        raced = entrants[count]->longest == 0 || survey(&states[count], error);
    }
    *result = (bench_result){.target = raced && count > 1 ? choose_target(states, count) : 0};
    for (size_t i = 0; raced && i < count; i++) {
        bench_finish *finish = &result->finish[i];
        bench_sample timed = {0};
        bench_sample equal = {0};
        raced = entrants[i]->longest > 0
                    ? finish_tuned(&states[i], result->target, finish, &timed, &equal, error)
                    : finish_untuned(&states[i], result->target, finish, &timed, &equal, error);
        finish->runs = timed.runs;
        finish->hits = bench_hits(&timed, result->target);
        finish->run_seconds = timed.seconds[0];
    }
    free(states);
    return raced;
}
