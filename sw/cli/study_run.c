// Runs a study's cells in order, and stores each as it finishes. Signals are left alone: whatever
// ends the process, the store holds whole cells only.
#include <math.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

#include "cli/study.h"
#include "study/files.h"
#include "study/store.h"

// Seconds a trial on one core, roughly. They only weigh the cells for the time that is left.
#define MODEL_TRIAL_SECONDS 0.3e-9
#define FLOAT_TRIAL_SECONDS 5e-9
#define SECONDS_WORTH_A_NOTE 5

typedef struct {
    const cli_arguments *arguments;
    const char *stage; // NULL for a whole study
    study_cell *cells;
    size_t count;
    study_filename folder; // empty if cells are not kept
    study_key *keys;

    size_t current;
    double work_done;
    double started;
} study_batch;

static double work_of(const study_cell *cell) {
    bool waiting = !cell->done && !cell->refusal && !study_cell_repeats(cell);
    double rate = cell->settings.is_float ? FLOAT_TRIAL_SECONDS : MODEL_TRIAL_SECONDS;
    return waiting ? study_trials(&cell->settings) * rate : 0;
}

static double work_left(const study_batch *batch) {
    double work = 0;
    for (size_t i = 0; i < batch->count; i++) {
        work += work_of(&batch->cells[i]);
    }
    return work;
}

static bool show_progress(void *context, double done) {
    const study_batch *batch = context;
    char label[128];
    snprintf(label, sizeof label, "%s%scell %zu of %zu", batch->stage ? batch->stage : "",
             batch->stage ? ", " : "", batch->current + 1, batch->count);
    double work = batch->work_done + done * work_of(&batch->cells[batch->current]);
    cli_show_progress(label, work / (batch->work_done + work_left(batch)),
                      kiln_now() - batch->started);
    return true;
}

static bool check_modes(const cli_arguments *arguments, bool has_store, kiln_error *error) {
    bool list = cli_own_option(arguments, "list");
    bool cell = cli_own_option(arguments, "cell");
    bool stored = cli_own_option(arguments, "stored");
    int forms = arguments->json + (cli_own_option(arguments, "csv") != NULL);
    if (list + cell + stored > 1 || list + cell + forms > 1) {
        return kiln_fail(error, KILN_ERROR_INPUT,
                         "give only one of --list, --cell, --json and --csv; --stored goes with "
                         "--json or --csv");
    }
    return has_store || !(cell || stored) ||
           kiln_fail(error, KILN_ERROR_INPUT, "--%s needs a folder of cells: add -o or --cells",
                     cell ? "cell" : "stored");
}

// Folders are made before anything is run, so that a bad path costs no time.
static bool open_store(study_batch *batch, kiln_error *error) {
    const cli_arguments *arguments = batch->arguments;
    const char *cells = cli_own_option(arguments, "cells");
    if (!check_modes(arguments, cells || arguments->output, error)) {
        return false;
    }
    if (cells) {
        batch->folder = study_path("%s", cells);
    } else if (arguments->output) {
        batch->folder = study_path("%s/cells", arguments->output);
    } else {
        return true;
    }
    bool lists = cli_own_option(arguments, "list");
    bool stores = !lists && !cli_own_option(arguments, "stored");
    return (lists || !arguments->output || study_make_folder(arguments->output, error)) &&
           (!stores || study_make_folder(batch->folder.text, error));
}

static bool recall(study_batch *batch, size_t index, kiln_error *error) {
    study_cell *cell = &batch->cells[index];
    if (study_cell_repeats(cell)) {
        return study_cell_copy_narrower(cell, error);
    }
    if (!batch->folder.text[0]) {
        return true;
    }
    if (!study_key_of(&cell->settings, &batch->keys[index], error)) {
        return false;
    }
    if (study_store_load(batch->folder.text, &batch->keys[index], cell) == STUDY_DAMAGED) {
        cli_note("%s/%s.json is damaged or of another format; its cell counts as not run",
                 batch->folder.text, batch->keys[index].name.text);
    }
    return true;
}

