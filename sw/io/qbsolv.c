// qbsolv's .qubo: the line `p qubo TOPOLOGY VARIABLES NODES COUPLERS`, then the entries.
#include "io/sparse.h"

static const kiln_dialect qbsolv = {"qbsolv", "#cC", .coupling_factor = 1,
                                    .last_repeat_wins = true};

static bool at_program_line(kiln_text text) {
    return kiln_word_is(kiln_text_word(&text), "p") && kiln_word_is(kiln_text_word(&text), "qubo");
}

static bool find_program_line(kiln_sparse *reader) {
    kiln_text *text = reader->text;
    for (; kiln_sparse_skip_comments(reader); kiln_text_ignore_line(text)) {
        if (at_program_line(*text)) {
            return true;
        }
        if (*text->at == '\0' || !kiln_sparse_at_text(reader)) {
            return kiln_rule_out_bare_entries(text) &&
                   kiln_text_fail(text, "a qbsolv file needs the line 'p qubo 0 VARIABLES NODES "
                                        "COUPLERS' first; for another format, give --format");
        }
    }
    return false;
}

static bool read_program_line(kiln_sparse *reader, uint32_t *nodes) {
    kiln_text *text = reader->text;
    kiln_text_word(text);
    kiln_text_word(text);
    kiln_text_word(text);
    uint32_t couplers = 0;
    bool read =
        kiln_text_whole(text, "the number of variables", 1, KILN_MAX_VARIABLES,
                        &reader->variables) &&
        kiln_text_whole(text, "the number of nodes", 0, KILN_MAX_TERMS, nodes) &&
        kiln_text_whole(text, "the number of couplers", 0, KILN_MAX_TERMS - *nodes, &couplers);
    reader->stated_entries = *nodes + couplers;
    return read;
}

bool kiln_read_qbsolv(kiln_text *text, kiln_problem *problem) {
    kiln_sparse reader = kiln_sparse_start(text, &qbsolv);
    uint32_t nodes = 0;
    bool read = find_program_line(&reader) && read_program_line(&reader, &nodes) &&
                kiln_sparse_read_counted(&reader) &&
                (reader.diagonal_entries == nodes ||
                 kiln_text_fail(text, "the header states %u nodes, but there are %u", nodes,
                                reader.diagonal_entries));
    return kiln_sparse_finish(&reader, read, problem);
}

bool kiln_looks_like_qbsolv(kiln_text text) {
    for (; kiln_text_seek(&text) && kiln_text_count_numbers(&text) == 0;
         kiln_text_rest_of_line(&text)) {
        if (at_program_line(text)) {
            return true;
        }
    }
    return false;
}
