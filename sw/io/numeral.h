// Numbers as spreadsheets format them: with a decimal point or comma, and digits in groups.
#ifndef KILN_NUMERAL_H
#define KILN_NUMERAL_H

#include "io/text.h"

// Whether the word is a number when `decimal_mark` is '.' or ','. The other of the two, a space or
// an apostrophe may then part its thousands.
bool kiln_numeral_is_valid(kiln_word word, char decimal_mark);

// Whether it is also finite, and is then stored.
bool kiln_numeral_value(kiln_word word, char decimal_mark, kiln_number *number);

#endif
