# The options that say how the data are read, which reading them again needs.
reading_arguments <- c(
  "id", "id_width", "items", "ignore", "missing", "key", "categories", "cuts", "layout", "item_column",
  "response_column", "duplicates", "header", "delimiter", "encoding", "sheet", "item_names", "person_ids",
  "group", "covariates", "weights", "counts", "people"
)

cjmle <- function(data, factors = NULL, ..., progress = interactive()) {
  run_fit("fit", list(data = data, factors = factors, ...), progress, match.call(), sys.call())
}

cjmle_dif <- function(data, factors = NULL, group, ..., progress = interactive()) {
  run_fit("dif", list(data = data, factors = factors, group = group, ...), progress, match.call(), sys.call())
}

run_fit <- function(verb, arguments, progress, matched, call) {
  data <- arguments[["data"]]
  if (is.name(matched$data) && length(dim(data)) == 2 && is.null(arguments[["source"]])) {
    arguments$source <- as.character(matched$data)
  }
  for (name in intersect(c("group", "weights", "counts"), names(arguments))) {
    arguments[name] <- list(named_as_written(arguments[[name]], matched[[name]]))
  }
  result <- run(verb, arguments, progress, call)
  new_fit(result, row_names(data), arguments[names(arguments) %in% reading_arguments], matched)
}

# With group = people$school the model knows its groups as "school", and such a column of the data is no item.
named_as_written <- function(values, written) {
  is_column <- is.call(written) && identical(written[[1]], quote(`$`)) && is.atomic(values) && length(values) > 1
  if (is_column) list2DF(stats::setNames(list(values), as.character(written[[3]]))) else values
}

cjmle_rotate <- function(fit, rotation = NULL, ..., data = NULL, progress = interactive()) {
  check_fit(fit, sys.call())
  given <- list(state = fit$state, rotation = rotation, data = data, ...)
  remembered <- if (!is.null(data)) fit$reading[!names(fit$reading) %in% names(given)]
  new_fit(run("rotate", c(given, remembered), progress), rownames(fit$scores), fit$reading, match.call())
}

cjmle_select <- function(data, factors = NULL, ..., progress = interactive()) {
  result <- run("select", list(data = data, factors = factors, ...), progress)
  new_selection(result$selection, result$text)
}

check_fit <- function(fit, call, needed = "cjmle") {
  if (!inherits(fit, needed)) {
    refuse(sprintf("This needs a fit that cjmle() made, not an object of class '%s'.", class(fit)[1]), call)
  }
}
