// The iCEBreaker's synthesised netlist, driven through its serial pins, against the model. Time is
// counted in clock cycles, so the speed of the simulation does not matter.
#include <math.h>
#include <stdlib.h>

#include "serial/frame.h"
#include "sim/board.h"
#include "support/agreement.h"
#include "support/random_image.h"
#include "support/unit.h"

enum { POWER_UP_CLOCKS = 64, MOST_REPLY_CLOCKS = 10000, MOST_VARIABLES = 256, ITERATIONS = 300 };

typedef struct {
    board *board;
    uint32_t sequence;
    int writing; // the address of the last header, if that was a write's; else -1
} pins;

// Returns the level of the board's pin at the end.
static bool hold(pins *line, bool level, unsigned clocks) {
    bool heard = true;
    while (clocks-- > 0) {
        heard = board_tick(line->board, level, false);
    }
    return heard;
}

static void send_block(pins *line, const uint8_t *block) {
    for (size_t k = 0; k < KILN_BLOCK_BYTES; k++) {
        for (unsigned bits = 1U << 9 | (unsigned)block[k] << 1; bits != 0; bits >>= 1) {
            hold(line, bits & 1, board_clocks_per_bit());
        }
    }
}

static void send_header(pins *line, kiln_command command, uint8_t address) {
    uint8_t block[KILN_BLOCK_BYTES];
    kiln_header header = {.sequence = line->sequence, .command = command, .address = address};
    kiln_frame_put_header(block, &header);
    send_block(line, block);
    line->writing = command == KILN_COMMAND_WRITE ? address : -1;
}

static bool await_reply(pins *line, kiln_reply *reply) {
    unsigned period = board_clocks_per_bit();
    kiln_reply_finder finder = {0};
    for (unsigned idle = 0; idle < MOST_REPLY_CLOCKS; idle++) {
        if (hold(line, true, 1)) {
            continue;
        }
        hold(line, true, period / 2);
        unsigned byte = 0;
        for (unsigned bit = 0; bit <= 8; bit++) {
            byte |= (unsigned)hold(line, true, period) << bit;
        }
        if (kiln_reply_find(&finder, (uint8_t)byte, reply)) {
            hold(line, true, period);
            return reply->header.sequence == (line->sequence & KILN_SEQUENCE_MASK);
        }
    }
    return false;
}

static bool read_word(void *context, uint8_t word, uint32_t *value) {
    pins *line = context;
    kiln_reply reply = {0};
    send_header(line, KILN_COMMAND_READ, word);
    line->sequence++;
    bool replied = await_reply(line, &reply);
    *value = reply.data;
    return replied;
}

// A write has no reply. If one is lost, the next read's sequence number shows it.
static bool write_word(void *context, uint8_t word, uint32_t value) {
    pins *line = context;
    uint8_t block[KILN_BLOCK_BYTES];
    if (line->writing != word) {
        send_header(line, KILN_COMMAND_WRITE, word);
    }
    kiln_frame_put_data(block, value, line->sequence++);
    send_block(line, block);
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
    kiln_reply opened;
    hold(&line, true, POWER_UP_CLOCKS);
    send_header(&line, KILN_COMMAND_OPEN, 0);
    assert_true(await_reply(&line, &opened));
    kiln_bus bus = {read_word, write_word, &line};
    assert_ok(test_bus_agrees(bus, image, jobs, KILN_COUNT(jobs), &error));
    board_free(line.board);
    kiln_image_free(image);
}

int main(void) {
    const struct CMUnitTest tests[] = {cmocka_unit_test(the_netlist_gives_the_models_answers)};
    return cmocka_run_group_tests(tests, NULL, NULL);
}
