// NumPy archives: the paper's, with a cost matrix and a constraint matrix that each have a
// constant, and those that hold one matrix under any name.
#include "io/npz.h"

#include <math.h>
#include <string.h>

typedef enum { COST, COST_CONSTANT, CONSTRAINT, CONSTRAINT_CONSTANT, ARRAY_COUNT } array_role;

enum { ABSENT = -1, MAX_MEMBERS = 64 };

static const char *const array_names[ARRAY_COUNT] = {
    KILN_NPZ_COST, KILN_NPZ_COST_CONSTANT, KILN_NPZ_CONSTRAINT, KILN_NPZ_CONSTRAINT_CONSTANT};

typedef struct {
    const char *name;
    zip_t *zip;
    int64_t member[ARRAY_COUNT];
    kiln_error *error;
} npz_reader;

static zip_t *open_archive(const kiln_source *source, kiln_error *error) {
    zip_error_t fault;
    zip_error_init(&fault);
    zip_source_t *bytes = source->on_disk
                              ? zip_source_file_create(source->name, 0, -1, &fault)
                              : zip_source_buffer_create(source->bytes, source->size, 0, &fault);
    zip_t *zip = bytes ? zip_open_from_source(bytes, ZIP_RDONLY, &fault) : NULL;
    if (!zip) {
        zip_source_free(bytes);
        kiln_set_error(error, KILN_ERROR_INPUT, "%s: truncated, damaged or no .npz file: %s",
                       source->name, zip_error_strerror(&fault));
    }
    zip_error_fini(&fault);
    return zip;
}

static kiln_word array_name(const npz_reader *reader, int64_t member) {
    const char *file = zip_get_name(reader->zip, (zip_uint64_t)member, ZIP_FL_ENC_RAW);
    kiln_word name = {file ? file : "", file ? strlen(file) : 0};
    size_t suffix = strlen(".npy");
    if (name.length > suffix && strcmp(name.start + name.length - suffix, ".npy") == 0) {
        name.length -= suffix;
    }
    return name;
}

static array_role role_of(kiln_word name) {
    array_role role = COST;
    while (role < ARRAY_COUNT && !kiln_word_is(name, array_names[role])) {
        role++;
    }
    return role;
}

static bool find_arrays(npz_reader *reader, kiln_notes *notes) {
    int64_t members = zip_get_num_entries(reader->zip, 0);
    if (members > MAX_MEMBERS) {
        return kiln_fail(reader->error, KILN_ERROR_INPUT, "%s: more than the limit of %d arrays",
                         reader->name, MAX_MEMBERS);
    }
    for (int64_t member = 0; member < members; member++) {
        kiln_word name = array_name(reader, member);
        array_role role = role_of(name);
        if (role == ARRAY_COUNT) {
            kiln_notes_add(notes, "%s: ignored the array '%s'", reader->name,
                           kiln_word_excerpt(name).text);
        } else if (reader->member[role] != ABSENT) {
            return kiln_fail(reader->error, KILN_ERROR_INPUT, "%s: %s is given twice", reader->name,
                             array_names[role]);
        } else {
            reader->member[role] = member;
        }
    }
    bool lacks_constraint =
        reader->member[CONSTRAINT] == ABSENT && reader->member[CONSTRAINT_CONSTANT] != ABSENT;
    return (reader->member[COST] != ABSENT && !lacks_constraint) ||
           kiln_fail(
               reader->error, KILN_ERROR_INPUT,
               "%s: there is no array %s; save one matrix alone, or use the names " KILN_NPZ_COST
               ", " KILN_NPZ_COST_CONSTANT ", " KILN_NPZ_CONSTRAINT
               " and " KILN_NPZ_CONSTRAINT_CONSTANT,
               reader->name, array_names[reader->member[COST] == ABSENT ? COST : CONSTRAINT]);
}

static bool add_constant(kiln_npy *array, kiln_terms *terms, kiln_error *error) {
    if (array->shape[0] != 1 || array->shape[1] != 1 || array->shape[2] != 1) {
        return kiln_fail(error, KILN_ERROR_INPUT, "must be a single number");
    }
    kiln_number constant;
    return kiln_npy_check_numbers(array, error) && kiln_npy_numbers(array, &constant, 1, error) &&
           (isfinite(constant.value) || kiln_fail(error, KILN_ERROR_INPUT, "is not finite")) &&
           kiln_terms_add(terms, KILN_CONSTANT, KILN_CONSTANT, constant, error) &&
           kiln_npy_finish(array, error);
}

