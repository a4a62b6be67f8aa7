/* Merton's (1974) assets from the equity. Its twin is `solve_log_cover` in merton_inverse.py, which has the formulas. */

#include <math.h>

#include "kernels.h"

#define ROOT_HALF 0.70710678118654752440
#define ROOT_TWO_PI 2.50662827463100050242
#define BRACKET_MARGIN 1e-9
#define MOST_STEPS 200
#define RISKLESS_D2 9 /* beyond it, N(d2) is 1 in double precision */

static double normal_cdf(double x) {
    return erfc(-x * ROOT_HALF) / 2;
}

/* The log of the model's equity over the true one, and its slope as Halley's method corrects it. */
typedef struct {
    double value;
    double slope;
} Miss;

static Miss miss_at(double log_cover, double e, double s) {
    double d1 = log_cover / s + s / 2;
    double delta = normal_cdf(d1);
    double asset_leg = exp(log_cover) * delta;
    double equity = fmax(asset_leg - normal_cdf(d1 - s), 0);
    double log_miss = log(equity / e);
    double slope = asset_leg / equity;
    double density = exp(-d1 * d1 / 2) / ROOT_TWO_PI;
    double curvature_over_slope = 1 + density / (s * delta) - slope;
    double halley_slope = slope - log_miss * curvature_over_slope / 2;
    return (Miss){.value = log_miss, .slope = fmax(halley_slope, slope / 2)};
}

double log_cover_of(double e, double s) {
    double point = log1p(e);
    if (point / s - s / 2 > RISKLESS_D2) {
        return point;
    }
    double low = log(e) - BRACKET_MARGIN;
    double high = point + BRACKET_MARGIN;
    double tolerance = fmin(fmax(2e-6 * s, 1e-13), 2e-6);

    for (int step = 0; step < MOST_STEPS; step++) {
        Miss miss = miss_at(point, e, s);
        double guess = point - miss.value / miss.slope;
        double margin = tolerance * (1 + fabs(point));
        if (fabs(guess - point) <= margin) {
            return guess;
        }
        if (miss.value > 0) {
            high = point;
        } else {
            low = point;
        }
        point = guess > low && guess < high ? guess : (low + high) / 2;
        if (high - low <= margin && isfinite(miss.value)) {
            return point;
        }
    }
    return NAN;
}
