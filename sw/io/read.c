// Finds a file's format, and hands it to the reader.
#include <locale.h>
#include <stdlib.h>
#include <string.h>

#include "io/readers.h"

typedef struct {
    const char *names; // for --format
    const char *extensions;
    kiln_reader_fn *read; // NULL for NumPy's files, which are not text
    bool (*has_marks)(kiln_text text);
} file_format;

// Marks are looked for in this order.
static const file_format formats[] = {
    {"json bqpjson", "", kiln_read_json, kiln_looks_like_json},
    {"mtx matrix-market", "mtx", kiln_read_matrix_market, kiln_looks_like_matrix_market},
    {"mps", "mps", kiln_read_mps, kiln_looks_like_mps},
    {"lp", "lp", kiln_read_lp, kiln_looks_like_lp},
    {"qubo qbsolv", "qubo", kiln_read_qbsolv, kiln_looks_like_qbsolv},
    {"dimacs", "col clq dimacs", kiln_read_dimacs, kiln_looks_like_dimacs},
    {"qs qoblib", "qs", kiln_read_qs, kiln_looks_like_qs},
    {"coo dimod", "coo", kiln_read_coo, kiln_looks_like_coo},
    {"tsplib tsp atsp", "tsp atsp", kiln_read_tsplib, kiln_looks_like_tsplib},
    {"qaplib qap dat", "qap", kiln_read_qaplib, NULL},
    {"npz", "npz", NULL, NULL},
    {"npy", "npy", NULL, NULL},
    {"matrix", "", kiln_read_matrix, NULL},
    {"distances", "", kiln_read_distances, NULL},
    {"coordinates", "", kiln_read_coordinates, NULL},
    {"orlib bqp", "", kiln_read_orlib, NULL},
    {"coo-spin", "", kiln_read_coo_spin, NULL},
    {"biqmac sparse", "sparse", kiln_read_biqmac, NULL},
    {"mqlib", "mqlib", kiln_read_mqlib, NULL},
    {"gset rudy maxcut", "gset rudy mc", kiln_read_gset, NULL},
};

// The value of --format.
typedef struct {
    const file_format *format; // NULL if it is to be detected
    uint32_t pick;
} request;

static const file_format *find_format(kiln_word word, bool by_extension) {
    for (size_t i = 0; i < KILN_COUNT(formats); i++) {
        if (kiln_word_is_listed(word, by_extension ? formats[i].extensions : formats[i].names)) {
            return &formats[i];
        }
    }
    return NULL;
}

// Takes the last extension off `name`, and returns it.
static kiln_word take_extension(kiln_word *name) {
    for (size_t dot = name->length; dot-- > 1;) {
        if (name->start[dot] == '.') {
            kiln_word extension = {name->start + dot + 1, name->length - dot - 1};
            name->length = dot;
            return extension;
        }
    }
    return (kiln_word){"", 0};
}

static kiln_word split_path(const char *path, kiln_word *stem) {
    const char *slash = strrchr(path, '/');
    stem->start = slash ? slash + 1 : path;
    stem->length = strlen(stem->start);
    kiln_word extension = take_extension(stem);
    return kiln_word_is(extension, "gz") ? take_extension(stem) : extension;
}

// Marks outweigh the extension, and the extension outweighs the shape. But .dat is too common to.
static bool detect_and_read(kiln_text *text, kiln_word extension, kiln_problem *problem) {
    for (size_t i = 0; i < KILN_COUNT(formats); i++) {
        if (formats[i].has_marks && formats[i].has_marks(*text)) {
            return formats[i].read(text, problem);
        }
    }
    const file_format *format = find_format(extension, true);
    if (format) {
        return format->read(text, problem);
    }
    if (kiln_word_is_listed(extension, "sln tour")) {
        return kiln_text_refuse(text,
                                "this is a solution, not a problem; score it with 'kiln check "
                                "PROBLEM SOLUTION'");
    }
    return kiln_read_unmarked(text, kiln_word_is(extension, "dat"), problem);
}

bool kiln_text_open(kiln_text *text, kiln_source *source, kiln_notes *notes, kiln_error *error) {
    if (!kiln_source_decode(source, error)) {
        return false;
    }
    *text = (kiln_text){.name = source->name,
                        .at = source->bytes,
                        .end = source->bytes + source->size,
                        .line = 1,
                        .notes = notes,
                        .error = error};
    kiln_text ahead = *text;
    return kiln_text_seek(&ahead) || kiln_text_fail(text, "the file is empty");
}

