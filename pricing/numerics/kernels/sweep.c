/* One sweep of the Student-t paths. Its twin is `_sweep` in student_paths.py, which explains the formulas. */

#include <math.h>
#include <stdint.h>
#include <string.h>

#include "kernels.h"

/* Where the loader can choose, the sweep is built for each width of vector. All give the same digits. */
#if defined(__x86_64__) && defined(__GLIBC__) && defined(__has_attribute)
#if __has_attribute(target_clones)
#define FOR_EACH_PROCESSOR __attribute__((target_clones("avx512f", "avx2", "default")))
#endif
#endif
#ifndef FOR_EACH_PROCESSOR
#define FOR_EACH_PROCESSOR
#endif

#define LEAST_EXPONENT (-20.0f) /* anything lower also leaves a chance of 1 in single precision */

/* Return exp(x) in single precision, for x from -20 to 0. The C library's cannot be vectorised. */
static inline float exponential(float x) {
    const float log_2_head = 0.693359375f; /* with so few digits that its multiples are exact */
    const float log_2_tail = -2.12194440e-4f;
    int32_t halvings = (int32_t)(0.5f - x * 1.44269504f);
    float rest = x + (float)halvings * log_2_head + (float)halvings * log_2_tail;

    float taylor = 1.0f / 5040;
    taylor = taylor * rest + 1.0f / 720;
    taylor = taylor * rest + 1.0f / 120;
    taylor = taylor * rest + 1.0f / 24;
    taylor = taylor * rest + 1.0f / 6;
    taylor = taylor * rest + 1.0f / 2;
    taylor = taylor * rest + 1;
    taylor = taylor * rest + 1;

    int32_t bits = (127 - halvings) << 23; /* of 2 to the power -halvings */
    float power_of_two;
    memcpy(&power_of_two, &bits, sizeof bits);
    return taylor * power_of_two;
}

/* Return max(value, 0) without a branch, which would keep the loop from being vectorised. */
static inline double not_negative(double value) {
    return (value + fabs(value)) / 2;
}

/* Sweep the PATHS_AT_ONCE paths from `first`, or with a `sign` of -1 their mirrors. So few stay in the cache. */
FOR_EACH_PROCESSOR
static void sweep_some(
    Paths paths, Coefficients coefficients, size_t first, float sign, double *final_squares, double *no_touch
) {
    double squares[PATHS_AT_ONCE];
    float exponents[PATHS_AT_ONCE];
    float chances[PATHS_AT_ONCE];
    for (size_t path = 0; path < PATHS_AT_ONCE; path++) {
        squares[path] = 1;
        chances[path] = 1;
    }

    for (size_t step = 0; step < paths.steps; step++) {
        size_t row = step * paths.count + first;
        for (size_t path = 0; path < PATHS_AT_ONCE; path++) {
            double before = sqrt(not_negative(squares[path] - coefficients.drags[step] * paths.rates[row + path]));
            double after = not_negative(before + sign * coefficients.scales[step] * paths.moves[row + path]);
            squares[path] = after * after;

            float distance = (float)before * coefficients.inverse_scales[step] - sign * paths.starts[row + path];
            float variance = (distance * distance * coefficients.stretches[step] + 1) * paths.rate_sums[row + path];
            float exponent = (float)after * (float)before * coefficients.steepness[step] / sqrtf(variance);
            exponents[path] = exponent > LEAST_EXPONENT ? exponent : LEAST_EXPONENT;
        }
        for (size_t path = 0; path < PATHS_AT_ONCE; path++) {
            chances[path] *= 1 - exponential(exponents[path]);
        }
    }

    const double *last_rates = paths.rates + paths.steps * paths.count + first;
    for (size_t path = 0; path < PATHS_AT_ONCE; path++) {
        final_squares[path] = not_negative(squares[path] - coefficients.drags[paths.steps] * last_rates[path]);
        no_touch[path] = chances[path];
    }
}

void sweep_paths(Paths paths, Coefficients coefficients, double *final_squares, double *no_touch) {
    for (size_t first = 0; first < paths.count; first += PATHS_AT_ONCE) {
        size_t first_mirror = paths.count + first;
        sweep_some(paths, coefficients, first, 1, final_squares + first, no_touch + first);
        sweep_some(paths, coefficients, first, -1, final_squares + first_mirror, no_touch + first_mirror);
    }
}