// Settings that this problem cannot take spoil their own cell, not the study.
static bool run_cell(study_batch *batch, size_t index, kiln_error *error) {
    study_cell *cell = &batch->cells[index];
    if (cell->done) {
        return true;
    }
    if (study_cell_repeats(cell)) {
        return study_cell_copy_narrower(cell, error);
    }
    kiln_options host = batch->arguments->options;
    kiln_options_on_progress(&host, show_progress, batch);
    batch->current = index;
    double work = work_of(cell);
    if (!study_cell_run(cell, &host, error)) {
        cell->refusal = error->status == KILN_ERROR_INPUT ? strdup(error->message) : NULL;
        return cell->refusal != NULL;
    }
    batch->work_done += work;
    return !batch->folder.text[0] ||
           study_store_save(batch->folder.text, &batch->keys[index], cell, error);
}

static size_t count_done(const study_batch *batch) {
    size_t done = 0;
    for (size_t i = 0; i < batch->count; i++) {
        done += batch->cells[i].done;
    }
    return done;
}

static void announce(const study_batch *batch) {
    size_t done = count_done(batch);
    if (done > 0 && !batch->stage) {
        cli_note("%zu of %zu cells are already in %s", done, batch->count, batch->folder.text);
    }
    uint64_t threads = batch->arguments->options.threads;
    threads = threads ? threads : (uint64_t)KILN_MAX(sysconf(_SC_NPROCESSORS_ONLN), 1);
    threads = KILN_MIN(threads, batch->cells[0].settings.runs);
    double seconds = work_left(batch) / (double)threads;
    if (seconds >= SECONDS_WORTH_A_NOTE) {
        bool minutes = seconds >= 120;
        cli_note("%s%s%zu cells to run: roughly %.0f %s on %d thread%s%s",
                 batch->stage ? batch->stage : "", batch->stage ? ": " : "", batch->count - done,
                 minutes ? seconds / 60 : seconds, minutes ? "minutes" : "seconds", (int)threads,
                 threads == 1 ? "" : "s",
                 batch->folder.text[0] ? "" : "; with -o DIR a stopped study can be resumed");
    }
}

static void sum_up(const study_batch *batch) {
    double cpu_seconds = 0;
    for (size_t i = 0; i < batch->count; i++) {
        cpu_seconds += batch->cells[i].cpu_seconds;
    }
    if (batch->folder.text[0] && !batch->stage) {
        cli_note("%zu of %zu cells are finished; they took %.1f CPU seconds", count_done(batch),
                 batch->count, cpu_seconds);
    }
}

static void list_cells(const study_batch *batch) {
    for (size_t i = 0; i < batch->count; i++) {
        const study_cell *cell = &batch->cells[i];
        printf("%zu\t%s\t%s\t%s\n", i + 1, cell->done ? "done" : "todo",
               cell->settings.problem->name, study_describe(&cell->settings).text);
    }
}

static bool run_one(study_batch *batch, kiln_error *error) {
    uint64_t number = 0;
    if (!cli_own_count(batch->arguments, "cell", 1, batch->count, &number, error)) {
        return false;
    }
    batch->cells += number - 1;
    batch->count = 1;
    return recall(batch, 0, error) && run_cell(batch, 0, error) && !batch->cells->refusal;
}

static bool run_all(study_batch *batch, kiln_error *error) {
    for (size_t i = 0; i < batch->count; i++) {
        if (!recall(batch, i, error)) {
            return false;
        }
    }
    if (cli_own_option(batch->arguments, "list")) {
        list_cells(batch);
        return true;
    }
    if (!cli_own_option(batch->arguments, "stored")) {
        announce(batch);
        batch->started = kiln_now();
        for (size_t i = 0; i < batch->count; i++) {
            if (!run_cell(batch, i, error)) {
                return false;
            }
        }
        cli_clear_progress();
        if (count_done(batch) == 0 && !batch->stage) {
            return kiln_fail(error, KILN_ERROR_INPUT, "%s", batch->cells[0].refusal);
        }
    }
    sum_up(batch);
    return true;
}

bool cli_study_run_stage(const cli_arguments *arguments, const char *label, study_cell *cells,
                         size_t count, kiln_error *error) {
    study_key *keys = kiln_allocate(count, sizeof *keys, error);
    study_batch batch = {.arguments = arguments,
                         .stage = label,
                         .cells = cells,
                         .count = count,
                         .keys = keys,
                         .started = kiln_now()};
    bool ran =
        keys && open_store(&batch, error) &&
        (cli_own_option(arguments, "cell") ? run_one(&batch, error) : run_all(&batch, error));
    cli_clear_progress();
    free(keys);
    return ran;
}

bool cli_study_run(const cli_arguments *arguments, study_cell *cells, size_t count,
                   kiln_error *error) {
    return cli_study_run_stage(arguments, NULL, cells, count, error);
}
