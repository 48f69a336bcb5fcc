cjmle_simulate <- function(people = NULL, items = NULL, factors = NULL, ..., progress = interactive()) {
  result <- run("simulate", list(people = people, items = items, factors = factors, ...), progress)
  factors <- names(result$scores)
  list(
    data = as_responses(result),
    items = result$items,
    loadings = as_matrix(result$items, factors, result$item_names),
    scores = as_matrix(result$scores, factors, NULL),
    pattern = result[["pattern"]],
    people = result[["people"]]
  )
}
