// The words of a CPLEX LP file. A backslash starts a comment, and line breaks matter only in that
// a section starts a line.
#ifndef KILN_LP_TOKENS_H
#define KILN_LP_TOKENS_H

#include "io/text.h"

typedef enum {
    LP_END_OF_FILE,
    LP_SECTION,
    LP_LABEL, // a name and its colon
    LP_NAME,
    LP_NUMBER, // without a sign
    LP_PLUS,
    LP_MINUS,
    LP_AT_MOST,
    LP_AT_LEAST,
    LP_EQUALS,
    LP_OPEN,
    LP_CLOSE,
    LP_TIMES,
    LP_POWER,
    LP_DIVIDE,
    LP_IMPLIES,
    LP_STRAY
} lp_kind;

typedef enum {
    LP_MINIMISE,
    LP_MAXIMISE,
    LP_ROWS,
    LP_BOUNDS,
    LP_BINARIES,
    LP_INTEGERS,
    LP_UNSUPPORTED, // refused unless it is empty
    LP_END
} lp_section;

typedef struct {
    lp_kind kind;
    kiln_word word; // of a label, without the colon
    bool starts_line;
    lp_section section;
} lp_token;

// `text.line` is the line of `token`. Copy the lexer to look ahead.
typedef struct {
    kiln_text text;
    lp_token token;
    const struct kiln_model *model; // whose variables are never taken for keywords; may be NULL
} lp_lexer;

// Reads the first token.
lp_lexer kiln_lp_start(kiln_text text, const struct kiln_model *model);
void kiln_lp_next(lp_lexer *lexer);

// Whether a file could hold this name for a variable or a row.
bool kiln_lp_is_name(const char *name);

#endif
