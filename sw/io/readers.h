// The reader of each format. Each fills in an empty problem.
#ifndef KILN_READERS_H
#define KILN_READERS_H

#include "io/outline.h"
#include "io/source.h"
#include "io/text.h"
#include "problem/build.h"

// The values of --format, for help texts and messages.
#define KILN_FORMAT_NAMES                                                                          \
    "lp, mps, matrix, distances, coordinates, qaplib, tsplib, npz, npy, mtx, json, qubo, coo, "    \
    "coo-spin, qs, biqmac, mqlib, orlib[:N], gset, dimacs"

typedef bool kiln_reader_fn(kiln_text *text, kiln_problem *problem);

kiln_reader_fn kiln_read_qaplib;
kiln_reader_fn kiln_read_tsplib;
kiln_reader_fn kiln_read_qbsolv;
kiln_reader_fn kiln_read_coo;
kiln_reader_fn kiln_read_coo_spin;
kiln_reader_fn kiln_read_biqmac;
kiln_reader_fn kiln_read_mqlib;
kiln_reader_fn kiln_read_gset;
kiln_reader_fn kiln_read_qs;
kiln_reader_fn kiln_read_orlib;
kiln_reader_fn kiln_read_dimacs;
kiln_reader_fn kiln_read_matrix_market;
kiln_reader_fn kiln_read_matrix_market_graph;
kiln_reader_fn kiln_read_json;
kiln_reader_fn kiln_read_matrix;
kiln_reader_fn kiln_read_distances;
kiln_reader_fn kiln_read_coordinates;
kiln_reader_fn kiln_read_lp;
kiln_reader_fn kiln_read_mps;

// What the numbers of a NumPy file stand for.
typedef enum { KILN_AS_QUBO, KILN_AS_DISTANCES, KILN_AS_COORDINATES } kiln_array_use;

bool kiln_read_npz(const kiln_source *source, kiln_array_use use, kiln_problem *problem,
                   kiln_error *error);
bool kiln_read_npy(const kiln_source *source, kiln_array_use use, kiln_problem *problem,
                   kiln_error *error);

// Reads text by its shape alone, or says which formats fit.
bool kiln_read_unmarked(kiln_text *text, bool may_be_qaplib, kiln_problem *problem);

// The same for a table. `is_known` is false if it has the shape of no problem.
bool kiln_read_table(kiln_text *text, kiln_problem *problem, bool *is_known);

// Fails, naming the formats that fit, if the text is lines of `i j value` and nothing else.
bool kiln_rule_out_bare_entries(const kiln_text *text);

bool kiln_fits_qaplib(const kiln_outline *outline, bool is_likely);

// Whether the text bears the marks of a format.
bool kiln_looks_like_tsplib(kiln_text text);
bool kiln_looks_like_qbsolv(kiln_text text);
bool kiln_looks_like_lp(kiln_text text);
bool kiln_looks_like_mps(kiln_text text);
bool kiln_looks_like_coo(kiln_text text);
bool kiln_looks_like_qs(kiln_text text);
bool kiln_looks_like_dimacs(kiln_text text);
bool kiln_looks_like_matrix_market(kiln_text text);
bool kiln_looks_like_json(kiln_text text);

// Decodes the source, and starts `text` at its first line. An empty file is an error.
bool kiln_text_open(kiln_text *text, kiln_source *source, kiln_notes *notes, kiln_error *error);

// What kiln_problem_read() does once it has the bytes.
kiln_problem *kiln_problem_parse(kiln_source *source, const char *format, kiln_error *error);

#endif
