# R's objects as the plain vectors and lists that src/values.c hands to the library. Responses are not copied.

path_arguments <- c(
  "data", "out", "checkpoint", "people", "path", "fitted", "anchors", "correlations",
  "pattern", "target", "key", "labels", "lower", "upper"
)

# Those that have a row for each item, so that R users name the rows.
item_arguments <- c("fitted", "anchors", "pattern", "target", "key", "labels", "lower", "upper")

as_arguments <- function(arguments, call) {
  given <- names(arguments)
  if (length(arguments) > 0 && (is.null(given) || !all(nzchar(given)))) {
    refuse("Every option needs its name, as in rotation = \"varimax\".", call)
  }
  values <- Map(as_argument, arguments, given, list(call))
  c(values, if ("data" %in% given) names_of_data(arguments[["data"]], given))
}

as_argument <- function(x, name, call) {
  if (inherits(x, "cjmle_model")) {
    return(x$model)
  }
  if (name == "data" && inherits(x, "sparseMatrix")) {
    return(as_sparse(x))
  }
  if (inherits(x, "Matrix")) {
    x <- as.matrix(x)
  }
  check_plain(x, name, call)
  if (name %in% item_arguments) {
    x <- with_item_column(x, name)
  }
  if (is_table(x, name)) {
    as_table(x)
  } else if (name %in% c("group", "weights", "counts")) {
    as_column(x)
  } else {
    as_plain(x, is_path = name %in% path_arguments)
  }
}

check_plain <- function(x, name, call) {
  types <- c("NULL", "logical", "integer", "double", "character", "raw", "list")
  if (!typeof(x) %in% types || length(dim(x)) > 2 || inherits(x, "connection")) {
    refuse(sprintf("%s= cannot be an object of class '%s'.", name, class(x)[1]), call)
  }
}

is_table <- function(x, name) {
  is.data.frame(x) ||
    name %in% c("data", "people", "covariates") && is.list(x) && !is.null(names(x)) ||
    name == "covariates" && !is.null(colnames(x))
}

as_plain <- function(x, is_path) {
  if (is.factor(x)) {
    as.character(x)
  } else if (is_path && is.character(x) && is.null(dim(x)) && any(startsWith(x, "~"), na.rm = TRUE)) {
    path.expand(x)
  } else {
    x
  }
}

# The names that a matrix or a data frame keeps beside its cells.
names_of_data <- function(data, given) {
  people <- row_names(data)
  found <- list(
    item_names = if (!is.data.frame(data)) colnames(data),
    person_ids = if (!anyDuplicated(people) && !anyNA(people)) people
  )
  found[!names(found) %in% given]
}

# NULL for a data frame's automatic ones.
row_names <- function(x) {
  if (!is.data.frame(x) || .row_names_info(x) > 0) rownames(x)
}

with_item_column <- function(x, name) {
  is_vector <- length(dim(x)) < 2
  items <- if (is_vector) names(x) else row_names(x)
  if (is.null(items) || has_item_column(x)) {
    # A plain list of named columns is taken in item order.
    return(if (is.matrix(x) && !is.null(colnames(x))) matrix_columns(x) else x)
  }
  columns <- if (is_vector) {
    stats::setNames(list(unlist(x, use.names = FALSE)), name)
  } else if (is.matrix(x)) {
    matrix_columns(x)
  } else {
    x
  }
  structure(c(list(item = items), columns), class = "data.frame", row.names = seq_along(items))
}

# Its row names are then only what subsetting left.
has_item_column <- function(x) {
  is.data.frame(x) && (is.integer(attr(x, "row.names")) || any(tolower(names(x)) == "item"))
}

# Columns without names are numbered after the stem.
matrix_columns <- function(x, stem = "F") {
  names <- if (is.null(colnames(x))) paste0(stem, seq_len(ncol(x))) else colnames(x)
  x <- unclass(x)
  stats::setNames(lapply(seq_len(ncol(x)), function(column) x[, column]), names)
}

as_table <- function(frame) {
  structure(lapply(flat_columns(frame), as_column), class = "cjmle_table")
}

# A column may itself be a matrix, as scale() leaves, or a data frame.
flat_columns <- function(frame) {
  columns <- if (is.matrix(frame)) matrix_columns(frame) else as.list(frame)
  if (all(vapply(columns, function(column) length(dim(column)) < 2, NA))) {
    return(columns)
  }
  parts <- Map(function(column, name) {
    if (is.data.frame(column)) {
      flat_columns(column)
    } else if (NCOL(column) > 1) {
      matrix_columns(column, name)
    } else {
      stats::setNames(list(column), name)
    }
  }, columns, names(columns))
  do.call(c, unname(parts))
}

as_column <- function(x) {
  label <- attr(x, "label", exact = TRUE)
  column <- if (is.factor(x)) {
    list(values = x, levels = levels(x), first = 1L, ordered = is.ordered(x))
  } else if (inherits(x, c("Date", "POSIXt", "integer64")) || typeof(x) %in% c("list", "complex", "raw")) {
    list(values = as.character(x))
  } else {
    c(list(values = x), value_labels(x), user_missing(x))
  }
  if (is.character(label) && length(label) == 1) {
    column$label <- label
  }
  if (length(column) == 1) column$values else column
}

# As haven keeps them. Stata's labelled kinds of NA are empty cells in any case.
value_labels <- function(x) {
  labels <- attr(x, "labels", exact = TRUE)
  if (is.numeric(labels) && !is.null(names(labels)) && !all(is.na(labels))) {
    labels <- labels[!is.na(labels)]
    list(value_labels = names(labels), labelled_values = labels)
  }
}

user_missing <- function(x) {
  codes <- attr(x, "na_values", exact = TRUE)
  range <- attr(x, "na_range", exact = TRUE)
  if (length(codes) + length(range) > 0) {
    x <- as.vector(unclass(x))
    is_in_range <- if (length(range) == 2) x >= range[1] & x <= range[2] else FALSE
    list(missing = structure(as.raw(is.na(x) | x %in% codes | is_in_range), class = "cjmle_flags"))
  }
}

as_sparse <- function(x) {
  x <- methods::as(x, "generalMatrix")
  by_person <- methods::is(x, "RsparseMatrix")
  if (!by_person) {
    x <- methods::as(x, "CsparseMatrix")
  }
  positions <- if (by_person) x@j else x@i
  list(
    offsets = x@p, positions = positions,
    values = if (methods::.hasSlot(x, "x")) x@x else rep(1L, length(positions)),
    people = nrow(x), items = ncol(x), by = if (by_person) "person" else "item"
  )
}
