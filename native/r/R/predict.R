predict.cjmle_model <- function(object, newdata = NULL, type = c("scores", "response"), se = FALSE, ...,
                                progress = interactive()) {
  type <- match.arg(type)
  options <- list(...)
  if (sum(se, type == "response", !is.null(options[["plausible_values"]])) > 1) {
    refuse("Give only one of se = TRUE, type = \"response\" and plausible_values=.")
  }
  if (is.null(newdata)) {
    scores <- own_scores(object, se, options, sys.call())
  } else {
    scores <- new_scores(object, newdata, se, options, progress, sys.call())
  }
  if (type == "scores") {
    return(scores)
  }
  expected <- run("curves", list(fitted = object, at = scores, probabilities = FALSE), progress)$expected
  dimnames(expected) <- list(rownames(scores), object$items$item)
  expected
}

new_scores <- function(object, newdata, se, options, progress, call) {
  # One row of a matrix has lost its dimensions.
  if (is.null(dim(newdata)) && (is.numeric(newdata) || is.logical(newdata))) {
    newdata <- t(newdata)
  }
  options <- c(options, remembered_columns(object, newdata, names(options)))
  result <- run("score", c(list(fitted = object, data = newdata), options), progress, call)
  if (!is.null(result$plausible_values)) {
    return(as_draws(result$plausible_values, row_names(newdata)))
  }
  factors <- colnames(object$loadings)
  as_matrix(result$scores, c(factors, if (se) error_names(factors)), ids_of(result$scores, row_names(newdata)))
}

own_scores <- function(object, se, options, call) {
  if (!inherits(object, "cjmle")) {
    refuse("A loaded model has no people of its own, so give newdata.", call)
  }
  if (length(options) > 0) {
    refuse(sprintf("%s= needs newdata, since a fit does not keep its data.", c(names(options), "")[1]), call)
  }
  if (!se) {
    return(object$scores)
  }
  errors <- check_errors(object[["score_errors"]], call)
  colnames(errors) <- error_names(colnames(errors))
  cbind(object$scores, errors)
}

check_errors <- function(errors, call) {
  if (length(errors) == 0) {
    refuse(paste(
      "There are no standard errors. A loaded model has none, nor has a fit that was made with",
      "diagnostics = FALSE or rotated without its data."
    ), call)
  }
  errors
}

# The columns that the fit was told of mean the same in a new data frame that has them.
remembered_columns <- function(object, newdata, given) {
  reading <- object[["reading"]]
  columns <- reading[setdiff(intersect(c("id", "item_column", "response_column"), names(reading)), given)]
  if (is.data.frame(newdata)) Filter(function(column) all(column %in% names(newdata)), columns)
}
