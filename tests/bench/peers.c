// Enters the peers. They run in one Python process, peers.py, and Kiln scores their answers.
#include <errno.h>
#include <signal.h>
#include <spawn.h>
#include <stdlib.h>
#include <string.h>
#include <sys/wait.h>
#include <unistd.h>

#include "bench/race.h"

extern char **environ;

static bool start(bench_peer_link *link, kiln_error *error) {
    int requests[2];
    int answers[2];
    if (pipe(requests) != 0 || pipe(answers) != 0) {
        return kiln_fail(error, KILN_ERROR_SYSTEM, "no pipe to the peers: %s", strerror(errno));
    }
    signal(SIGPIPE, SIG_IGN);
    setenv("OMP_NUM_THREADS", "1", true);
    setenv("OPENBLAS_NUM_THREADS", "1", true);
    posix_spawn_file_actions_t actions;
    posix_spawn_file_actions_init(&actions);
    posix_spawn_file_actions_adddup2(&actions, requests[0], STDIN_FILENO);
    posix_spawn_file_actions_adddup2(&actions, answers[1], STDOUT_FILENO);
    posix_spawn_file_actions_addclose(&actions, requests[1]);
    posix_spawn_file_actions_addclose(&actions, answers[0]);
    char *command[] = {(char *)link->python, BENCH_PEER_SCRIPT, NULL};
    int cause = posix_spawn(&link->process, command[0], &actions, NULL, command, environ);
    posix_spawn_file_actions_destroy(&actions);
    close(requests[0]);
    close(answers[1]);
    link->requests = fdopen(requests[1], "w");
    link->answers = fdopen(answers[0], "r");
    return (cause == 0 && link->requests && link->answers) ||
           kiln_fail(error, KILN_ERROR_SYSTEM, "cannot start %s: %s", link->python,
                     strerror(cause ? cause : errno));
}

void bench_dismiss_peers(bench_peer_link *link) {
    if (link->requests) {
        fclose(link->requests);
    }
    if (link->answers) {
        fclose(link->answers);
    }
    if (link->process > 0) {
        waitpid(link->process, NULL, 0);
    }
}

// A line, then 64-bit words: the biases, the couplings by rows, and a QAP's two matrices.
static bool send_problem(FILE *stream, const bench_course *course, int64_t reward,
                         kiln_error *error) {
    const kiln_image *image = course->plan->image;
    const kiln_problem *problem = course->problem;
    size_t n = problem->kind == KILN_QAP ? problem->n : 0;
    int64_t *row = kiln_allocate(image->size, sizeof *row, error);
    if (!row) {
        return false;
    }
    fprintf(stream, "{\"variables\": %u, \"facilities\": %zu}\n", image->size, n);
    for (uint32_t j = 0; j < image->size; j++) {
        row[j] = image->bias[j] - reward;
    }
    fwrite(row, sizeof *row, image->size, stream);
    for (uint32_t i = 0; i < image->size; i++) {
        kiln_image_row(image, i, row);
        fwrite(row, sizeof *row, image->size, stream);
    }
    if (n > 0) {
        fwrite(problem->flow, sizeof *row, n * n, stream);
        fwrite(problem->distance, sizeof *row, n * n, stream);
    }
    free(row);
    return true;
}

static void send_request(FILE *stream, const bench_batch *batch) {
    const bench_entrant *entrant = batch->entrant;
    fprintf(stream,
            "{\"peer\": \"%s\", \"runs\": %zu, \"seed\": %u, \"length\": %.0f, \"t_start\": %.17g, "
            "\"t_end\": %.17g",
            entrant->method, batch->runs, batch->seed, batch->setting.length, batch->course->hot,
            batch->course->cold);
    for (size_t k = 0; k < BENCH_KNOBS && entrant->knobs[k].name; k++) {
        fprintf(stream, ", \"%s\": %.17g", entrant->knobs[k].name, batch->setting.knob[k]);
    }
    fputs("}\n", stream);
    fflush(stream);
}

// The answer is the CPU time as a double, then a byte for each variable of each run.
static bool run_peer(const bench_batch *batch, double *gaps, double *seconds, kiln_error *error) {
    const bench_course *course = batch->course;
    bench_peer_link *link = &course->suite->link;
    if (!link->requests && !start(link, error)) {
        return false;
    }
    int64_t reward = (int64_t)(batch->setting.reward * course->hot);
    if ((strcmp(link->loaded.text, course->image.text) != 0 || link->loaded_reward != reward) &&
        !send_problem(link->requests, course, reward, error)) {
        return false;
    }
    link->loaded = course->image;
    link->loaded_reward = reward;
    size_t size = course->problem->variables;
    uint8_t *bits = kiln_allocate(size, batch->runs, error);
    if (!bits) {
        return false;
    }
    send_request(link->requests, batch);
    bool answered = fread(seconds, sizeof *seconds, 1, link->answers) == 1 &&
                    fread(bits, size, batch->runs, link->answers) == batch->runs;
    for (size_t i = 0; answered && i < batch->runs; i++) {
        gaps[i] = bench_gap_of(course, bits + i * size);
    }
    free(bits);
    return answered || kiln_fail(error, KILN_ERROR_SYSTEM, "%s gave no answer on %s",
                                 batch->entrant->name, course->instance->file);
}

// peers.py says what the numbered choices are.
const bench_entrant bench_dwave_annealing = {
    "D-Wave SA",
    "dwave",
    true,
    1e7,
    {BENCH_HOT, BENCH_COLD, {"schedule", {1, 2, 3}}, {"updates", {1, 2, 3}}},
    run_peer};
const bench_entrant bench_openjij = {
    "OpenJij",
    "openjij",
    true,
    1e7,
    {{"storage", {1, 2}}, BENCH_HOT, BENCH_COLD, {"schedule", {1, 2, 3}}},
    run_peer};
const bench_entrant bench_dwave_tabu = {
    "D-Wave tabu", "tabu", true, 1e7, {{"tenure", {20, 10, 5, 40, 100}}, {"searches", {1, 4, 16}}},
    run_peer};
const bench_entrant bench_scipy = {"SciPy", "scipy", true, 256, {{"method", {1, 2, 3}}}, run_peer};
const bench_entrant bench_bifurcation = {"bifurcation",
                                         "bifurcation",
                                         true,
                                         1e6,
                                         {{"variant", {1, 2, 3, 4}}, {"step", {0.5, 1, 0.25, 0.1}}},
                                         run_peer};
