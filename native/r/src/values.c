#include "values.h"

#include <string.h>

static const char *text_from_r(SEXP text) { return text == NA_STRING ? NULL : Rf_translateCharUTF8(text); }

static cjmle_value members_from_r(SEXP x)
{
    SEXP names = PROTECT(Rf_getAttrib(x, R_NamesSymbol));
    cjmle_value *members = (cjmle_value *)R_alloc(XLENGTH(x) + 1, sizeof *members);
    cjmle_value value = {.data = members, .rows = XLENGTH(x)};
    value.kind = Rf_inherits(x, "cjmle_table") ? CJMLE_TABLE
        : Rf_isNull(names) || Rf_inherits(x, "cjmle_list") ? CJMLE_LIST
        : CJMLE_RECORD;
    for (R_xlen_t at = 0; at < value.rows; at++) {
        members[at] = value_from_r(VECTOR_ELT(x, at));
        members[at].name = Rf_isNull(names) ? NULL : Rf_translateCharUTF8(STRING_ELT(names, at));
    }
    UNPROTECT(1);
    return value;
}

static cjmle_value array_from_r(SEXP x, int32_t kind, const void *data, int64_t size)
{
    cjmle_value value = {.data = data, .kind = kind, .rank = 1, .rows = XLENGTH(x)};
    if (Rf_isMatrix(x)) {
        value.rank = 2;
        value.rows = Rf_nrows(x);
        value.columns = Rf_ncols(x);
        value.row_stride = size;
        value.column_stride = size * value.rows;
    }
    return value;
}

static cjmle_value texts_from_r(SEXP x)
{
    R_xlen_t count = XLENGTH(x);
    const char **texts = (const char **)R_alloc(count + 1, sizeof *texts);
    for (R_xlen_t at = 0; at < count; at++)
        texts[at] = text_from_r(STRING_ELT(x, at));
    return array_from_r(x, CJMLE_TEXT, texts, sizeof *texts);
}

/* A flag has no NA, so only a single TRUE or FALSE becomes one. Other logicals are integers as they lie. */
static cjmle_value logicals_from_r(SEXP x)
{
    static const uint8_t flags[] = {0, 1};
    if (XLENGTH(x) == 1 && LOGICAL_ELT(x, 0) != NA_LOGICAL)
        return array_from_r(x, CJMLE_FLAG, &flags[LOGICAL_ELT(x, 0) != 0], sizeof *flags);
    return array_from_r(x, CJMLE_INT32, LOGICAL_RO(x), sizeof(int));
}

cjmle_value value_from_r(SEXP x)
{
    R_CheckStack();
    switch (TYPEOF(x)) {
    case NILSXP: return (cjmle_value){.kind = CJMLE_NOTHING};
    case VECSXP: return members_from_r(x);
    case RAWSXP: return array_from_r(x, Rf_inherits(x, "cjmle_flags") ? CJMLE_FLAG : CJMLE_BYTES, RAW_RO(x), 1);
    case STRSXP: return texts_from_r(x);
    case LGLSXP: return logicals_from_r(x);
    case INTSXP: return array_from_r(x, CJMLE_INT32, INTEGER_RO(x), sizeof(int));
    case REALSXP: return array_from_r(x, CJMLE_FLOAT64, REAL_RO(x), sizeof(double));
    default: Rf_error("cjmle cannot use a value of type '%s'.", Rf_type2char(TYPEOF(x)));
    }
}

static SEXP text_to_r(const char *text) { return text ? Rf_mkCharCE(text, CE_UTF8) : NA_STRING; }

static void make_data_frame(SEXP columns)
{
    SEXP rows = PROTECT(Rf_allocVector(INTSXP, 2));
    INTEGER(rows)[0] = NA_INTEGER;
    INTEGER(rows)[1] = XLENGTH(columns) > 0 ? -Rf_length(VECTOR_ELT(columns, 0)) : 0;
    Rf_setAttrib(columns, R_RowNamesSymbol, rows);
    Rf_setAttrib(columns, R_ClassSymbol, PROTECT(Rf_mkString("data.frame")));
    UNPROTECT(2);
}

