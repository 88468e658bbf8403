#include "serial/round.h"

// Writes to one register share a header.
static uint8_t *encode_words(kiln_round *round, uint32_t sequence, const kiln_access *accesses,
                             size_t count) {
    uint8_t *end = round->bytes;
    for (size_t i = 0; i < count && round->reads == 0; i++, sequence++) {
        kiln_header header = {.sequence = sequence, .address = accesses[i].word};
        if (!accesses[i].is_write) {
            round->question = header;
            round->question.command = KILN_COMMAND_READ;
            round->reads = 1;
        } else {
            if (i == 0 || accesses[i].word != accesses[i - 1].word) {
                header.command = KILN_COMMAND_WRITE;
                end = kiln_frame_put_header(end, &header);
            }
            end = kiln_frame_put_data(end, accesses[i].value, sequence);
        }
        round->accesses_after[++round->steps] = (uint16_t)(i + 1);
    }
    return end;
}

// How many accesses go the way of the first, each `stride` words after the one before.
static size_t run_length(const kiln_access *accesses, size_t most, size_t stride) {
    size_t length = 1;
    while (length < most && accesses[length].is_write == accesses->is_write &&
           accesses[length].word == accesses->word + length * stride) {
        length++;
    }
    return length;
}

static uint8_t *put_writes(uint8_t *end, const kiln_access *writes, size_t count,
                           uint32_t sequence) {
    uint32_t words[KILN_BURST_WORDS];
    for (size_t i = 0; i < count; i++) {
        words[i] = writes[i].value;
    }
    return kiln_frame_put_burst(end, words, count, sequence);
}

static uint8_t *encode_bursts(kiln_round *round, uint32_t sequence, const kiln_access *accesses,
                              size_t count) {
    uint8_t *end = round->bytes;
    for (size_t done = 0; done < count; sequence++) {
        const kiln_access *first = &accesses[done];
        size_t room = first->is_write ? KILN_BURST_WORDS : KILN_BURST_WORDS - round->reads;
        if (room == 0) {
            break;
        }
        size_t ascending = run_length(first, KILN_MIN(count - done, room), 1);
        size_t length = KILN_MAX(ascending, run_length(first, KILN_MIN(count - done, room), 0));
        kiln_header header = {
            .sequence = sequence,
            .version = KILN_SERIAL_VERSION,
            .command = first->is_write ? KILN_COMMAND_WRITE : KILN_COMMAND_READ,
            .tag = (unsigned)length - 1,
            .address = first->word,
            .ascending = ascending > 1,
        };
        end = kiln_frame_put_header(end, &header);
        if (first->is_write) {
            end = put_writes(end, first, length, sequence);
        } else {
            round->reads += length;
        }
        done += length;
        round->accesses_after[++round->steps] = (uint16_t)done;
    }
    round->question.version = KILN_SERIAL_VERSION;
    return end;
}

void kiln_round_encode(kiln_round *round, unsigned version, uint32_t sequence,
                       const kiln_access *accesses, size_t count) {
    round->steps = round->reads = round->accesses_after[0] = 0;
    round->question = (kiln_header){.command = KILN_COMMAND_STATUS};
    uint8_t *end = version == 1 ? encode_words(round, sequence, accesses, count)
                                : encode_bursts(round, sequence, accesses, count);
    round->byte_count = (size_t)(end - round->bytes);
}
