// Where a square matrix lies in a table: below titles, a size or a header, and beside labels.
#ifndef KILN_SQUARE_LAYOUT_H
#define KILN_SQUARE_LAYOUT_H

#include "io/table.h"

typedef struct {
    const char *name; // of a triangle; NULL for the full matrix
    bool upper;
    bool strict; // without its diagonal
} kiln_shape;

typedef struct {
    uint32_t n;
    const kiln_shape *shape;
    uint32_t top;    // the rows before this one are titles
    uint32_t first;  // the matrix's first row in the table
    uint32_t rows;   // n - 1 where a strict triangle's empty row is absent
    uint32_t origin; // the table's column of the full matrix's first
    bool has_row_labels;
    bool shares_labels; // rows and columns have the same ones, in the same order
    bool has_header;    // on the row before `first`; its last n cells label the columns
} kiln_square_layout;

// A triangle of distances shows by its zeros whether it has a diagonal; a QUBO's does not.
bool kiln_find_square(const kiln_table *table, bool of_distances, kiln_square_layout *layout);

// Fails with the reason why no square matrix was found.
bool kiln_refuse_square(const kiln_table *table);

// Stores the header's n labels.
void kiln_square_header(const kiln_table *table, const kiln_square_layout *layout,
                        kiln_word *labels);

#endif
