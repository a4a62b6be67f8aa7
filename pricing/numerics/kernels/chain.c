/* The time steps of the forward equation. Its twin is `carry` in markov_chain.py. */

#include <stdlib.h>
#include <string.h>

#include "kernels.h"

#define POLES 2

/* A complex number for each pole. Their systems are solved side by side, so that neither waits on its last result. */
typedef struct {
    double real[POLES];
    double imaginary[POLES];
} Pair;

static inline Pair product(Pair a, Pair b) {
    Pair result;
    for (int pole = 0; pole < POLES; pole++) {
        result.real[pole] = a.real[pole] * b.real[pole] - a.imaginary[pole] * b.imaginary[pole];
        result.imaginary[pole] = a.real[pole] * b.imaginary[pole] + a.imaginary[pole] * b.real[pole];
    }
    return result;
}

static inline Pair difference(Pair a, Pair b) {
    Pair result;
    for (int pole = 0; pole < POLES; pole++) {
        result.real[pole] = a.real[pole] - b.real[pole];
        result.imaginary[pole] = a.imaginary[pole] - b.imaginary[pole];
    }
    return result;
}

static inline Pair scaled(Pair a, double factor) {
    Pair result;
    for (int pole = 0; pole < POLES; pole++) {
        result.real[pole] = a.real[pole] * factor;
        result.imaginary[pole] = a.imaginary[pole] * factor;
    }
    return result;
}

static inline Pair reciprocal(Pair a) {
    Pair result;
    for (int pole = 0; pole < POLES; pole++) {
        double inverse_square = 1 / (a.real[pole] * a.real[pole] + a.imaginary[pole] * a.imaginary[pole]);
        result.real[pole] = a.real[pole] * inverse_square;
        result.imaginary[pole] = -a.imaginary[pole] * inverse_square;
    }
    return result;
}

static inline Pair from_real(double value) {
    Pair result = {{value, value}, {0, 0}};
    return result;
}

static inline Pair from_parts(const double *parts) {
    Pair result = {{parts[0], parts[2]}, {parts[1], parts[3]}};
    return result;
}

static inline double real_sum(Pair a) {
    return a.real[0] + a.real[1];
}

/* One node's rates in P' = M P, and its row of M - z / dt after elimination. */
typedef struct {
    double up;
    double centre;
    double down;
    Pair inverse_pivot;
    Pair below; /* this and `above` are the row's other two entries, over its pivot */
    Pair above;
    Pair partial; /* what the forward pass of a solve leaves here */
} Row;

static inline double larger(double a, double b) {
    return a < b ? b : a;
}

/* Work out the rates. Its twin is `_generator`. */
static void generate(Cells cells, Period period, Row *rows) {
    for (size_t node = 0; node < cells.nodes; node++) {
        double drift = (period.rate - period.dividend + period.hazard[node]) * cells.share[node];
        double drift_up = drift * cells.gap_up[node];
        double drift_down = drift * cells.gap_down[node];
        double variance = larger(cells.variance[node], cells.is_far[node] * larger(drift_up, -drift_down));
        double down = (variance - drift_up) * cells.down_weight[node];
        double up = (variance + drift_down) * cells.up_weight[node];
        rows[node].up = up;
        rows[node].centre = -(down + up + period.hazard[node] + period.rate);
        rows[node].down = down * cells.has_below[node];
    }
}

/* Eliminate without pivoting. A generator's columns sum to 0 or less, so the shifted matrix is diagonally dominant. */
static void factorise(Cells cells, Pair shift, Row *rows) {
    Pair last_above = from_real(0);
    for (size_t node = 0; node < cells.nodes; node++) {
        double below = node > 0 ? rows[node - 1].up : 0;
        double above = node + 1 < cells.nodes ? rows[node + 1].down : 0;
        Pair diagonal = difference(from_real(rows[node].centre), shift);
        Pair inverse_pivot = reciprocal(difference(diagonal, scaled(last_above, below)));
        last_above = scaled(inverse_pivot, above);
        rows[node].inverse_pivot = inverse_pivot;
        rows[node].below = scaled(inverse_pivot, below);
        rows[node].above = last_above;
    }
}

/* Take one step in place, and return the annuity earned in it. */
static double step(Cells cells, Row *rows, Pair to_masses, Pair to_annuity, double *masses) {
    Pair solved = from_real(0);
    for (size_t node = 0; node < cells.nodes; node++) {
        solved = difference(scaled(rows[node].inverse_pivot, masses[node]), product(rows[node].below, solved));
        rows[node].partial = solved;
    }

    double earned = 0;
    solved = from_real(0);
    for (size_t node = cells.nodes; node-- > 0;) {
        solved = difference(rows[node].partial, product(rows[node].above, solved));
        masses[node] = real_sum(product(to_masses, solved));
        earned += cells.richardson[node] * real_sum(product(to_annuity, solved));
    }
    return earned;
}

int carry_chain(
    Cells cells, Period period, Pade pade, Stretches stretches, const double *start, double *masses, double *earned
) {
    Row *rows = malloc(cells.nodes * sizeof(Row));
    if (!rows) {
        return -1;
    }
    generate(cells, period, rows);
    Pair poles = from_parts(pade.poles);
    Pair twice_residues = scaled(from_parts(pade.residues), 2);
    Pair to_annuity = product(twice_residues, reciprocal(poles));

    for (size_t stretch = 0; stretch < stretches.count; stretch++) {
        double length = stretches.lengths[stretch];
        if (stretch == 0 || length != stretches.lengths[stretch - 1]) {
            factorise(cells, scaled(poles, 1 / length), rows);
        }
        double *reached = masses + stretch * cells.nodes;
        memcpy(reached, stretch == 0 ? start : reached - cells.nodes, cells.nodes * sizeof(double));
        earned[stretch] = 0;
        for (int taken = 0; taken < stretches.steps[stretch]; taken++) {
            earned[stretch] += step(cells, rows, scaled(twice_residues, 1 / length), to_annuity, reached);
        }
    }
    free(rows);
    return 0;
}
