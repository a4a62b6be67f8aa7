/* Puts from the masses on a grid. Its twin is `puts` in markov_chain.py. */

#include <stdlib.h>

#include "kernels.h"

/* The natural cubic spline of a put's value against its strike, at one node. */
typedef struct {
    double value;
    double curvature;
    double above; /* the next node's part in this one's curvature, after elimination */
} Knot;

/* Fit the spline, and return the whole mass. A put's slope in its strike rises by the mass at each node. */
static double fit_spline(size_t nodes, const double *share, const double *masses, Knot *knots) {
    double mass_below = 0;
    double value_below = 0;
    for (size_t node = 0; node < nodes; node++) {
        mass_below += masses[node];
        value_below += masses[node] * share[node];
        knots[node] = (Knot){.value = share[node] * mass_below - value_below};
    }
    for (size_t node = 1; node + 1 < nodes; node++) {
        double gap_down = share[node] - share[node - 1];
        double gap_up = share[node + 1] - share[node];
        double pivot = 2 * (gap_down + gap_up) - gap_down * knots[node - 1].above;
        knots[node].above = gap_up / pivot;
        knots[node].curvature = (6 * masses[node] - gap_down * knots[node - 1].curvature) / pivot;
    }
    for (size_t node = nodes - 2; node > 0; node--) {
        knots[node].curvature -= knots[node].above * knots[node + 1].curvature;
    }
    return mass_below;
}

/* Read the spline at a strike within the grid. */
static double read_spline(size_t nodes, const double *share, const Knot *knots, double strike) {
    size_t low = 0;
    size_t high = nodes - 1;
    while (high - low > 1) {
        size_t middle = (low + high) / 2;
        if (share[middle] <= strike) {
            low = middle;
        } else {
            high = middle;
        }
    }
    double gap = share[high] - share[low];
    double right = (strike - share[low]) / gap;
    double left = 1 - right;
    double linear = left * knots[low].value + right * knots[high].value;
    double left_cubic = (left * left * left - left) * knots[low].curvature;
    double right_cubic = (right * right * right - right) * knots[high].curvature;
    return linear + (left_cubic + right_cubic) * gap * gap / 6;
}

int value_puts(size_t nodes, const double *share, size_t dates, const double *masses, Options options, double *values) {
    Knot *knots = malloc(nodes * sizeof(Knot));
    if (!knots) {
        return -1;
    }
    for (size_t date = 0; date < dates; date++) {
        double whole_mass = fit_spline(nodes, share, masses + date * nodes, knots);
        for (size_t option = 0; option < options.count; option++) {
            if (options.expiries[option] != date) {
                continue;
            }
            double strike = options.strikes[option];
            if (strike > share[nodes - 1]) {
                values[option] = knots[nodes - 1].value + (strike - share[nodes - 1]) * whole_mass;
            } else {
                values[option] = read_spline(nodes, share, knots, strike < share[0] ? share[0] : strike);
            }
        }
    }
    free(knots);
    return 0;
}
