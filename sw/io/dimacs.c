// DIMACS graphs, read as a max-cut: `p edge NODES EDGES`, then `e U V` with an optional weight.
#include <stdlib.h>

#include "io/sparse.h"
#include "problem/grow.h"

static const kiln_dialect dimacs = {"DIMACS", "#cC", .basis = KILN_BASIS_CUT, .maximise = true};

typedef struct {
    uint32_t low;
    uint32_t high;
    uint32_t line;
    kiln_number weight;
} edge;

typedef struct {
    kiln_sparse list;
    edge *edges;
    size_t count;
    size_t room;
    bool has_node_lines;
} graph_reader;

static bool read_program_line(kiln_sparse *list) {
    kiln_text *text = list->text;
    for (;; kiln_text_ignore_line(text)) {
        if (!kiln_sparse_skip_comments(list)) {
            return false;
        }
        kiln_word word = kiln_text_peek(text);
        if (kiln_word_is(word, "p")) {
            break;
        }
        if (*text->at == '\0' || kiln_word_is(word, "e") || kiln_word_may_be_data(word)) {
            return kiln_text_fail(text, "a DIMACS graph needs the line 'p edge NODES EDGES' first");
        }
    }
    kiln_text_word(text);
    kiln_word kind = kiln_text_word(text);
    if (!kiln_word_is_listed(kind, "edge edges col")) {
        return kiln_text_fail(text,
                              "this is a DIMACS file of the kind '%s'; Kiln reads only undirected "
                              "graphs, 'p edge', so state other problems as a QUBO or an LP file",
                              kiln_word_excerpt(kind).text);
    }
    return kiln_text_whole(text, "the number of nodes", 1, KILN_MAX_VARIABLES, &list->variables) &&
           kiln_text_whole(text, "the number of edges", 0, KILN_MAX_TERMS, &list->stated_entries) &&
           kiln_text_end_line(text, "the header");
}

static bool read_edge(graph_reader *reader) {
    kiln_text *text = reader->list.text;
    uint32_t from = 0;
    uint32_t to = 0;
    kiln_number weight = {1, 0};
    kiln_text_word(text);
    if (!kiln_text_whole(text, "the first node", 1, reader->list.variables, &from) ||
        !kiln_text_whole(text, "the second node", 1, reader->list.variables, &to) ||
        (kiln_text_count_numbers(text) > 0 && !kiln_text_number(text, "the weight", &weight)) ||
        !kiln_text_end_line(text, "an edge")) {
        return false;
    }
    edge *edges =
        kiln_grow(reader->edges, &reader->room, reader->count + 1, sizeof *edges, text->error);
    if (!edges) {
        return false;
    }
    reader->edges = edges;
    reader->edges[reader->count++] =
        (edge){KILN_MIN(from, to), KILN_MAX(from, to), (uint32_t)text->line, weight};
    return true;
}

static bool read_lines(graph_reader *reader) {
    kiln_text *text = reader->list.text;
    while (kiln_sparse_skip_comments(&reader->list)) {
        kiln_word word = kiln_text_peek(text);
        if (*text->at == '\0') {
            return true;
        }
        if (kiln_word_is(word, "e")) {
            if (!read_edge(reader)) {
                return false;
            }
        } else if (kiln_word_is_listed(word, "n v")) {
            if (!reader->has_node_lines) {
                kiln_text_note(text, "ignored the lines on single nodes, which no cut depends on");
            }
            reader->has_node_lines = true;
            kiln_text_rest_of_line(text);
        } else if (kiln_word_may_be_data(word)) {
            return kiln_text_fail(text, "an edge's line starts with 'e'");
        } else {
            kiln_text_ignore_line(text);
        }
    }
    return false;
}

static bool join_same_nodes(const edge *a, const edge *b) {
    return a->low == b->low && a->high == b->high;
}

static int compare_edges(const void *left, const void *right) {
    const edge *a = left;
    const edge *b = right;
    if (join_same_nodes(a, b)) {
        return a->line < b->line ? -1 : 1;
    }
    return (a->low != b->low ? a->low < b->low : a->high < b->high) ? -1 : 1;
}

// Many published graphs list each edge in both directions, and headers count either way.
static bool add_edges(graph_reader *reader) {
    kiln_text place = *reader->list.text;
    size_t distinct = 0;
    bool has_loop = false;
    for (size_t i = 0; reader->edges && i < reader->count; i++) {
        const edge *next = &reader->edges[i];
        place.line = next->line;
        if (i > 0 && join_same_nodes(next - 1, next)) {
            if (next->weight.value != next[-1].weight.value) {
                return kiln_text_fail(&place, "the edge %u %u has another weight on line %u",
                                      next->low, next->high, next[-1].line);
            }
            if (distinct == i) {
                kiln_text_note(&place, "the edge %u %u is also on line %u; each edge counts once",
                               next->low, next->high, next[-1].line);
            }
            continue;
        }
        distinct++;
        if (next->low == next->high && !has_loop) {
            kiln_text_note(&place, "an edge from a node to itself is never cut");
            has_loop = true;
        }
        if (!kiln_terms_add(&reader->list.terms, next->low - 1, next->high - 1, next->weight,
                            place.error)) {
            return kiln_text_locate_error(&place);
        }
    }
    uint32_t stated = reader->list.stated_entries;
    if (reader->count == stated || distinct == stated) {
        return true;
    }
    if (distinct == reader->count && 2 * distinct == stated) {
        kiln_text_note(reader->list.text,
                       "the header states %u edges and there are %zu; it is taken to count each in "
                       "both directions, unless half of the file is missing",
                       stated, distinct);
        return true;
    }
    return kiln_text_fail(reader->list.text,
                          "the file is truncated, or its header is wrong: it has %zu edges, not %u",
                          reader->count, stated);
}

bool kiln_read_dimacs(kiln_text *text, kiln_problem *problem) {
    graph_reader reader = {.list = kiln_sparse_start(text, &dimacs)};
    bool read = read_program_line(&reader.list) && read_lines(&reader);
    if (read && reader.edges) {
        qsort(reader.edges, reader.count, sizeof *reader.edges, compare_edges);
    }
    read = read && add_edges(&reader);
    free(reader.edges);
    kiln_notes_add(text->notes, "%s: this DIMACS graph is read as a max-cut problem", text->name);
    return kiln_sparse_finish(&reader.list, read, problem);
}

// Other kinds of DIMACS file count too, so that they are refused by name.
bool kiln_looks_like_dimacs(kiln_text text) {
    for (; kiln_text_seek(&text) && kiln_text_count_numbers(&text) == 0;
         kiln_text_rest_of_line(&text)) {
        if (kiln_word_is(kiln_text_word(&text), "p") &&
            kiln_word_is_listed(kiln_text_word(&text), "edge edges col cnf wcnf sp max min asn")) {
            return true;
        }
    }
    return false;
}
