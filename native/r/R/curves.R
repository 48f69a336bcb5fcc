cjmle_curves <- function(fit, at, items = NULL) {
  check_fit(fit, sys.call(), "cjmle_model")
  if (is.data.frame(at)) {
    at <- as.matrix(at)
  }
  items <- names(item_rows(fit, items, sys.call()))
  result <- run("curves", list(fitted = fit, at = at, items = items))
  dimnames(result$expected) <- list(rownames(at), items)
  dimnames(result$information) <- list(rownames(at), colnames(fit$loadings))
  result$probabilities <- Map(function(probabilities, item) {
    dimnames(probabilities) <- list(rownames(at), if (ncol(probabilities) > 0) categories_of(fit, item))
    probabilities
  }, result$probabilities, items)
  result[c("expected", "probabilities", "information")]
}

categories_of <- function(model, item) {
  listed <- model$items[["categories"]]
  if (is.null(listed)) c("0", "1") else strsplit(listed[match(item, model$items$item)], " ")[[1]]
}

# The positions, with their names, of the items that a user picks by name or by position. NULL picks all.
item_rows <- function(model, items, call) {
  all <- stats::setNames(seq_along(model$items$item), model$items$item)
  if (is.factor(items)) {
    items <- as.character(items)
  }
  rows <- if (is.null(items)) all else all[items]
  if (anyNA(rows)) {
    refuse(sprintf("The model has no item '%s'.", items[is.na(rows)][1]), call)
  }
  if (all(is.na(model$loadings[rows, 1]))) {
    refuse("items= picks no item that has parameters.", call)
  }
  rows
}
