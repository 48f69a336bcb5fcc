/* R's values to the library's, and back. Both may raise an R error, so call neither from within the library. */
#ifndef VALUES_H
#define VALUES_H

#define R_NO_REMAP
#include <Rinternals.h>
#include <cjmle.h>

/* Points into x, and into memory that R frees when the current .Call ends. */
cjmle_value value_from_r(SEXP x);

SEXP value_to_r(const cjmle_value *value);

#endif
