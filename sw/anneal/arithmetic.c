#include "anneal/arithmetic.h"

// round(2048 (log2(1 + y) - y)) at y = (i + 1/2) / 64. The last is 0, to keep logarithms positive.
const uint8_t kiln_log_correction[64] = {
    7,   20,  33,  45,  57,  68,  78,  87,  96,  105, 113, 120, 127, 134, 139, 145,
    150, 154, 158, 162, 165, 168, 170, 172, 174, 175, 176, 176, 176, 176, 175, 175,
    173, 172, 170, 168, 165, 163, 160, 156, 153, 149, 145, 140, 136, 131, 126, 120,
    115, 109, 103, 96,  90,  83,  76,  69,  62,  54,  46,  38,  30,  22,  13,  0,
};

// round(2048 x 2^((i + 1/2) / 256)).
const uint16_t kiln_mantissa_table[256] = {
    2051, 2056, 2062, 2068, 2073, 2079, 2084, 2090, 2096, 2101, 2107, 2113, 2119, 2124, 2130, 2136,
    2142, 2147, 2153, 2159, 2165, 2171, 2177, 2183, 2188, 2194, 2200, 2206, 2212, 2218, 2224, 2230,
    2236, 2242, 2249, 2255, 2261, 2267, 2273, 2279, 2285, 2292, 2298, 2304, 2310, 2317, 2323, 2329,
    2335, 2342, 2348, 2354, 2361, 2367, 2374, 2380, 2387, 2393, 2399, 2406, 2413, 2419, 2426, 2432,
    2439, 2445, 2452, 2459, 2465, 2472, 2479, 2485, 2492, 2499, 2506, 2513, 2519, 2526, 2533, 2540,
    2547, 2554, 2561, 2568, 2575, 2581, 2588, 2596, 2603, 2610, 2617, 2624, 2631, 2638, 2645, 2652,
    2660, 2667, 2674, 2681, 2688, 2696, 2703, 2710, 2718, 2725, 2733, 2740, 2747, 2755, 2762, 2770,
    2777, 2785, 2792, 2800, 2808, 2815, 2823, 2830, 2838, 2846, 2853, 2861, 2869, 2877, 2885, 2892,
    2900, 2908, 2916, 2924, 2932, 2940, 2948, 2956, 2964, 2972, 2980, 2988, 2996, 3004, 3012, 3020,
    3029, 3037, 3045, 3053, 3062, 3070, 3078, 3087, 3095, 3103, 3112, 3120, 3129, 3137, 3146, 3154,
    3163, 3171, 3180, 3189, 3197, 3206, 3215, 3223, 3232, 3241, 3250, 3258, 3267, 3276, 3285, 3294,
    3303, 3312, 3321, 3330, 3339, 3348, 3357, 3366, 3375, 3384, 3393, 3403, 3412, 3421, 3430, 3440,
    3449, 3458, 3468, 3477, 3487, 3496, 3505, 3515, 3525, 3534, 3544, 3553, 3563, 3573, 3582, 3592,
    3602, 3611, 3621, 3631, 3641, 3651, 3661, 3671, 3681, 3691, 3701, 3711, 3721, 3731, 3741, 3751,
    3761, 3771, 3782, 3792, 3802, 3812, 3823, 3833, 3843, 3854, 3864, 3875, 3885, 3896, 3906, 3917,
    3928, 3938, 3949, 3960, 3970, 3981, 3992, 4003, 4014, 4025, 4035, 4046, 4057, 4068, 4079, 4090,
};

// The characteristic polynomial of kiln_next_key over GF(2), without its x^64 term.
#define KEY_POLYNOMIAL UINT64_C(0x013ED4A358913201)

// Below this many iterations, stepping is faster than polynomial arithmetic.
enum { SHORT_SKIP = 1024 };

static uint64_t times_x(uint64_t polynomial) {
    return (polynomial << 1) ^ (-(polynomial >> 63) & KEY_POLYNOMIAL);
}

static uint64_t square(uint64_t polynomial) {
    uint64_t product = 0;
    for (int bit = 63; bit >= 0; bit--) {
        product = times_x(product) ^ (-((polynomial >> bit) & 1) & polynomial);
    }
    return product;
}

uint64_t kiln_skip_keys(uint64_t key, uint64_t iterations) {
    if (iterations < SHORT_SKIP) {
        for (; iterations > 0; iterations--) {
            key = kiln_next_key(key);
        }
        return key;
    }
    // The step is linear, so x^iterations modulo its polynomial says which of the next 64 keys sum
    // to the distant one.
    uint64_t power = 1;
    for (int bit = 63 - __builtin_clzll(iterations); bit >= 0; bit--) {
        power = square(power);
        power = (iterations >> bit) & 1 ? times_x(power) : power;
    }
    uint64_t distant = 0;
    for (; power != 0; power >>= 1) {
        distant ^= -(power & 1) & key;
        key = kiln_next_key(key);
    }
    return distant;
}