// Whether the format may be asked of a NumPy file, and what it then means.
static bool find_array_use(const file_format *format, kiln_array_use *use) {
    kiln_reader_fn *read = format ? format->read : NULL;
    *use = read == kiln_read_distances ? KILN_AS_DISTANCES : KILN_AS_QUBO;
    *use = read == kiln_read_coordinates ? KILN_AS_COORDINATES : *use;
    return !read || read == kiln_read_matrix || *use != KILN_AS_QUBO;
}

static bool parse(kiln_problem *problem, kiln_source *source, request wanted, kiln_error *error) {
    kiln_word stem;
    kiln_word extension = split_path(source->name, &stem);
    if (!kiln_problem_set_name(problem, stem.start, stem.length, error)) {
        return false;
    }
    const file_format *named = wanted.format ? wanted.format : find_format(extension, true);
    bool is_numpy = kiln_source_is_array(source) || kiln_source_is_archive(source);
    kiln_array_use use;
    if (find_array_use(wanted.format, &use) && (is_numpy || (named && !named->read))) {
        bool is_array = is_numpy ? kiln_source_is_array(source) : strcmp(named->names, "npy") == 0;
        return (is_array ? kiln_read_npy : kiln_read_npz)(source, use, problem, error);
    }
    kiln_text text;
    if (!kiln_text_open(&text, source, &problem->notes, error)) {
        return false;
    }
    text.pick = wanted.pick;
    return wanted.format ? wanted.format->read(&text, problem)
                         : detect_and_read(&text, extension, problem);
}

// The answer to such a QUBO is known in advance, so its file was probably meant as something else.
static void note_if_graph(kiln_problem *problem, const char *name) {
    const kiln_qubo *cost = &problem->cost;
    if (problem->kind != KILN_QUBO || kiln_is_constrained(problem)) {
        return;
    }
    for (uint32_t variable = 0; variable < problem->variables; variable++) {
        if (cost->diagonal[variable] != 0) {
            return;
        }
    }
    size_t couplings = cost->row_start[problem->variables];
    for (size_t at = 0; at < couplings; at++) {
        if ((kiln_qubo_coupling(cost, at) < 0) != (problem->unit < 0)) {
            return;
        }
    }
    if (couplings > 0) {
        kiln_notes_add(&problem->notes,
                       "%s: this QUBO has no diagonal and no negative entry, so all %s is the best "
                       "answer. If it is a graph to cut, list its edges and give --format gset; if "
                       "it is a table of distances, give --format distances",
                       name, problem->unit < 0 ? "ones" : "zeros");
    }
}

// `orlib:3` picks the third problem of a file.
static bool parse_request(const char *format, request *wanted, kiln_error *error) {
    kiln_word name = {format, strcspn(format, ":")};
    wanted->format = find_format(name, false);
    bool has_pick = format[name.length] == ':';
    if (!wanted->format || (has_pick && wanted->format->read != kiln_read_orlib)) {
        return kiln_fail(error, KILN_ERROR_INPUT, "--format '%s' is none of " KILN_FORMAT_NAMES,
                         kiln_word_excerpt((kiln_word){format, strlen(format)}).text);
    }
    char *end = NULL;
    unsigned long pick = has_pick ? strtoul(format + name.length + 1, &end, 10) : 0;
    wanted->pick = (uint32_t)pick;
    return !has_pick || (*end == '\0' && pick > 0 && pick <= UINT32_MAX) ||
           kiln_fail(error, KILN_ERROR_INPUT,
                     "--format orlib:N needs the number of a problem, from 1");
}

kiln_problem *kiln_problem_parse(kiln_source *source, const char *format, kiln_error *error) {
    request wanted = {0};
    if (format && !parse_request(format, &wanted, error)) {
        return NULL;
    }
    kiln_problem *problem = kiln_problem_new(error);
    if (!problem || !parse(problem, source, wanted, error)) {
        kiln_problem_free(problem);
        return NULL;
    }
    note_if_graph(problem, source->name);
    return problem;
}

kiln_problem *kiln_problem_read(const char *path, const char *format, kiln_error *error) {
    if (!kiln_given(path, error)) {
        return NULL;
    }
    // A program that has set its user's locale must still read "0.5" as a half.
    locale_t plain = newlocale(LC_ALL_MASK, "C", (locale_t)0);
    locale_t previous = uselocale(plain);
    kiln_source source;
    kiln_problem *problem =
        kiln_source_load(&source, path, error) ? kiln_problem_parse(&source, format, error) : NULL;
    kiln_source_free(&source);
    uselocale(previous);
    if (plain) {
        freelocale(plain);
    }
    return problem;
}
