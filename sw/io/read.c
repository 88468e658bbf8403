// Finds a file's format, and hands it to the reader.
#include <locale.h>
#include <string.h>
#include <strings.h>

#include "io/readers.h"

typedef struct {
    const char *names; // for --format
    const char *extensions;
    kiln_reader_fn *read; // NULL for an archive
    bool (*has_marks)(kiln_text text);
} file_format;

static const file_format formats[] = {
    {"lp", "lp", kiln_read_lp, kiln_looks_like_lp},
    {"qubo qbsolv", "qubo", kiln_read_qbsolv, kiln_looks_like_qbsolv},
    {"coo dimod", "coo", kiln_read_coo, kiln_looks_like_coo},
    {"tsplib tsp atsp", "tsp atsp", kiln_read_tsplib, kiln_looks_like_tsplib},
    {"qaplib qap dat", "dat qap", kiln_read_qaplib, NULL},
    {"npz", "npz", NULL, NULL},
    {"coo-spin", "", kiln_read_coo_spin, NULL},
    {"biqmac sparse", "sparse", kiln_read_biqmac, NULL},
    {"mqlib", "mqlib", kiln_read_mqlib, NULL},
    {"gset rudy maxcut", "gset rudy mc", kiln_read_gset, NULL},
};

static bool lists(const char *list, kiln_word word) {
    for (kiln_text text = {.at = list}; *text.at;) {
        kiln_word item = kiln_text_word(&text);
        if (item.length == word.length && strncasecmp(item.start, word.start, word.length) == 0) {
            return true;
        }
    }
    return false;
}

static const file_format *find_format(kiln_word word, bool by_extension) {
    for (size_t i = 0; i < KILN_COUNT(formats); i++) {
        if (lists(by_extension ? formats[i].extensions : formats[i].names, word)) {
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

static kiln_reader_fn *detect(const kiln_text *text, kiln_word extension) {
    for (size_t i = 0; i < KILN_COUNT(formats); i++) {
        if (formats[i].has_marks && formats[i].has_marks(*text)) {
            return formats[i].read;
        }
    }
    // The extension .dat is too common to outweigh the content.
    const file_format *format = find_format(extension, true);
    if (format && !kiln_word_is(extension, "dat")) {
        return format->read;
    }
    if (kiln_looks_like_edge_list(*text)) {
        kiln_set_error(text->error, KILN_ERROR_INPUT,
                       "%s: three formats look like this, and differ in sign; give --format biqmac "
                       "(minimise a QUBO), mqlib (maximise a QUBO) or gset (maximise a cut)",
                       text->name);
        return NULL;
    }
    if (kiln_word_is(extension, "dat") || kiln_looks_like_qaplib(*text)) {
        return kiln_read_qaplib;
    }
    kiln_set_error(text->error, KILN_ERROR_INPUT, "%s: %s", text->name,
                   lists("sln tour", extension)
                       ? "this is a solution, not a problem; score it with 'kiln check PROBLEM "
                         "SOLUTION'"
                       : "cannot tell the format; give --format " KILN_FORMAT_NAMES);
    return NULL;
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

static bool parse(kiln_problem *problem, kiln_source *source, const file_format *format,
                  kiln_error *error) {
    kiln_word stem;
    kiln_word extension = split_path(source->name, &stem);
    if (!kiln_problem_set_name(problem, stem.start, stem.length, error)) {
        return false;
    }
    if (format ? !format->read : kiln_source_is_archive(source) || kiln_word_is(extension, "npz")) {
        return kiln_read_npz(source, problem, error);
    }
    kiln_text text;
    if (!kiln_text_open(&text, source, &problem->notes, error)) {
        return false;
    }
    kiln_reader_fn *read = format ? format->read : detect(&text, extension);
    return read && read(&text, problem);
}

kiln_problem *kiln_problem_parse(kiln_source *source, const char *format, kiln_error *error) {
    const file_format *given =
        format ? find_format((kiln_word){format, strlen(format)}, false) : NULL;
    if (format && !given) {
        kiln_set_error(error, KILN_ERROR_INPUT, "--format '%s' is none of " KILN_FORMAT_NAMES,
                       kiln_word_excerpt((kiln_word){format, strlen(format)}).text);
        return NULL;
    }
    kiln_problem *problem = kiln_problem_new(error);
    if (problem && !parse(problem, source, given, error)) {
        kiln_problem_free(problem);
        return NULL;
    }
    return problem;
}

kiln_problem *kiln_problem_read(const char *path, const char *format, kiln_error *error) {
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
