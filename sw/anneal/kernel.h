// The instruction sets that a model may use. The results are the same with each.
#ifndef KILN_ANNEAL_KERNEL_H
#define KILN_ANNEAL_KERNEL_H

typedef enum {
    KILN_KERNEL_FASTEST,
    KILN_KERNEL_REFERENCE,
    KILN_KERNEL_PORTABLE,
    KILN_KERNEL_AVX2,
    KILN_KERNEL_AVX512,
} kiln_kernel;

// The widest that `wanted` allows and this processor runs: AVX-512 (with DQ, BW and VL), AVX2 (with
// FMA and BMI2), or portable C.
kiln_kernel kiln_kernel_available(kiln_kernel wanted);

#endif
