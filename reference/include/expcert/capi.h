/* The C ABI of libexpcert.so: the bit-exact model and the oracle, for C, DPI-C and ctypes.
 *
 * A code is a port's bits in the low end of a 64-bit word. The bits above must be zero, or for a
 * signed port copies of its sign; in a result they are zero. Threads may share a model. */

#ifndef EXPCERT_CAPI_H
#define EXPCERT_CAPI_H

#include <stddef.h>
#include <stdint.h>

#ifdef __cplusplus
extern "C" {
#endif

/* Every function that returns int returns one of these. A failure leaves the results untouched. */
enum { EXPCERT_OK = 0, EXPCERT_BAD_INPUT = 2, EXPCERT_FAILED = 3 };
enum { EXPCERT_INPUT = 0, EXPCERT_OUTPUT = 1 };

typedef struct expcert_model expcert_model; /* NOLINT(modernize-use-using): this is C */

/* Such as "1.0.0". */
const char* expcert_version(void);
/* The cause of this thread's last failure. It is valid until the thread's next failure. */
const char* expcert_last_error(void);

/* `config` is a preset's name or a TOML file. `overrides` is NULL, or "key=value" settings with
 * ';' between them. Returns NULL on failure. */
expcert_model* expcert_open(const char* config, const char* overrides);
/* Takes NULL too. */
void expcert_close(expcert_model* model);

/* The format of EXPCERT_INPUT or EXPCERT_OUTPUT: code c stands for c * 2^-frac_bits. */
int expcert_port(const expcert_model* model, int port, int* is_signed, int* width, int* frac_bits);

/* The port stands for scale * (c * 2^-frac_bits - zero_point); both are rounded to doubles. */
int expcert_scaling(const expcert_model* model, int port, double* scale, double* zero_point);
/* The lowest and the highest input that has a true value. An error is refused for any other. */
int expcert_domain(const expcert_model* model, uint64_t* first, uint64_t* last);

/* The bit-exact output. The architecture "external" has none. */
int expcert_eval(const expcert_model* model, uint64_t input, uint64_t* output);
/* The same for `count` inputs, and much faster for each. The two arrays may be the same. */
int expcert_eval_many(const expcert_model* model, const uint64_t* inputs, uint64_t* outputs,
                      size_t count);

/* The signed error of any output against the true function, in ulps, rounded to a double. */
int expcert_error_ulps(const expcert_model* model, uint64_t input, uint64_t output, double* error);
/* Sets `within` to 1 if |error| <= bound, otherwise to 0, decided exactly. `bound` is a decimal
 * such as "0.75"; NULL or "" means the configuration's bound_ulps. */
int expcert_within(const expcert_model* model, uint64_t input, uint64_t output, const char* bound,
                   int* within);

#ifdef __cplusplus
}
#endif

#endif
