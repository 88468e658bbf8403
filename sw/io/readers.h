// The reader of each format. Each fills in an empty problem.
#ifndef KILN_READERS_H
#define KILN_READERS_H

#include "io/source.h"
#include "io/text.h"
#include "problem/build.h"

// The values of --format, for help texts and messages.
#define KILN_FORMAT_NAMES "qaplib|tsplib|npz|qubo|coo|coo-spin|biqmac|mqlib|gset|lp"

typedef bool kiln_reader_fn(kiln_text *text, kiln_problem *problem);

kiln_reader_fn kiln_read_qaplib;
kiln_reader_fn kiln_read_tsplib;
kiln_reader_fn kiln_read_qbsolv;
kiln_reader_fn kiln_read_coo;
kiln_reader_fn kiln_read_coo_spin;
kiln_reader_fn kiln_read_biqmac;
kiln_reader_fn kiln_read_mqlib;
kiln_reader_fn kiln_read_gset;
kiln_reader_fn kiln_read_lp;
bool kiln_read_npz(const kiln_source *source, kiln_problem *problem, kiln_error *error);

// Whether the text bears the marks of a format.
bool kiln_looks_like_qaplib(kiln_text text);
bool kiln_looks_like_tsplib(kiln_text text);
bool kiln_looks_like_qbsolv(kiln_text text);
bool kiln_looks_like_lp(kiln_text text);
bool kiln_looks_like_coo(kiln_text text);
bool kiln_looks_like_edge_list(kiln_text text); // Biq Mac, MQLib or Gset

// Decodes the source, and starts `text` at its first line. An empty file is an error.
bool kiln_text_open(kiln_text *text, kiln_source *source, kiln_notes *notes, kiln_error *error);

// What kiln_problem_read() does once it has the bytes.
kiln_problem *kiln_problem_parse(kiln_source *source, const char *format, kiln_error *error);

#endif
