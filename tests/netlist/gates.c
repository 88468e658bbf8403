// The iCEBreaker's synthesised netlist, driven through its serial pins, against the model. Time is
// counted in clock cycles, so the speed of the simulation does not matter.
#include <math.h>
#include <stdlib.h>

#include "serial/round.h"
#include "sim/board.h"
#include "support/agreement.h"
#include "support/random_image.h"
#include "support/unit.h"

enum { POWER_UP_CLOCKS = 64, MOST_IDLE_CLOCKS = 100000, MOST_VARIABLES = 256, ITERATIONS = 300 };

typedef struct {
    board *board;
    uint32_t sequence;
    uint8_t results; // how many the bridge has had
    size_t queued;
    kiln_access queue[KILN_ROUND_ACCESSES];
} pins;

// Returns the level of the board's pin at the end.
static bool hold(pins *line, bool level, unsigned clocks) {
    bool heard = true;
    while (clocks-- > 0) {
        heard = board_tick(line->board, level, false);
    }
    return heard;
}

static void send_bytes(pins *line, const uint8_t *bytes, size_t count) {
    for (size_t k = 0; k < count; k++) {
        for (unsigned bits = 1U << 9 | (unsigned)bytes[k] << 1; bits != 0; bits >>= 1) {
            hold(line, bits & 1, board_clocks_per_bit());
        }
    }
}

static uint8_t receive_byte(pins *line) {
    for (unsigned idle = 0; hold(line, true, 1); idle++) {
        assert_true(idle < MOST_IDLE_CLOCKS);
    }
    hold(line, true, board_clocks_per_bit() / 2);
    unsigned bits = 0;
    for (unsigned bit = 0; bit <= 8; bit++) {
        bits |= (unsigned)hold(line, true, board_clocks_per_bit()) << bit;
    }
    return (uint8_t)bits;
}

// The line is sound, so the reply must show that everything before the question was done.
static void ask(pins *line, kiln_command command, uint32_t *words, size_t count) {
    kiln_header header = {.sequence = (uint32_t)count - 1,
                          .version = 2,
                          .command = command,
                          .address = line->results};
    uint8_t bytes[KILN_BLOCK_BYTES + KILN_BURST_BYTES];
    kiln_frame_put_header(bytes, &header);
    send_bytes(line, bytes, KILN_BLOCK_BYTES);
    for (size_t k = 0; k < KILN_BLOCK_BYTES + kiln_frame_burst_bytes(count); k++) {
        bytes[k] = receive_byte(line);
    }
    hold(line, true, board_clocks_per_bit());
    assert_true(kiln_frame_get_header(bytes, &header));
    assert_int_equal(header.sequence, line->sequence & KILN_SEQUENCE_MASK);
    assert_true(kiln_frame_get_burst(bytes + KILN_BLOCK_BYTES, header.sequence, words, count));
}

static void send_queue(pins *line) {
    static kiln_round round;
    kiln_round_encode(&round, 2, line->sequence, line->queue, line->queued);
    assert_int_equal(round.accesses_after[round.steps], line->queued);
    send_bytes(line, round.bytes, round.byte_count);
    line->sequence += round.steps;
    line->queued = 0;
}

static bool transfer(void *context, kiln_access *accesses, size_t count) {
    pins *line = context;
    size_t reads = 0;
    for (size_t i = 0; i < count; i++) {
        reads += !accesses[i].is_write;
        line->queue[line->queued++] = accesses[i];
        if (line->queued == KILN_ROUND_ACCESSES) {
            send_queue(line);
        }
    }
    if (reads > 0) {
        uint32_t words[KILN_BURST_WORDS];
        send_queue(line);
        ask(line, KILN_COMMAND_STATUS, words, reads);
        line->results += reads;
        for (size_t i = 0, next = 0; i < count; i++) {
            accesses[i].value = accesses[i].is_write ? accesses[i].value : words[next++];
        }
    }
    return true;
}

TEST(the_netlist_gives_the_models_answers) {
    const char *wanted = getenv("KILN_NETLIST_SIZE");
    uint32_t size = wanted ? (uint32_t)strtoul(wanted, NULL, 10) : 25;
    assert_in_range(size, 1, MOST_VARIABLES);

    kiln_random random = {1};
    int64_t limit = kiln_signed_limit(16);
    kiln_image *image = test_uniform_image(&random, size, limit, 4 * limit, 1);
    uint16_t start[MOST_VARIABLES];
    for (uint32_t j = 0; j < size; j++) {
        start[j] = (uint16_t)kiln_random_below(&random, 2);
    }
    uint32_t side = (uint32_t)sqrt(size);
    double scale = (double)limit * side;
    // Hot, so that the last state depends on every step; then frozen, so that the offset does.
    kiln_job jobs[] = {
        {.schedule = kiln_schedule_make(ITERATIONS, 4 * scale, scale / 2, ITERATIONS, 0)},
        {.schedule = kiln_schedule_make(ITERATIONS, scale / 8, 1, ITERATIONS, scale / 7.3),
         .start = start,
         .details = &(kiln_flip_details){.one_hot_side = side * side == size ? side : 0}},
    };
    for (size_t k = 0; k < KILN_COUNT(jobs); k++) {
        jobs[k].key = kiln_random_key(&random);
    }

    pins line = {.board = board_new()};
    hold(&line, true, POWER_UP_CLOCKS);
    ask(&line, KILN_COMMAND_OPEN, &(uint32_t){0}, 1);
    kiln_batch_bus batches = {transfer, &line};
    kiln_bus bus = kiln_bus_of_batches(&batches);
    assert_ok(test_bus_agrees(bus, image, jobs, KILN_COUNT(jobs), &error));
    board_free(line.board);
    kiln_image_free(image);
}

int main(void) {
    const struct CMUnitTest tests[] = {cmocka_unit_test(the_netlist_gives_the_models_answers)};
    return cmocka_run_group_tests(tests, NULL, NULL);
}
