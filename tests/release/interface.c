// What a program written against Kiln 1.0.0 relies on. This compiles only while the headers keep
// every value, layout and type, and links only while the library exports every function.
#include "kiln/driver.h"
#include "kiln/kiln.h"

#define VALUE(name, value) _Static_assert((name) == (value), #name " has changed")
#define FIELD(type, field, offset, size)                                                           \
    _Static_assert(offsetof(type, field) == (offset) && sizeof(((type *)0)->field) == (size),      \
                   #type "." #field " has changed")
// NOLINTNEXTLINE(bugprone-macro-parentheses): these are types
#define FUNCTION(result, name, ...) result (*const kept_##name)(__VA_ARGS__) = name

FUNCTION(const char *, kiln_version, void);
FUNCTION(kiln_problem *, kiln_problem_read, const char *, const char *, kiln_error *);
FUNCTION(kiln_problem *, kiln_problem_qap, uint32_t, const int64_t *, const int64_t *,
         kiln_error *);
FUNCTION(kiln_problem *, kiln_problem_tsp, uint32_t, const int64_t *, kiln_error *);
FUNCTION(kiln_problem *, kiln_problem_qubo, uint32_t, const kiln_quadratic *,
         const kiln_quadratic *, kiln_error *);
FUNCTION(void, kiln_problem_free, kiln_problem *);
FUNCTION(uint32_t, kiln_problem_variables, const kiln_problem *);
FUNCTION(uint32_t, kiln_problem_permutation_length, const kiln_problem *);
FUNCTION(const char *, kiln_problem_note, const kiln_problem *, size_t);
FUNCTION(const char *, kiln_penalty_method_name, size_t);
FUNCTION(bool, kiln_penalty_weight, const kiln_problem *, const char *, double *, kiln_error *);
FUNCTION(kiln_options *, kiln_options_new, kiln_error *);
FUNCTION(void, kiln_options_free, kiln_options *);
FUNCTION(bool, kiln_options_set, kiln_options *, const char *, const char *, kiln_error *);
FUNCTION(void, kiln_options_on_progress, kiln_options *, bool (*)(void *, double), void *);
FUNCTION(kiln_result *, kiln_solve, const kiln_problem *, const kiln_options *, kiln_error *);
FUNCTION(void, kiln_result_free, kiln_result *);
FUNCTION(size_t, kiln_result_runs, const kiln_result *);
FUNCTION(bool, kiln_result_best, const kiln_result *, size_t *);
FUNCTION(double, kiln_result_alpha, const kiln_result *);
FUNCTION(const char *, kiln_result_note, const kiln_result *, size_t);
FUNCTION(bool, kiln_result_feasible, const kiln_result *, size_t);
FUNCTION(double, kiln_result_cost, const kiln_result *, size_t);
FUNCTION(uint64_t, kiln_result_iterations, const kiln_result *, size_t);
FUNCTION(uint64_t, kiln_result_cycles, const kiln_result *, size_t);
FUNCTION(const uint8_t *, kiln_result_bits, const kiln_result *, size_t);
FUNCTION(const uint32_t *, kiln_result_permutation, const kiln_result *, size_t);
FUNCTION(bool, kiln_driver_open, kiln_driver *, kiln_bus);
FUNCTION(const char *, kiln_driver_fault_text, kiln_driver_fault);
FUNCTION(bool, kiln_driver_set_size, kiln_driver *, uint32_t);
FUNCTION(bool, kiln_driver_load_row, kiln_driver *, uint32_t, int64_t, const int64_t *);
FUNCTION(bool, kiln_driver_load_biases, kiln_driver *, const int64_t *);
FUNCTION(bool, kiln_driver_set_state, kiln_driver *, const uint16_t *, uint32_t);
FUNCTION(bool, kiln_driver_start, kiln_driver *, const kiln_driver_job *);
FUNCTION(bool, kiln_driver_poll, kiln_driver *, bool *);
FUNCTION(bool, kiln_driver_iterations_left, kiln_driver *, uint64_t *);
FUNCTION(bool, kiln_driver_abort, kiln_driver *);
FUNCTION(bool, kiln_driver_read_result, kiln_driver *, kiln_driver_result *);
FUNCTION(bool, kiln_driver_read_best, kiln_driver *, uint16_t *);
FUNCTION(bool, kiln_driver_read_last, kiln_driver *, uint16_t *);
FUNCTION(bool, kiln_driver_write, kiln_driver *, uint8_t, uint32_t);
FUNCTION(uint32_t, kiln_driver_read, kiln_driver *, uint8_t);

VALUE(KILN_OK, 0);
VALUE(KILN_ERROR_INPUT, 1);
VALUE(KILN_ERROR_SYSTEM, 2);
VALUE(KILN_ERROR_DEVICE, 3);
VALUE(KILN_DRIVER_OK, 0);
VALUE(KILN_DRIVER_BUS_FAILED, 1);
VALUE(KILN_DRIVER_NOT_KILN, 2);
VALUE(KILN_DRIVER_WRONG_VERSION, 3);
VALUE(KILN_DRIVER_STUCK, 4);
VALUE(KILN_DRIVER_DOES_NOT_FIT, 5);
VALUE(KILN_DRIVER_WAS_RESET, 6);
VALUE(KILN_DRIVER_DISTURBED, 7);

// In bytes, on a 64-bit Linux.
// NOLINTBEGIN(bugprone-sizeof-expression)
VALUE(sizeof(kiln_error), 2048);
FIELD(kiln_error, status, 0, 4);
FIELD(kiln_error, message, 4, 2044);

VALUE(sizeof(kiln_term), 16);
FIELD(kiln_term, row, 0, 4);
FIELD(kiln_term, column, 4, 4);
FIELD(kiln_term, value, 8, 8);

VALUE(sizeof(kiln_quadratic), 24);
FIELD(kiln_quadratic, terms, 0, 8);
FIELD(kiln_quadratic, count, 8, 8);
FIELD(kiln_quadratic, constant, 16, 8);

VALUE(sizeof(kiln_bus), 24);
FIELD(kiln_bus, read, 0, 8);
FIELD(kiln_bus, write, 8, 8);
FIELD(kiln_bus, context, 16, 8);

VALUE(sizeof(kiln_driver), 64);
FIELD(kiln_driver, bus, 0, 24);
FIELD(kiln_driver, fault, 24, 4);
FIELD(kiln_driver, engine, 28, 4);
FIELD(kiln_driver, capacity, 32, 4);
FIELD(kiln_driver, lanes, 36, 4);
FIELD(kiln_driver, weight_bits, 40, 4);
FIELD(kiln_driver, bias_bits, 44, 4);
FIELD(kiln_driver, field_bits, 48, 4);
FIELD(kiln_driver, energy_bits, 52, 4);
FIELD(kiln_driver, size, 56, 4);

VALUE(sizeof(kiln_driver_job), 64);
FIELD(kiln_driver_job, iterations, 0, 8);
FIELD(kiln_driver_job, key, 8, 8);
FIELD(kiln_driver_job, level_start, 16, 8);
FIELD(kiln_driver_job, level_end, 24, 8);
FIELD(kiln_driver_job, level_step, 32, 8);
FIELD(kiln_driver_job, offset_step, 40, 8);
FIELD(kiln_driver_job, offset_step_fraction, 48, 4);
FIELD(kiln_driver_job, has_target, 52, 1);
FIELD(kiln_driver_job, target, 56, 8);

VALUE(sizeof(kiln_driver_result), 40);
FIELD(kiln_driver_result, reached_target, 0, 1);
FIELD(kiln_driver_result, best_feasible, 1, 1);
FIELD(kiln_driver_result, iterations_left, 8, 8);
FIELD(kiln_driver_result, cycles, 16, 8);
FIELD(kiln_driver_result, best_energy, 24, 8);
FIELD(kiln_driver_result, last_energy, 32, 8);
// NOLINTEND(bugprone-sizeof-expression)

// Register map 1.
VALUE(KILN_IDENTITY, 0x4B494C4EU);
VALUE(KILN_MAP_VERSION, 0x1U);
VALUE(KILN_REG_IDENTITY, 0x00U);
VALUE(KILN_REG_VERSION, 0x01U);
VALUE(KILN_REG_CAPACITY, 0x02U);
VALUE(KILN_CAPACITY_SIZE, 0x0000FFFFU);
VALUE(KILN_CAPACITY_LANES, 0x0FFF0000U);
VALUE(KILN_CAPACITY_ENGINE, 0xF0000000U);
VALUE(KILN_REG_WIDTHS, 0x03U);
VALUE(KILN_WIDTHS_WEIGHT, 0x000000FFU);
VALUE(KILN_WIDTHS_BIAS, 0x0000FF00U);
VALUE(KILN_WIDTHS_FIELD, 0x00FF0000U);
VALUE(KILN_WIDTHS_ENERGY, 0xFF000000U);
VALUE(KILN_REG_CONTROL, 0x04U);
VALUE(KILN_CONTROL_START, 0x00000001U);
VALUE(KILN_CONTROL_USE_TARGET, 0x00000002U);
VALUE(KILN_CONTROL_ABORT, 0x00000004U);
VALUE(KILN_REG_STATUS, 0x05U);
VALUE(KILN_STATUS_RUNNING, 0x00000001U);
VALUE(KILN_STATUS_DONE, 0x00000002U);
VALUE(KILN_STATUS_REFUSED, 0x00000004U);
VALUE(KILN_STATUS_REACHED, 0x00000008U);
VALUE(KILN_STATUS_FEASIBLE, 0x00000010U);
VALUE(KILN_REG_INTERRUPT, 0x06U);
VALUE(KILN_INTERRUPT_ENABLE, 0x00000001U);
VALUE(KILN_REG_FETCHED, 0x07U);
VALUE(KILN_REG_ITERATIONS, 0x08U);
VALUE(KILN_REG_CYCLES, 0x0AU);
VALUE(KILN_REG_BEST_ENERGY, 0x0CU);
VALUE(KILN_REG_ENERGY, 0x0EU);
VALUE(KILN_REG_KEY, 0x10U);
VALUE(KILN_REG_LEVEL, 0x12U);
VALUE(KILN_REG_LEVEL_END, 0x14U);
VALUE(KILN_REG_LEVEL_STEP, 0x16U);
VALUE(KILN_REG_OFFSET_STEP, 0x18U);
VALUE(KILN_REG_TARGET, 0x1CU);
VALUE(KILN_REG_SIZE, 0x20U);
VALUE(KILN_REG_ROW, 0x21U);
VALUE(KILN_REG_HIGH, 0x22U);
VALUE(KILN_REG_BIAS, 0x23U);
VALUE(KILN_REG_COUPLING, 0x24U);
VALUE(KILN_REG_CLEAR, 0x25U);
VALUE(KILN_REG_SET, 0x26U);
VALUE(KILN_REG_FETCH_BEST, 0x27U);
VALUE(KILN_REG_FETCH_LAST, 0x28U);
VALUE(KILN_REG_KIND, 0x30U);
VALUE(KILN_KIND_ASYMMETRIC, 0x00000001U);
VALUE(KILN_KIND_TOUR, 0x00000002U);
VALUE(KILN_REG_FLOW, 0x31U);
VALUE(KILN_REG_DISTANCE, 0x32U);
VALUE(KILN_REG_CANDIDATE, 0x33U);
VALUE(KILN_REG_PLACE, 0x34U);
VALUE(KILN_PLACE_ENTRY, 0x0000FFFFU);
VALUE(KILN_PLACE_INDEX, 0xFFFF0000U);
VALUE(KILN_REG_PLACED_ENERGY, 0x35U);

int main(void) {
    return kiln_version()[0] != '1';
}
