/* The kernels as a Python module. Every argument is a contiguous NumPy array, and results go into the last ones. */

#define Py_LIMITED_API 0x030B0000
#include <Python.h>
#include <string.h>

#include "kernels.h"

#define MOST_ARRAYS 11

/* The arguments of one call. After any fault, an exception is set and `failed` stays true. */
typedef struct {
    PyObject *tuple;
    Py_buffer views[MOST_ARRAYS];
    int taken;
    int failed;
} Arguments;

/* Count the items of the array at a position. */
static size_t length_at(Arguments *arguments, int position) {
    PyObject *array = arguments->failed ? NULL : PyTuple_GetItem(arguments->tuple, position);
    Py_ssize_t length = array ? PyObject_Length(array) : -1;
    arguments->failed = length < 0;
    return arguments->failed ? 0 : (size_t)length;
}

/* Take the next array, which must hold `count` numbers in this format of Python's buffer protocol. */
static void *next_array(Arguments *arguments, const char *format, size_t count, int flags) {
    Py_buffer *view = &arguments->views[arguments->taken];
    PyObject *array = arguments->failed ? NULL : PyTuple_GetItem(arguments->tuple, arguments->taken);
    if (!array || PyObject_GetBuffer(array, view, flags | PyBUF_C_CONTIGUOUS | PyBUF_FORMAT) < 0) {
        arguments->failed = 1;
        return NULL;
    }
    arguments->taken++;
    if (strcmp(view->format, format) != 0 || (size_t)view->len != count * (size_t)view->itemsize) {
        PyErr_Format(PyExc_TypeError, "Array %d must hold %zu numbers of format %s.", arguments->taken, count, format);
        arguments->failed = 1;
    }
    return view->buf;
}

static const double *doubles(Arguments *arguments, size_t count) {
    return next_array(arguments, "d", count, 0);
}

static const float *singles(Arguments *arguments, size_t count) {
    return next_array(arguments, "f", count, 0);
}

static double *results(Arguments *arguments, size_t count) {
    return next_array(arguments, "d", count, PyBUF_WRITABLE);
}

/* Let go of the arrays, and give the call's value: None, or the exception. */
static PyObject *finish(Arguments *arguments) {
    for (int position = 0; position < arguments->taken; position++) {
        PyBuffer_Release(&arguments->views[position]);
    }
    return arguments->failed ? NULL : Py_NewRef(Py_None);
}

static PyObject *carry(PyObject *module, PyObject *tuple) {
    Arguments arguments = {.tuple = tuple};
    size_t nodes = length_at(&arguments, 1);
    Stretches stretches = {.count = length_at(&arguments, 5)};
    Pade pade;
    const double *table = doubles(&arguments, 9 * nodes);
    const double *hazard = doubles(&arguments, nodes);
    const double *rate_and_dividend = doubles(&arguments, 2);
    pade.poles = next_array(&arguments, "Zd", 2, 0);
    pade.residues = next_array(&arguments, "Zd", 2, 0);
    stretches.steps = doubles(&arguments, stretches.count);
    stretches.lengths = doubles(&arguments, stretches.count);
    const double *start = doubles(&arguments, nodes);
    double *masses = results(&arguments, stretches.count * nodes);
    double *earned = results(&arguments, stretches.count);

    if (arguments.failed) {
        return finish(&arguments);
    }
    Cells cells = {
        .nodes = nodes,
        .share = table,
        .variance = table + nodes,
        .gap_down = table + 2 * nodes,
        .gap_up = table + 3 * nodes,
        .down_weight = table + 4 * nodes,
        .up_weight = table + 5 * nodes,
        .is_far = table + 6 * nodes,
        .has_below = table + 7 * nodes,
        .richardson = table + 8 * nodes,
    };
    Period period = {.hazard = hazard, .rate = rate_and_dividend[0], .dividend = rate_and_dividend[1]};
    if (carry_chain(cells, period, pade, stretches, start, masses, earned) < 0) {
        PyErr_NoMemory();
        arguments.failed = 1;
    }
    return finish(&arguments);
}

static PyObject *puts_on_nodes(PyObject *module, PyObject *tuple) {
    Arguments arguments = {.tuple = tuple};
    size_t nodes = length_at(&arguments, 0);
    size_t dates = length_at(&arguments, 1);
    Options options = {.count = length_at(&arguments, 2)};
    const double *share = doubles(&arguments, nodes);
    const double *masses = doubles(&arguments, dates * nodes);
    options.expiries = doubles(&arguments, options.count);
    options.strikes = doubles(&arguments, options.count);
    double *values = results(&arguments, options.count);

    if (!arguments.failed && nodes < 2) {
        PyErr_SetString(PyExc_ValueError, "A grid needs at least two nodes.");
        arguments.failed = 1;
    }
    if (!arguments.failed && value_puts(nodes, share, dates, masses, options, values) < 0) {
        PyErr_NoMemory();
        arguments.failed = 1;
    }
    return finish(&arguments);
}

static PyObject *sweep(PyObject *module, PyObject *tuple) {
    Arguments arguments = {.tuple = tuple};
    Paths paths = {.steps = length_at(&arguments, 0)};
    paths.count = length_at(&arguments, 9) / 2;
    Coefficients coefficients;
    paths.moves = doubles(&arguments, paths.steps * paths.count);
    paths.rates = doubles(&arguments, (paths.steps + 1) * paths.count);
    paths.starts = singles(&arguments, paths.steps * paths.count);
    paths.rate_sums = singles(&arguments, paths.steps * paths.count);
    coefficients.scales = doubles(&arguments, paths.steps);
    coefficients.drags = doubles(&arguments, paths.steps + 1);
    coefficients.inverse_scales = singles(&arguments, paths.steps);
    coefficients.stretches = singles(&arguments, paths.steps);
    coefficients.steepness = singles(&arguments, paths.steps);
    double *final_squares = results(&arguments, 2 * paths.count);
    double *no_touch = results(&arguments, 2 * paths.count);

    if (!arguments.failed && paths.count % PATHS_AT_ONCE != 0) {
        PyErr_Format(PyExc_ValueError, "The paths must number a multiple of %d.", PATHS_AT_ONCE);
        arguments.failed = 1;
    }
    if (!arguments.failed) {
        sweep_paths(paths, coefficients, final_squares, no_touch);
    }
    return finish(&arguments);
}

static PyObject *cover(PyObject *module, PyObject *tuple) {
    Arguments arguments = {.tuple = tuple};
    size_t firms = length_at(&arguments, 0);
    const double *equities = doubles(&arguments, firms);
    const double *deviations = doubles(&arguments, firms);
    double *log_covers = results(&arguments, firms);

    if (arguments.failed) {
        return finish(&arguments);
    }
    for (size_t firm = 0; firm < firms; firm++) {
        log_covers[firm] = log_cover_of(equities[firm], deviations[firm]);
    }
    return finish(&arguments);
}

static PyMethodDef functions[] = {
    {"carry", carry, METH_VARARGS, "Take the forward equation's time steps."},
    {"cover", cover, METH_VARARGS, "Find Merton's assets from the equity."},
    {"puts", puts_on_nodes, METH_VARARGS, "Value puts from the masses on one grid."},
    {"sweep", sweep, METH_VARARGS, "Sweep the Student-t paths and their mirrors."},
    {NULL},
};

static PyModuleDef definition = {PyModuleDef_HEAD_INIT, .m_name = "_kernels", .m_methods = functions};

PyMODINIT_FUNC PyInit__kernels(void) {
    return PyModuleDef_Init(&definition);
}
