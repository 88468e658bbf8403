// The page is kept inaccessible. An access faults, is repeated as a single step with the page open,
// and is passed on to the bus.
#define _GNU_SOURCE // NOLINT(bugprone-reserved-identifier): for the registers of a ucontext_t
#include "soc/mapped_core.h"

#include <signal.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/mman.h>

enum { PAGE_BYTES = 4096, FAULT_IS_WRITE = 2, TRAP_FLAG = 0x100 };

static struct {
    bool active;
    kiln_bus bus;
    unsigned offset;
    uint32_t *page;
    uint32_t *stored; // by the instruction that is being stepped, or NULL
} core;

// NOLINTBEGIN(bugprone-reserved-identifier): the linker's names
void *__real_mmap(void *address, size_t length, int protection, int flags, int file, off_t offset);
FILE *__real_fopen(const char *path, const char *mode);

void *__wrap_mmap(void *address, size_t length, int protection, int flags, int file, off_t offset) {
    if (!core.active || !(flags & MAP_SHARED)) {
        return __real_mmap(address, length, protection, flags, file, offset);
    }
    core.page = __real_mmap(address, length, PROT_NONE, flags, file, offset);
    return core.page;
}

FILE *__wrap_fopen(const char *path, const char *mode) {
    static char text[16];
    if (!core.active || strcmp(path, "/sys/dev/char/1:5/maps/map0/offset") != 0) {
        return __real_fopen(path, mode);
    }
    return fmemopen(text, (size_t)snprintf(text, sizeof text, "0x%x\n", core.offset), "r");
}
// NOLINTEND(bugprone-reserved-identifier)

#ifdef __x86_64__
static uint8_t word_at(const uint32_t *address) {
    size_t word = (size_t)(address - core.page) - core.offset / sizeof *address;
    if (word > UINT8_MAX) {
        abort();
    }
    return (uint8_t)word;
}

static void before_access(int signal, siginfo_t *fault, void *context) {
    (void)signal;
    greg_t *registers = ((ucontext_t *)context)->uc_mcontext.gregs;
    uint32_t *address = fault->si_addr;
    uint8_t word = word_at(address);
    mprotect(core.page, PAGE_BYTES, PROT_READ | PROT_WRITE);
    core.stored = registers[REG_ERR] & FAULT_IS_WRITE ? address : NULL;
    if (!core.stored) {
        core.bus.read(core.bus.context, word, address);
    }
    registers[REG_EFL] |= TRAP_FLAG;
}

static void after_access(int signal, siginfo_t *trap, void *context) {
    (void)signal;
    (void)trap;
    ((ucontext_t *)context)->uc_mcontext.gregs[REG_EFL] &= ~TRAP_FLAG;
    if (core.stored) {
        core.bus.write(core.bus.context, word_at(core.stored), *core.stored);
    }
    mprotect(core.page, PAGE_BYTES, PROT_NONE);
}

static bool trap_accesses(void) {
    return sigaction(SIGSEGV,
                     &(struct sigaction){.sa_sigaction = before_access, .sa_flags = SA_SIGINFO},
                     NULL) == 0 &&
           sigaction(SIGTRAP,
                     &(struct sigaction){.sa_sigaction = after_access, .sa_flags = SA_SIGINFO},
                     NULL) == 0;
}
#else
static bool trap_accesses(void) {
    return false;
}
#endif

bool test_map_core(kiln_bus bus, unsigned offset) {
    core.bus = bus;
    core.offset = offset;
    core.active = trap_accesses();
    return core.active;
}

void test_unmap_core(void) {
    core.active = false;
    signal(SIGSEGV, SIG_DFL);
    signal(SIGTRAP, SIG_DFL);
}
