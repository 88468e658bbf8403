// The libFuzzer targets. The name that the program is run under picks the parser.
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

#include "io/npz.h"
#include "io/readers.h"
#include "io/solution.h"
#include "support/archive.h"

// A larger problem is valid, but scoring it would use up the fuzzer's time.
enum { MAX_SCORED_VARIABLES = 4096 };

static const char *target;

static void require(bool condition) {
    if (!condition) {
        abort();
    }
}

// Whatever is read must be safe to score, and whatever is refused must be given a reason.
static void examine(kiln_problem *problem, const kiln_error *error) {
    require(problem || error->message[0]);
    if (problem && problem->variables <= MAX_SCORED_VARIABLES) {
        uint8_t bits[MAX_SCORED_VARIABLES] = {0};
        for (size_t row = 0; row < kiln_grid_side(problem); row++) {
            bits[row * kiln_grid_side(problem) + row] = 1;
        }
        require(kiln_problem_score(problem, bits).feasible || kiln_grid_side(problem) == 0);
        memset(bits, 1, KILN_MIN(problem->variables, 64));
        kiln_score score = kiln_problem_score(problem, bits);
        require(strspn(score.text, "0123456789+-.e") == strlen(score.text));
    }
    kiln_problem_free(problem);
}

static void fuzz_source(kiln_source source, const char *format) {
    kiln_error error = {0};
    examine(kiln_problem_parse(&source, format, &error), &error);
    kiln_source_free(&source);
}

// Goes through a file, so that gzip and the detection of formats are tried too.
static void fuzz_file(const uint8_t *data, size_t size) {
    char path[] = "/tmp/kiln-fuzz-XXXXXX";
    int descriptor = mkstemp(path);
    require(descriptor >= 0 && write(descriptor, data, size) == (ssize_t)size);
    close(descriptor);
    kiln_error error = {0};
    kiln_problem *problem = kiln_problem_read(path, NULL, &error);
    unlink(path);
    examine(problem, &error);
}

static void fuzz_solution(const uint8_t *data, size_t size) {
    static const int64_t entries[25] = {0, 3, 1, 4, 1, 5, 9, 2, 6, 5, 3, 5, 8, 9, 7, 9, 3};
    kiln_quadratic cost = {&(kiln_term){0, 3, -1.5}, 1, 0};
    kiln_problem *problems[] = {kiln_problem_qap(4, entries, entries + 1, NULL),
                                kiln_problem_tsp(5, entries, NULL),
                                kiln_problem_qubo(4, &cost, NULL, NULL)};
    for (size_t i = 0; i < KILN_COUNT(problems); i++) {
        kiln_source source = test_source("answer", data, size);
        kiln_verdict verdict;
        kiln_error error = {0};
        bool read = kiln_solution_parse(&verdict, &source, problems[i], &error);
        require(read ? verdict.score.feasible || verdict.score.violated[0] : error.message[0]);
        kiln_notes_free(&verdict.notes);
        kiln_source_free(&source);
        kiln_problem_free(problems[i]);
    }
}

int LLVMFuzzerInitialize(int *count, char ***arguments) {
    (void)count;
    const char *slash = strrchr((*arguments)[0], '/');
    target = slash ? slash + 1 : (*arguments)[0];
    return 0;
}

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size) {
    if (strcmp(target, "file") == 0) {
        fuzz_file(data, size);
    } else if (strcmp(target, "solution") == 0) {
        fuzz_solution(data, size);
    } else if (strcmp(target, "npy") == 0) {
        test_member members[] = {{KILN_NPZ_COST, data, size}, {KILN_NPZ_CONSTRAINT, data, size}};
        fuzz_source(test_archive(members, KILN_COUNT(members), false), "npz");
    } else {
        fuzz_source(test_source("input", data, size), target);
    }
    return 0;
}
