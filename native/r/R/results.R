# The library's results as R's objects.

new_model <- function(result) {
  summary <- result$summary
  factors <- summary$factorNames
  items <- result$items
  correlations <- summary$factorCorrelations
  dimnames(correlations) <- list(factors, factors)
  model <- list(
    # The attribute keeps print() from giving shares of variance, which only standardised loadings have.
    loadings = structure(as_matrix(items, factors, items$item), covariance = TRUE, class = "loadings"),
    standardized_loadings = structure(
      as_matrix(items, paste0("std_", factors), items$item, factors),
      class = "loadings"
    ),
    factor_correlations = correlations,
    items = items,
    summary = summary,
    text = result$text,
    model = result$model
  )
  structure(model, class = "cjmle_model")
}

# `people` are the names of the data's rows, if it had any.
new_fit <- function(result, people, reading, call) {
  factors <- result$summary$factorNames
  scores <- result$scores
  people <- ids_of(scores, people)
  has_errors <- "SE1" %in% names(scores)
  fit <- list(
    scores = as_matrix(scores, factors, people),
    score_errors = if (has_errors) as_matrix(scores, error_names(factors), people, factors),
    person_fit = if (has_errors) as_matrix(scores, c("infit", "outfit"), people),
    plausible_values = as_draws(result$plausible_values, people),
    dif = result$dif,
    selection = if (!is.null(result$selection)) new_selection(result$selection),
    warnings = result$warnings,
    report = result$report,
    state = result$state,
    read = result$read,
    reading = reading,
    call = call
  )
  structure(c(new_model(result), fit), class = c("cjmle", "cjmle_model"))
}

new_selection <- function(selection, text = NULL) {
  columns <- c("factors", "error", "spread", "jic", "bic")
  column <- function(name) vapply(selection$candidates, function(one) c(one[[name]], NA_real_)[1], 0)
  selection$candidates <- list2DF(sapply(columns, column, simplify = FALSE))
  structure(c(selection, list(text = text)), class = "cjmle_selection")
}

as_matrix <- function(table, columns, row_names, column_names = columns) {
  values <- unlist(.subset(table, columns), use.names = FALSE)
  dim(values) <- c(nrow(table), length(columns))
  dimnames(values) <- list(row_names, column_names)
  values
}

error_names <- function(factors) paste0("SE", seq_along(factors))

ids_of <- function(table, otherwise) {
  if (is.character(table[[1]])) table[[1]] else otherwise
}

as_draws <- function(table, people) {
  if (!is.null(table)) {
    row <- table$row + 1L
    ids <- ids_of(table, if (is.null(people)) row else people[row])
    list2DF(c(list(id = ids), table[!names(table) %in% c("id", "row")]))
  }
}

as_responses <- function(result, people = NULL) {
  sparse <- result$data
  responses <- matrix(NA_integer_, sparse$people, sparse$items, dimnames = list(people, result$item_names))
  person <- rep(seq_len(sparse$people), diff(sparse$offsets))
  responses[person + as.numeric(sparse$people) * sparse$positions] <- sparse$values
  responses
}
