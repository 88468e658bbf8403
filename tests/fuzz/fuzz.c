// The libFuzzer targets. The name that the program is run under picks the parser.
#include <math.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

#include "io/npz.h"
#include "io/readers.h"
#include "io/solution.h"
#include "problem/permutation_form.h"
#include "problem/slack.h"
#include "support/archive.h"

// A larger problem is valid, but scoring it would use up the fuzzer's time.
enum { MAX_SCORED_VARIABLES = 4096, MAX_ENCODED_VARIABLES = 64 };

static const char *target;

static void require(bool condition) {
    if (!condition) {
        abort();
    }
}

// A model's rows over bits must say what its own rows say.
static void examine_rows(const kiln_problem *problem, const uint8_t *bits, bool feasible) {
    bool all_hold = true;
    for (uint32_t row = 0; kiln_problem_row_name(problem, row); row++) {
        all_hold = all_hold && kiln_problem_violation(problem, bits, row) == 0;
    }
    require(all_hold == feasible);
    kiln_permutation_form form;
    require(kiln_find_permutation_form(problem, &form, NULL));
    kiln_permutation_form_free(&form);
    if (kiln_has_rows(problem) && problem->variables <= MAX_ENCODED_VARIABLES) {
        kiln_problem_free(kiln_encode_rows(problem, NULL, NULL));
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
        if (kiln_is_model(problem)) {
            examine_rows(problem, bits, score.feasible);
        }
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

static kiln_problem *small_model(void) {
    kiln_model *model = kiln_model_new(NULL);
    require(
        kiln_model_add_variable(model, "a", 0, 1, NULL) &&
        kiln_model_add_variable(model, "n", -2, INFINITY, NULL) &&
        kiln_model_add_row(model, "load", (kiln_coefficient[]){{0, 3}, {1, -1}}, 2, -1, 2, NULL));
    return kiln_problem_from_model(model, NULL);
}

static void fuzz_solution(const uint8_t *data, size_t size) {
    static const int64_t entries[25] = {0, 3, 1, 4, 1, 5, 9, 2, 6, 5, 3, 5, 8, 9, 7, 9, 3};
    kiln_quadratic cost = {&(kiln_term){0, 3, -1.5}, 1, 0};
    kiln_problem *problems[] = {kiln_problem_qap(4, entries, entries + 1, NULL),
                                kiln_problem_tsp(5, entries, NULL),
                                kiln_problem_qubo(4, &cost, NULL, NULL), small_model()};
    for (size_t i = 0; i < KILN_COUNT(problems); i++) {
        kiln_source source = test_source("answer", data, size);
        kiln_verdict verdict;
        kiln_error error = {0};
        bool read = kiln_solution_parse(&verdict, &source, problems[i], &error);
        require(read ? verdict.score.feasible || verdict.score.violated[0] : error.message[0]);
        kiln_verdict_free(&verdict);
        kiln_source_free(&source);
        kiln_problem_free(problems[i]);
    }
}

// Bytes that a checksum guards would seldom reach the sparse formats, so the archive is made here.
// The first bytes give the format and the shapes, and the rest are the arrays' numbers.
static void fuzz_scipy(const uint8_t *data, size_t size) {
    enum { HEAD = 6, ARRAYS = 9, HEADER_SIZE = 128, MAX_ITEMS = 256 };
    static const char *const formats[] = {"csr", "bsr", "coo", "dia"};
    if (size < HEAD) {
        return;
    }
    unsigned first = data[3] % 8;
    unsigned second = data[4] % 8;
    unsigned values = data[5] % 8;
    unsigned block = data[0] / 4 % 4;
    uint8_t numbers[MAX_ITEMS] = {0};
    memcpy(numbers, data + HEAD, KILN_MIN(size - HEAD, sizeof numbers));
    char shapes[4][32];
    snprintf(shapes[0], sizeof *shapes, "%u,", first);
    snprintf(shapes[1], sizeof *shapes, "%u,", second);
    snprintf(shapes[2], sizeof *shapes,
             block == 0     ? "%u,"
             : data[0] & 16 ? "%u, %u"
                            : "%u, %u, %u",
             values, block, block);
    snprintf(shapes[3], sizeof *shapes, "2, %u", first);
    size_t value_count = values * (block == 0 ? 1 : data[0] & 16 ? block : block * block);
    const struct {
        const char *name;
        const char *type;
        const char *shape;
        const void *bytes;
        size_t size;
    } arrays[ARRAYS] = {
        {"format.npy", "|S3", "", formats[data[0] % 4], 3},
        {"shape.npy", "|i1", "2,", data + 1, 2},
        {"data.npy", "|i1", shapes[2], numbers + first + second, value_count},
        {"indptr.npy", "|i1", shapes[0], numbers, first},
        {"row.npy", "|i1", shapes[0], numbers, first},
        {"offsets.npy", "|i1", shapes[0], numbers, first},
        {"indices.npy", "|i1", shapes[1], numbers + first, second},
        {"col.npy", "|i1", shapes[1], numbers + first, second},
        {"coords.npy", "|i1", shapes[3], numbers, 2 * first},
    };
    char files[ARRAYS][HEADER_SIZE + MAX_ITEMS] = {{0}};
    test_member members[ARRAYS];
    for (size_t i = 0; i < ARRAYS; i++) {
        memcpy(files[i], KILN_NPY_MAGIC "\1\0\166", 9);
        snprintf(files[i] + 10, HEADER_SIZE - 10,
                 "{'descr': '%s', 'fortran_order': %s, 'shape': (%s)}", arrays[i].type,
                 data[0] & 32 ? "True" : "False", arrays[i].shape);
        memcpy(files[i] + HEADER_SIZE, arrays[i].bytes, arrays[i].size);
        members[i] = (test_member){arrays[i].name, files[i], HEADER_SIZE + arrays[i].size};
    }
    fuzz_source(test_archive(members, data[0] & 64 ? ARRAYS : ARRAYS - 1, false), "npz");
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
    } else if (strcmp(target, "scipy") == 0) {
        fuzz_scipy(data, size);
    } else if (strcmp(target, "npy") == 0) {
        fuzz_source(test_source("input", data, size), "distances");
        fuzz_source(test_source("input", data, size), "coordinates");
        test_member members[] = {{KILN_NPZ_COST, data, size}, {KILN_NPZ_CONSTRAINT, data, size}};
        fuzz_source(test_archive(members, KILN_COUNT(members), false), "npz");
    } else {
        fuzz_source(test_source("input", data, size), strcmp(target, "orlib") ? target : "orlib:1");
        fuzz_source(test_source("input", data, size), NULL);
    }
    return 0;
}
