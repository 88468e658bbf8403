#include "anneal/kernel.h"

#include <stdbool.h>

kiln_kernel kiln_kernel_available(kiln_kernel wanted) {
#if defined(__x86_64__)
    bool avx2 = __builtin_cpu_supports("avx2") && __builtin_cpu_supports("fma") &&
                __builtin_cpu_supports("bmi2");
    bool avx512 = avx2 && __builtin_cpu_supports("avx512dq") &&
                  __builtin_cpu_supports("avx512bw") && __builtin_cpu_supports("avx512vl");
    bool any = wanted == KILN_KERNEL_FASTEST || wanted == KILN_KERNEL_AVX512;
    if (any && avx512) {
        return KILN_KERNEL_AVX512;
    }
    if ((any || wanted == KILN_KERNEL_AVX2) && avx2) {
        return KILN_KERNEL_AVX2;
    }
#endif
    (void)wanted;
    return KILN_KERNEL_PORTABLE;
}
