print.cjmle_model <- function(x, ...) {
  writeLines(x$text)
  invisible(x)
}

print.cjmle_selection <- function(x, ...) {
  if (is.null(x$text)) print(x$candidates, row.names = FALSE) else writeLines(x$text)
  invisible(x)
}

summary.cjmle_model <- function(object, ...) {
  statistics <- intersect(c("communality", "infit", "outfit", "rmsd"), names(object$items))
  loadings <- cbind(unclass(object$standardized_loadings), as_matrix(object$items, statistics, NULL))
  structure(c(object$summary, list(text = object$text, table = loadings)), class = "cjmle_summary")
}

print.cjmle_summary <- function(x, digits = 2, cutoff = 0.1, ...) {
  cells <- formatC(round(x$table, digits) + 0, digits = digits, format = "f")
  is_loading <- col(x$table) <= x$factors
  cells[is.na(x$table) | is_loading & x$factors > 1 & abs(x$table) < cutoff] <- ""
  hidden <- if (x$factors > 1 && cutoff > 0) sprintf(" (blank under %s)", format(cutoff))
  writeLines(c(x$text, "", paste0("Standardised loadings", hidden)))
  print(cells, quote = FALSE, right = TRUE, ...)
  invisible(x)
}

coef.cjmle_model <- function(object, type = c("slopes", "se", "irt"), ...) {
  type <- match.arg(type)
  items <- object$items
  has <- function(columns) intersect(columns, names(items))
  intercepts <- grep("^intercept[0-9]*$", names(items), value = TRUE)
  columns <- if (type != "irt") {
    c(intercepts, colnames(object$loadings), has(c("lower", "upper")))
  } else if (ncol(object$loadings) == 1) {
    has(c("a", sub("intercept", "b", intercepts), "lower", "upper"))
  } else {
    refuse("Discriminations and difficulties are only for one factor.")
  }
  if (type != "se") {
    return(as_matrix(items, columns, items$item))
  }
  errors <- check_errors(has(paste0("se_", columns)), sys.call())
  as_matrix(items, errors, items$item, sub("^se_", "", errors))
}

# A joint fit has a parameter for each person's every score, which AIC and BIC do not allow for: its df is NA.
logLik.cjmle <- function(object, ...) {
  summary <- object$summary
  is_marginal <- summary$estimator == "marginal"
  structure(
    if (is_marginal) summary$marginalLogLikelihood else summary$logLikelihood,
    df = if (is_marginal) summary$parameters else NA_real_, nobs = nobs(object), class = "logLik"
  )
}

nobs.cjmle <- function(object, ...) {
  if (object$summary$estimator == "marginal") object$summary$sampleSize else sum(!is.na(object$scores[, 1]))
}

anova.cjmle <- function(object, ...) {
  fits <- list(object, ...)
  lapply(fits, check_fit, sys.call())
  states <- structure(lapply(fits, `[[`, "state"), names = fit_names(substitute(list(object, ...))))
  result <- run("compare", list(states = structure(states, class = "cjmle_list")))
  table <- result$comparison
  structure(table[-1], row.names = table[[1]], text = result$text, class = c("cjmle_anova", "data.frame"))
}

# As the call wrote them, where that is short.
fit_names <- function(call) {
  written <- as.list(call)[-1]
  names <- vapply(written, function(one) if (is.language(one)) deparse(one, nlines = 1) else "", "")
  names <- ifelse(nzchar(names) & nchar(names) <= 30, names, paste0("fit", seq_along(names)))
  given <- names(written)
  make.unique(if (is.null(given)) unname(names) else ifelse(nzchar(given), given, names))
}

print.cjmle_anova <- function(x, ...) {
  writeLines(attr(x, "text"))
  invisible(x)
}

# The text describes the whole table, so a part of it is a plain data frame.
`[.cjmle_anova` <- function(x, ...) {
  structure(x, text = NULL, class = "data.frame")[...]
}
