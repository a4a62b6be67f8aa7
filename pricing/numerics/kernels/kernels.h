/* The loops that most of a fit's time goes to. Each has a twin in NumPy, and the tests hold the two together. */

#include <stddef.h>

/* Both grids end to end, as `Cells` in markov_chain.py holds them: a value for each node. */
typedef struct {
    size_t nodes;
    const double *share;
    const double *variance;
    const double *gap_down;
    const double *gap_up;
    const double *down_weight;
    const double *up_weight;
    const double *is_far;
    const double *has_below;
    const double *richardson;
} Cells;

/* What holds through one period. */
typedef struct {
    const double *hazard; /* at each node */
    double rate;
    double dividend;
} Period;

/* Stretches of time, each taken in equal steps. */
typedef struct {
    size_t count;
    const double *steps;
    const double *lengths; /* of one step */
} Stretches;

/* The two poles of the Pade approximant, and their residues: a real part and then an imaginary one for each. */
typedef struct {
    const double *poles;
    const double *residues;
} Pade;

/* Write the masses at the end of each stretch, and the annuity earned in it. Returns -1 if there is no memory. */
int carry_chain(
    Cells cells, Period period, Pade pade, Stretches stretches, const double *start, double *masses, double *earned
);

typedef struct {
    size_t count;
    const double *expiries; /* as positions among the dates */
    const double *strikes;
} Options;

/* Write each put's value, from one grid's masses with a row for each date. Returns -1 if there is no memory. */
int value_puts(size_t nodes, const double *share, size_t dates, const double *masses, Options options, double *values);

/* The noise along each path, as `_Paths` in student_paths.py holds it: a row for each step or date. */
typedef struct {
    size_t count; /* a multiple of PATHS_AT_ONCE */
    size_t steps;
    const double *moves;
    const double *rates;
    const float *starts;
    const float *rate_sums;
} Paths;

/* What `_Coefficients` in student_paths.py holds: a value for each step, and one more of `drags`. */
typedef struct {
    const double *scales;
    const double *drags;
    const float *inverse_scales;
    const float *stretches;
    const float *steepness;
} Coefficients;

#define PATHS_AT_ONCE 256

/* Write the final square and the chance of no touch for each path, and then for each mirror. */
void sweep_paths(Paths paths, Coefficients coefficients, double *final_squares, double *no_touch);

/* Give ln(assets / discounted debt), from the equity over that debt and the assets' deviation. NaN if there is none. */
double log_cover_of(double e, double s);