static SEXP members_to_r(const cjmle_value *value)
{
    const cjmle_value *members = value->data;
    SEXP x = PROTECT(Rf_allocVector(VECSXP, value->rows)), names = PROTECT(Rf_allocVector(STRSXP, value->rows));
    int is_named = 0;
    for (int64_t at = 0; at < value->rows; at++) {
        SET_VECTOR_ELT(x, at, value_to_r(&members[at]));
        if (members[at].name) {
            SET_STRING_ELT(names, at, text_to_r(members[at].name));
            is_named = 1;
        }
    }
    if (is_named)
        Rf_setAttrib(x, R_NamesSymbol, names);
    if (value->kind == CJMLE_TABLE)
        make_data_frame(x);
    UNPROTECT(2);
    return x;
}

static double number_at(const cjmle_value *value, int64_t at)
{
    switch (value->kind) {
    case CJMLE_FLAG:
    case CJMLE_UINT8: return ((const uint8_t *)value->data)[at];
    case CJMLE_INT8: return ((const int8_t *)value->data)[at];
    case CJMLE_INT16: return ((const int16_t *)value->data)[at];
    case CJMLE_UINT16: return ((const uint16_t *)value->data)[at];
    case CJMLE_INT32: return ((const int32_t *)value->data)[at];
    case CJMLE_UINT32: return ((const uint32_t *)value->data)[at];
    case CJMLE_INT64: return (double)((const int64_t *)value->data)[at];
    case CJMLE_FLOAT32: return ((const float *)value->data)[at];
    case CJMLE_FLOAT64: return ((const double *)value->data)[at];
    default: Rf_error("The C library gave a value of the unknown kind %d.", (int)value->kind);
    }
}

/* The library stores row by row, and R column by column. An empty INT32 is R's NA as it stands. */
static SEXP array_to_r(const cjmle_value *value)
{
    SEXPTYPE type = value->kind == CJMLE_TEXT ? STRSXP
        : value->kind == CJMLE_FLAG ? LGLSXP
        : value->kind <= CJMLE_INT32 ? INTSXP
        : REALSXP;
    int64_t rows = value->rows, columns = value->rank == 2 ? value->columns : 1;
    SEXP x = PROTECT(value->rank == 2 ? Rf_allocMatrix(type, (int)rows, (int)columns) : Rf_allocVector(type, rows));
    int *wholes = type == LGLSXP ? LOGICAL(x) : type == INTSXP ? INTEGER(x) : NULL;
    double *reals = type == REALSXP ? REAL(x) : NULL;
    for (int64_t row = 0; row < rows; row++) {
        for (int64_t column = 0; column < columns; column++) {
            int64_t from = row * columns + column, to = column * rows + row;
            if (type == STRSXP) {
                SET_STRING_ELT(x, to, text_to_r(((const char *const *)value->data)[from]));
                continue;
            }
            double number = number_at(value, from);
            if (reals)
                reals[to] = ISNAN(number) ? NA_REAL : number;
            else
                wholes[to] = (int)number;
        }
    }
    UNPROTECT(1);
    return x;
}

static SEXP bytes_to_r(const cjmle_value *value)
{
    SEXP x = Rf_allocVector(RAWSXP, value->rows);
    if (value->rows > 0)
        memcpy(RAW(x), value->data, (size_t)value->rows);
    return x;
}

SEXP value_to_r(const cjmle_value *value)
{
    switch (value->kind) {
    case CJMLE_NOTHING: return R_NilValue;
    case CJMLE_RECORD:
    case CJMLE_LIST:
    case CJMLE_TABLE: return members_to_r(value);
    case CJMLE_BYTES: return bytes_to_r(value);
    default: return array_to_r(value);
    }
}
