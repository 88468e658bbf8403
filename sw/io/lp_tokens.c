#include "io/lp_tokens.h"

#include <string.h>
#include <strings.h>

#include "problem/model.h"

#define BLANKS " \t"
#define DIGITS "0123456789"

// A keyword comes before any that it starts with.
static const struct {
    const char *first;
    const char *second; // NULL for a single word
    lp_section section;
} keywords[] = {
    {"minimize", "multi-objectives", LP_UNSUPPORTED},
    {"maximize", "multi-objectives", LP_UNSUPPORTED},
    {"general", "constraints", LP_UNSUPPORTED},
    {"semi-continuous", NULL, LP_UNSUPPORTED},
    {"semis", NULL, LP_UNSUPPORTED},
    {"semi", NULL, LP_UNSUPPORTED},
    {"sos", NULL, LP_UNSUPPORTED},
    {"pwl", NULL, LP_UNSUPPORTED},
    {"pwlobj", NULL, LP_UNSUPPORTED},
    {"gencons", NULL, LP_UNSUPPORTED},
    {"scenario", NULL, LP_UNSUPPORTED},
    {"minimize", NULL, LP_MINIMISE},
    {"minimise", NULL, LP_MINIMISE},
    {"minimum", NULL, LP_MINIMISE},
    {"min", NULL, LP_MINIMISE},
    {"maximize", NULL, LP_MAXIMISE},
    {"maximise", NULL, LP_MAXIMISE},
    {"maximum", NULL, LP_MAXIMISE},
    {"max", NULL, LP_MAXIMISE},
    {"subject", "to", LP_ROWS},
    {"such", "that", LP_ROWS},
    {"lazy", "constraints", LP_ROWS},
    {"user", "cuts", LP_ROWS},
    {"st", NULL, LP_ROWS},
    {"st.", NULL, LP_ROWS},
    {"s.t.", NULL, LP_ROWS},
    {"bounds", NULL, LP_BOUNDS},
    {"bound", NULL, LP_BOUNDS},
    {"binaries", NULL, LP_BINARIES},
    {"binary", NULL, LP_BINARIES},
    {"bin", NULL, LP_BINARIES},
    {"generals", NULL, LP_INTEGERS},
    {"general", NULL, LP_INTEGERS},
    {"gen", NULL, LP_INTEGERS},
    {"integers", NULL, LP_INTEGERS},
    {"integer", NULL, LP_INTEGERS},
    {"end", NULL, LP_END},
};

// Longer signs come first.
static const struct {
    const char *text;
    lp_kind kind;
} signs[] = {
    {"->", LP_IMPLIES},  {"<->", LP_IMPLIES}, {"<=", LP_AT_MOST}, {"=<", LP_AT_MOST},
    {">=", LP_AT_LEAST}, {"=>", LP_AT_LEAST}, {"==", LP_EQUALS},  {"+", LP_PLUS},
    {"-", LP_MINUS},     {"<", LP_AT_MOST},   {">", LP_AT_LEAST}, {"=", LP_EQUALS},
    {"[", LP_OPEN},      {"]", LP_CLOSE},     {"*", LP_TIMES},    {"^", LP_POWER},
    {"/", LP_DIVIDE},    {":", LP_STRAY},     {"≤", LP_AT_MOST},  {"≥", LP_AT_LEAST},
};

static bool is_blank_or_end(char character) {
    return (unsigned char)character <= ' ' || character == '\\';
}

// Brackets within a name, as in Gurobi's x[0,-1], may hold any sign.
static size_t name_length(const char *at) {
    size_t length = 0;
    for (size_t depth = 0; !is_blank_or_end(at[length]); length++) {
        if (depth == 0 && strchr("+-*^<>=:]", at[length])) {
            break;
        }
        depth += at[length] == '[';
        depth -= at[length] == ']';
    }
    return length;
}

// A name may follow with no space, so 0x1 and 2e are products, unlike 2e1.
static size_t number_length(const char *at) {
    size_t whole = strspn(at, DIGITS);
    size_t fraction = at[whole] == '.' ? strspn(at + whole + 1, DIGITS) : 0;
    if (whole + fraction == 0) {
        return 0;
    }
    size_t length = whole + (at[whole] == '.') + fraction;
    if (at[length] != 'e' && at[length] != 'E') {
        return length;
    }
    size_t exponent = length + 1 + (at[length + 1] == '+' || at[length + 1] == '-');
    size_t digits = strspn(at + exponent, DIGITS);
    return digits > 0 ? exponent + digits : length;
}

// Where the text goes on after `word`, or NULL if that is not next.
static const char *after_word(const char *at, const char *word) {
    size_t length = strlen(word);
    return strncasecmp(at, word, length) == 0 && is_blank_or_end(at[length]) ? at + length : NULL;
}

