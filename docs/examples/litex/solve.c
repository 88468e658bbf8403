// Solves a problem on the core in kiln_soc.py, through LiteX's UARTBone bridge. Kiln needs only the
// two functions that read and write a register.
//
// Usage: solve PORT FILE [OPTION VALUE]...      such as: solve /dev/ttyUSB1 had12.dat runs 2
// NOLINTNEXTLINE(bugprone-reserved-identifier): for cfmakeraw and the baud rate
#define _DEFAULT_SOURCE
#include <fcntl.h>
#include <stdio.h>
#include <termios.h>
#include <unistd.h>

#include <kiln/kiln.h>

// A command is its code, a count of words and a word address. Words have their high byte first.
enum { WRITE = 1, READ = 2, COMMAND_BYTES = 6, WORD_BYTES = 4, TIMEOUT_TENTHS = 50 };
static const uint32_t KILN_BASE = 0x80000000;

static void put_word(uint8_t *bytes, uint32_t word) {
    for (int i = 0; i < WORD_BYTES; i++) {
        bytes[i] = (uint8_t)(word >> (24 - 8 * i));
    }
}

static bool send_command(int port, uint8_t code, uint8_t word, uint32_t value) {
    uint8_t bytes[COMMAND_BYTES + WORD_BYTES] = {code, 1};
    put_word(bytes + 2, KILN_BASE / WORD_BYTES + word);
    put_word(bytes + COMMAND_BYTES, value);
    size_t count = code == WRITE ? sizeof bytes : COMMAND_BYTES;
    return write(port, bytes, count) == (ssize_t)count;
}

static bool write_register(void *port, uint8_t word, uint32_t value) {
    return send_command(*(int *)port, WRITE, word, value);
}

static bool read_register(void *port, uint8_t word, uint32_t *value) {
    bool answered = send_command(*(int *)port, READ, word, 0);
    for (int i = 0; answered && i < WORD_BYTES; i++) {
        uint8_t byte = 0;
        answered = read(*(int *)port, &byte, 1) == 1;
        *value = (i ? *value << 8 : 0) | byte;
    }
    return answered;
}

static bool set_up(int port) {
    struct termios settings;
    if (tcgetattr(port, &settings) != 0) {
        return false;
    }
    cfmakeraw(&settings);
    settings.c_cc[VMIN] = 0;
    settings.c_cc[VTIME] = TIMEOUT_TENTHS;
    return cfsetspeed(&settings, B2000000) == 0 && tcsetattr(port, TCSAFLUSH, &settings) == 0;
}

static void print_runs(const kiln_problem *problem, const kiln_result *result) {
    for (size_t run = 0; run < kiln_result_runs(result); run++) {
        for (uint32_t j = 0; j < kiln_problem_variables(problem); j++) {
            putchar('0' + kiln_result_bits(result, run)[j]);
        }
        printf(" %.17g%s\n", kiln_result_cost(result, run),
               kiln_result_feasible(result, run) ? "" : " infeasible");
    }
}

int main(int argc, char **argv) {
    if (argc < 3 || argc % 2 == 0) {
        fputs("Usage: solve PORT FILE [OPTION VALUE]...\n", stderr);
        return 2;
    }
    int port = open(argv[1], O_RDWR | O_NOCTTY);
    if (port < 0 || !set_up(port)) {
        perror(argv[1]);
        return 1;
    }

    kiln_error error;
    kiln_problem *problem = kiln_problem_read(argv[2], NULL, &error);
    kiln_options *options = problem ? kiln_options_new(&error) : NULL;
    bool ready = options != NULL;
    for (int i = 3; ready && i < argc; i += 2) {
        ready = kiln_options_set(options, argv[i], argv[i + 1], &error);
    }
    kiln_result *result = NULL;
    if (ready) {
        kiln_options_use_bus(options, (kiln_bus){read_register, write_register, &port});
        result = kiln_solve(problem, options, &error);
    }
    bool solved = result != NULL;
    if (solved) {
        print_runs(problem, result);
    } else {
        fprintf(stderr, "%s\n", error.message);
    }
    kiln_result_free(result);
    kiln_options_free(options);
    kiln_problem_free(problem);
    return solved ? 0 : 1;
}
