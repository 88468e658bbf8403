# Models with named variables and linear rows.

SLOW_TESTS += tests/model/test_other_readers.sh
SANITIZED_TESTS += $(wildcard tests/model/test_*.c)