static bool take_keyword(const char *at, lp_token *token) {
    for (size_t i = 0; i < KILN_COUNT(keywords); i++) {
        const char *end =
            (*at | 0x20) == keywords[i].first[0] ? after_word(at, keywords[i].first) : NULL;
        if (end && keywords[i].second) {
            end = after_word(end + strspn(end, BLANKS), keywords[i].second);
        }
        if (end && end[strspn(end, BLANKS)] != ':') {
            token->word.length = (size_t)(end - at);
            token->section = keywords[i].section;
            return true;
        }
    }
    return false;
}

// A variable may be called bin or end. Writers indent names, and do not indent keywords.
static bool must_be_name(const lp_lexer *lexer, const char *at, bool indented) {
    lp_kind before = lexer->token.kind; // LP_END_OF_FILE at the start
    bool known = lexer->model && kiln_names_find(&lexer->model->variable_names, at,
                                                 name_length(at)) != KILN_NO_NAME;
    const char *after = at + strcspn(at, BLANKS "\n");
    after += strspn(after, BLANKS);
    bool in_sum = before == LP_PLUS || before == LP_MINUS || before == LP_TIMES ||
                  (before != LP_END_OF_FILE && *after != '\0' && strchr("+-*^<>=", *after));
    return indented && (known || in_sum);
}

// The length of the label with its colon, or 0. One that starts a line may hold any sign.
static size_t take_label(const char *at, lp_token *token) {
    size_t length = name_length(at);
    for (size_t i = length; token->starts_line && !is_blank_or_end(at[i]); i++) {
        length = at[i] == ':' ? i : length;
    }
    size_t colon = length + strspn(at + length, BLANKS);
    if (length == 0 || at[colon] != ':') {
        return 0;
    }
    token->word.length = length;
    return colon + 1;
}

static lp_kind take_plain(const char *at, lp_token *token) {
    token->word.length = number_length(at);
    if (token->word.length > 0) {
        return LP_NUMBER;
    }
    for (size_t i = 0; i < KILN_COUNT(signs); i++) {
        if (*at == signs[i].text[0] && strncmp(at, signs[i].text, strlen(signs[i].text)) == 0) {
            token->word.length = strlen(signs[i].text);
            return signs[i].kind;
        }
    }
    size_t length = name_length(at);
    token->word.length = KILN_MAX(length, 1);
    return length > 0 ? LP_NAME : LP_STRAY;
}

// At the end of the text, the line stays that of the last token.
static bool skip_blanks(kiln_text *text, bool *new_line) {
    size_t line = text->line;
    for (;; text->at++) {
        text->at += *text->at == '\\' ? strcspn(text->at, "\n") : 0;
        if (*text->at == '\0') {
            return false;
        }
        if (*text->at == '\n') {
            line++;
            *new_line = true;
        } else if (*text->at != ' ' && *text->at != '\t') {
            text->line = line;
            return true;
        }
    }
}

static void advance(lp_lexer *lexer, bool new_line) {
    const char *from = lexer->text.at;
    if (!skip_blanks(&lexer->text, &new_line)) {
        lexer->token = (lp_token){.kind = LP_END_OF_FILE, .word = {"", 0}, .starts_line = true};
        return;
    }
    const char *at = lexer->text.at;
    lp_token token = {.word = {at, 0}, .starts_line = new_line};
    size_t length = 0;
    if (new_line && take_keyword(at, &token) &&
        !must_be_name(lexer, at, at > from && at[-1] != '\n')) {
        token.kind = LP_SECTION;
    } else if ((new_line || number_length(at) == 0) && (length = take_label(at, &token)) > 0) {
        token.kind = LP_LABEL;
    } else {
        token.kind = take_plain(at, &token);
    }
    lexer->text.at += KILN_MAX(length, token.word.length);
    lexer->token = token;
}

lp_lexer kiln_lp_start(kiln_text text, const struct kiln_model *model) {
    lp_lexer lexer = {.text = text, .model = model};
    advance(&lexer, true);
    return lexer;
}

void kiln_lp_next(lp_lexer *lexer) {
    advance(lexer, false);
}

bool kiln_lp_is_name(const char *name) {
    kiln_word word = {name, strlen(name)};
    lp_lexer lexer = kiln_lp_start((kiln_text){.at = name}, NULL);
    bool is_value =
        kiln_word_is(word, "inf") || kiln_word_is(word, "infinity") || kiln_word_is(word, "free");
    return lexer.token.kind == LP_NAME && lexer.token.word.length == word.length && !is_value &&
           !strchr(",;.", name[0]);
}