// A matrix stores its side in `variables`; a constant is passed NULL.
static bool read_array(npz_reader *reader, array_role role, uint32_t *variables,
                       kiln_terms *terms) {
    if (reader->member[role] == ABSENT) {
        return true;
    }
    kiln_npy array;
    kiln_error cause;
    bool read = kiln_npy_open_member(&array, reader->zip, reader->member[role], &cause) &&
                (variables ? kiln_add_dense_array(&array, variables, terms, &cause)
                           : add_constant(&array, terms, &cause));
    kiln_npy_close(&array);
    return read || kiln_fail(reader->error, cause.status, "%s: %s: %s", reader->name,
                             array_names[role], cause.message);
}

static bool read_functions(npz_reader *reader, kiln_terms *cost, kiln_terms *constraint,
                           kiln_problem *problem) {
    uint32_t variables = 0;
    uint32_t constraint_variables = 0;
    if (!read_array(reader, COST, &variables, cost) ||
        !read_array(reader, COST_CONSTANT, NULL, cost) ||
        !read_array(reader, CONSTRAINT, &constraint_variables, constraint) ||
        !read_array(reader, CONSTRAINT_CONSTANT, NULL, constraint)) {
        return false;
    }
    bool constrained = reader->member[CONSTRAINT] != ABSENT;
    if (constrained && constraint_variables != variables) {
        return kiln_fail(reader->error, KILN_ERROR_INPUT,
                         "%s: the cost has %u variables, but the constraint has %u", reader->name,
                         variables, constraint_variables);
    }
    kiln_error cause;
    return kiln_build_qubo(problem, variables, cost,
                           !kiln_terms_are_empty(constraint) ? constraint : NULL,
                           reader->member[CONSTRAINT_CONSTANT] != ABSENT, &cause) ||
           kiln_fail(reader->error, cause.status, "%s: %s", reader->name, cause.message);
}

static bool read_papers_layout(npz_reader *reader, kiln_problem *problem) {
    kiln_terms cost = {0};
    kiln_terms constraint = {0};
    bool read =
        find_arrays(reader, &problem->notes) && read_functions(reader, &cost, &constraint, problem);
    kiln_terms_free(&cost);
    kiln_terms_free(&constraint);
    return read;
}

static bool read_lone_array(npz_reader *reader, kiln_array_use use, kiln_problem *problem) {
    kiln_npy array;
    kiln_error cause;
    bool read = kiln_npy_open_member(&array, reader->zip, 0, &cause) &&
                kiln_read_array(&array, use, reader->name, problem, &cause);
    kiln_npy_close(&array);
    return read || kiln_fail(reader->error, cause.status, "%s: %s: %s", reader->name,
                             kiln_word_excerpt(array_name(reader, 0)).text, cause.message);
}

// What a zip file is if it holds no arrays; NULL if it does.
static const char *other_archive(const npz_reader *reader) {
    const char *kind = "a zip archive with no NumPy array in it; unpack it first";
    for (int64_t member = 0; member < zip_get_num_entries(reader->zip, 0); member++) {
        kiln_word name = array_name(reader, member);
        if (name.start[name.length] != '\0' || role_of(name) < ARRAY_COUNT) {
            return NULL;
        }
        if (kiln_word_is_listed(name, "xl/workbook.xml xl/workbook.bin content.xml")) {
            kind = KILN_WORKBOOK_ADVICE;
        }
    }
    return kind;
}

static bool read_archive(npz_reader *reader, kiln_array_use use, kiln_problem *problem) {
    const char *other = other_archive(reader);
    if (other) {
        return kiln_fail(reader->error, KILN_ERROR_INPUT, "%s: this is %s", reader->name, other);
    }
    if (zip_get_num_entries(reader->zip, 0) == 1 && role_of(array_name(reader, 0)) == ARRAY_COUNT) {
        return read_lone_array(reader, use, problem);
    }
    if (use != KILN_AS_QUBO) {
        return kiln_fail(reader->error, KILN_ERROR_INPUT,
                         "%s: distances and coordinates must be one dense array, saved alone",
                         reader->name);
    }
    if (!kiln_is_scipy_archive(reader->zip)) {
        return read_papers_layout(reader, problem);
    }
    kiln_error cause;
    return kiln_read_scipy_archive(reader->zip, problem, &cause) ||
           kiln_fail(reader->error, cause.status, "%s: %s", reader->name, cause.message);
}

bool kiln_read_npz(const kiln_source *source, kiln_array_use use, kiln_problem *problem,
                   kiln_error *error) {
    npz_reader reader = {
        source->name, open_archive(source, error), {ABSENT, ABSENT, ABSENT, ABSENT}, error};
    if (!reader.zip) {
        return false;
    }
    bool read = read_archive(&reader, use, problem);
    zip_discard(reader.zip);
    return read;
}
